package simulate

import "github.com/surely/surely/internal/kernel/lang"

// compiled is a numeric expression that is ready to run.
type compiled struct {
	value    func() number
	constant bool // free of variables, brackets, roots, exp and ln
}

// lazy returns a function that calls compute only once. Waiting for the first call keeps an
// error in a branch that is never taken from being reported.
func lazy[T any](compute func() T) func() T {
	var value T
	known := false
	return func() T {
		if !known {
			value, known = compute(), true
		}
		return value
	}
}

func (m *machine) expr(e *lang.Expr) compiled {
	switch e.Op {
	case lang.Num:
		value := exact(e.Value)
		return compiled{func() number { return value }, true}
	case lang.Var:
		slot := m.slot(e.Name)
		return compiled{value: func() number { return *slot }}
	case lang.Bracket:
		holds := m.cond(e.Args[0])
		return compiled{value: func() number { return indicator(holds()) }}
	}
	if e.Op == lang.Floor && e.Args[0].Op == lang.Sqrt { // which stays exact
		radicand := notNegative(e.Args[0], m.expr(e.Args[0].Args[0]).value)
		return compiled{value: func() number { return radicand().floorSqrt() }}
	}
	var c compiled
	if a := m.expr(e.Args[0]); len(e.Args) == 1 {
		irrational := e.Op == lang.Sqrt || e.Op == lang.Exp || e.Op == lang.Ln
		c = compiled{unary(e, a.value), a.constant && !irrational}
	} else {
		b := m.expr(e.Args[1])
		c = compiled{m.binary(e, a.value, b.value, b.constant), a.constant && b.constant}
	}
	if c.constant {
		c.value = lazy(c.value)
	}
	return c
}

func indicator(holds bool) number {
	if holds {
		return one
	}
	return number{}
}

func unary(e *lang.Expr, a func() number) func() number {
	switch e.Op {
	case lang.Neg:
		return func() number { return a().neg() }
	case lang.Floor:
		return func() number { return a().floor() }
	case lang.Abs:
		return func() number {
			x := a()
			if x.sign() < 0 {
				return x.neg()
			}
			return x
		}
	case lang.Exp:
		return func() number { return a().exp() }
	case lang.Ln:
		return func() number {
			x := a()
			if x.sign() <= 0 {
				panic(lang.Errorf(e.Pos, "a run took the logarithm of %.40s", x))
			}
			return x.ln()
		}
	}
	radicand := notNegative(e, a)
	return func() number { return radicand().sqrt() }
}

func notNegative(root *lang.Expr, a func() number) func() number {
	return func() number {
		x := a()
		if x.sign() < 0 {
			panic(lang.Errorf(root.Pos, "a run took the root of %.40s", x))
		}
		return x
	}
}

func (m *machine) binary(e *lang.Expr, a, b func() number, constantB bool) func() number {
	divide := func(x, y number) number {
		if m.poll(); y.sign() == 0 {
			panic(lang.Errorf(e.Pos, "a run divided %.40s by zero", x))
		}
		return x.div(y)
	}
	switch e.Op {
	case lang.Add:
		return func() number { return a().add(b()) }
	case lang.Sub:
		return func() number { return a().sub(b()) }
	case lang.Mul:
		return func() number { return a().mul(b()) }
	case lang.Div:
		return func() number { return divide(a(), b()) }
	case lang.Mod:
		return func() number {
			x, y := a(), b()
			return x.sub(y.mul(divide(x, y).floor()))
		}
	case lang.Pow:
		return func() number {
			x, n := a(), b()
			if m.poll(); n.sign() >= 0 {
				return x.pow(n.q)
			}
			if !constantB {
				panic(lang.Errorf(e.Pos, "a run reached the exponent %.40s; only a constant one may be negative", n))
			}
			return divide(one, x.pow(n.q.Neg()))
		}
	}
	return func() number {
		x, y := a(), b()
		if (x.cmp(y) < 0) == (e.Op == lang.Min) {
			return x
		}
		return y
	}
}

// accepts says whether a comparison holds when its left side is less, equal and greater.
var accepts = map[lang.Op][3]bool{
	lang.Lt: {true, false, false}, lang.Le: {true, true, false}, lang.Eq: {false, true, false},
	lang.Ne: {true, false, true}, lang.Ge: {false, true, true}, lang.Gt: {false, false, true},
}

func (m *machine) cond(e *lang.Expr) func() bool {
	switch e.Op {
	case lang.True, lang.False:
		return func() bool { return e.Op == lang.True }
	case lang.Not:
		a := m.cond(e.Args[0])
		return func() bool { return !a() }
	case lang.And:
		a, b := m.cond(e.Args[0]), m.cond(e.Args[1])
		return func() bool { return a() && b() }
	case lang.Or:
		a, b := m.cond(e.Args[0]), m.cond(e.Args[1])
		return func() bool { return a() || b() }
	}
	a, b, holds := m.expr(e.Args[0]).value, m.expr(e.Args[1]).value, accepts[e.Op]
	return func() bool { return holds[a().cmp(b())+1] }
}
