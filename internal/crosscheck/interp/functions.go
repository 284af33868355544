package interp

import (
	"math/big"

	"github.com/surely/surely/internal/kernel/lang"
)

// The series are summed with workingBits, of which trustedBits are claimed. The other 128 cover
// the rounding of some hundred terms, and the squarings in exp, each of which costs one bit.
const (
	workingBits = 640
	trustedBits = 512
	maxExponent = 20_000 // of e, which keeps the power under maxBits
)

// function encloses sqrt, exp or ln of a number. The result is a point wherever it is rational.
func function(e *lang.Expr, a *big.Rat) (Interval, error) {
	switch {
	case e.Op == lang.Sqrt && a.Sign() < 0:
		return Interval{}, failAt(e.Pos, ErrUndefined, "the root of a negative number")
	case e.Op == lang.Sqrt:
		return root(a), nil
	case e.Op == lang.Ln && a.Sign() <= 0:
		return Interval{}, failAt(e.Pos, ErrUndefined, "the logarithm of a number that is not positive")
	case e.Op == lang.Ln && a.Cmp(integer(1)) == 0:
		return exactly(integer(0)), nil
	case e.Op == lang.Ln:
		return around(logarithm(wide().SetRat(a)), big.NewFloat(1)), nil
	case a.Sign() == 0:
		return exactly(integer(1)), nil
	case new(big.Rat).Abs(a).Cmp(integer(maxExponent)) > 0:
		return Interval{}, failAt(e.Pos, ErrTooLarge, "the power has too many digits")
	}
	power := exponential(wide().SetRat(a))
	return around(power, power), nil
}

func wide() *big.Float { return new(big.Float).SetPrec(workingBits) }

// around returns the numbers that differ from value by at most scale·2^−trustedBits.
func around(value, scale *big.Float) Interval {
	centre, _ := value.Rat(nil)
	radius, _ := wide().SetMantExp(scale, -trustedBits).Rat(nil)
	return Interval{sub(centre, radius), add(centre, radius)}
}

// root encloses √(n/d) = √(n·d)/d. No integer lies strictly inside, so its floor is always known.
func root(a *big.Rat) Interval {
	square := new(big.Int).Mul(a.Num(), a.Denom())
	square.Lsh(square, 2*trustedBits)
	below := new(big.Int).Sqrt(square)
	unit := new(big.Int).Lsh(a.Denom(), trustedBits)
	lo := new(big.Rat).SetFrac(below, unit)
	if mul(lo, lo).Cmp(a) == 0 {
		return exactly(lo)
	}
	// √square lies at least 1/(2·below + 2) under below + 1, because square is an integer.
	gap := quo(integer(1), mul(integer(2), add(whole(below), integer(1))))
	return Interval{lo, add(lo, quo(sub(integer(1), gap), whole(unit)))}
}

// exponential sums Taylor's series at a/2ⁿ, which is under 2⁻⁸, and squares n times.
func exponential(a *big.Float) *big.Float {
	const smallBits = 8
	halvings := max(a.MantExp(nil)+smallBits, 0)
	x := wide().SetMantExp(a, -halvings)
	sum, term := wide().SetInt64(1), wide().SetInt64(1)
	for k := range workingBits / smallBits {
		term.Quo(term.Mul(term, x), big.NewFloat(float64(k+1)))
		sum.Add(sum, term)
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// logarithm splits a into m·2ⁿ, with m from 1/2 to 1.
func logarithm(a *big.Float) *big.Float {
	m := wide()
	n := a.MantExp(m)
	doublings := wide().Mul(big.NewFloat(float64(n)), lnTwo)
	return doublings.Add(doublings, logarithmNearOne(m))
}

var lnTwo = logarithmNearOne(wide().SetInt64(2))

// logarithmNearOne sums ln m = 2·(z + z³/3 + z⁵/5 + ···) for z = (m − 1)/(m + 1). For m from 1/2
// to 2, each term gains over three bits.
func logarithmNearOne(m *big.Float) *big.Float {
	one := big.NewFloat(1)
	power := wide().Quo(wide().Sub(m, one), wide().Add(m, one))
	square, sum := wide().Mul(power, power), wide()
	for k := range workingBits / 3 {
		sum.Add(sum, wide().Quo(power, big.NewFloat(float64(2*k+1))))
		power.Mul(power, square)
	}
	return sum.Add(sum, sum)
}
