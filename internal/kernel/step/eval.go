package step

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Env holds the variables that have been written. Any other is as it was at the start of the edge.
type Env map[string]Poly

// Need is something that must hold for the program to have a meaning.
type Need struct {
	When, Holds Formula
	Pos         lang.Pos
	What        string
}

// Value returns the value of the number e in env. Every name in e must be a symbol of s.
// Where a program would go wrong, it gives the total functions of [Kind].
func (s *Space) Value(e *lang.Expr, env Env) Poly {
	return evaluator{Space: s, env: env}.value(e)
}

// Holds returns the value of the condition e in env. A nil condition is true.
func (s *Space) Holds(e *lang.Expr, env Env) Formula {
	return evaluator{Space: s, env: env}.holds(e)
}

type evaluator struct {
	*Space
	env   Env
	when  Formula // under which the expression is evaluated
	needs *[]Need // collects what it takes for that to go well, unless nil
}

func (ev evaluator) need(holds Formula, pos lang.Pos, what string) {
	if ev.needs != nil && !holds.IsTrue() {
		ev.Spend(2 * len(ev.when.Args))
		*ev.needs = append(*ev.needs, Need{ev.when, holds, pos, what})
	}
}

func (ev evaluator) inverse(a Poly, pos lang.Pos) Poly {
	ev.need(ev.Not(ev.Equal(a, nil)), pos, "the divisor is not zero")
	return ev.Inverse(a)
}

func (ev evaluator) radicand(root *lang.Expr) Poly {
	a := ev.value(root.Args[0])
	ev.need(ev.AtMost(nil, a), root.Pos, "the argument of the root is not negative")
	return a
}

func (ev evaluator) value(e *lang.Expr) Poly {
	ev.Spend(2)
	switch e.Op {
	case lang.Num:
		return rational.Const(e.Value)
	case lang.Var:
		if value, written := ev.env[e.Name]; written {
			return value
		}
		v, ok := ev.Lookup(e.Name)
		if !ok {
			panic("step: " + e.Name + " is not a symbol")
		}
		return v.Poly()
	case lang.Bracket:
		yes, _ := ev.Indicators(ev.holds(e.Args[0]))
		return yes
	case lang.Floor:
		if root := e.Args[0]; root.Op == lang.Sqrt {
			return ev.Root(ev.radicand(root))
		}
		return ev.Floor(ev.value(e.Args[0]))
	case lang.Sqrt:
		return ev.Sqrt(ev.radicand(e))
	case lang.Exp:
		return ev.Exp(ev.value(e.Args[0]))
	case lang.Ln:
		a := ev.value(e.Args[0])
		ev.need(ev.Below(nil, a), e.Pos, "the argument of the logarithm is positive")
		return ev.Ln(a)
	case lang.Neg:
		return ev.Mul(number(-1), ev.value(e.Args[0]))
	case lang.Abs:
		return ev.Abs(ev.value(e.Args[0]))
	}
	return ev.binary(e, ev.value(e.Args[0]), ev.value(e.Args[1]))
}

func (ev evaluator) binary(e *lang.Expr, a, b Poly) Poly {
	switch e.Op {
	case lang.Add:
		return ev.Sum(a, b)
	case lang.Sub:
		return ev.Sum(a, b.Neg())
	case lang.Mul:
		return ev.Mul(a, b)
	case lang.Div:
		return ev.Mul(a, ev.inverse(b, e.Pos))
	case lang.Mod:
		quotient := ev.Floor(ev.Mul(a, ev.inverse(b, e.Pos)))
		return ev.Sum(a, ev.Mul(b, quotient).Neg())
	case lang.Min:
		return ev.Max(a.Neg(), b.Neg()).Neg()
	case lang.Max:
		return ev.Max(a, b)
	}
	// The exponent's form decides, not its value here, so that e is one function of the state.
	c, isNumber := b.Const()
	switch {
	case !ev.isConstant(e.Args[1]):
		ev.need(ev.AtMost(nil, b), e.Pos, "the exponent is not negative")
	case !isNumber: // its sign is hidden in a power that stayed a symbol
		panic(&rational.LimitError{Cause: "a constant exponent is too large to work out"})
	case c.Sign() < 0:
		a, b = ev.inverse(a, e.Pos), b.Neg()
	}
	return ev.Power(a, b)
}

// isConstant is [lang.IsConstant], paid for.
func (s *Space) isConstant(e *lang.Expr) bool {
	s.Spend(e.Cost())
	return lang.IsConstant(e)
}

func (ev evaluator) holds(e *lang.Expr) Formula {
	ev.Spend(2)
	switch {
	case e == nil || e.Op == lang.True:
		return True
	case e.Op == lang.False:
		return False
	case e.Op == lang.Not:
		return ev.Not(ev.holds(e.Args[0]))
	case e.Op == lang.And || e.Op == lang.Or:
		return ev.connective(e)
	}
	a, b := ev.value(e.Args[0]), ev.value(e.Args[1])
	switch e.Op {
	case lang.Lt:
		return ev.Below(a, b)
	case lang.Le:
		return ev.AtMost(a, b)
	case lang.Gt:
		return ev.Below(b, a)
	case lang.Ge:
		return ev.AtMost(b, a)
	case lang.Eq:
		return ev.Equal(a, b)
	}
	return ev.Not(ev.Equal(a, b))
}

// connective evaluates a chain such as a and b and c, each part only where those before it do
// not decide.
func (ev evaluator) connective(e *lang.Expr) Formula {
	var chain []*lang.Expr
	op := e.Op
	for ; e.Op == op; e = e.Args[0] {
		chain = append(chain, e.Args[1])
	}
	parts := []Formula{ev.holds(e)}
	for _, next := range slices.Backward(chain) {
		last := parts[len(parts)-1]
		ev.Spend(1 + len(last.Args) + len(ev.when.Args))
		if ev.needs != nil && op == lang.And {
			ev.when = And(ev.when, last)
		} else if ev.needs != nil {
			ev.when = And(ev.when, ev.Not(last))
		}
		parts = append(parts, ev.holds(next))
	}
	ev.Spend(len(parts[len(parts)-1].Args))
	if op == lang.And {
		return And(parts...)
	}
	return Or(parts...)
}
