package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Cost is a rule about [Everything]: H pays for the ticks, and each iteration may add Rise to it.
type Cost struct {
	H    Function
	Rise *lang.Expr
}

// Demand states Q1 and Q2.
func (c Cost) Demand(l *Ledger, r Region, t Target) {
	rise := l.steady(r, "rise", c.Rise, falling)
	for _, e := range r.Edges {
		l.demand("Q1", "rise >= 0, and h >= 0 after the step", e, l.In(r, e),
			append(l.staysAbove(c.H, e), l.atLeast(rise, nil))...)

		change := l.Change(c.H, e)
		due := l.Expect(e.Outcomes, func(o step.Outcome) poly { return l.Sum(change(o), o.Cost) })
		l.descent("Q2", "E[Δh + ticks] <= rise", r, t, e, due, rise.Neg())
	}
}
