package bound

import (
	"math"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// The least parameters, since the rule wants them positive. They only matter where nothing is
// random, and there they make the bound vanish soon after the mean.
var leastVariance, leastRise = rational.Frac(1, 1_000_000), rational.Frac(1, 1000)

// bennett adds Bennett's inequality for the ranking function h, with the least variance and rise.
// It returns that variance, or nil if it finds none.
func (s *sharpener) bennett(h values) poly {
	f := s.Exprs(h)
	var noises, deviations []limit
	for _, e := range s.edges() {
		given, change := s.given(e), s.Ledger().Change(f, e)
		stride := func(o step.Outcome) poly {
			if o.To == s.End {
				return onePoly.Neg()
			}
			return change(o)
		}
		drift := s.Expect(e.Outcomes, stride)
		deviation := func(o step.Outcome) poly { return stride(o).Sub(drift) }
		noise := s.Expect(e.Outcomes, func(o step.Outcome) poly { return s.Pow(deviation(o), 2) })
		if len(noise) == 0 {
			continue
		}
		noises = append(noises, limit{given, s.cancel(given, noise), s.cancel(given, drift.Neg())})
		for _, o := range e.Outcomes {
			reached := step.And(given, s.Reach(o))
			deviations = append(deviations, limit{reached, s.cancel(given, deviation(o)), onePoly})
		}
	}
	floor := leastRise
	if noises == nil {
		floor = leastVariance
	}
	variance, ok := s.constantCeiling(floor, noises)
	if !ok {
		return nil
	}
	if rise, ok := s.constantCeiling(leastRise, deviations); ok {
		at := s.sample(s.Start)
		c, v := at.about(rise), at.about(variance)
		rate := (1/c+v/c/c)*math.Log1p(c/v) - 1/c
		s.addTail(rule.Bennett{H: f, Variance: s.Expr(variance), Rise: s.Expr(rise)}, rate)
	}
	return variance
}
