// Package interp is a plain interpreter of the native language, against which tests compare the
// checker. It runs syntax trees on concrete states with math/big, and shares none of the
// checker's symbolic semantics, so that one mistake cannot fool both.
//
// [Enumerate] and [Sample] run a block. [Solve] and [Tail] analyse a whole program as a Markov
// chain. The run time T of a program is the number of iterations of all its loops together.
//
// States are rational. exp, ln and sqrt are enclosed closely enough to settle nearly every floor
// and comparison, but an irrational value cannot be stored or used as a probability. At x := * the
// demon picks from a finite [Menu].
package interp

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// The kinds of error, for [errors.Is].
var (
	ErrUndefined  = errors.New("undefined")                  // the program has no meaning in this state
	ErrNotFinite  = errors.New("not finitely many outcomes") // a loop, or a draw with infinite support
	ErrTooLarge   = errors.New("too large")                  // a number, a distribution or a state space
	ErrBadStart   = errors.New("the start is not admitted")  // by `assume`, or by the types
	ErrIrrational = errors.New("not known to be rational")   // where only an exact value will do
	ErrEnded      = errors.New("the run has ended")          // at an `assume` that it breaks
	ErrChoice     = errors.New("a demon or an angel must choose")
)

// maxBits bounds the numerator and the denominator of every value.
const maxBits = 1 << 16

func failAt(pos lang.Pos, kind error, cause string) error {
	return fmt.Errorf("%d:%d: %w: %s", pos.Line, pos.Col, kind, cause)
}

func integer(n int64) *big.Rat   { return big.NewRat(n, 1) }
func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }
func whole(n *big.Int) *big.Rat  { return new(big.Rat).SetInt(n) }
func bits(a *big.Rat) int        { return max(a.Num().BitLen(), a.Denom().BitLen()) }

// floor relies on Div being Euclidean, which rounds down for a positive divisor.
func floor(a *big.Rat) *big.Rat { return whole(new(big.Int).Div(a.Num(), a.Denom())) }

func pow(a *big.Rat, n *big.Int) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).Exp(a.Num(), n, nil), new(big.Int).Exp(a.Denom(), n, nil))
}

// Eval returns the value of a numeric expression, as a number that the caller may change. Its parts
// may be irrational, as in floor(exp(2)); if the whole is, the error is [ErrIrrational].
func Eval(e *lang.Expr, s State) (*big.Rat, error) {
	value, err := Enclose(e, s)
	if err != nil {
		return nil, err
	}
	if !value.isPoint() {
		return nil, failAt(e.Pos, ErrIrrational, "an exact value is needed")
	}
	return value.Lo, nil
}

func evalAll(exprs []*lang.Expr, s State) ([]*big.Rat, error) {
	values := make([]*big.Rat, len(exprs))
	for i, e := range exprs {
		var err error
		if values[i], err = Eval(e, s); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// apply applies a rational operator. One with a single argument ignores b.
func apply(e *lang.Expr, a, b *big.Rat) (*big.Rat, error) {
	if (e.Op == lang.Div || e.Op == lang.Mod) && b.Sign() == 0 {
		return nil, failAt(e.Pos, ErrUndefined, "division by zero")
	}
	switch e.Op {
	case lang.Neg:
		return new(big.Rat).Neg(a), nil
	case lang.Add:
		return add(a, b), nil
	case lang.Sub:
		return sub(a, b), nil
	case lang.Mul:
		return mul(a, b), nil
	case lang.Div:
		return quo(a, b), nil
	case lang.Mod:
		return sub(a, mul(b, floor(quo(a, b)))), nil
	case lang.Pow:
		return power(e, a, b)
	case lang.Floor:
		return floor(a), nil
	case lang.Abs:
		return new(big.Rat).Abs(a), nil
	case lang.Min, lang.Max:
		if (a.Cmp(b) < 0) == (e.Op == lang.Min) {
			return a, nil
		}
		return b, nil
	}
	return nil, failAt(e.Pos, ErrUndefined, "unknown operator")
}

func power(e *lang.Expr, base, exponent *big.Rat) (*big.Rat, error) {
	n := new(big.Int).Abs(exponent.Num())
	switch {
	case !exponent.IsInt():
		return nil, failAt(e.Pos, ErrUndefined, "the exponent is not an integer")
	case exponent.Sign() < 0 && !constant(e.Args[1]):
		return nil, failAt(e.Pos, ErrUndefined, "an exponent that is not constant is negative")
	case exponent.Sign() < 0 && base.Sign() == 0:
		return nil, failAt(e.Pos, ErrUndefined, "division by zero")
	case bits(base) > 1 && n.Cmp(big.NewInt(int64(maxBits/(bits(base)-1)))) > 0:
		return nil, failAt(e.Pos, ErrTooLarge, "the power has too many digits")
	case exponent.Sign() < 0:
		base = new(big.Rat).Inv(base)
	}
	return pow(base, n), nil
}

// constant reports whether e is free of variables, brackets, roots, exp and ln.
func constant(e *lang.Expr) bool {
	open := []lang.Op{lang.Var, lang.Bracket, lang.Sqrt, lang.Exp, lang.Ln}
	found := false
	e.Walk(func(e *lang.Expr) {
		found = found || slices.Contains(open, e.Op)
	})
	return !found
}

// Holds reports whether a condition is true. `and` and `or` stop as soon as the answer is known.
func Holds(e *lang.Expr, s State) (bool, error) {
	switch e.Op {
	case lang.True, lang.False:
		return e.Op == lang.True, nil
	case lang.Not:
		holds, err := Holds(e.Args[0], s)
		return err == nil && !holds, err
	case lang.And, lang.Or:
		left, err := Holds(e.Args[0], s)
		if err != nil || left == (e.Op == lang.Or) {
			return left, err
		}
		return Holds(e.Args[1], s)
	}
	if !e.IsCond() {
		return false, failAt(e.Pos, ErrUndefined, "a number is not a condition")
	}
	a, b, err := encloseArguments(e, s)
	if err != nil {
		return false, err
	}
	order := a.Lo.Cmp(b.Hi)
	if order != a.Hi.Cmp(b.Lo) {
		return false, failAt(e.Pos, ErrIrrational, "the two sides are too close to compare")
	}
	switch order {
	case -1:
		return e.Op == lang.Lt || e.Op == lang.Le || e.Op == lang.Ne, nil
	case 0:
		return e.Op == lang.Le || e.Op == lang.Eq || e.Op == lang.Ge, nil
	}
	return e.Op == lang.Gt || e.Op == lang.Ge || e.Op == lang.Ne, nil
}
