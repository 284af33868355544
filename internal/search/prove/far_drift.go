package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// FarDrift is Foster's criterion for a queue, with a core that is solved for. The core ends past
// each mark that the loop compares the queue with, and past the point at which the drift turns.
//
// The function is the length of the queue. Behind a cut after a draw it is the square, since that
// bounds the square of a clipped length, and has a mean that the moments give.
func FarDrift(m *model.Model, r rule.Region) []Stage {
	if !onlyCuts(r.Loop) || !hasLuck(m, r.Loop) {
		return nil
	}
	for _, length := range queues(m, r.Loop) {
		if found := farDrift(m, r, length.v, length.empty); found != nil {
			return found
		}
	}
	return nil
}

// onlyCuts reports whether loop has no loop inside.
func onlyCuts(loop *step.Location) bool {
	return !slices.ContainsFunc(loop.Inside[1:], (*step.Location).IsHead)
}

// queue is a variable, and the value at which it counts as empty.
type queue struct {
	v     rational.Var
	empty poly
}

// queues returns the only variable besides flags that loop moves, with the bound that the guard
// puts below it, or else 0. It returns none if there are several.
func queues(m *model.Model, loop *step.Location) (list []queue) {
	for _, p := range changing(m, loop) {
		q := queue{v: p.Vars()[0]}
		if isFlag(m, loop, q.v) {
			continue
		}
		for _, d := range m.Distances(m.Profile(loop).Guard, loop) {
			if m.Fixed(p.Sub(d), loop) {
				q.empty = p.Sub(d)
			}
		}
		list = append(list, q)
	}
	if len(list) > 1 {
		return nil
	}
	return list
}

// isFlag reports whether loop gives v nothing but numbers.
func isFlag(m *model.Model, loop *step.Location, v rational.Var) bool {
	return !slices.ContainsFunc(m.Nodes, func(n *step.Node) bool {
		writes := n.Stmt != nil && n.Stmt.Var == m.Name(v) && loop.Holds(n)
		return writes && (n.Stmt.Expr == nil || m.Value(n.Stmt.Expr, nil).Degree() > 0)
	})
}

// meanNext returns the mean of h at the location after a cut, or after the head of a loop.
func meanNext(m *model.Model, h map[*step.Location]poly, at *step.Location) poly {
	return m.Expect(at.Edges[0].Outcomes, func(o step.Outcome) poly {
		return m.ValueAfter(h[o.To], o)
	})
}

// farDrift tries the method on the queue v.
func farDrift(m *model.Model, r rule.Region, v rational.Var, empty poly) []Stage {
	loop, far := r.Loop, &farField{Model: m, v: v}
	length, cut := v.Poly().Sub(empty), len(r.Loop.Inside) > 1
	h := map[*step.Location]poly{loop: m.Mul(length, length)}
	if !cut {
		h[loop] = length.Plus(m.Stride(length, loop).Sub(one))
	}
	for _, at := range slices.Backward(loop.Inside[1:]) {
		h[at] = far.value(meanNext(m, h, at))
		if !m.Usable(h[at], at) {
			return nil
		}
	}
	drift := meanNext(m, h, loop).Sub(h[loop])
	edge, fall, found := far.turn(loop, drift)
	if !found || !cut && edge.Degree() == 0 { // a box is as good as a core of a known size
		return nil
	}
	core := m.Cond(m.AtMost(v.Poly(), edge))
	outside := r.Without(rule.Target{Edges: loop.Edges[:1], Where: core})
	k := rule.Ranking{H: m.Exprs(h), Epsilon: m.Expr(fall), Inner: m.Bounds}
	rises := []poly{rational.Const(m.Stride(length, loop)), m.Positive(far.at(drift, empty))}
	if cut {
		rises = rises[1:]
	}
	for _, rise := range rises {
		k.Rise = m.Expr(rise)
		if confirm(m, outside, k, iteration(loop)) == nil {
			continue
		}
		again := func(m *model.Model, r rule.Region) []Stage {
			return confirm(m, r, k, iteration(loop))
		}
		if cut {
			return then(m, r, leaveAtOnce(m, r, v.Poly(), edge), again)
		}
		return then(m, r, removeCore(m, r, core, length), again)
	}
	return nil
}

// leaveAtOnce removes the iterations with length ≤ edge, by a draw that empties the queue. It seeks
// the window of that draw for an edge that is rounded up, since its tests are then linear.
func leaveAtOnce(m *model.Model, r rule.Region, length, edge poly) []Stage {
	rounded := retry(m, r, m.Cond(m.AtMost(length, m.Floor(edge).Plus(one))))
	if rounded == nil {
		return nil
	}
	core := rule.Target{Edges: r.Loop.Edges[:1], Where: m.Cond(m.AtMost(length, edge))}
	return confirm(m, r, rounded[0].Rule, core)
}

// turn returns a mark beyond which drift may stay below 0, and by how much.
func (f *farField) turn(loop *step.Location, drift poly) (edge, fall poly, found bool) {
	drift = f.value(drift)
	line := f.numerator(drift).In(f.v)
	varies := func(p poly) bool { return !f.Fixed(p, loop) || !f.Usable(p, loop) }
	if len(line) > 2 || slices.ContainsFunc(line, varies) {
		return nil, nil, false
	}
	marks := slices.DeleteFunc(f.marks, varies)
	if len(line) == 2 {
		marks = append(marks, f.Quotient(line[0], line[1].Neg()).Plus(one))
	}
	if len(marks) == 0 {
		return nil, nil, false
	}
	edge = marks[0]
	for _, mark := range model.Distinct(marks[1:]) {
		edge = f.Max(mark, edge)
	}
	if parts := drift.In(f.v); len(parts) == 2 && !slices.ContainsFunc(parts, varies) {
		return edge, parts[1].Neg(), true
	}
	return edge, f.at(drift, edge).Neg(), true
}
