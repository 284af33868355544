// Package interp is a plain interpreter of the native language, against which tests compare the
// checker. It runs syntax trees on concrete states with math/big, and shares none of the
// checker's symbolic semantics, so that one mistake cannot fool both.
//
// [Enumerate] and [Sample] run a block. [Solve] and [Tail] analyse a whole program as a Markov
// chain. The run time T of a program is the number of iterations of all its loops together.
package interp

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/surely/surely/internal/kernel/lang"
)

// The kinds of error, for [errors.Is].
var (
	ErrUndefined = errors.New("undefined")                  // the program has no meaning in this state
	ErrNotFinite = errors.New("not finitely many outcomes") // a loop, or a draw with infinite support
	ErrTooLarge  = errors.New("too large")                  // a number, a distribution or a state space
	ErrBadStart  = errors.New("the start is not admitted")  // by `assume`, or by the types
	ErrChoice    = errors.New("a demon or an angel must choose")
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

// Eval returns the value of a numeric expression, as a number that the caller may change.
func Eval(e *lang.Expr, s State) (*big.Rat, error) {
	switch e.Op {
	case lang.Num:
		return e.Value.Big(), nil
	case lang.Var:
		if s[e.Name] == nil {
			return nil, failAt(e.Pos, ErrUndefined, e.Name+" has no value")
		}
		return new(big.Rat).Set(s[e.Name]), nil
	case lang.Bracket:
		holds, err := Holds(e.Args[0], s)
		if err != nil {
			return nil, err
		}
		if holds {
			return integer(1), nil
		}
		return integer(0), nil
	}
	if e.IsCond() {
		return nil, failAt(e.Pos, ErrUndefined, "a condition is not a number")
	}
	args, err := evalAll(e.Args, s)
	if err != nil {
		return nil, err
	}
	value, err := apply(e, args[0], args[len(args)-1])
	if err == nil && bits(value) > maxBits {
		return nil, failAt(e.Pos, ErrTooLarge, "the value has too many digits")
	}
	return value, err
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

// apply applies the operator of e. One with a single argument ignores b.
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
	case lang.Sqrt: // It stands under a floor, and ⌊√a⌋ = ⌊√⌊a⌋⌋.
		if a.Sign() < 0 {
			return nil, failAt(e.Pos, ErrUndefined, "the root of a negative number")
		}
		return whole(new(big.Int).Sqrt(floor(a).Num())), nil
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

// constant reports whether e is free of variables, brackets and roots.
func constant(e *lang.Expr) bool {
	found := false
	e.Walk(func(e *lang.Expr) {
		found = found || e.Op == lang.Var || e.Op == lang.Bracket || e.Op == lang.Sqrt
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
	args, err := evalAll(e.Args, s)
	if err != nil {
		return false, err
	}
	switch args[0].Cmp(args[1]) {
	case -1:
		return e.Op == lang.Lt || e.Op == lang.Le || e.Op == lang.Ne, nil
	case 0:
		return e.Op == lang.Le || e.Op == lang.Eq || e.Op == lang.Ge, nil
	}
	return e.Op == lang.Gt || e.Op == lang.Ge || e.Op == lang.Ne, nil
}
