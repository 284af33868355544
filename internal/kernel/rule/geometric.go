package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Geometric is multiplicative drift: in each step of the target, H loses the share Epsilon of its
// value on average.
type Geometric struct {
	H       Function
	Epsilon *lang.Expr
}

// Demand states M1 and M2.
func (g Geometric) Demand(l *Ledger, r Region, t Target) {
	eps := l.steady(r, "epsilon", g.Epsilon, rising)
	for _, e := range r.Edges {
		l.demand("M1", "ε > 0, h >= 1 on the target, and h >= 0 after the step", e, l.In(r, e),
			append(l.staysAbove(g.H, e), l.above(eps, nil), l.atLeastOn(t, e, g.H, onePoly))...)

		drift := l.Expect(e.Outcomes, l.Change(g.H, e))
		l.descent("M2", "E[Δh] <= -ε·h", r, t, e, drift, l.Mul(eps, l.Before(g.H, e)))
	}
}

// Count is logarithmic in h.
func (g Geometric) Count(r Region) *lang.Expr {
	if !r.IsWhole() {
		return nil
	}
	return lang.Fill("max(1/eps - 1/2, 0) * ln(max(h, 1)) + max(1/eps, 0)",
		names{"h": g.H[r.Loop], "eps": g.Epsilon})
}

// Tail falls by the factor 1 − ε with each iteration.
func (g Geometric) Tail(start *step.Location, k *lang.Expr) *lang.Expr {
	return lang.Fill("h * exp((k - 1) * ln(1 - eps))",
		names{"h": g.H[start], "eps": g.Epsilon, "k": k})
}
