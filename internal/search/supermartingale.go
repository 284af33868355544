package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// maxReferences bounds the reference functions that are tried.
const maxReferences = 4

// supermartingale looks for a supermartingale map of a shape.
//
// That h must move, E|Δh| ≥ δ, is not a convex condition. So the query asks instead that h moves
// together with a reference function ρ, E[Δh·Δρ] > 0, and δ is fitted once h is known.
func (m *model) supermartingale(r rule.Region, s shape) []stage {
	return m.supermartingaleOn(r, s, m.targets(r))
}

// supermartingaleOn looks for a map that moves on one of the targets.
func (m *model) supermartingaleOn(r rule.Region, s shape, targets []rule.Target) []stage {
	for _, t := range targets {
		references := m.references(r.Loop)
		if s.name == guardedShape.name && len(r.Loop.Inside) == 1 { // such a function moves at least by dropping to 0
			inside, _ := m.Indicators(m.profile(r.Loop).guard)
			references = append([]poly{inside}, references...)
		}
		for _, reference := range references {
			p := m.problem("supermartingale, "+s.name+", "+r.Loop.Name, s.effort)
			p.Scalable = true
			h, ok := m.function(p, r, s, nil)
			if !ok {
				return nil
			}
			// With no target, a ranking function is just a non-negative supermartingale.
			obligations, _ := m.demands(func(l *rule.Ledger) {
				rule.Ranking{H: h.exprs, Epsilon: lang.Number(one)}.Demand(l, r, rule.Target{})
			})
			for _, o := range obligations {
				p.Meet(withoutImplied(r, o))
			}
			for _, e := range t.Edges {
				m.requireMotion(p, r, e, e.Outcomes, h.exprs, reference)
			}
			if !m.solve(p) {
				continue
			}
			values, _ := m.values(p, h, r.Loop)
			if found := m.finishMap(r, t, values); found != nil {
				return found
			}
		}
	}
	return nil
}

// targets returns the sets of edges that every cycle through the head meets: the first step of
// an iteration, and the last ones.
func (m *model) targets(r rule.Region) []rule.Target {
	last := rule.Target{Edges: slices.DeleteFunc(slices.Clone(r.Edges), func(e *step.Edge) bool {
		return !slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool { return o.To == r.Loop })
	})}
	if len(r.Loop.Inside) == 1 || len(last.Edges) == 0 {
		return []rule.Target{iteration(r.Loop)}
	}
	return []rule.Target{iteration(r.Loop), last}
}

// references returns functions that are likely to move as a supermartingale for loop does.
func (m *model) references(loop *step.Location) []poly {
	list := m.distances(m.profile(loop).guard, loop)
	for _, d := range slices.Clone(list) {
		for _, t := range d {
			if d.Degree() > 1 && t.Mono.Degree() == 1 {
				list = append(list, poly{t})
			}
		}
	}
	list = slices.DeleteFunc(distinct(list), func(p poly) bool {
		return slices.ContainsFunc(loop.Inside, func(at *step.Location) bool { return !m.usable(p, at) })
	})
	return list[:min(len(list), maxReferences)]
}

// requireMotion asks that E[Δh·Δρ] over the outcomes of e is at least a positive constant.
func (m *model) requireMotion(p *template.Problem, r rule.Region, e *step.Edge, outcomes []step.Outcome, h rule.Function, reference poly) {
	before, rho := m.Value(h[e.From], nil), m.Expr(reference)
	together := m.Expect(outcomes, func(o step.Outcome) poly {
		return m.Mul(m.Value(h[o.To], o.Env).Sub(before), m.Value(rho, o.Env).Sub(reference))
	})
	least := m.Value(p.Form(m.parameters(r.Loop, together)).Expr, nil)
	p.Require(m.ledger().In(r, e), step.And(m.Below(nil, least), m.AtMost(least, together)))
}

// finishMap finds the largest δ for h, the least constant to add to h, and ζ if there is one.
func (m *model) finishMap(r rule.Region, t rule.Target, h map[*step.Location]poly) []stage {
	var changes []poly
	for _, e := range r.Edges {
		for _, o := range e.Outcomes {
			changes = append(changes, m.after(h[o.To], o).Sub(h[e.From]).Mul(o.Prob))
		}
	}
	terms := m.parameters(r.Loop, changes...)
	p := m.problem("δ", oracle.Ladder)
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
	obligations, _ := m.demands(func(l *rule.Ledger) { rule.Supermartingale{H: shifted, Delta: delta.Expr}.Demand(l, r, t) })
	p.Meet(slices.DeleteFunc(obligations, func(o rule.Obligation) bool { return o.Condition == "D3.1" })...)
	if !m.fit(p) {
		return nil
	}
	for at := range h {
		h[at] = h[at].Add(p.Value(shift))
	}
	found := rule.Supermartingale{H: m.exprs(h), Delta: m.Expr(p.Value(delta)), Zeta: zero}
	var bounded []stage
	m.oracle.Within(m.Left/2, func() {
		obligations, _ = m.demands(func(l *rule.Ledger) { found.Demand(l, r, t) })
		if zeta, ok := m.ceiling(terms, slices.DeleteFunc(obligations, func(o rule.Obligation) bool { return o.Condition != "D4" })...); ok {
			found.Zeta = m.Expr(zeta)
			bounded = m.confirm(r, found, t)
		}
	})
	if found.Zeta = nil; bounded != nil {
		return bounded
	}
	return m.confirm(r, found, t)
}

// progress looks for a linear progress function in the variables whose steps are independent of the state.
func (m *model) progress(r rule.Region, effort oracle.Effort) []stage {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	var names []string
	terms := slices.DeleteFunc(m.variableTerms(r.Loop, r.Loop), func(term poly) bool {
		_, independent := m.demands(func(l *rule.Ledger) { rule.Progress{H: m.Expr(term)}.Demand(l, r, rule.Target{}) })
		if independent && term.Degree() == 1 {
			names = append(names, m.Name(term[0].Mono.At(0)))
		}
		return !independent
	})
	if len(names) == 0 {
		return nil
	}
	e, outcomes := r.Loop.Edges[0], m.Slice(r.Loop, names)
	references := slices.DeleteFunc(m.references(r.Loop), func(p poly) bool { return p.Degree() > 1 })
	for _, term := range terms[1:min(len(terms), maxReferences)] {
		references = append(references, term, term.Neg())
	}
	for _, reference := range distinct(references) {
		if reference.Any(func(v rational.Var) bool { return !slices.Contains(names, m.Name(v)) }) {
			continue
		}
		p, in := m.problem("progress, "+r.Loop.Name, effort), m.ledger().In(r, e)
		p.Scalable = true
		h := p.Form(terms)
		p.Shrink(h)
		value := m.Value(h.Expr, nil)
		p.Require(in, m.Below(nil, value))
		p.Require(in, m.AtMost(m.Expect(outcomes, func(o step.Outcome) poly { return m.Value(h.Expr, o.Env) }), m.Expect(outcomes, func(step.Outcome) poly { return value })))
		m.requireMotion(p, r, e, outcomes, rule.Function{r.Loop: h.Expr}, reference)
		if m.solve(p) {
			values, _ := m.values(p, function{forms: map[*step.Location]template.Form{r.Loop: h}}, r.Loop)
			if rest, _ := values[r.Loop].Split(); m.oracle.Entails(in, m.Below(nil, rest)) {
				values[r.Loop] = rest
			}
			return m.confirm(r, rule.Progress{H: m.Expr(values[r.Loop])}, iteration(r.Loop))
		}
	}
	return nil
}
