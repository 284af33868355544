package explain

import (
	"math/big"
	"strconv"
	"strings"
)

const (
	significant     = 4  // digits of a decimal
	longest         = 40 // characters of an integer that is still worth reading
	longestFraction = 16
)

// AtMost writes an upper bound q ≥ 0, with a decimal that is rounded up.
func AtMost(q *big.Rat) string { return "at most " + withDecimal(q, true) }

// AtLeast writes a lower bound q ≥ 0, with a decimal that is rounded down.
func AtLeast(q *big.Rat) string { return "at least " + withDecimal(q, false) }

// RoundedUp writes an upper bound q ≥ 0 briefly, and never below q.
func RoundedUp(q *big.Rat) string { return rounded(q, true) }

// RoundedDown writes a lower bound q ≥ 0 briefly, and never above q.
func RoundedDown(q *big.Rat) string { return rounded(q, false) }

func rounded(q *big.Rat, up bool) string {
	const shortBits = 30 // of an integer that is written in full
	if q.Sign() <= 0 || q.IsInt() && q.Num().BitLen() < shortBits {
		return q.RatString()
	}
	text, _ := decimal(q, up)
	return text
}

func withDecimal(q *big.Rat, up bool) string {
	exact := q.RatString()
	if q.Sign() <= 0 || q.IsInt() && len(exact) <= longest {
		return exact
	}
	rounded, equal := decimal(q, up)
	switch {
	case len(exact) > longestFraction || strings.Contains(rounded, "e-"):
		return rounded
	case equal:
		return exact + " = " + rounded
	case up:
		return exact + " < " + rounded
	}
	return exact + " > " + rounded
}

// decimal rounds q > 0 to a few significant digits, and reports whether that left it as it was.
func decimal(q *big.Rat, up bool) (text string, equal bool) {
	// q·10^shift has at least the digits that are wanted; the loop drops the surplus.
	shift := significant + len(q.Denom().String()) - len(q.Num().String())
	num, den := new(big.Int).Set(q.Num()), new(big.Int).Set(q.Denom())
	ten := big.NewInt(10)
	if power := new(big.Int).Exp(ten, big.NewInt(int64(max(shift, -shift))), nil); shift >= 0 {
		num.Mul(num, power)
	} else {
		den.Mul(den, power)
	}
	whole, rest := new(big.Int).QuoRem(num, den, new(big.Int))
	for len(whole.String()) > significant {
		shift--
		whole.QuoRem(num, den.Mul(den, ten), rest)
	}
	if equal = rest.Sign() == 0; up && !equal {
		whole.Add(whole, big.NewInt(1))
	}

	digits := whole.String()
	point := len(digits) - shift // how many digits stand before it
	switch digits = strings.TrimRight(digits, "0"); {
	case point < -4 || point > 9:
		return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(point-1), equal
	case point <= 0:
		return "0." + strings.Repeat("0", -point) + digits, equal
	case point >= len(digits):
		return digits + strings.Repeat("0", point-len(digits)), equal
	}
	return digits[:point] + "." + digits[point:], equal
}
