package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
)

// shape is a family of functions: the combinations of some terms at each location of a loop.
type shape struct {
	name   string
	effort oracle.Effort
	work   int64
	// terms gives those of a location. The shape does not apply if it gives none for the head.
	terms func(m *model, r rule.Region, at *step.Location) []poly
	kind  kind
}

// kind says how the terms of a shape are combined.
type kind int

const (
	signed kind = iota
	// unsigned terms and coefficients are never negative, which spares the query all the cases in
	// which it would have to show that the function is not.
	unsigned
	// timesFees terms are each multiplied by the fees of the inner loops.
	timesFees
)

// Limits on the size of a template at one location.
const (
	maxTerms = 40
	maxTests = 8
	maxCells = 10
)

var (
	linearShape     = shape{"linear", oracle.Squares, ampleWork, (*model).linearTerms, signed}
	farShape        = shape{"linear", oracle.Ladder, usualWork, (*model).curvedTerms, signed}
	guardedShape    = shape{"linear up to the exit", oracle.Squares, usualWork, guarded((*model).linearTerms), signed}
	hingeShape      = shape{"piecewise linear", oracle.Squares, usualWork, (*model).hingeTerms, signed}
	cellShape       = shape{"linear on each branch", oracle.Squares, usualWork, (*model).cellTerms, signed}
	polynomialShape = shape{"polynomial", oracle.Ladder, usualWork, (*model).polynomialTerms, signed}
	distanceShape   = shape{"a sum of distances", oracle.Squares, usualWork, (*model).distanceTerms, unsigned}
	kneeShape       = shape{"piecewise linear", oracle.Squares, usualWork, (*model).kneeTerms, signed}
	nestedShape     = shape{"products of distances", oracle.Squares, 2 * usualWork, (*model).nestedTerms, timesFees}
	stepShape       = shape{"polynomial", oracle.Ladder, usualWork, (*model).stepTerms, signed}
	nearStepShape   = shape{"polynomial", oracle.Near, usualWork, (*model).stepTerms, signed}
	scaledShape     = shape{"scaled by the step", oracle.Ladder, usualWork, (*model).scaledTerms, signed}

	guardedScaledShape     = shape{"scaled by the step", oracle.Ladder, usualWork, guarded((*model).scaledTerms), signed}
	guardedPolynomialShape = shape{"polynomial up to the exit", oracle.Ladder, usualWork, guarded((*model).polynomialTerms), signed}
	hingeProductShape      = shape{"piecewise quadratic", oracle.Squares, usualWork, (*model).hingeProducts, signed}
)

// function is a template for each location of a loop.
type function struct {
	forms map[*step.Location]template.Form
	exprs rule.Function
}

// function adds to p a template of the shape, with the extra terms wherever they are usable.
func (m *model) function(p *template.Problem, r rule.Region, s shape, extra []poly) (f function, ok bool) {
	f = function{map[*step.Location]template.Form{}, rule.Function{}}
	for _, at := range r.Loop.Inside {
		terms := s.terms(m, r, at)
		if s.kind == timesFees {
			terms = products(terms, m.worstFees(r.Loop, extra))
		}
		if terms == nil && at == r.Loop {
			return f, false
		} else if terms == nil {
			terms = m.linearTerms(r, at)
		}
		terms = slices.DeleteFunc(distinct(append(terms, extra...)), func(t poly) bool {
			return !m.usable(t, at) || s.kind == unsigned && !m.NonNegative(t)
		})
		f.forms[at] = p.Form(terms)
		f.exprs[at] = f.forms[at].Expr
		if p.Shrink(f.forms[at]); s.kind == unsigned {
			p.NonNegative(f.forms[at])
		}
	}
	return f, true
}

// values returns the function that p found, and the factor by which it was scaled to have small
// whole coefficients at the head.
func (m *model) values(p *template.Problem, f function, loop *step.Location) (map[*step.Location]poly, number) {
	scale := one
	if rest, _ := p.Value(f.forms[loop]).Split(); len(rest) > 0 {
		scale = rest.Content().Inv()
		if size := scale.Big(); size.Num().BitLen() > 12 {
			scale = one
		}
	}
	found := map[*step.Location]poly{}
	for _, at := range loop.Inside {
		found[at] = p.Value(f.forms[at]).Scale(scale)
	}
	return found, scale
}

func (m *model) exprs(values map[*step.Location]poly) rule.Function {
	f := rule.Function{}
	for at, p := range values {
		f[at] = m.Expr(p)
	}
	return f
}
