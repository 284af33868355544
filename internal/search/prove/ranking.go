package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Ranking bounds the expected iterations of a loop by a ranking supermartingale of a shape, which
// also pays for the inner loops.
func Ranking(s basis.Shape) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return ranking(m, r, iteration(r.Loop), m.Bounds, s)
	}
}

// Lexicographic shows by a ranking function of a shape that a loop ends if its inner loops do.
func Lexicographic(s basis.Shape) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return ranking(m, r, iteration(r.Loop), nil, s)
	}
}

// ranking looks for a ranking supermartingale of a shape. With inner it pays for the inner loops.
func ranking(
	m *model.Model, r rule.Region, t rule.Target, inner rule.Function, s basis.Shape,
) []Stage {
	if k, ok := solveRanking(m, r, t, inner, s, true); ok {
		return confirmRounded(m, r, k, t)
	}
	mayOvershoot := m.Profile(r.Loop).Unbounded && s.Kind != basis.Unsigned
	if !mayOvershoot || len(r.Loop.Inside) > 1 || t.Where != nil {
		return nil
	}
	k, ok := solveRanking(m, r, t, inner, s, false)
	if !ok {
		return nil
	}
	obligations, _ := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	noise := obligations[len(obligations)-1]
	noise.Goals = noise.Goals[len(noise.Goals)-1:]
	overshoot, ok := ceiling(m, m.Parameters(r.Loop, noise.Goals[0].Left), noise)
	k.Overshoot = m.Expr(overshoot)
	if !ok {
		return nil
	}
	return confirm(m, r, k, t)
}

// shortBits is the size up to which a numerator or a denominator is easy to read.
const shortBits = 10

// confirmRounded confirms k, or if its numbers are long, a neighbour with shorter ones.
func confirmRounded(m *model.Model, r rule.Region, k rule.Ranking, t rule.Target) (found []Stage) {
	eps := m.Value(k.Epsilon, nil)
	long := func(p poly) bool {
		return slices.ContainsFunc(p, func(t rational.Term) bool {
			coeff := t.Coeff.Big()
			return coeff.Denom().BitLen() > shortBits && coeff.Num().BitLen() > shortBits
		})
	}
	for _, bits := range []int{shortBits / 2, shortBits} {
		if !long(m.Value(k.H[r.Loop], nil)) || len(r.Loop.Inside) > 1 {
			break
		}
		short, slack := k, rational.Int(2).Pow(bits).Inv()
		h := slices.Clone(m.Value(k.H[r.Loop], nil))
		for i, term := range h {
			if term.Mono == "" { // room for the errors of the others
				term.Coeff = term.Coeff.Add(term.Coeff.Abs())
			}
			margin := term.Coeff.Abs().Mul(slack)
			h[i].Coeff = oracle.Simplest(term.Coeff.Sub(margin), term.Coeff.Add(margin))
		}
		unit := eps.Content()
		short.H = rule.Function{r.Loop: m.Expr(rational.Collect(h))}
		smaller := oracle.Simplest(unit.Div(rational.Int(4)), unit.Div(rational.Int(2)))
		short.Epsilon = m.Expr(eps.Scale(smaller.Div(unit)))
		m.Oracle.Within(model.BriefWork, func() { found = confirm(m, r, short, t) })
		if found != nil {
			return found
		}
	}
	return confirm(m, r, k, t)
}

// solveRanking finds h and ε. Unless floored is set, only the mean of h over the samples has to
// stay non-negative after the step, and the overshoot is left to be fitted.
func solveRanking(
	m *model.Model, r rule.Region, t rule.Target, inner rule.Function, s basis.Shape, floored bool,
) (rule.Ranking, bool) {
	p, l := m.Problem("ranking, "+s.Name+", "+r.Loop.Name, s.Effort), m.Ledger()
	p.Scalable = true
	extra := append(basis.FeeTerms(m, r.Loop, inner), basis.StepParameters(m, r.Loop)...)
	h, ok := basis.NewFunction(m, p, r, s, extra)
	if !ok {
		return rule.Ranking{}, false
	}
	var drifts []poly
	for i := 0; len(m.Constants(r.Loop)) > 1 && i < len(r.Edges); i++ {
		drifts = append(drifts, m.Expect(r.Edges[i].Outcomes, l.Change(h.Exprs, r.Edges[i])))
	}
	eps := p.Form(m.Parameters(r.Loop, drifts...))
	p.Shrink(eps)
	k := rule.Ranking{H: h.Exprs, Epsilon: eps.Expr, Inner: inner, Centred: true}
	obligations, ok := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	for _, o := range obligations {
		switch {
		case o.Condition == "R3" && s.Kind == basis.Unsigned:
			continue
		case o.Condition == "R3" && !floored:
			k.Overshoot = zero
			for i, g := range o.Goals {
				o.Goals[i].Holds = m.AtMost(nil, m.Integrate(g.Left, o.Edge.Outcomes[i].Draws))
			}
		case o.Condition == "R1" && s.Kind == basis.Unsigned:
			o.Goals = o.Goals[:1] // ε > 0
		}
		p.Meet(withoutImplied(r, o))
	}
	if !ok || !m.Solve(p) {
		return rule.Ranking{}, false
	}
	values, scale := basis.Values(m, p, h, r.Loop)
	epsilon := p.Value(eps).Scale(scale)
	if plain := bySigns(m, m.Holds(r.Inv[r.Loop], nil), epsilon); len(plain) <= len(epsilon) {
		epsilon = plain
	}
	if len(epsilon) == 0 { // the loop is never entered
		epsilon = onePoly
	}
	if power := dividingPower(m, epsilon); power != nil && floored {
		epsilon = rational.Const(epsilon[0].Coeff)
		for at, value := range values {
			values[at] = m.Mul(value, power)
		}
	}
	k.H, k.Epsilon = m.Exprs(values), m.Expr(epsilon)
	return k, true
}

// dividingPower returns the power P if ε is a number over P, or nil. As a factor of h it is a size
// that other loops can pay for, which 1/(1/P) is not.
func dividingPower(m *model.Model, epsilon poly) poly {
	if len(epsilon) != 1 || epsilon.Degree() != 1 || epsilon[0].Coeff.Sign() < 0 {
		return nil
	}
	sym := m.Symbols[epsilon[0].Mono.At(0)]
	if sym.Kind != step.Inverse || len(sym.Args[0]) != 1 || !hasPower(m, sym.Args[0]) {
		return nil
	}
	return sym.Args[0]
}
