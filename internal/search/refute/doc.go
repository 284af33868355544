// Package refute holds the methods that look for a trap in a loop, one to a file.
//
// Each finds a reachable state that looks trapped, closes it into a set by abstract
// interpretation, and fits the constants on that set.
package refute

import (
	"github.com/surely/surely/internal/kernel/lang"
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
	zero    = lang.Number(rational.Q{})
)
