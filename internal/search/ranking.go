package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// ranking looks for a ranking supermartingale of a shape. With inner it pays for the inner loops.
func (m *model) ranking(r rule.Region, t rule.Target, inner rule.Function, s shape) []stage {
	if k, ok := m.solveRanking(r, t, inner, s, true); ok {
		return m.confirmRounded(r, k, t)
	}
	if !m.profile(r.Loop).unbounded || len(r.Loop.Inside) > 1 || t.Where != nil || s.kind == unsigned {
		return nil
	}
	k, ok := m.solveRanking(r, t, inner, s, false)
	if !ok {
		return nil
	}
	obligations, _ := m.demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	noise := obligations[len(obligations)-1]
	noise.Goals = noise.Goals[len(noise.Goals)-1:]
	overshoot, ok := m.ceiling(m.parameters(r.Loop, noise.Goals[0].Left), noise)
	if k.Overshoot = m.Expr(overshoot); !ok {
		return nil
	}
	return m.confirm(r, k, t)
}

// confirmRounded confirms k, or if its numbers are long, a neighbour with shorter ones.
func (m *model) confirmRounded(r rule.Region, k rule.Ranking, t rule.Target) (found []stage) {
	eps := m.Value(k.Epsilon, nil)
	long := func(p poly) bool {
		return slices.ContainsFunc(p, func(t rational.Term) bool {
			return t.Coeff.Big().Denom().BitLen() > 10 && t.Coeff.Big().Num().BitLen() > 10
		})
	}
	for _, bits := range []int{5, 10} {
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
		short.Epsilon = m.Expr(eps.Scale(oracle.Simplest(unit.Div(rational.Int(4)), unit.Div(rational.Int(2))).Div(unit)))
		if m.oracle.Within(briefWork, func() { found = m.confirm(r, short, t) }); found != nil {
			return found
		}
	}
	return m.confirm(r, k, t)
}

// solveRanking finds h and ε. Unless floored is set, only the mean of h over the samples has to stay
// non-negative after the step, and the overshoot is left to be fitted.
func (m *model) solveRanking(r rule.Region, t rule.Target, inner rule.Function, s shape, floored bool) (rule.Ranking, bool) {
	p, l := m.problem("ranking, "+s.name+", "+r.Loop.Name, s.effort), m.ledger()
	p.Scalable = true
	h, ok := m.function(p, r, s, m.feeTerms(r.Loop, inner))
	if !ok {
		return rule.Ranking{}, false
	}
	var drifts []poly
	for i := 0; len(m.constants(r.Loop)) > 1 && i < len(r.Edges); i++ {
		drifts = append(drifts, m.Expect(r.Edges[i].Outcomes, l.Change(h.exprs, r.Edges[i])))
	}
	eps := p.Form(m.parameters(r.Loop, drifts...))
	p.Shrink(eps)
	k := rule.Ranking{H: h.exprs, Epsilon: eps.Expr, Inner: inner, Centred: true}
	obligations, ok := m.demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	for _, o := range obligations {
		switch {
		case o.Condition == "R3" && s.kind == unsigned:
			continue
		case o.Condition == "R3" && !floored:
			k.Overshoot = zero
			for i, g := range o.Goals {
				o.Goals[i].Holds = m.AtMost(nil, m.Integrate(g.Left, o.Edge.Outcomes[i].Draws))
			}
		case o.Condition == "R1" && s.kind == unsigned:
			o.Goals = o.Goals[:1] // ε > 0
		}
		p.Meet(withoutImplied(r, o))
	}
	if !ok || !m.solve(p) {
		return rule.Ranking{}, false
	}
	values, scale := m.values(p, h, r.Loop)
	epsilon := p.Value(eps).Scale(scale)
	if len(epsilon) == 0 { // the loop is never entered
		epsilon = onePoly
	}
	k.H, k.Epsilon = m.exprs(values), m.Expr(epsilon)
	return k, true
}

// withoutImplied drops the goals of R3 about arriving at an inner location, where R1 demands as much.
func withoutImplied(r rule.Region, o rule.Obligation) rule.Obligation {
	if o.Condition == "R3" && len(r.Where) == 0 && len(r.Edges) == len(r.Loop.Scope()) {
		all := o.Goals
		o.Goals = nil
		for i, g := range all {
			if o.Edge.Outcomes[i].To == r.Loop {
				o.Goals = append(o.Goals, g)
			}
		}
	}
	return o
}

// ceiling finds a small combination of terms that is at least the left side of each goal.
func (m *model) ceiling(terms []poly, obligations ...rule.Obligation) (poly, bool) {
	p := m.problem("a bound", oracle.Ladder)
	bound := p.Form(terms)
	p.Shrink(bound)
	for _, o := range obligations {
		for _, g := range o.Goals {
			p.Require(step.And(o.Given, g.When), m.AtMost(g.Left, m.Value(bound.Expr, nil)))
		}
	}
	if !m.fit(p) {
		return nil, false
	}
	return p.Value(bound), true
}
