package interp

import (
	"errors"
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// Interval holds the numbers from Lo to Hi.
type Interval struct{ Lo, Hi *big.Rat }

func exactly(a *big.Rat) Interval { return Interval{a, a} }

func (a Interval) isPoint() bool { return a.Lo.Cmp(a.Hi) == 0 }

func (a Interval) holdsZero() bool { return a.Lo.Sign()*a.Hi.Sign() <= 0 }

func hull(values ...*big.Rat) Interval {
	return Interval{slices.MinFunc(values, (*big.Rat).Cmp), slices.MaxFunc(values, (*big.Rat).Cmp)}
}

// Enclose returns an interval around the value of a numeric expression. It is a point unless the
// expression takes exp, ln or sqrt, each of which is worked out to 512 bits.
func Enclose(e *lang.Expr, s State) (Interval, error) {
	switch e.Op {
	case lang.Num:
		return exactly(e.Value.Big()), nil
	case lang.Var:
		if s[e.Name] == nil {
			return Interval{}, failAt(e.Pos, ErrUndefined, e.Name+" has no value")
		}
		return exactly(new(big.Rat).Set(s[e.Name])), nil
	case lang.Bracket:
		holds, err := Holds(e.Args[0], s)
		if holds {
			return exactly(integer(1)), err
		}
		return exactly(integer(0)), err
	}
	if e.IsCond() {
		return Interval{}, failAt(e.Pos, ErrUndefined, "a condition is not a number")
	}
	a, b, err := encloseArguments(e, s)
	if err != nil {
		return Interval{}, err
	}
	value, err := encloseOperator(e, a, b)
	if err == nil && max(bits(value.Lo), bits(value.Hi)) > maxBits {
		return Interval{}, failAt(e.Pos, ErrTooLarge, "the value has too many digits")
	}
	return value, err
}

// encloseArguments encloses the first and the last argument of e, which may be the same.
func encloseArguments(e *lang.Expr, s State) (a, b Interval, err error) {
	a, err = Enclose(e.Args[0], s)
	if err != nil || len(e.Args) == 1 {
		return a, a, err
	}
	b, err = Enclose(e.Args[1], s)
	return a, b, err
}

// encloseOperator applies the operator of e. One with a single argument ignores b.
func encloseOperator(e *lang.Expr, a, b Interval) (Interval, error) {
	switch {
	case e.Op == lang.Sqrt || e.Op == lang.Exp || e.Op == lang.Ln:
		return encloseFunction(e, a)
	case a.isPoint() && b.isPoint():
		value, err := apply(e, a.Lo, b.Lo)
		return exactly(value), err
	case jumps(e, a, b):
		return Interval{}, failAt(e.Pos, ErrIrrational, "an argument is too close to a jump")
	}
	// What is left is monotone in each argument, on either side of 0.
	lefts := []*big.Rat{a.Lo, a.Hi}
	if a.holdsZero() {
		lefts = append(lefts, integer(0))
	}
	var corners []*big.Rat
	for _, x := range lefts {
		for _, y := range []*big.Rat{b.Lo, b.Hi} {
			value, err := apply(e, x, y)
			if err != nil {
				return Interval{}, err
			}
			corners = append(corners, value)
		}
	}
	return hull(corners...), nil
}

// jumps reports whether the operator of e may have a pole or a jump between the corners of a and b.
func jumps(e *lang.Expr, a, b Interval) bool {
	switch {
	case e.Op == lang.Pow:
		return !b.isPoint() || b.Lo.Sign() < 0 && a.holdsZero()
	case e.Op != lang.Div && e.Op != lang.Mod:
		return false
	case b.holdsZero():
		return !b.isPoint() // a divisor that is 0 is an error of another kind
	}
	quotient := hull(quo(a.Lo, b.Lo), quo(a.Lo, b.Hi), quo(a.Hi, b.Lo), quo(a.Hi, b.Hi))
	return e.Op == lang.Mod && floor(quotient.Lo).Cmp(floor(quotient.Hi)) != 0
}

// encloseFunction applies sqrt, exp or ln, each of which rises.
func encloseFunction(e *lang.Expr, a Interval) (Interval, error) {
	high, err := function(e, a.Hi)
	if err != nil || a.isPoint() {
		return high, err
	}
	low, err := function(e, a.Lo)
	if errors.Is(err, ErrUndefined) {
		return Interval{}, failAt(e.Pos, ErrIrrational, "the argument is too close to 0")
	}
	return Interval{low.Lo, high.Hi}, err
}
