package model

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Span is a window whose ends are numbers.
type Span struct{ Lo, Hi number }

// Window returns s as expressions.
func (s Span) Window() [2]expr { return [2]expr{lang.Number(s.Lo), lang.Number(s.Hi)} }

// Spread returns a number of the size of the usual deviation of a law.
func Spread(law *step.Law) number {
	last, _ := law.Args[len(law.Args)-1].Const()
	switch {
	case last.Sign() <= 0:
		return one
	case law.Name == "normal" && last.Cmp(one) >= 0:
		return last.FloorSqrt()
	case law.Name == "normal":
		return last.Inv().FloorSqrt().Inv()
	case law.Name == "exponential" || law.Name == "geometric":
		return last.Inv()
	case law.Name == "laplace" || law.Name == "poisson" || law.Name == "chi_squared":
		return last
	}
	return one
}

// ExtremeSpans returns a low and a high window of a law, or nothing if it has none.
func ExtremeSpans(law *step.Law) []Span {
	unit, q := Spread(law), rational.Frac
	point := func(lo, hi number) []Span { return []Span{{lo, lo}, {hi, hi}} }
	first, _ := law.Args[0].Const()
	switch law.Name {
	case "uniform", "uniform_int":
		return []Span{{number{}, q(1, 4)}, {q(3, 4), one}}
	case "normal", "laplace": // beyond zero as well as beyond the mean
		low := rational.Max(first, number{}).Add(unit)
		high := rational.Max(first.Neg(), number{}).Add(unit)
		return []Span{{low.Add(unit).Neg(), low.Neg()}, {high, high.Add(unit)}}
	case "exponential", "chi_squared":
		return []Span{
			{unit.Mul(q(1, 16)), unit.Mul(q(1, 8))},
			{unit.Mul(q(2, 1)), unit.Mul(q(3, 1))},
		}
	case "beta":
		return []Span{{q(1, 16), q(1, 8)}, {q(7, 8), q(15, 16)}}
	case "geometric":
		return point(one, unit.Add(unit).Ceil())
	case "two_sided_geometric":
		return point(one.Neg(), one)
	case "poisson":
		return point(number{}, unit.Add(unit).Ceil().Add(one))
	case "binomial":
		return point(number{}, rational.Max(first, one))
	}
	return nil
}
