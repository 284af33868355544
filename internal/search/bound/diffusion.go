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

// addWalk shifts and scales a distance, so that it just stays above 0 and is 1 at the exit.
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
	falls := s.Expect(e.Outcomes, func(o step.Outcome) poly {
		return s.Pow(s.Positive(distance.Sub(s.ValueAfter(distance, o))), 2)
	})
	if falls = s.simplify(given, falls); !s.Fixed(falls, s.Start) {
		least, _ := s.infimum(given, falls)
		falls = rational.Const(least)
	}
	gap := nearest.Sub(lowest)
	if gap.Sign() <= 0 || len(falls) == 0 {
		return false
	}
	h := distance.Plus(lowest.Neg()).Scale(gap.Inv())
	variance := falls.Scale(gap.Pow(2).Inv())
	if variance.Degree() > 0 {
		s.assumeEverywhere()
	}
	f := values{loop: s.simplify(s.known(loop), s.Positive(h))}
	start, ok := s.atStart(s.meanOnEntry(f))
	f[s.Start] = start
	return ok && s.addTail(rule.Diffusion{H: s.Exprs(f), Variance: s.Expr(variance)}, 0)
}
