package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Logarithmic shows, in rational arithmetic, that log H is a supermartingale. With u = Δh/h and
// an odd Order k, the change of log max(h, 1) is at most u − u²/2 + … + uᵏ/k + (2u)ᵏ⁺¹.
type Logarithmic struct {
	H       Function
	Epsilon *lang.Expr
	Order   int
}

// Series returns hᵏ⁺¹ times the expectation over e of that bound, which is a polynomial.
func (g Logarithmic) Series(l *Ledger, e *step.Edge) poly {
	h, change := l.Before(g.H, e), l.Change(g.H, e)
	return l.Expect(e.Outcomes, func(o step.Outcome) poly {
		delta := change(o)
		sum := l.Pow(delta.Scale(rational.Int(2)), g.Order+1)
		for j := 1; j <= g.Order; j++ {
			term := l.Mul(l.Pow(delta.Neg(), j), l.Pow(h, g.Order+1-j))
			sum = l.Sum(sum, term.Scale(rational.Frac(-1, int64(j))))
		}
		return sum
	})
}

// Demand states G1 and G2.
func (g Logarithmic) Demand(l *Ledger, r Region, t Target) {
	if g.Order%2 != 1 || g.Order > rational.MaxDegree {
		l.refuse("G2", "the order must be odd, positive and at most 127")
		return
	}
	eps := l.constant(r.Loop, "epsilon", g.Epsilon)
	for _, e := range r.Edges {
		l.demand("G1", "h >= 2 and ε > 0", e, l.In(r, e),
			l.above(eps, nil),
			l.atLeast(l.Before(g.H, e), onePoly.Plus(one)))
		series := g.Series(l, e)
		l.descent("G2", "E[Δ log h] <= -ε/h^(order+1), by its series", r, t, e, series, eps)
	}
}
