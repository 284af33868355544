package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// BoundedDisjuncts bounds a loop whose guard is a disjunction of distances that all drift down.
// Each is positive in a finite expected number of iterations, and those numbers add up.
func BoundedDisjuncts(m *model.Model, r rule.Region) []Stage {
	sinking, all := sinkingDisjuncts(m, r)
	if !all {
		return nil
	}
	sinking = grouped(m, sinking)
	last := &sinking[len(sinking)-1]
	last.where, last.Inner = nil, m.Bounds
	found, _ := removeDisjuncts(m, r, sinking)
	return found
}

// manyDisjuncts is the number from which one template for all of them has too many cases.
const manyDisjuncts = 5

// ManyDisjuncts is [BoundedDisjuncts], but only for a guard that has many.
func ManyDisjuncts(m *model.Model, r rule.Region) []Stage {
	if len(m.Profile(r.Loop).Guard.Args) < manyDisjuncts {
		return nil
	}
	return BoundedDisjuncts(m, r)
}

// Disjuncts removes the disjuncts of the guard whose distances drift down, and leaves the others
// to rest.
func Disjuncts(rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		sinking, _ := sinkingDisjuncts(m, r)
		found, left := removeDisjuncts(m, r, sinking)
		if found == nil {
			return nil
		}
		return then(m, r, found, already(rest(m, left)))
	}
}

// disjunct is a part of the guard, with a function that falls there and rises nowhere.
type disjunct struct {
	rule.Ranking
	where expr
}

// maxCounted bounds the stages whose counts are added up. Each doubles the length of the bound,
// while each disjunct that shares a stage triples the cases of its witnesses.
const maxCounted = 8

// grouped joins neighbours in sinking, so that at most maxCounted are left.
func grouped(m *model.Model, sinking []disjunct) (groups []disjunct) {
	if len(sinking) <= maxCounted {
		return sinking
	}
	for group := range slices.Chunk(sinking, (len(sinking)-1)/maxCounted+1) {
		sums, where := map[*step.Location]poly{}, step.False
		for _, d := range group {
			for at, h := range d.H {
				sums[at] = sums[at].Add(m.Value(lang.Apply(lang.Div, h, d.Epsilon), nil))
			}
			where = step.Or(where, m.Holds(d.where, nil))
		}
		k := rule.Ranking{H: m.Exprs(sums), Epsilon: lang.Number(one)}
		groups = append(groups, disjunct{k, m.Cond(where)})
	}
	return groups
}

// removeDisjuncts returns a stage for each of sinking, and what they leave of r.
func removeDisjuncts(m *model.Model, r rule.Region, sinking []disjunct) ([]Stage, rule.Region) {
	var found []Stage
	for _, d := range sinking {
		if !r.IsWhole() {
			d.Rise = zero
		}
		t := rule.Target{Edges: r.Loop.Edges[:1], Where: d.where}
		stage := confirm(m, r, d.Ranking, t)
		if stage == nil {
			return nil, r
		}
		found = append(found, stage...)
		r, _ = r.After(d.Ranking, t)
	}
	return found, r
}

// sinkingDisjuncts returns the disjuncts of the guard whose distances drift down everywhere, and
// whether that is all of them.
func sinkingDisjuncts(m *model.Model, r rule.Region) (sinking []disjunct, all bool) {
	guard, e := m.Profile(r.Loop).Guard, r.Loop.Edges[0]
	if guard.Op != step.OpOr || slices.ContainsFunc(r.Loop.Inside[1:], (*step.Location).IsHead) {
		return nil, false
	}
	for _, part := range guard.Args {
		distances := m.Distances(part, r.Loop)
		if len(distances) == 0 || distances[0].Degree() > 1 {
			continue
		}
		d, in := distances[0], m.Ledger().In(r, e)
		means := meansAhead(m, r.Loop, d)
		if means == nil {
			continue
		}
		drift := means[r.Loop].Sub(d)
		if drift.Degree() <= 0 { // so the cases of the guard do not matter
			in = step.True
		}
		fall, falls := leastFall(m, in, drift)
		if !falls {
			continue
		}
		h, fall := sinkingHeight(m, r, d, fall)
		heights := meansAhead(m, r.Loop, h)
		if heights == nil {
			continue
		}
		heights[r.Loop] = h
		k := rule.Ranking{H: m.Exprs(heights), Epsilon: lang.Number(fall)}
		sinking = append(sinking, disjunct{k, m.Cond(part)})
	}
	return sinking, len(sinking) == len(guard.Args)
}

// meansAhead returns, for each location of a loop without inner loops, the mean of p at the next
// head. It returns nil if that is no function of the state at some cut.
func meansAhead(m *model.Model, loop *step.Location, p poly) map[*step.Location]poly {
	means := map[*step.Location]poly{loop: p}
	for _, at := range slices.Backward(loop.Inside) {
		mean := m.Expect(at.Edges[0].Outcomes, func(o step.Outcome) poly {
			if o.To == m.End {
				return m.ValueAfter(p, o)
			}
			return m.ValueAfter(means[o.To], o)
		})
		if at != loop && !m.Usable(mean, at) {
			return nil
		}
		means[at] = mean
	}
	return means
}

// sinkingHeight returns a function of d that is never negative, never rises on average, and falls
// by eps where d is positive. If d can come back up, the function must fade away below 0, so
// slowly that the drift outweighs its curvature.
func sinkingHeight(m *model.Model, r rule.Region, d poly, fall number) (h poly, eps number) {
	stride, rises := number{}, false
	for _, at := range r.Loop.Inside {
		moves := false
		for _, o := range at.Edges[0].Outcomes {
			change, known := m.ValueAfter(d, o).Sub(d).Const()
			rises = rises || !known || change.Sign() > 0
			moves = moves || !known || change.Sign() != 0
		}
		if moves {
			stride = stride.Add(m.Stride(d, at))
		}
	}
	if !rises && m.IsInt(d) {
		return m.Positive(d.Plus(stride.Sub(one))), fall
	}
	noise, known := m.Comovement(d, d, r.Loop).Const()
	if !known || len(r.Loop.Inside) > 1 {
		noise = stride.Mul(stride)
	}
	width := noise.Div(fall).Add(stride).Ceil().Mul(rational.Int(2))
	above := d.Plus(stride) // so that a step from d > 0 meets no curvature
	fading := m.Inverse(m.Positive(above.Neg()).Plus(width)).Scale(width.Mul(width))
	return m.Positive(above).Add(fading), fall
}
