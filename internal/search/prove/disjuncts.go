package prove

import (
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
	last := &sinking[len(sinking)-1]
	last.where, last.Inner = nil, m.Bounds
	found, _ := removeDisjuncts(m, r, sinking)
	return found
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

// removeDisjuncts returns a stage for each of sinking, and what they leave of r.
func removeDisjuncts(m *model.Model, r rule.Region, sinking []disjunct) ([]Stage, rule.Region) {
	var found []Stage
	for _, d := range sinking {
		if !r.IsWhole() {
			d.Rise = zero
		}
		t := rule.Target{Edges: r.Edges, Where: d.where}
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
	if guard.Op != step.OpOr || len(r.Loop.Inside) > 1 {
		return nil, false
	}
	for _, part := range guard.Args {
		distances := m.Distances(part, r.Loop)
		if len(distances) == 0 || distances[0].Degree() > 1 {
			continue
		}
		d, in := distances[0], m.Ledger().In(r, e)
		fall, falls := leastFall(m, in, m.Drift(d, e))
		if !falls {
			continue
		}
		h, fall := sinkingHeight(m, r, d, fall)
		k := rule.Ranking{H: rule.Function{r.Loop: m.Expr(h)}, Epsilon: lang.Number(fall)}
		sinking = append(sinking, disjunct{k, m.Cond(part)})
	}
	return sinking, len(sinking) == len(guard.Args)
}

// sinkingHeight returns a function of d that is never negative, never rises on average, and falls
// by eps where d is positive. If d can come back up, the function must fade away below 0, so
// slowly that the drift outweighs its curvature.
func sinkingHeight(m *model.Model, r rule.Region, d poly, fall number) (h poly, eps number) {
	stride, rises := m.Stride(d, r.Loop), false
	for _, o := range r.Loop.Edges[0].Outcomes {
		change, known := m.ValueAfter(d, o).Sub(d).Const()
		rises = rises || !known || change.Sign() > 0
	}
	if !rises && m.IsInt(d) {
		return m.Positive(d.Plus(stride.Sub(one))), fall
	}
	noise, known := m.Comovement(d, d, r.Loop).Const()
	if !known {
		noise = stride.Mul(stride)
	}
	width := noise.Div(fall).Add(stride).Ceil().Mul(rational.Int(2))
	above := d.Plus(stride) // so that a step from d > 0 meets no curvature
	fading := m.Inverse(m.Positive(above.Neg()).Plus(width)).Scale(width.Mul(width))
	return m.Positive(above).Add(fading), fall
}
