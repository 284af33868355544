// Package bound sharpens a proof of termination before it is sealed: it lowers the bound on the
// mean, and adds bounds on the tail and on the cost.
//
// It decides no verdict. Each of its methods has a small allowance, and adds only what the oracle
// has confirmed. "Least" is measured at a few sample states, which is enough: a template that holds
// the true mean has it for its least member at every state.
package bound

import (
	"math"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

type (
	poly    = rational.Poly
	formula = step.Formula
	number  = rational.Q
	expr    = *lang.Expr

	// values is a function on the states of each location. A missing one is 0.
	values = map[*step.Location]poly
)

var (
	one     = rational.Int(1)
	onePoly = rational.Const(one)
)

func float(q number) float64 {
	if num, den, small := q.Small(); small {
		return float64(num) / float64(den)
	}
	f, _ := q.Big().Float64()
	return f
}

// roundUp returns the least number of three significant digits that is at least x > 0.
func roundUp(x float64) number {
	places := 2 - int(math.Floor(math.Log10(x)))
	digits := rational.Int(int64(math.Ceil(x*math.Pow10(places) - 1e-9)))
	if places < 0 {
		return digits.Mul(rational.Int(10).Pow(-places))
	}
	return digits.Div(rational.Int(10).Pow(places))
}
