package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Variant looks for a bounded variant on all of a region.
func Variant(m *model.Model, r rule.Region) []Stage { return variant(m, r, nil) }

// variant looks for a bounded variant on the part of r where a condition holds; nil is all of r.
// It tries sizes and the distances to the exit, then a function that falls whenever every draw
// turns out in one chosen way.
func variant(m *model.Model, r rule.Region, where expr, sizes ...poly) []Stage {
	t := rule.Target{Edges: r.Edges, Where: where}
	var found []Stage
	guess := func(h rule.Function, w windows) bool {
		m.Oracle.Within(3*model.BriefWork, func() { found = finishVariant(m, r, t, h, w) })
		return found != nil
	}
	extremes := extremeWindows(m, r.Loop, extremes)
	distances := slices.Concat(sizes, m.References(r.Loop), likelierExit(m, r.Loop))
	for _, d := range model.Distinct(distances) {
		if !m.IsInt(d) { // a step of a quarter counts as lucky
			d = d.Scale(rational.Int(4))
		}
		if len(r.Loop.Inside) > 1 {
			continue
		}
		if guess(model.Everywhere(r.Loop, m.Expr(d)), extremeWindows(m, r.Loop, middle)[0]) {
			return found
		}
	}
	for _, s := range []basis.Shape{basis.Linear, basis.Hinge, unspoilt, setBack} {
		for _, lucky := range fixedDrawModels(m, r.Loop) {
			for _, w := range extremes {
				var h rule.Function
				lucky.Left = 2 * model.BriefWork
				lucky.Oracle.Within(2*model.BriefWork, func() {
					h = descending(lucky, m, r, where, s, w)
				})
				m.Spend(int(2*model.BriefWork - lucky.Left))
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
func likelierExit(m *model.Model, loop *step.Location) []poly {
	distances, p := m.References(loop), loop.Edges[0].Outcomes[0].Prob
	if len(distances) != 2 || p.Degree() == 0 || !m.Fixed(p, loop) {
		return nil
	}
	high, low := m.Indicators(m.AtMost(rational.Const(rational.Frac(1, 2)), p))
	return []poly{
		high.Mul(distances[0]).Add(low.Mul(distances[1])),
		high.Mul(distances[1]).Add(low.Mul(distances[0])),
	}
}

// finishVariant fits the bound on h and the probability p.
func finishVariant(
	m *model.Model, r rule.Region, t rule.Target, h rule.Function, w windows,
) []Stage {
	v := rule.Variant{H: h, Max: zero, P: lang.Number(one), Windows: w}
	obligations, _ := m.Demands(func(l *rule.Ledger) { v.Demand(l, r, t) })
	var heights, chances []rule.Obligation
	for _, o := range obligations {
		o.Goals = o.Goals[len(o.Goals)-1:]
		if o.Condition == "V1" {
			heights = append(heights, o)
		} else {
			chances = append(chances, o)
		}
	}
	top, ok := ceiling(m, m.Constants(r.Loop), heights...)
	if !ok {
		return nil
	}
	least, ok := leastChance(m, r.Loop, chances)
	if !ok || tooSmall(m, least) {
		return nil
	}
	v.Max, v.P = m.Expr(top), m.Expr(least)
	return confirm(m, r, v, t)
}

// leastChance finds a positive lower bound on the left sides of the obligations.
func leastChance(m *model.Model, loop *step.Location, chances []rule.Obligation) (poly, bool) {
	var lefts []poly
	for _, o := range chances {
		lefts = append(lefts, o.Goals[0].Left)
	}
	terms := m.Parameters(loop, lefts...)
	p := m.Problem("p", oracle.Squares)
	form := p.Form(terms)
	least := m.Value(form.Expr, nil)
	if len(terms) == 1 {
		p.Lower(least.Neg())
		p.Require(step.True, step.And(m.Below(nil, least), m.AtMost(least, onePoly)))
	}
	for _, o := range chances {
		// Most guesses fail in a state with no lucky outcome at all, which is quick to find.
		if _, unlucky := m.Oracle.Find(step.And(o.Given, m.AtMost(o.Goals[0].Left, nil))); unlucky {
			return nil, false
		}
		p.Require(o.Given, step.And(m.Below(nil, least), m.AtMost(least, o.Goals[0].Left)))
	}
	if m.Fit(p) {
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
