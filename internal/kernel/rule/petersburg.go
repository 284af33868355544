package rule

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// petersburg states S1 to S4. The function g keeps its mean from one round of the loop to the next.
// Each round adds g to the debt, and no step pays off more than the spread.
func (p Trap) petersburg(l *Ledger) {
	g := p.G[0]
	inner := map[*step.Edge]bool{} // the edges that one round can take more than once
	for _, at := range p.Loop.Inside[1:] {
		l.Spend(len(at.Inside))
		if at.IsHead() {
			for _, e := range at.Scope() {
				inner[e] = true
			}
		}
	}
	everything, _ := Everything(l.System, p.Set)
	for _, e := range everything.Edges[1:] {
		in := l.In(everything, e)
		l.defined(e, in)
		kept := l.always(e, func(o step.Outcome) Goal {
			return Goal{Holds: l.holdsNext(p.Set[o.To], o)}
		})
		l.demand("S1", "g >= 0, debt >= 0, and the set holds after the step", e, in,
			append(kept, l.atLeast(l.Before(g, e), nil), l.atLeast(l.Before(p.Debt, e), nil))...)

		gain := l.Change(g, e)
		if inner[e] {
			sure := l.always(e, func(o step.Outcome) Goal { return l.atLeast(gain(o), nil) })
			l.demand("S2", "Δg >= 0", e, in, sure...)
		} else {
			l.demand("S2", "E[Δg] >= 0", e, in, l.atLeast(l.Expect(e.Outcomes, gain), nil))
		}

		change := l.Change(p.Debt, e)
		paid := l.Expect(e.Outcomes, func(o step.Outcome) poly {
			return l.Positive(change(o).Neg())
		})
		l.demand("S3", "E[max(-Δdebt, 0)] <= spread", e, in,
			l.atMost(paid, rational.Const(p.Spread)))
		if e == p.Loop.Edges[0] {
			added := l.Expect(e.Outcomes, func(o step.Outcome) poly {
				return l.Positive(change(o))
			})
			l.demand("S4", "E[max(Δdebt, 0)] >= g", e, in, l.atLeast(added, l.Before(g, e)))
		}
	}
}
