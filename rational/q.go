// Package rational provides exact numbers and polynomials.
//
// A [Q] is a rational number and a [Poly] a polynomial with such coefficients. Both are
// immutable values whose zero value is 0, so they can be copied and shared freely. Nothing is
// ever rounded: an operation whose result would pass [MaxBits] or [MaxDegree], or that exhausts
// a [Meter], panics with a [*LimitError], which [Catch] turns into an error.
package rational

import (
	"cmp"
	"math/big"
	"strconv"
)

// Q is an exact rational number. Compare values with [Q.Cmp] or [Q.Equal], not with ==.
//
// A number whose numerator and denominator are below 2³¹ is held in machine words, where a sum
// of two products cannot overflow. Every other number is a big.Rat that is never mutated.
type Q struct {
	num   int32
	den1  int32 // the denominator minus one, so that the zero value is 0/1
	large *big.Rat
}

const smallLimit = 1 << 31

// Int returns n.
func Int(n int64) Q {
	if -smallLimit < n && n < smallLimit {
		return Q{num: int32(n)}
	}
	return Q{large: new(big.Rat).SetInt64(n)}
}

// Frac returns n/d. It panics if d is zero.
func Frac(n, d int64) Q { return Int(n).Div(Int(d)) }

// FromBig returns the value of r, which it copies.
func FromBig(r *big.Rat) Q { return own(new(big.Rat).Set(r)) }

// own wraps r, which nobody may change afterwards.
func own(r *big.Rat) Q {
	bits := max(r.Num().BitLen(), r.Denom().BitLen())
	if bits < 32 {
		return Q{num: int32(r.Num().Int64()), den1: int32(r.Denom().Int64() - 1)}
	}
	if bits > MaxBits {
		panic(&LimitError{"a number has more than " + strconv.Itoa(MaxBits) + " bits"})
	}
	return Q{large: r}
}

