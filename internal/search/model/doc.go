// Package model is the program as the search sees it: its locations, cuts and strategies, what
// can be read off each loop, and the allowances of work within which questions are asked of it.
package model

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
)
