package finite

import (
	"math"
	"math/big"

	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// scalar is a kind of number in which equations are solved. Nothing here subtracts, so each result
// has a small relative error, however badly the equations are conditioned.
type scalar[T any] interface {
	Add(T) T
	Mul(T) T
	Div(T) T
	Cmp(T) int
	Exact() number
}

// arithmetic is a kind of number with what it costs.
type arithmetic[T scalar[T]] struct {
	of    func(number) T
	price int // of a multiplication and an addition, in those of a double

	// iterate, unless nil, solves the equations that are too entangled to eliminate.
	iterate func(s *system[T], core []int, values []T)
}

// flopsPerUnit is how many operations on doubles cost as much as one unit of the meter.
const flopsPerUnit = 8

// double is fast, and serves while the means are moderate.
type double float64

var doubles = arithmetic[double]{of: toDouble, price: 1, iterate: bicgstab}

func toDouble(q number) double {
	if num, den, small := q.Small(); small {
		return double(num) / double(den)
	}
	f, _ := q.Big().Float64()
	return double(f)
}

func (a double) Add(b double) double { return a + b }

// Mul rounds its result, so that no machine fuses it with an addition and gets another.
func (a double) Mul(b double) double { return double(a * b) }
func (a double) Div(b double) double { return a / b }

func (a double) Cmp(b double) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

func (a double) Exact() number {
	if math.IsNaN(float64(a)) || math.IsInf(float64(a), 0) {
		oracle.GiveUp("a number is out of range")
	}
	return rational.FromBig(new(big.Rat).SetFloat64(float64(a)))
}

// wide has many digits, for means so large that a double cannot tell them from one step less.
type wide struct{ f *big.Float }

func wides(bits uint) arithmetic[wide] {
	of := func(q number) wide { return wide{new(big.Float).SetPrec(bits).SetRat(q.Big())} }
	return arithmetic[wide]{of: of, price: 40 + int(bits)/16}
}

func (a wide) Add(b wide) wide { return wide{new(big.Float).Add(a.f, b.f)} }
func (a wide) Mul(b wide) wide { return wide{new(big.Float).Mul(a.f, b.f)} }
func (a wide) Div(b wide) wide { return wide{new(big.Float).Quo(a.f, b.f)} }
func (a wide) Cmp(b wide) int  { return a.f.Cmp(b.f) }

func (a wide) Exact() number {
	if a.f.MantExp(nil) > int(a.f.Prec()) {
		oracle.GiveUp("a number has too few digits")
	}
	r, _ := a.f.Rat(nil)
	return rational.FromBig(r)
}

// fraction is exact. It pays for its size, and gives up when that is no longer short.
type fraction struct {
	q     number
	meter *rational.Meter
}

// fractionWords is the size of a fraction that is not worth going on with.
const fractionWords = 16

func fractions(meter *rational.Meter) arithmetic[fraction] {
	of := func(q number) fraction { return fraction{q, meter} }
	return arithmetic[fraction]{of: of, price: 1}
}

func (a fraction) with(q number) fraction {
	a.meter.Spend(q.Cost())
	if q.Words() >= fractionWords {
		oracle.GiveUp("the fractions are long")
	}
	return fraction{q, a.meter}
}

func (a fraction) Add(b fraction) fraction { return a.with(a.q.Add(b.q)) }
func (a fraction) Mul(b fraction) fraction { return a.with(a.q.Mul(b.q)) }
func (a fraction) Div(b fraction) fraction { return a.with(a.q.Div(b.q)) }
func (a fraction) Cmp(b fraction) int      { return a.q.Cmp(b.q) }
func (a fraction) Exact() number           { return a.q }