// reduce returns n/d for d > 0 and |n| < 2⁶³.
func reduce(n, d int64) Q {
	if d != 1 {
		g := gcd(max(n, -n), d)
		n, d = n/g, d/g
	}
	if -smallLimit < n && n < smallLimit && d < smallLimit {
		return Q{num: int32(n), den1: int32(d - 1)}
	}
	return Q{large: big.NewRat(n, d)}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Small returns the numerator and denominator of a, if both are below 2³¹.
func (a Q) Small() (num, den int64, ok bool) {
	return int64(a.num), int64(a.den1) + 1, a.large == nil
}

// rat returns a as a big.Rat that the caller must not change.
func (a Q) rat() *big.Rat {
	if n, d, ok := a.Small(); ok {
		return big.NewRat(n, d)
	}
	return a.large
}

// Big returns a as a new big.Rat.
func (a Q) Big() *big.Rat { return new(big.Rat).Set(a.rat()) }

// Add returns a + b.
func (a Q) Add(b Q) Q {
	an, ad, aSmall := a.Small()
	if bn, bd, bSmall := b.Small(); aSmall && bSmall {
		return reduce(an*bd+bn*ad, ad*bd)
	}
	return own(new(big.Rat).Add(a.rat(), b.rat()))
}

// Mul returns a · b.
func (a Q) Mul(b Q) Q {
	an, ad, aSmall := a.Small()
	if bn, bd, bSmall := b.Small(); aSmall && bSmall {
		return reduce(an*bn, ad*bd)
	}
	return own(new(big.Rat).Mul(a.rat(), b.rat()))
}

// Neg returns −a.
func (a Q) Neg() Q {
	if a.large == nil {
		return Q{num: -a.num, den1: a.den1}
	}
	return Q{large: new(big.Rat).Neg(a.large)}
}

// Inv returns 1/a. It panics if a is zero.
func (a Q) Inv() Q {
	if n, d, ok := a.Small(); ok && n != 0 {
		return reduce(d*int64(a.Sign()), max(n, -n))
	}
	return Q{large: new(big.Rat).Inv(a.rat())}
}

// Sub returns a − b.
func (a Q) Sub(b Q) Q { return a.Add(b.Neg()) }

// Div returns a / b. It panics if b is zero.
func (a Q) Div(b Q) Q { return a.Mul(b.Inv()) }

// Pow returns aⁿ for n ≥ 0, with 0⁰ = 1.
func (a Q) Pow(n int) Q {
	if n <= 0 {
		return Int(1)
	}
	half := a.Pow(n / 2)
	if n%2 == 1 {
		return half.Mul(half).Mul(a)
	}
	return half.Mul(half)
}

// Sign returns −1, 0 or 1.
func (a Q) Sign() int {
	if a.large == nil {
		return cmp.Compare(a.num, 0)
	}
	return a.large.Sign()
}

// Cmp returns the sign of a − b.
func (a Q) Cmp(b Q) int {
	an, ad, aSmall := a.Small()
	if bn, bd, bSmall := b.Small(); aSmall && bSmall {
		return cmp.Compare(an*bd, bn*ad)
	}
	return a.rat().Cmp(b.rat())
}

// Equal reports whether a and b are the same number.
func (a Q) Equal(b Q) bool {
	if a.large == nil || b.large == nil { // each number has one form
		return a == b
	}
	return a.large.Num().Cmp(b.large.Num()) == 0 && a.large.Denom().Cmp(b.large.Denom()) == 0
}

// Abs returns |a|.
func (a Q) Abs() Q { return Max(a, a.Neg()) }

// Max returns the larger of a and b.
func Max(a, b Q) Q {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

// Min returns the smaller of a and b.
func Min(a, b Q) Q { return Max(a.Neg(), b.Neg()).Neg() }

// IsInt reports whether a is an integer.
func (a Q) IsInt() bool { return a.den1 == 0 && (a.large == nil || a.large.IsInt()) }

// Int returns a as an int, if it is an integer below 2³¹ in size.
func (a Q) Int() (int, bool) { return int(a.num), a.large == nil && a.den1 == 0 }

// Floor returns the largest integer that is at most a.
func (a Q) Floor() Q {
	if n, d, ok := a.Small(); ok {
		return Int((n - (n%d+d)%d) / d)
	}
	return own(new(big.Rat).SetInt(new(big.Int).Div(a.large.Num(), a.large.Denom())))
}

// Ceil returns the smallest integer that is at least a.
func (a Q) Ceil() Q { return a.Neg().Floor().Neg() }

// FloorSqrt returns ⌊√a⌋, and 0 for a negative a.
func (a Q) FloorSqrt() Q {
	return own(new(big.Rat).SetInt(new(big.Int).Sqrt(Max(a, Q{}).Floor().rat().Num())))
}

// GCD returns the largest g ≥ 0 of which a and b are both integer multiples.
func GCD(a, b Q) Q {
	an, ad, aSmall := a.Small()
	if bn, bd, bSmall := b.Small(); aSmall && bSmall {
		return reduce(gcd(max(an, -an)*bd, max(bn, -bn)*ad), ad*bd)
	}
	x, y := a.rat(), b.rat()
	left := new(big.Int).Mul(x.Num(), y.Denom())
	right := new(big.Int).Mul(y.Num(), x.Denom())
	g := new(big.Int).GCD(nil, nil, left, right)
	return own(new(big.Rat).SetFrac(g, new(big.Int).Mul(x.Denom(), y.Denom())))
}

// Words returns the size of a in machine words, at least 1.
func (a Q) Words() int {
	if a.large == nil {
		return 1
	}
	return 2 + (a.large.Num().BitLen()+a.large.Denom().BitLen())/64
}

// String returns "n" or "n/d", in lowest terms.
func (a Q) String() string {
	n, d, ok := a.Small()
	switch {
	case !ok:
		return a.large.RatString()
	case d == 1:
		return strconv.FormatInt(n, 10)
	}
	return strconv.FormatInt(n, 10) + "/" + strconv.FormatInt(d, 10)
}
