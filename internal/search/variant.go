package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// sudden tries to show that the part of r where a condition holds, or all of r, is an escape
// set: one step ends the loop with a probability that stays away from 0.
func (m *model) sudden(r rule.Region, where expr) (found []stage) {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	t := rule.Target{Edges: r.Edges, Where: where}
	for _, w := range slices.Concat([]windows{nil}, m.exitWindows(r, t), m.extremeWindows(r.Loop, extremes), m.extremeWindows(r.Loop, m.ends)) {
		m.oracle.Within(briefWork, func() { found = m.finishVariant(r, t, everywhere(r.Loop, zero), w) })
		if found != nil || len(m.profile(r.Loop).samples) == 0 {
			break
		}
	}
	return found
}

// core removes the part of r where a condition holds, by luck. size is large only outside that part.
func (m *model) core(r rule.Region, where expr, size poly) []stage {
	if found := m.sudden(r, where); found != nil {
		return found
	}
	return m.variant(r, where, size)
}

// variant looks for a bounded variant on the part of r where a condition holds; nil is all of r.
// It tries sizes and the distances to the exit, then a function that falls whenever every draw turns out
// in one chosen way.
func (m *model) variant(r rule.Region, where expr, sizes ...poly) []stage {
	t := rule.Target{Edges: r.Edges, Where: where}
	var found []stage
	guess := func(h rule.Function, w windows) bool {
		m.oracle.Within(3*briefWork, func() { found = m.finishVariant(r, t, h, w) })
		return found != nil
	}
	extremes := m.extremeWindows(r.Loop, extremes)
	for _, d := range distinct(slices.Concat(sizes, m.references(r.Loop), m.likelierExit(r.Loop))) {
		if !m.IsInt(d) { // a step of a quarter counts as lucky
			d = d.Scale(rational.Int(4))
		}
		if len(r.Loop.Inside) == 1 && guess(everywhere(r.Loop, m.Expr(d)), m.extremeWindows(r.Loop, middle)[0]) {
			return found
		}
	}
	for _, s := range []shape{linearShape, hingeShape} {
		for _, lucky := range m.luckyModels(r.Loop) {
			for _, w := range extremes {
				var h rule.Function
				lucky.Left = 2 * briefWork
				lucky.oracle.Within(2*briefWork, func() { h = lucky.descending(m, r, where, s, w) })
				m.Spend(int(2*briefWork - lucky.Left))
				if h != nil && guess(h, w) {
					return found
				}
			}
		}
	}
	return nil
}

// likelierExit returns, for a loop with two exits and a probability that is a parameter, the
// distance to whichever exit that parameter favours.
func (m *model) likelierExit(loop *step.Location) []poly {
	distances, p := m.references(loop), loop.Edges[0].Outcomes[0].Prob
	if len(distances) != 2 || p.Degree() == 0 || !m.fixed(p, loop) {
		return nil
	}
	high, low := m.Indicators(m.AtMost(rational.Const(rational.Frac(1, 2)), p))
	return []poly{high.Mul(distances[0]).Add(low.Mul(distances[1])), high.Mul(distances[1]).Add(low.Mul(distances[0]))}
}

// finishVariant fits the bound on h and the probability p.
func (m *model) finishVariant(r rule.Region, t rule.Target, h rule.Function, w windows) []stage {
	v := rule.Variant{H: h, Max: zero, P: lang.Number(one), Windows: w}
	obligations, _ := m.demands(func(l *rule.Ledger) { v.Demand(l, r, t) })
	var heights, chances []rule.Obligation
	for _, o := range obligations {
		if o.Goals = o.Goals[len(o.Goals)-1:]; o.Condition == "V1" {
			heights = append(heights, o)
		} else {
			chances = append(chances, o)
		}
	}
	top, ok := m.ceiling(m.constants(r.Loop), heights...)
	if !ok {
		return nil
	}
	least, ok := m.leastChance(r.Loop, chances)
	if !ok {
		return nil
	}
	v.Max, v.P = m.Expr(top), m.Expr(least)
	return m.confirm(r, v, t)
}

// leastChance finds a positive lower bound on the left sides of the obligations.
func (m *model) leastChance(loop *step.Location, chances []rule.Obligation) (poly, bool) {
	var lefts []poly
	for _, o := range chances {
		lefts = append(lefts, o.Goals[0].Left)
	}
	terms := m.parameters(loop, lefts...)
	p := m.problem("p", oracle.Squares)
	form := p.Form(terms)
	least := m.Value(form.Expr, nil)
	if len(terms) == 1 {
		p.Lower(least.Neg())
		p.Require(step.True, step.And(m.Below(nil, least), m.AtMost(least, onePoly)))
	}
	for _, o := range chances {
		// Most guesses fail in a state with no lucky outcome at all, which is quick to find.
		if _, unlucky := m.oracle.Find(step.And(o.Given, m.AtMost(o.Goals[0].Left, nil))); unlucky {
			return nil, false
		}
		p.Require(o.Given, step.And(m.Below(nil, least), m.AtMost(least, o.Goals[0].Left)))
	}
	if m.fit(p) {
		return p.Value(form), true
	}
	// No unlucky state is known, so the oracle may yet show that some outcome is always lucky.
	smallest := one
	for _, left := range lefts {
		for _, t := range left {
			smallest = rational.Min(smallest, t.Coeff.Abs())
		}
	}
	return rational.Const(smallest), len(terms) == 1
}
