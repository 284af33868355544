// Package diagnose explains an open question, and finds what the reader of a verdict must be warned
// of. Nothing here decides a verdict.
package diagnose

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

var onePoly = rational.Const(rational.Int(1))
