package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// Supermartingale looks for a supermartingale map of a shape.
//
// That h must move, E|Δh| ≥ δ, is not a convex condition. So the query asks instead that h moves
// together with a reference function ρ, E[Δh·Δρ] > 0, and δ is fitted once h is known.
func Supermartingale(s basis.Shape) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return supermartingaleOn(m, r, s, targets(m, r))
	}
}

// supermartingaleOn looks for a map that moves on one of the targets.
func supermartingaleOn(
	m *model.Model, r rule.Region, s basis.Shape, targets []rule.Target,
) []Stage {
	for _, t := range targets {
		references := m.References(r.Loop)
		// A function that is 0 at the exit moves at least by dropping to it.
		if s.Name == basis.Guarded.Name && len(r.Loop.Inside) == 1 {
			inside, _ := m.Indicators(m.Profile(r.Loop).Guard)
			references = append([]poly{inside}, references...)
		}
		for _, reference := range references {
			p := m.Problem("supermartingale, "+s.Name+", "+r.Loop.Name, s.Effort)
			p.Scalable = true
			h, ok := basis.NewFunction(m, p, r, s, nil)
			if !ok {
				return nil
			}
			// With no target, a ranking function is just a non-negative supermartingale.
			obligations, _ := m.Demands(func(l *rule.Ledger) {
				rule.Ranking{H: h.Exprs, Epsilon: lang.Number(one)}.Demand(l, r, rule.Target{})
			})
			for _, o := range obligations {
				p.Meet(withoutImplied(r, o))
			}
			for _, e := range t.Edges {
				requireMotion(m, p, r, e, e.Outcomes, h.Exprs, reference)
			}
			if !m.Solve(p) {
				continue
			}
			values, _ := basis.Values(m, p, h, r.Loop)
			if found := finishMap(m, r, t, values); found != nil {
				return found
			}
		}
	}
	return nil
}

// targets returns the sets of edges that every cycle through the head meets: the first step of
// an iteration, and the last ones.
func targets(m *model.Model, r rule.Region) []rule.Target {
	last := rule.Target{Edges: slices.DeleteFunc(slices.Clone(r.Edges), func(e *step.Edge) bool {
		return !slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool { return o.To == r.Loop })
	})}
	if len(r.Loop.Inside) == 1 || len(last.Edges) == 0 {
		return []rule.Target{iteration(r.Loop)}
	}
	return []rule.Target{iteration(r.Loop), last}
}

// requireMotion asks that E[Δh·Δρ] over the outcomes of e is at least a positive constant.
func requireMotion(
	m *model.Model,
	p *template.Problem,
	r rule.Region,
	e *step.Edge,
	outcomes []step.Outcome,
	h rule.Function,
	reference poly,
) {
	before, rho := m.Value(h[e.From], nil), m.Expr(reference)
	together := m.Expect(outcomes, func(o step.Outcome) poly {
		if o.To == m.End { // by an assume, so that h drops to 0
			return before
		}
		return m.Mul(m.Ledger().Next(h, o).Sub(before), m.Value(rho, o.Env).Sub(reference))
	})
	least := m.Value(p.Form(m.Parameters(r.Loop, together)).Expr, nil)
	p.Require(m.Ledger().In(r, e), step.And(m.Below(nil, least), m.AtMost(least, together)))
}

// finishMap finds the largest δ for h, the least constant to add to h, and ζ if there is one.
func finishMap(m *model.Model, r rule.Region, t rule.Target, h map[*step.Location]poly) []Stage {
	var changes []poly
	for _, e := range r.Edges {
		for _, o := range e.Outcomes {
			changes = append(changes, m.ValueAfter(h[o.To], o).Sub(h[e.From]).Mul(o.Prob))
		}
	}
	terms := m.Parameters(r.Loop, changes...)
	p := m.Problem("δ", oracle.Ladder)
	delta, shift := p.Form(terms), p.Form(terms)
	if len(terms) == 1 {
		p.Lower(m.Value(shift.Expr, nil).Sub(m.Value(delta.Expr, nil).Scale(rational.Int(4))))
	} else {
		p.Shrink(shift)
	}
	shifted := rule.Function{}
	for at, value := range h {
		shifted[at] = lang.Apply(lang.Add, m.Expr(value), shift.Expr)
	}
	obligations, _ := m.Demands(func(l *rule.Ledger) {
		rule.Supermartingale{H: shifted, Delta: delta.Expr}.Demand(l, r, t)
	})
	noRise := func(o rule.Obligation) bool { return o.Condition == "D3.1" } // h meets it already
	obligations = slices.DeleteFunc(obligations, noRise)
	if mayEnd(m, r) {
		obligations = withKnownMotion(m, r, t, h, delta.Expr, obligations)
	}
	p.Meet(obligations...)
	if !m.Fit(p) {
		return nil
	}
	for at := range h {
		h[at] = h[at].Add(p.Value(shift))
	}
	found := rule.Supermartingale{H: m.Exprs(h), Delta: m.Expr(p.Value(delta)), Zeta: zero}
	var bounded []Stage
	m.Oracle.Within(m.Left/2, func() {
		obligations, _ = m.Demands(func(l *rule.Ledger) { found.Demand(l, r, t) })
		other := func(o rule.Obligation) bool { return o.Condition != "D4" }
		if zeta, ok := ceiling(m, terms, slices.DeleteFunc(obligations, other)...); ok {
			found.Zeta = m.Expr(zeta)
			bounded = confirm(m, r, found, t)
		}
	})
	found.Zeta = nil
	if bounded != nil {
		return bounded
	}
	return confirm(m, r, found, t)
}

// mayEnd reports whether a step of r can end the program, by an assume.
func mayEnd(m *model.Model, r rule.Region) bool {
	ends := func(o step.Outcome) bool { return o.To == m.End }
	return slices.ContainsFunc(r.Edges, func(e *step.Edge) bool {
		return slices.ContainsFunc(e.Outcomes, ends)
	})
}

// withKnownMotion states D3.2 for h + 1 in place of h with its unknown shift. The shift shows only
// in the drop to 0 at the end of the program, which D2 makes large enough in any case.
func withKnownMotion(
	m *model.Model, r rule.Region, t rule.Target,
	h map[*step.Location]poly, delta expr, obligations []rule.Obligation,
) []rule.Obligation {
	raised := rule.Supermartingale{H: rule.Function{}, Delta: delta}
	for at, value := range h {
		raised.H[at] = m.Expr(value.Plus(one))
	}
	known, _ := m.Demands(func(l *rule.Ledger) { raised.Demand(l, r, t) })
	isMotion := func(o rule.Obligation) bool { return o.Condition == "D3.2" }
	other := func(o rule.Obligation) bool { return !isMotion(o) }
	return append(slices.DeleteFunc(obligations, isMotion), slices.DeleteFunc(known, other)...)
}
