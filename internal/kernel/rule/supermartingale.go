package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Supermartingale is the paper's supermartingale map. H is its h(in, ·); D1 is h(out, ·) = 0.
type Supermartingale struct {
	H     Function
	Delta *lang.Expr
	Zeta  *lang.Expr // nil leaves out D4
}

// Demand states D2 to D4.
func (m Supermartingale) Demand(l *Ledger, r Region, t Target) {
	delta := l.constant(r.Loop, "delta", m.Delta)
	for _, e := range r.Edges {
		in := l.In(r, e)
		h, change := l.Before(m.H, e), l.Change(m.H, e)
		after := l.always(e, func(o step.Outcome) Goal {
			if o.To == l.End { // by an assume; h is 0 there
				return Goal{}
			}
			return l.atLeast(l.Next(m.H, o), delta)
		})
		before := []Goal{l.above(delta, nil), l.atLeast(h, delta)}

		l.demand("D2", "h >= δ > 0, before and after the step", e, in, append(before, after...)...)
		l.demand("D3.1", "E[Δh] <= 0", e, in, l.atMost(l.Expect(e.Outcomes, change), nil))
		if t.has(e) {
			l.demand("D3.2", "E|Δh| >= δ", e, l.inTarget(r, t, e),
				l.atLeast(l.meanAbs(e, change), delta))
		}
		if m.Zeta == nil {
			continue
		}
		zeta := l.constant(r.Loop, "zeta", m.Zeta)
		rises := l.always(e, func(o step.Outcome) Goal { return l.atMost(change(o), zeta) })
		falls := l.always(e, func(o step.Outcome) Goal { return l.atMost(change(o).Neg(), zeta) })
		exits := l.always(e, func(o step.Outcome) Goal {
			stays, _ := l.follows(r, Target{}, o)
			goal := l.atMost(l.Next(m.H, o), zeta)
			goal.When = l.Not(stays)
			return goal
		})
		l.demand("D4", "|Δh| <= ζ, and h <= ζ at the exit", e, in,
			slices.Concat(rises, falls, exits)...)
	}
}

// scaled returns the draw r scaled to [−1, 1], or 0 if its law has no known bounds.
func (l *Ledger) scaled(r rational.Var) poly {
	var lo, hi poly
	law := l.Symbols[r].Law
	switch law.Name {
	case "uniform", "uniform_int":
		lo, hi = law.Args[0], law.Args[1]
	case "binomial":
		hi = law.Args[0]
	case "beta":
		hi = onePoly
	}
	centred := l.Sum(r.Poly().Scale(rational.Int(2)), lo.Neg(), hi.Neg())
	return l.Mul(centred, l.Inverse(hi.Sub(lo)))
}

// meanAbs returns a lower bound on E|Δ|, which is exact where it can be integrated. Otherwise it
// rests on E|Δ| ≥ |E[Δ·s]| for |s| ≤ 1, with s = 1 and with each bounded draw scaled to [−1, 1].
func (l *Ledger) meanAbs(e *step.Edge, change func(step.Outcome) poly) poly {
	return l.Expect(e.Outcomes, func(o step.Outcome) poly {
		delta := change(o)
		mean := l.Integrate(delta, o.Draws)
		if len(o.Draws) == 0 || l.Random(mean) || l.Mentions(l.Mul(o.Flag, o.Prob), isSample) {
			return l.Abs(delta)
		}
		if exact := l.Integrate(l.Abs(delta), o.Draws); !l.Random(exact) {
			return exact
		}
		bound := l.Abs(mean)
		for _, r := range o.Draws {
			weighted := l.Integrate(l.Mul(delta, l.scaled(r)), o.Draws)
			if len(weighted) > 0 && !l.Random(weighted) {
				bound = l.Max(bound, l.Abs(weighted))
			}
		}
		return bound
	})
}

// Tails returns the rule that m amounts to, if it is for all iterations of the program's only loop:
// h/δ is a [Diffusion]. It needs the mean of that function on entry to the loop.
func (m Supermartingale) Tails(l *Ledger) []Tail {
	loop, direct := l.Loops[0], true
	scaled := lang.Fill("[guard] * h / delta",
		names{"guard": loop.Edges[0].Guard, "h": m.H[loop], "delta": m.Delta})
	mean := l.Expect(l.Start.Edges[0].Outcomes, func(o step.Outcome) poly {
		direct = direct && (o.To == loop || o.To == l.End)
		return l.Next(Function{loop: scaled}, o)
	})
	if !direct || l.Random(mean) {
		return nil
	}
	return []Tail{Diffusion{Function{l.Start: l.Expr(mean)}, lang.Fill("1/4", nil)}}
}
