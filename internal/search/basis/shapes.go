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
	// terms gives those of a location. The shape does not apply if it gives none for the head.
	Terms func(m *model.Model, r rule.Region, at *step.Location) []poly
	Kind  kind
}

// kind says how the terms of a shape are combined.
type kind int

const (
	signed kind = iota
	// unsigned terms and coefficients are never negative, which spares the query all the cases in
	// which it would have to show that the function is not.
	Unsigned
	// timesFees terms are each multiplied by the fees of the inner loops.
	timesFees
)

// Limits on the size of a template at one location.
const (
	maxTerms = 40
	maxTests = 8
	MaxCells = 10
)

var (
	Linear     = Shape{"linear", oracle.Squares, model.AmpleWork, linearTerms, signed}
	Curved     = Shape{"linear", oracle.Ladder, model.UsualWork, curvedTerms, signed}
	Guarded    = Shape{"linear up to the exit", oracle.Squares, model.UsualWork, guarded(linearTerms), signed}
	Hinge      = Shape{"piecewise linear", oracle.Squares, model.UsualWork, hingeTerms, signed}
	Cell       = Shape{"linear on each branch", oracle.Squares, model.UsualWork, cellTerms, signed}
	Polynomial = Shape{"polynomial", oracle.Ladder, model.UsualWork, polynomialTerms, signed}
	Distance   = Shape{"a sum of distances", oracle.Squares, model.UsualWork, distanceTerms, Unsigned}
	Knee       = Shape{"piecewise linear", oracle.Squares, model.UsualWork, kneeTerms, signed}
	Nested     = Shape{"products of distances", oracle.Squares, 2 * model.UsualWork, nestedTerms, timesFees}
	Step       = Shape{"polynomial", oracle.Ladder, model.UsualWork, stepTerms, signed}
	NearStep   = Shape{"polynomial", oracle.Near, model.UsualWork, stepTerms, signed}
	Scaled     = Shape{"scaled by the step", oracle.Ladder, model.UsualWork, scaledTerms, signed}

	GuardedScaled     = Shape{"scaled by the step", oracle.Ladder, model.UsualWork, guarded(scaledTerms), signed}
	GuardedPolynomial = Shape{"polynomial up to the exit", oracle.Ladder, model.UsualWork, guarded(polynomialTerms), signed}
	HingeProduct      = Shape{"piecewise quadratic", oracle.Squares, model.UsualWork, hingeProducts, signed}
)
