package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Variant is the rule for loops that end by luck. On the target, H lies between 0 and Max, and
// with probability at least P a step is lucky: it leaves the region, or stays in the target
// and lowers H by 1. With H = 0 the target is an escape set.
type Variant struct {
	H       Function
	Max, P  *lang.Expr
	Windows map[*step.Node][2]*lang.Expr // the values that count of a draw that is not enumerated
}

// Demand states V1 and V2.
func (v Variant) Demand(l *Ledger, r Region, t Target) {
	top, p := l.steady(r, "max", v.Max, falling), l.steady(r, "p", v.P, rising)
	for _, e := range r.Edges {
		if !t.has(e) {
			continue
		}
		in, h := l.inTarget(r, t, e), l.Before(v.H, e)
		l.demand("V1", "0 <= h <= max and p > 0", e, in,
			l.above(p, nil),
			l.atLeast(h, nil),
			l.atMost(h, top))

		windows, chance := v.luck(l, r, t, e, h)
		l.demand("V2", "with probability at least p, the step leaves or h falls by 1",
			e, step.And(in, windows), l.atLeast(chance, p))
	}
}

// luck returns the condition that each sample of e lies in its window, and under it a lower bound
// on the probability of a lucky step from h. A sample is weighed by its window's probability.
func (v Variant) luck(l *Ledger, r Region, t Target, e *step.Edge, h poly) (formula, poly) {
	var windows []formula
	var chances []poly
	masses := map[rational.Var]poly{}
	for _, o := range e.Outcomes {
		stays, onTarget := l.follows(r, t, o)
		leaves := l.Not(stays)
		falls := l.AtMost(l.Next(v.H, o).Plus(one), h)
		lucky, _ := l.Indicators(step.Or(leaves, step.And(falls, onTarget)))
		chance := l.Mul(l.Mul(o.Flag, o.Prob), lucky)
		for _, sample := range o.Draws {
			window, confined := v.Windows[l.Symbols[sample].Node]
			if !confined {
				continue
			}
			if _, seen := masses[sample]; !seen {
				lo, hi := l.Value(window[0], nil), l.Value(window[1], nil)
				inside, mass := l.Window(l.Symbols[sample].Law, sample.Poly(), lo, hi)
				windows = append(windows, inside)
				masses[sample] = mass
			}
			chance = l.Mul(chance, masses[sample])
		}
		chances = append(chances, chance)
	}
	return step.And(windows...), l.Sum(chances...)
}

// Count rests on this: n = ⌊max⌋ + 1 lucky steps in a row are sure to leave the region.
func (v Variant) Count(r Region) *lang.Expr {
	return lang.Fill("(1 + spent) * (1 + max((floor(top) + 1) * (1/p)^(floor(top) + 1), 0)) - 1",
		names{"spent": r.Spent, "top": v.Max, "p": v.P})
}
