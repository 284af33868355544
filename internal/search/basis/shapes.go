package basis

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// Shape is a family of functions: the combinations of some terms at each location of a loop.
type Shape struct {
	Name   string
	Effort oracle.Effort
	Work   int64
	Terms  Terms
	Kind   kind
}

// Terms gives the terms at a location. A shape does not apply if it gives none for the head.
type Terms func(m *model.Model, r rule.Region, at *step.Location) []poly

// kind says how the terms of a shape are combined.
type kind int

const (
	signed kind = iota
	// Unsigned terms and coefficients are never negative, which spares the query all the cases in
	// which it would have to show that the function is not.
	Unsigned
)

// Limits on the size of a template at one location.
const (
	maxTerms = 40
	maxTests = 8
	MaxCells = 10
)

// Short names for the table of shapes.
const (
	squares, near, ladder = oracle.Squares, oracle.Near, oracle.Ladder

	usual, ample = model.UsualWork, model.AmpleWork
)

// The shapes that the schedule can name.
var (
	Linear     = Shape{"linear", squares, ample, linearTerms, signed}
	Curved     = Shape{"linear", ladder, usual, curvedTerms, signed}
	Guarded    = Shape{"linear up to the exit", squares, usual, guarded(linearTerms), signed}
	Hinge      = Shape{"piecewise linear", squares, usual, hingeTerms, signed}
	Polynomial = Shape{"polynomial", ladder, usual, polynomialTerms, signed}
	Distance   = Shape{"a sum of distances", squares, usual, distanceTerms, Unsigned}
	NearStep   = Shape{"polynomial", near, usual, stepTerms, signed}
	Scaled     = Shape{"scaled by the step", ladder, usual, scaledTerms, signed}

	GuardedScaled = Shape{"scaled by the step", ladder, usual, guarded(scaledTerms), signed}

	GuardedPolynomial = Shape{
		"polynomial up to the exit", ladder, usual, guarded(polynomialTerms), signed,
	}
)
