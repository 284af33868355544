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

// momentPotential pays for a polynomial at the end of a plain loop whose bound is a count over a
// symbolic rate. The k-th moment of its rounds has the k-th power of that rate for a divisor.
func momentPotential(
	m *model.Model, inv rule.Function, group []*step.Location, out *step.Edge, due poly,
) map[*step.Location]poly {
	head := group[0]
	if len(group) > 1 || m.Bounds[head] == nil {
		return nil
	}
	given := m.Holds(inv[head], nil)
	bound := bySigns(m, given, m.Value(m.Bounds[head], nil))
	vars := bound.Vars()
	i := slices.IndexFunc(vars, func(v rational.Var) bool {
		return m.Symbols[v].Kind == step.Inverse && m.Fixed(v.Poly(), head)
	})
	if i < 0 {
		return nil
	}
	cost := bySigns(m, given, due)
	var terms []poly
	for _, t := range cost {
		terms = append(terms, model.Monomial(t.Mono))
	}
	// Each factor in turn gives way to what the rounds add to it.
	var lower func(mono rational.Mono, gain poly)
	lower = func(mono rational.Mono, gain poly) {
		for k := range mono.Degree() {
			if rest := mono[:2*k] + mono[2*k+2:]; k == 0 || mono.At(k) != mono.At(k-1) {
				terms = append(terms, m.Mul(model.Monomial(rest), gain))
				lower(rest, m.Mul(gain, vars[i].Poly()))
			}
		}
	}
	for _, t := range cost {
		lower(t.Mono, bound)
	}
	terms = model.Distinct(terms)
	shape := basis.Shape{
		Effort: oracle.Plain,
		Kind:   basis.Unsigned,
		Terms:  func(*model.Model, rule.Region, *step.Location) []poly { return terms },
	}
	return solvePotential(m, inv, group, out, due, shape)
}
