package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Chernoff is [Geometric] for the function exp(H) and the whole program. It suits steps that have
// no bound.
type Chernoff struct {
	H       Function
	Epsilon *lang.Expr
}

// generating gives E[exp(t·r)] for a draw r with the parameters a and b, and where it is finite.
var generating = map[string][2]string{
	"normal":      {"exp(a*t + b*t^2/2)", "true"},
	"poisson":     {"exp(a * (exp(t) - 1))", "true"},
	"exponential": {"a / (a - t)", "t < a"},
	"laplace":     {"exp(a*t) / (1 - (b*t)^2)", "(b*t)^2 < 1"},
	"geometric":   {"a / (exp(-t) - 1 + a)", "exp(-t) > 1 - a"},
}

// Demand states C1 and C2.
func (c Chernoff) Demand(l *Ledger, r Region, t Target) {
	eps := l.steady(r, "epsilon", c.Epsilon, rising)
	for _, e := range r.Edges {
		goals := []Goal{l.atLeastOn(t, e, c.H, nil)}
		change := l.Change(c.H, e)
		mean := l.Expect(e.Outcomes, func(o step.Outcome) poly {
			if o.To == l.End {
				return nil
			}
			value, finite := l.exponential(o, change(o))
			goals = append(goals, Goal{When: l.Reach(o), Holds: finite})
			return value
		})
		l.demand("C1", "h >= 0 where an iteration begins, and exp(Δh) has a finite mean",
			e, l.In(r, e), goals...)
		l.descent("C2", "E[exp(Δh)] <= 1 - ε", r, t, e, mean.Sub(onePoly), eps)
	}
}

// exponential returns exp(delta), averaged over each draw of o that occurs only as a term of
// delta, and the condition for that.
func (l *Ledger) exponential(o step.Outcome, delta poly) (value poly, finite formula) {
	value = onePoly
	for _, r := range slices.Backward(o.Draws) {
		law, parts := l.Symbols[r].Law, delta.In(r)
		texts, known := generating[law.Name]
		if !known || len(parts) != 2 {
			continue
		}
		a, b, slope := law.Args[0], law.Args[len(law.Args)-1], parts[1]
		isDraw := func(sym *step.Symbol) bool { return sym == l.Symbols[r] }
		occurs := func(p poly) bool { return l.Mentions(p, isDraw) }
		if slices.ContainsFunc([]poly{a, b, slope}, l.Random) ||
			slices.ContainsFunc([]poly{o.Flag, o.Prob, parts[0]}, occurs) {
			continue
		}
		values := names{"a": l.Expr(a), "b": l.Expr(b), "t": l.Expr(slope)}
		value = l.Mul(value, l.Value(lang.Fill(texts[0], values), nil))
		finite = step.And(finite, l.Holds(lang.Fill(texts[1], values), nil))
		delta = parts[0]
	}
	return l.Mul(value, l.Exp(delta)), finite
}

// Tail falls by the factor 1 − ε with each iteration.
func (c Chernoff) Tail(start *step.Location, k *lang.Expr) *lang.Expr {
	return lang.Fill("exp(h + (k - 1) * ln(1 - eps))",
		names{"h": c.H[start], "eps": c.Epsilon, "k": k})
}
