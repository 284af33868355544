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
	Offset = Shape{"linear plus a constant for each mode", squares, 3 * usual, offsetTerms, signed}

	// These have a function of their own in each of [Parts], and are 0 once the guard fails.
	Modal          = modal("linear in each mode", model.Coarse, slices.Clone)
	FineModal      = modal("linear in each mode", model.Fine, slices.Clone)
	ModalQuadratic = modal("quadratic in each mode", model.Coarse, inPairs)
)

func modal(name string, grain model.Grain, template func(linear []poly) []poly) Shape {
	return Shape{name, squares, 2 * usual, inEachPart(grain, template), signed}
}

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
func Parts(m *model.Model, r rule.Region, at *step.Location, grain model.Grain) []model.Part {
	return m.Partition(r.Loop, at, goesOn(m, r, at), grain)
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
func inEachPart(grain model.Grain, template func(linear []poly) []poly) Terms {
	return func(m *model.Model, r rule.Region, at *step.Location) (terms []poly) {
		parts, given := Parts(m, r, at, grain), goesOn(m, r, at)
		alone := len(r.Loop.Inside) == 1
		if alone && len(parts) < 2 {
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
