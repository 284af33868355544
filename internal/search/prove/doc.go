// Package prove holds the methods that prove that a loop ends, one to a file.
//
// A [Method] takes a region of a loop, and gives stages that the oracle has confirmed, or nothing.
// One that removes only a part of the region takes the method for the rest as a parameter.
package prove

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

type (
	poly    = rational.Poly
	formula = step.Formula
	number  = rational.Q
	expr    = *lang.Expr
)

var (
	one     = rational.Int(1)
	onePoly = rational.Const(rational.Int(1))
	zero    = lang.Number(rational.Q{})
)
