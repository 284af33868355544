package prove

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// FallingFactors bounds a walk by factors whose logarithm drifts towards the exit.
func FallingFactors(m *model.Model, r rule.Region) []Stage {
	e := r.Loop.Edges[0]
	for _, ratio := range append(m.Ratios(r.Loop), m.CentredRatios(r.Loop)...) {
		for _, h := range logDistances(m, ratio) {
			fall, falls := leastFall(m, m.Ledger().In(r, e), m.Drift(h, e))
			if !falls && ratio.Exact {
				continue
			} else if !falls {
				fall = roundedFall
			}
			k := rule.Ranking{
				H:       rule.Function{r.Loop: m.Expr(h)},
				Epsilon: lang.Number(fall),
				Inner:   m.Bounds,
			}
			if found := confirm(m, r, k, iteration(r.Loop)); found != nil {
				return found
			}
		}
	}
	return nil
}

// roundedFall is the guess at ε where a step also adds or rounds, so that only a tangent bounds its
// logarithm. A smaller one serves more loops, with a weaker bound.
var roundedFall = rational.Frac(1, 64)

// FairFactors shows that a walk by factors ends if its logarithm does not rise on average.
func FairFactors(m *model.Model, r rule.Region) []Stage {
	e := r.Loop.Edges[0]
	for _, ratio := range m.Ratios(r.Loop) {
		for _, h := range logDistances(m, ratio) {
			level := m.AtMost(m.Drift(h, e), nil)
			if !ratio.Exact || !m.Oracle.Entails(m.Ledger().In(r, e), level) {
				continue
			}
			values := map[*step.Location]poly{r.Loop: h}
			if found := finishMap(m, r, iteration(r.Loop), values); found != nil {
				return found
			}
		}
	}
	return nil
}

// logDistances returns the logarithm of r, raised so that it is not negative even after the last
// step: first by what that takes, and then by what is easier to prove.
func logDistances(m *model.Model, r model.Ratio) []poly {
	room, known := m.Above(m.Ln(rational.Const(r.Shrink.Inv())))
	if !known {
		return nil
	}
	room = oracle.Simplest(room.Mul(rational.Frac(65, 64)), room.Add(room))
	if r.Least.Cmp(one) >= 0 {
		return []poly{m.Ln(m.Quotient(r.Over, r.Under)).Plus(room)}
	}
	most, depth := r.Least.Inv(), m.Ln(m.Quotient(r.Under, r.Over))
	tight := m.Ln(rational.Const(m.PrimeFrom(most))).Sub(depth)
	return []poly{tight.Plus(room), depth.Neg().Plus(most.Add(room))}
}

// leastFall returns a short positive number by which drift is below 0 wherever given holds.
func leastFall(m *model.Model, given formula, drift poly) (fall number, falls bool) {
	bounds := m.Oracle.Suprema(given, []poly{drift})
	if bounds == nil || !bounds[0].Finite || bounds[0].Value.Sign() >= 0 {
		return fall, false
	}
	fall = bounds[0].Value.Neg()
	return oracle.Simplest(fall.Mul(rational.Frac(63, 64)), fall), true
}
