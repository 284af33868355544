package basis

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Repelled suits a loop that moves away from an open end of its invariant, the more slowly the
// closer it is. It has the inverse of the distance to each such end.
var Repelled = Shape{Name: "inverse", Effort: squares, Work: usual, Terms: repelledTerms}

func repelledTerms(m *model.Model, r rule.Region, at *step.Location) (terms []poly) {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	for _, atom := range m.Holds(r.Inv[at], nil).Conjuncts() {
		if atom.Op == step.GT && atom.Poly.Degree() == 1 && !m.Fixed(atom.Poly, r.Loop) {
			terms = append(terms, m.Inverse(atom.Poly))
		}
	}
	if terms == nil {
		return nil
	}
	return append(terms, VariableTerms(m, r.Loop, at)...)
}
