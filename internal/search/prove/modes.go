package prove

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// ByModes looks for a supermartingale of a shape that grows with a counter, and removes the modes
// in which it moves. In the others it stands still, and rest must show that a run leaves them.
func ByModes(s basis.Shape, rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		if s.Terms(m, r, r.Loop) == nil {
			return nil
		}
		for _, floors := range growths(m, r.Loop) {
			h, finish := growingMap(m, r, s, floors, false), finishMap
			if h == nil && m.Profile(r.Loop).Unbounded && s.Name == basis.Offset.Name {
				h, finish = growingMap(m, r, s, floors, true), finishLogarithm
			}
			if h == nil {
				continue
			}
			remove := func(r rule.Region, t rule.Target) []Stage {
				return finish(m, r, t, maps.Clone(h))
			}
			if found := removeMoving(m, r, h, remove, rest); found != nil {
				return found
			}
		}
		return nil
	}
}

// growths returns the lists of counters that a supermartingale may have to stay above: all of
// them, and then each alone.
func growths(m *model.Model, loop *step.Location) (lists [][]poly) {
	counters := m.Counters(loop)
	if len(counters) > 1 {
		lists = append(lists, counters)
	}
	return slices.AppendSeq(lists, slices.Chunk(counters, 1))
}

// growingMap finds a function that is never negative, does not rise on average, and at the head is
// at least each of floors. If it overshoots, a step may take it below 0.
func growingMap(
	m *model.Model, r rule.Region, s basis.Shape, floors []poly, overshoots bool,
) map[*step.Location]poly {
	p := m.Problem("supermartingale, "+s.Name+", "+r.Loop.Name, s.Effort)
	h, ok := basis.NewFunction(m, p, r, s, nil)
	if !ok {
		return nil
	}
	obligations, _ := m.Demands(func(l *rule.Ledger) {
		rule.Ranking{H: h.Exprs, Epsilon: lang.Number(one)}.Demand(l, r, rule.Target{})
	})
	for _, o := range obligations {
		if o.Condition != "R3" || !overshoots {
			p.Meet(withoutImplied(r, o))
		}
	}
	for _, floor := range floors {
		high := m.AtMost(floor, m.Value(h.Exprs[r.Loop], nil))
		p.Require(m.Ledger().In(r, r.Loop.Edges[0]), high)
	}
	if !m.Solve(p) {
		return nil
	}
	values, _ := basis.Values(m, p, h, r.Loop)
	return values
}

// finishLogarithm shifts h until its logarithm falls on average, however far a step may overshoot.
func finishLogarithm(
	m *model.Model, r rule.Region, t rule.Target, h map[*step.Location]poly,
) (found []Stage) {
	for i := 0; i < len(shifts) && found == nil; i++ {
		shifted := rule.Function{}
		for _, at := range r.Loop.Inside {
			shifted[at] = m.Expr(h[at].Plus(shifts[i]))
		}
		g := rule.Logarithmic{H: shifted, Epsilon: lang.Number(one), Order: 3}
		m.Oracle.Within(model.UsualWork/3, func() { found = confirm(m, r, g, t) })
	}
	return found
}

// removeMoving takes from r, edge by edge, the modes in which h moves, and hands on what is left.
func removeMoving(
	m *model.Model,
	r rule.Region,
	h map[*step.Location]poly,
	remove func(rule.Region, rule.Target) []Stage,
	rest Method,
) []Stage {
	var stages []Stage
	for _, e := range slices.Clone(r.Edges) {
		t, moves := moving(m, r, e, h)
		if !moves {
			continue
		}
		found := remove(r, t)
		if found == nil {
			continue
		}
		stages, r = append(stages, found...), r.Without(t)
		if r.Done(m.Space) {
			return stages
		}
	}
	if stages == nil {
		return nil
	}
	if more := rest(m, r); more != nil {
		return append(stages, more...)
	}
	return nil
}

// moving returns the steps of e in whose modes the mean square of Δh stays away from 0.
func moving(
	m *model.Model, r rule.Region, e *step.Edge, h map[*step.Location]poly,
) (t rule.Target, moves bool) {
	l := m.Ledger()
	change := l.Change(m.Exprs(h), e)
	size := m.Expect(e.Outcomes, func(o step.Outcome) poly { return m.Pow(change(o), 2) })
	var lively []formula
	everywhere := true
	for _, part := range basis.Parts(m, r, e.From, model.Fine) {
		bounds := m.Oracle.Suprema(step.And(l.In(r, e), part.Holds()), []poly{size.Neg()})
		switch {
		case bounds == nil:
		case bounds[0].Finite && bounds[0].Value.Sign() < 0:
			lively = append(lively, part.Holds())
		default:
			everywhere = false
		}
	}
	t.Edges = []*step.Edge{e}
	if !everywhere {
		t.Where = m.Cond(step.Or(lively...))
	}
	return t, lively != nil
}
