package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// debt is the expected cost of the loops after a location.
type debt struct {
	at   *step.Location
	cost poly
}

// potential finds what must be kept in hand at each location for the outermost loops still to
// come. It goes backwards, one loop or cut at a time, so each query stays small.
func (m *model) potential(inv, bounds rule.Function, lv level) (rule.Function, bool) {
	p := rule.Potential{Inv: inv, F: rule.Function{}, Bounds: bounds}
	for _, at := range slices.Backward(m.Locations) {
		if at.Node.Loop != nil && (!at.IsHead() || at.Parent != nil) {
			continue
		}
		group := at.Inside
		if group == nil {
			group = []*step.Location{at}
		}
		out := at.Edges[len(at.Edges)-1]
		due := p.Due(m.ledger(), out)
		if at == m.Start && !m.Random(due) {
			break
		}
		// A term that is never negative and that this part leaves alone is simply carried through.
		var carried, changing poly
		for _, t := range due {
			term := poly{t}
			steady := !m.Random(term) && m.smooth(term, at) && (!at.IsHead() || m.fixed(term, at))
			if steady && m.NonNegative(term) {
				carried = append(carried, t)
			} else {
				changing = append(changing, t)
			}
		}
		m.unpaid = debt{at, changing}
		values, ok := m.payFor(inv, group, out, changing, lv)
		if !ok {
			return nil, false
		}
		m.unpaid = debt{}
		for _, inner := range group {
			if value := carried.Add(values[inner]); len(value) > 0 {
				p.F[inner] = m.Expr(value)
			}
		}
	}
	return p.F, true
}

// smooth reports whether p is a polynomial in the variables that may hold a sample on arriving at
// a cut, so that moments give its mean.
func (m *model) smooth(p poly, at *step.Location) bool {
	sampled := map[string]bool{}
	for i := 0; !at.IsHead() && i < len(m.Locations); i++ {
		for _, e := range m.Locations[i].Edges {
			for _, o := range e.Outcomes {
				for name, value := range o.Env {
					sampled[name] = sampled[name] || o.To == at && hasSample(m.Space, value)
				}
			}
		}
	}
	return !p.Any(func(v rational.Var) bool {
		return m.Symbols[v].Kind != step.Variable && m.Mentions(v.Poly(), func(s *step.Symbol) bool { return sampled[s.Name] })
	})
}

// payFor finds a non-negative function on group that does not rise on average, and is at least
// due on taking the edge out.
func (m *model) payFor(inv rule.Function, group []*step.Location, out *step.Edge, due poly, lv level) (map[*step.Location]poly, bool) {
	if len(due) == 0 {
		return nil, true
	}
	if !m.Random(due) && m.smooth(due, group[0]) && (!group[0].IsHead() || m.fixed(due, group[0])) && len(group) == 1 && m.oracle.Entails(m.Holds(inv[group[0]], nil), m.AtMost(nil, due)) {
		return map[*step.Location]poly{group[0]: due}, true
	}
	for _, smooth := range slices.Compact([]bool{!m.smooth(due, group[0]), false}) {
		for rich := range 2 + min(int(lv), 1) {
			var values map[*step.Location]poly
			m.oracle.Within(usualWork, func() { values = m.solvePotential(inv, group, out, due, rich, smooth) })
			if values != nil {
				return values, true
			}
		}
	}
	return nil, false
}

func (m *model) solvePotential(inv rule.Function, group []*step.Location, out *step.Edge, due poly, rich int, smooth bool) map[*step.Location]poly {
	p := m.problem("potential, "+group[0].Name, oracle.Squares)
	forms, potential := map[*step.Location]template.Form{}, rule.Potential{Inv: inv, F: rule.Function{}}
	for _, at := range group {
		forms[at] = p.Form(slices.DeleteFunc(m.potentialTerms(group[0], at, due, rich), func(t poly) bool { return smooth && !m.smooth(t, at) }))
		potential.F[at] = forms[at].Expr
		p.Shrink(forms[at])
	}
	l := m.ledger()
	for _, at := range group {
		for _, e := range at.Edges {
			if e != out {
				potential.DemandOn(l, e)
			}
		}
	}
	p.Meet(l.Obligations...)
	before := l.Before(potential.F, out)
	p.Require(l.Given(inv, out), step.And(m.AtMost(nil, before), m.AtMost(due, before)))
	if !m.solve(p) {
		return nil
	}
	values := map[*step.Location]poly{}
	for at, form := range forms {
		values[at] = p.Value(form)
	}
	return values
}

// potentialTerms returns the terms of due and the variables in play; if rich ≥ 1 also the
// distances to the tests and to zero, and if rich = 2 the products of two of those.
func (m *model) potentialTerms(head, at *step.Location, due poly, rich int) []poly {
	vars := slices.DeleteFunc(m.Closure(formula{Op: step.EQ, Poly: due}), func(v rational.Var) bool { return m.Symbols[v].Kind != step.Variable })
	var ramps []poly
	if head.IsHead() {
		vars = slices.Concat(vars, m.feeding(head, vars), m.profile(head).vars)
		ramps, _ = m.hinges(head, at)
	}
	terms := []poly{onePoly}
	for _, v := range vars {
		terms = append(terms, v.Poly())
	}
	plain := distinct(slices.Clone(terms))
	for _, t := range due {
		terms = append(terms, monomial(t.Mono))
		for _, v := range monomial(t.Mono).Vars() {
			if sym := m.Symbols[v]; sym.Kind == step.Positive && t.Mono.Degree() == 1 && sym.Args[0].Degree() > 1 {
				terms = append(terms, sym.Args[0])
			}
		}
	}
	if rich >= 1 {
		terms = append(terms, ramps...)
		for _, v := range plain[1:min(len(plain), 4)] {
			if !head.IsHead() || m.fixed(v, head) || len(ramps) == 0 {
				terms = append(terms, m.Positive(v))
			}
		}
	}
	if factors := distinct(append(plain, ramps...)); rich == 2 && len(factors) <= 7 {
		for i, a := range factors {
			for _, b := range factors[:i+1] {
				terms = append(terms, a.Mul(b))
			}
		}
	}
	return slices.DeleteFunc(distinct(terms), func(t poly) bool { return !m.usable(t, at) })
}

// feeding returns the variables that one step of loop can move into vars.
func (m *model) feeding(loop *step.Location, vars []rational.Var) (sources []rational.Var) {
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			for _, v := range vars {
				sources = append(sources, m.Closure(formula{Op: step.EQ, Poly: o.Env[m.Name(v)]})...)
			}
		}
	}
	slices.Sort(sources)
	return slices.DeleteFunc(slices.Compact(sources), func(v rational.Var) bool { return m.Symbols[v].Kind != step.Variable })
}
