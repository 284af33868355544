package basis

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// The shapes that depend on the mode.
var (
	// Offset is x + f(mode): one linear function, and a constant for each mode of the control.
	Offset = Shape{"linear plus a constant for each mode", squares, usual, offsetTerms, signed}
	// Modal has a linear function for each part of [Parts], and is 0 once the guard fails.
	Modal = Shape{"linear in each mode", squares, usual, inEachPart(slices.Clone), signed}
	// ModalQuadratic likewise has a quadratic function for each part.
	ModalQuadratic = Shape{"quadratic in each mode", squares, 2 * usual, inEachPart(inPairs), signed}
)

func offsetTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	c := m.Control()
	if !c.Divides(r.Loop) {
		return nil
	}
	return append(linearTerms(m, r, at), Offsets(m, c.Modes(at))...)
}

// Offsets returns the indicators of all but the first of some modes of a location. With a constant
// they span every function of those modes.
func Offsets(m *model.Model, modes []*model.Mode) (terms []poly) {
	for i, part := range m.Control().Parts(modes) {
		if i > 0 {
			terms = append(terms, m.Indicator(part))
		}
	}
	return terms
}

// Parts divides the states of a location from which a run goes on in the loop of r.
func Parts(m *model.Model, r rule.Region, at *step.Location) []model.Part {
	return m.Partition(r.Loop, at, goesOn(m, r, at))
}

func goesOn(m *model.Model, r rule.Region, at *step.Location) formula {
	if at == r.Loop {
		return m.Ledger().Given(r.Inv, at.Edges[0])
	}
	return m.Holds(r.Inv[at], nil)
}

// maxModalTerms bounds the terms of all the parts of one location.
const maxModalTerms = 2 * maxTerms

// inEachPart gives each part its own copy of a template in the variables that are not pinned there.
func inEachPart(template func(linear []poly) []poly) Terms {
	return func(m *model.Model, r rule.Region, at *step.Location) (terms []poly) {
		parts, given := Parts(m, r, at), goesOn(m, r, at)
		if len(parts) < 2 && len(r.Loop.Inside) == 1 {
			return nil
		}
		for _, part := range parts {
			within := step.And(given, part.Holds())
			linear := slices.DeleteFunc(VariableTerms(m, r.Loop, at), func(v poly) bool {
				return v.Degree() > 0 && isPinned(m, within, v)
			})
			inside := m.Indicator(beforeExit(m, r, at, part))
			for _, term := range template(linear) {
				terms = append(terms, m.Mul(term, inside))
			}
		}
		if len(terms) > maxModalTerms {
			return nil
		}
		return terms
	}
}

// beforeExit returns a part of the head with the guard added, unless the part implies it.
func beforeExit(m *model.Model, r rule.Region, at *step.Location, part model.Part) model.Part {
	guard := m.Profile(r.Loop).Guard
	if at != r.Loop || m.Oracle.Entails(step.And(m.Holds(r.Inv[at], nil), part.Holds()), guard) {
		return part
	}
	return append(slices.Clip(part), guard)
}

// inPairs returns the products of two of terms.
func inPairs(terms []poly) (products []poly) {
	for i, a := range terms {
		for _, b := range terms[:i+1] {
			products = append(products, a.Mul(b))
		}
	}
	return products
}

// isPinned reports whether one of the equations of f gives the variable v its value.
func isPinned(m *model.Model, f formula, v poly) bool {
	return slices.ContainsFunc(f.Conjuncts(), func(atom formula) bool {
		rest, _ := atom.Poly.Split()
		return atom.Op == step.EQ && (rest.Equal(v) || rest.Equal(m.Scale(v, one.Neg())))
	})
}
