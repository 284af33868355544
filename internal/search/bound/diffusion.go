package bound

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// diffusion adds the tail of a fair walk, from each distance to the exit that is a supermartingale,
// or else from the function of its proof.
func (s *sharpener) diffusion() {
	if len(s.Locations) != 2 {
		return
	}
	loop := s.Loops[0]
	for _, distance := range s.References(loop) {
		s.attempt(func() bool { return s.addWalk(loop, distance) })
	}
	for _, stage := range s.Proofs[loop] {
		var h expr
		switch stage := stage.Rule.(type) {
		case rule.Supermartingale:
			h = stage.H[loop]
		case rule.Progress:
			h = stage.H
		}
		if h != nil && s.tails == nil {
			s.attempt(func() bool { return s.addWalk(loop, s.Value(h, nil)) })
		}
	}
}

// addWalk adds the tails of a distance that does not rise on average. It shifts the distance so
// that no step takes it below 0. If a step can overshoot the exit, it also tries the function that
// is 0 beyond the exit, which needs a smaller shift.
func (s *sharpener) addWalk(loop *step.Location, distance poly) bool {
	e := loop.Edges[0]
	given := s.given(e)
	nearest, bounded := s.infimum(given, distance)
	if !bounded || !s.entails(given, s.AtMost(s.Drift(distance, e), nil)) {
		return false
	}
	lowest := nearest
	for _, o := range e.Outcomes {
		after, bounded := s.infimum(step.And(given, s.Reach(o)), s.ValueAfter(distance, o))
		if !bounded {
			return false
		}
		lowest = rational.Min(lowest, after)
	}
	shifted := distance.Plus(lowest.Neg())
	added := s.addDiffusion(loop, s.simplify(s.known(loop), s.Positive(shifted)))
	if overshoot := nearest.Sub(lowest); !s.IsInt(distance) || overshoot.Cmp(one) > 0 {
		inside, _ := s.Indicators(s.Profile(loop).Guard)
		rise := limit{given, s.Drift(s.Mul(inside, distance), e), s.Drift(inside, e).Neg()}
		floor := limit{value: rational.Const(nearest.Neg()), per: onePoly}
		if shift, ok := s.ceiling([]poly{onePoly}, rise, floor); ok {
			added = s.addDiffusion(loop, s.Mul(inside, distance.Add(shift))) || added
		}
	}
	return added
}

// addDiffusion scales h so that its least value in the loop is 1, and finds its variance.
func (s *sharpener) addDiffusion(loop *step.Location, h poly) bool {
	e := loop.Edges[0]
	h = s.normalised(loop, h)
	variance := s.Expect(e.Outcomes, func(o step.Outcome) poly {
		return s.Pow(s.Positive(h.Sub(s.ValueAfter(h, o))), 2)
	})
	if variance = s.simplify(s.given(e), variance); !s.Fixed(variance, s.Start) {
		least, _ := s.infimum(s.given(e), variance)
		variance = rational.Const(rational.Max(least, number{}))
	}
	if variance.Degree() > 0 {
		s.assumeEverywhere()
	}
	f := values{loop: h}
	start, ok := s.atStart(s.meanOnEntry(f))
	f[s.Start] = start
	tail := rule.Diffusion{H: s.Exprs(f), Variance: s.Expr(variance)}
	return ok && len(variance) > 0 && s.addTail(tail, 0)
}
