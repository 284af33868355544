package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Peel takes apart the first step: no step of the region is followed by one of the target.
type Peel struct{}

// Demand states K1.
func (Peel) Demand(l *Ledger, r Region, t Target) {
	for _, e := range r.Edges {
		in := l.In(r, e)
		avoids := l.always(e, func(o step.Outcome) Goal {
			_, onTarget := l.follows(r, t, o)
			return Goal{Holds: l.Not(onTarget)}
		})
		l.demand("K1", "no step leads into the target", e, in, avoids...)
	}
}

// Count allows a step of the target at the start of the visit, and after each step outside r.
func (Peel) Count(r Region) *lang.Expr {
	return lang.Fill("2 * spent + 1", names{"spent": r.Spent})
}
