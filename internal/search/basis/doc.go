// Package basis lists the terms that templates are made of. A [Shape] is one family of functions.
package basis

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

type (
	poly    = rational.Poly
	formula = step.Formula
	number  = rational.Q
)

var (
	one     = rational.Int(1)
	onePoly = rational.Const(rational.Int(1))
)
