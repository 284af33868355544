package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Tail is a rule about [Everything], which bounds the probability of a long run.
type Tail interface {
	Stage
	// Tail bounds the probability of k ≥ 1 or more iterations by the inputs.
	Tail(start *step.Location, k *lang.Expr) *lang.Expr
}

// Bennett is a ranking function for the whole program, whose steps stay close to their means.
type Bennett struct {
	H              Function
	Variance, Rise *lang.Expr
}

// Demand states B1 to B3.
func (b Bennett) Demand(l *Ledger, r Region, t Target) {
	variance := l.steady(r, "variance", b.Variance, falling)
	rise := l.steady(r, "rise", b.Rise, falling)
	for _, e := range r.Edges {
		in, change := l.In(r, e), l.stride(l.Change(b.H, e))
		drift := l.Expect(e.Outcomes, change)
		if l.Mentions(drift, isSample) {
			l.refuse("B1", "the mean of Δh has no closed form on "+e.Name)
		}
		l.descent("B1", "E[Δh] <= -1", r, t, e, drift, onePoly)

		deviation := func(o step.Outcome) poly { return l.Sum(change(o), drift.Neg()) }
		capped := l.always(e, func(o step.Outcome) Goal { return l.atMost(deviation(o), rise) })
		noise := l.Expect(e.Outcomes, l.square(deviation))
		l.demand("B2", "Δh <= E[Δh] + rise, and Var[Δh] <= variance·|E[Δh]|", e, in,
			append(capped, l.atMost(noise, l.Mul(variance, drift.Neg())))...)

		l.demand("B3", "variance > 0, rise > 0, and h >= 0 where an iteration begins", e, in,
			l.above(variance, nil), l.above(rise, nil), l.atLeastOn(t, e, b.H, nil))
	}
}

// Tail is Bennett's inequality, where t is how far k lies beyond the mean.
func (b Bennett) Tail(start *step.Location, k *lang.Expr) *lang.Expr {
	values := names{"h": b.H[start], "k": k, "c": b.Rise, "v": b.Variance}
	values["t"] = lang.Fill("max(k - 1 - max(h, 0), 0) / c", values)
	values["w"] = lang.Fill("v * max(k - 1, 1) / c / c", values)
	return lang.Fill("exp(t - (t + w) * ln(1 + t/w))", values)
}

// Diffusion is a supermartingale for the whole program, whose falls have a second moment of at
// least Variance in each iteration.
type Diffusion struct {
	H        Function
	Variance *lang.Expr
}

// Demand states W1 and W2.
func (d Diffusion) Demand(l *Ledger, r Region, t Target) {
	variance := l.steady(r, "variance", d.Variance, rising)
	for _, e := range r.Edges {
		in, change := l.In(r, e), l.Change(d.H, e)
		l.demand("W1", "variance > 0, E[Δh] <= 0, and h >= 0 after the step", e, in,
			append(l.staysAbove(d.H, e),
				l.above(variance, nil),
				l.atMost(l.Expect(e.Outcomes, change), nil))...)
		if t.has(e) {
			fall := func(o step.Outcome) poly { return l.Positive(change(o).Neg()) }
			l.demand("W2", "h >= 1 and E[min(Δh, 0)²] >= variance", e, in,
				l.atLeast(l.Before(d.H, e), onePoly),
				l.atLeast(l.Expect(e.Outcomes, l.square(fall)), variance))
		}
	}
}

// Tail falls like 1/√k.
func (d Diffusion) Tail(start *step.Location, k *lang.Expr) *lang.Expr {
	return lang.Fill(
		"(1 - max(1 - h / sqrt(4*v*k), 0)^2) / (1 - max(1 - 1 / sqrt(4*v), 0)^2)",
		names{"h": d.H[start], "v": d.Variance, "k": k})
}
