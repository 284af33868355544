package basis

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// maxFees bounds the terms of the inner loops' bounds that enter a template.
const maxFees = 8

// FeeTerms returns the terms of the bounds that loop pays on entering its inner loops.
func FeeTerms(m *model.Model, loop *step.Location, inner rule.Function) (terms []poly) {
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			if !e.Enters(o) || o.To.Parent != loop || inner[o.To] == nil {
				continue
			}
			for _, t := range m.Value(inner[o.To], o.Env) {
				term := model.Monomial(t.Mono)
				indicator := func(s *step.Symbol) bool { return s.Kind == step.Indicator }
				if m.Fixed(term, loop) || !m.Mentions(term, indicator) {
					terms = append(terms, term)
				}
			}
		}
	}
	terms = model.Distinct(terms)
	if len(terms) > maxFees {
		return nil
	}
	return terms
}

// StepParameters returns the products of constants in the mean steps of the guard of loop. A
// function needs them to stay above 0 in the last step.
func StepParameters(m *model.Model, loop *step.Location) (terms []poly) {
	profile, e := m.Profile(loop), loop.Edges[0]
	if len(profile.Samples) == 0 || len(m.Constants(loop)) == 1 {
		return nil
	}
	profile.Guard.Atoms(func(atom formula) {
		for _, o := range e.Outcomes {
			for _, t := range m.Integrate(m.ValueAfter(atom.Poly, o).Sub(atom.Poly), o.Draws) {
				if term := model.Monomial(t.Mono); term.Degree() > 1 && m.Fixed(term, loop) {
					terms = append(terms, term)
				}
			}
		}
	})
	return model.Distinct(terms)
}
