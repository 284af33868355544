package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// RisingFactors looks for a trap in a walk by factors whose logarithm drifts away from the exit.
func RisingFactors(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "repulsing"}
	r.rising = func(mean poly) formula { return r.Below(nil, mean) }
	r.fit = r.fitRepulsing
	return r.pursueLogarithms()
}

// FairFactors refutes a finite expected run time of a walk by factors whose logarithm does not fall
// on average.
func FairFactors(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "stopping"}
	r.rising = func(mean poly) formula { return r.AtMost(nil, mean) }
	r.fit = r.fitStopping
	return r.pursueLogarithms()
}

// smallLeast is the largest bound of a ratio for which ln a ≤ a − 1 gives a trap near enough.
var smallLeast = rational.Int(16)

// pursueLogarithms tries the logarithm of each ratio, lowered until the guard holds wherever it is
// positive.
func (r *refuter) pursueLogarithms() *proof.Refutation {
	for _, ratio := range r.Ratios(r.loop) {
		if !ratio.Exact {
			continue
		}
		quotient := r.Quotient(ratio.Over, ratio.Under)
		height, start := r.Ln(quotient), one
		switch {
		case ratio.Least.Cmp(smallLeast) > 0:
			start = r.PrimeFrom(ratio.Least)
			height = height.Sub(r.Ln(rational.Const(start)))
		case ratio.Least.Cmp(one) > 0:
			lowered := ratio.Least.Ceil()
			exponent, _ := lowered.Int()
			height, start = height.Plus(lowered.Neg()), rational.Int(3).Pow(exponent)
		}
		signs := step.And(r.Below(nil, ratio.Over), r.Below(nil, ratio.Under))
		high := r.Below(ratio.Under.Scale(start), ratio.Over)
		c := candidate{
			heights:   []poly{height},
			guides:    []poly{quotient},
			promising: step.And(r.Profile(r.loop).Guard, signs, high),
			given:     rule.Trap{Set: rule.Function{r.loop: r.Cond(signs)}},
		}
		rising := r.rising(r.Drift(height, r.loop.Edges[0]))
		if r.Oracle.Refute(step.And(c.promising, rising)) != nil {
			continue
		}
		if found := r.pursue(c, reach[model.Piecewise]); found != nil {
			return found
		}
	}
	return nil
}
