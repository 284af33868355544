package simulate

import (
	"cmp"
	"math"
	"math/big"
	"strconv"

	"github.com/surely/surely/rational"
)

// number is the rounded value f if that is not zero, and otherwise the exact value q.
type number struct {
	q rational.Q
	f float64
}

var (
	one        = exact(rational.Int(1))
	outOfRange = &rational.LimitError{Cause: "a rounded number is outside 2e-308 to 2e308 in size"}
)

func exact(q rational.Q) number { return number{q: q} }

func rounded(f float64) number {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		panic(outOfRange)
	}
	return number{f: f}
}

// nonzero is rounded for a result that can be tiny only through underflow.
func nonzero(f float64) number {
	if math.Abs(f) < 0x1p-1022 {
		panic(outOfRange)
	}
	return rounded(f)
}

// whole returns ⌊f⌋ as an exact number.
func whole(f float64) number {
	if f = math.Floor(rounded(f).f); math.Abs(f) < 1<<62 {
		return exact(rational.Int(int64(f)))
	}
	return exact(rational.FromBig(new(big.Rat).SetFloat64(f)))
}

func (a number) isExact() bool { return a.f == 0 }

func (a number) float() float64 {
	if !a.isExact() {
		return a.f
	}
	if n, d, small := a.q.Small(); small {
		return float64(n) / float64(d)
	}
	f, _ := a.q.Big().Float64()
	return f
}

func (a number) String() string {
	if a.isExact() {
		return a.q.String()
	}
	return strconv.FormatFloat(a.f, 'g', -1, 64)
}

func (a number) sign() int { return cmp.Or(a.q.Sign(), cmp.Compare(a.f, 0)) }

func (a number) cmp(b number) int {
	if a.isExact() && b.isExact() {
		return a.q.Cmp(b.q)
	}
	return cmp.Compare(a.float(), b.float())
}

func (a number) isProbability() bool { return a.sign() >= 0 && a.cmp(one) <= 0 }

func (a number) neg() number { return number{a.q.Neg(), -a.f} }

func (a number) add(b number) number {
	if a.isExact() && b.isExact() {
		return exact(a.q.Add(b.q))
	}
	return rounded(a.float() + b.float())
}

func (a number) sub(b number) number { return a.add(b.neg()) }

func (a number) mul(b number) number {
	switch {
	case a.isExact() && b.isExact():
		return exact(a.q.Mul(b.q))
	case a.sign() == 0 || b.sign() == 0:
		return number{}
	}
	return nonzero(a.float() * b.float())
}

// div returns a / b for b ≠ 0.
func (a number) div(b number) number {
	switch {
	case a.isExact() && b.isExact():
		return exact(a.q.Div(b.q))
	case a.sign() == 0:
		return a
	}
	return nonzero(a.float() / b.float())
}

func (a number) floor() number {
	if a.isExact() {
		return exact(a.q.Floor())
	}
	return whole(a.f)
}

// floorSqrt returns ⌊√a⌋ for a ≥ 0. Below 2³¹ a float64 root cannot round up to an integer.
func (a number) floorSqrt() number {
	q := a.floor().q
	if n, small := q.Int(); small {
		return whole(math.Sqrt(float64(n)))
	}
	return exact(q.FloorSqrt())
}

// sqrt returns √a for a ≥ 0.
func (a number) sqrt() number {
	if a.sign() == 0 {
		return a
	}
	return rounded(math.Sqrt(nonzero(a.float()).f))
}

func (a number) exp() number { return nonzero(math.Exp(a.float())) }

// ln returns the logarithm of a > 0, which may be an exact number too large for a float64.
func (a number) ln() number {
	if f := a.float(); !a.isExact() || 0x1p-1000 < f && f < 0x1p1000 {
		return rounded(math.Log(f))
	}
	var mantissa big.Float
	exponent := new(big.Float).SetRat(a.q.Big()).MantExp(&mantissa)
	f, _ := mantissa.Float64()
	return rounded(math.Log(f) + float64(exponent)*math.Ln2)
}

// pow returns aⁿ for an integer n ≥ 0.
func (a number) pow(n rational.Q) number {
	if !a.isExact() {
		return nonzero(math.Pow(a.f, exact(n).float()))
	}
	k, small := n.Int()
	if !small { // Only 0 and ±1 have such powers within the limits, and for them parity decides.
		if k = 1 << 30; !n.Div(rational.Int(2)).IsInt() {
			k++
		}
	}
	return exact(a.q.Pow(k))
}
