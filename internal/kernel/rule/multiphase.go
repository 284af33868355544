package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Multiphase is a chain of functions. The first falls, and each later one moves by less than the
// one before it, so in time it falls too. But the last is not negative while the loop goes on.
type Multiphase struct {
	Chain []*lang.Expr
	// Noise, unless nil, bounds a fourth moment, and then the functions need only fall on average.
	Noise *lang.Expr
}

// Demand states F1 and F2.
func (m Multiphase) Demand(l *Ledger, r Region, _ Target) {
	if len(r.Loop.Inside) > 1 || len(m.Chain) == 0 {
		l.refuse("F1", "the rule needs a function, and a loop without inner loops or cuts")
		return
	}
	e := r.Loop.Edges[0]
	in := l.In(r, e)
	var previous poly
	for _, f := range m.Chain {
		change := l.Change(Function{r.Loop: f}, e)
		excess := l.stride(func(o step.Outcome) poly { return l.Sum(change(o), previous.Neg()) })
		if m.Noise == nil {
			falls := l.always(e, func(o step.Outcome) Goal {
				return l.atMost(excess(o), onePoly.Neg())
			})
			l.demand("F1", "D <= -1, where D is Δf less the function before f", e, in, falls...)
		} else {
			fourth := l.Expect(e.Outcomes, l.square(l.square(excess)))
			l.demand("F1",
				"E[D] <= -1 and E[D⁴] <= noise, where D is Δf less the function before f", e, in,
				l.atMost(l.Expect(e.Outcomes, excess), onePoly.Neg()),
				l.atMost(fourth, l.constant(r.Loop, "noise", m.Noise)))
		}
		previous = l.Value(f, nil)
	}
	l.demand("F2", "the last function is not negative", e, in, l.atLeast(previous, nil))
}

// Count is linear in the largest function of the chain.
func (m Multiphase) Count(r Region) *lang.Expr {
	if !r.IsWhole() {
		return nil
	}
	top := zero
	for _, f := range m.Chain {
		top = lang.Apply(lang.Max, f, top)
	}
	values := names{"top": top, "d": lang.Number(rational.Int(int64(len(m.Chain)))), "v": m.Noise}
	if m.Noise == nil {
		return lang.Fill("d * (top + 1) + 1", values)
	}
	return lang.Fill("2 * d * (top + 1) + 64 * floor(sqrt(d^5 * v)) + 66", values)
}
