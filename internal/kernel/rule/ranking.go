package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Ranking is a ranking supermartingale: H falls by Epsilon on average in each step of the target.
type Ranking struct {
	H       Function
	Epsilon *lang.Expr
	// Inner, unless nil, bounds the expected iterations of each loop directly inside. H must
	// then pay for them on entry, and the rule bounds the iterations of the whole loop.
	Inner Function
	// Rise, unless nil, bounds the mean rise of H in the steps that earlier stages have taken out
	// of the region. With it, a later stage has a count too.
	Rise *lang.Expr
	// Overshoot, unless nil, lets H go below zero at the exit: in place of h' ≥ 0 the rule asks
	// for E[(h' − base)²] ≤ Overshoot. The base is not negative: it is Decay·h, or if Centred,
	// the mean of h' over the outcome's samples.
	Overshoot *lang.Expr
	Decay     rational.Q
	Centred   bool
}

// Demand states R1 to R4.
func (k Ranking) Demand(l *Ledger, r Region, t Target) {
	eps := l.steady(r, "epsilon", k.Epsilon, rising)
	scope, rise := r, poly(nil)
	if k.Rise != nil {
		scope, rise = r.Whole(), l.steady(r, "rise", k.Rise, falling)
	}
	if k.Inner != nil && !t.Covers(scope) {
		l.refuse("R2", "a bound on the run time needs the whole loop as its target, or a rise")
	}
	plain := len(r.Loop.Inside) <= 1 && t.Where == nil && t.has(r.Loop.Edges[0])
	if k.Overshoot != nil && (!plain || k.Decay.Sign() < 0 || k.Rise != nil) {
		l.refuse("R3", "an overshoot needs a decay of at least 0, no inner loops or cuts, "+
			"no rise, and every step as the target")
	}
	for _, e := range scope.Edges {
		in, h := l.In(scope, e), l.Before(k.H, e)
		l.demand("R1", "h >= 0 and ε > 0", e, in, l.above(eps, nil), l.atLeast(h, nil))

		mean := l.Expect(e.Outcomes, l.Change(k.H, e))
		drift := l.Sum(mean, l.Mul(eps, l.Fees(r.Loop, k.Inner, e)))
		if r.has(e) {
			l.descent("R2", "E[Δh] <= -ε", r, t, e, drift, eps)
		}
		k.floor(l, e, in, h)
		if k.Rise != nil {
			outside := l.atMost(drift, rise)
			if r.has(e) {
				outside.When = l.Not(l.Holds(r.Where[e], nil))
			}
			l.demand("R4", "rise >= 0, and E[Δh] <= rise outside the region", e, in,
				l.atLeast(rise, nil), outside)
		}
	}
}

// floor states R3.
func (k Ranking) floor(l *Ledger, e *step.Edge, in formula, h poly) {
	switch {
	case k.Overshoot == nil:
		l.demand("R3", "h >= 0 after the step", e, in, l.staysAbove(k.H, e)...)
	case k.Centred:
		base := func(o step.Outcome) poly { return l.Integrate(l.Next(k.H, o), o.Draws) }
		floors := l.always(e, func(o step.Outcome) Goal { return l.atLeast(base(o), nil) })
		l.demand("R3",
			"E[(h' - m)²] <= overshoot and m >= 0, for the mean m of h' in each outcome",
			e, in, append(floors, k.noise(l, e, base))...)
	default:
		base := func(step.Outcome) poly { return l.Scale(h, k.Decay) }
		l.demand("R3", "E[(h' - decay·h)²] <= overshoot", e, in, k.noise(l, e, base))
	}
}

// noise returns the goal E[(h' − base)²] ≤ Overshoot.
func (k Ranking) noise(l *Ledger, e *step.Edge, base func(step.Outcome) poly) Goal {
	square := l.square(func(o step.Outcome) poly { return l.Sum(l.Next(k.H, o), base(o).Neg()) })
	return l.atMost(l.Expect(e.Outcomes, square), l.constant(e.From, "overshoot", k.Overshoot))
}

// descent demands that drift is at most −eps on the target, and at most 0 elsewhere in the region.
func (l *Ledger) descent(
	condition, statement string, r Region, t Target, e *step.Edge, drift, eps poly,
) {
	strict, weak := l.atMost(drift, eps.Neg()), l.atMost(drift, nil)
	strict.When = l.Holds(t.Where, nil)
	in := l.In(r, e)
	switch {
	case !t.has(e):
		l.demand(condition, "no rise on average", e, in, weak)
	case t.Where == nil:
		l.demand(condition, statement, e, in, strict)
	default:
		l.demand(condition, statement+" on the target, and no rise elsewhere", e, in, strict, weak)
	}
}

// Fees returns the expected bound of the loop directly inside parent that e enters. A nil parent
// is the whole program.
func (l *Ledger) Fees(parent *step.Location, bounds Function, e *step.Edge) poly {
	entering := slices.DeleteFunc(slices.Clone(e.Outcomes), func(o step.Outcome) bool {
		return bounds == nil || !e.Enters(o) || o.To.Parent != parent
	})
	return l.Expect(entering, func(o step.Outcome) poly {
		if bounds[o.To] == nil {
			l.refuse("bounds", o.To.Name+" has no bound on its expected number of iterations")
		}
		return l.Next(bounds, o)
	})
}

// Count includes the iterations of the inner loops, if the rule pays for them.
func (k Ranking) Count(r Region) *lang.Expr {
	values := names{
		"h": k.H[r.Loop], "eps": k.Epsilon, "v": k.Overshoot, "rise": k.Rise, "spent": r.Spent,
	}
	switch {
	case !r.IsWhole():
		return lang.Fill("spent * (1 + max(rise/eps, 0)) + max(h/eps, 0)", values)
	case k.Overshoot != nil:
		return lang.Fill("max(2*h/eps + v/eps/eps, 0)", values)
	}
	return lang.Fill("max(h/eps, 0)", values)
}
