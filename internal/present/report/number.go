package report

import (
	"math/big"
	"strconv"
)

// atMost writes an upper bound q ≥ 0 briefly, and never below q.
func atMost(q *big.Rat) string { return rounded(q, true) }

// atLeast writes a lower bound q ≥ 0 briefly, and never above q.
func atLeast(q *big.Rat) string { return rounded(q, false) }

// estimate writes a simulated figure.
func estimate(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }

// rounded writes q with at most four significant digits.
func rounded(q *big.Rat, up bool) string {
	if q.Sign() == 0 || q.IsInt() && q.Num().BitLen() < 30 {
		return q.RatString()
	}
	// Scale q into [1000, 10000); the first guess at the exponent is off by at most one.
	exponent := len(q.Num().String()) - len(q.Denom().String()) - 3
	scaled := new(big.Rat).Quo(q, powerOfTen(exponent))
	if scaled.Cmp(big.NewRat(1000, 1)) < 0 {
		exponent--
		scaled.Mul(scaled, big.NewRat(10, 1))
	}
	digits := new(big.Int).Quo(scaled.Num(), scaled.Denom())
	if up && !scaled.IsInt() {
		digits.Add(digits, big.NewInt(1))
	}
	short := new(big.Rat).Mul(new(big.Rat).SetInt(digits), powerOfTen(exponent))
	return new(big.Float).SetPrec(64).SetRat(short).Text('g', 6)
}

func powerOfTen(n int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		power.Inv(power)
	}
	return power
}
