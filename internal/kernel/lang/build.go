package lang

import (
	"slices"

	"github.com/surely/surely/rational"
)

// Apply returns the expression op(args...).
func Apply(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

// Name returns the variable name.
func Name(name string) *Expr { return &Expr{Op: Var, Name: name} }

// Number returns q in the form that the parser gives it, such as -(3/4).
func Number(q rational.Q) *Expr {
	switch {
	case !q.IsInt():
		den := rational.GCD(q, rational.Int(1)).Inv()
		return Apply(Div, Number(q.Mul(den)), Number(den))
	case q.Sign() < 0:
		return Apply(Neg, Number(q.Neg()))
	}
	return &Expr{Op: Num, Value: q}
}

// Vars calls visit on the name of each variable in e.
func (e *Expr) Vars(visit func(string)) {
	e.Walk(func(e *Expr) {
		if e.Op == Var {
			visit(e.Name)
		}
	})
}

// Cost measures e for a rational.Meter: its operators, and the size of its numbers.
func (e *Expr) Cost() (cost int) {
	e.Walk(func(e *Expr) { cost += e.Value.Cost() })
	return cost
}

// irrational reports whether op can take a rational number to one that is not.
func (op Op) irrational() bool { return op == Sqrt || op == Exp || op == Ln }

// IsRational reports whether e has no exp, no ln, and no root but directly under floor.
func IsRational(e *Expr) bool {
	if e == nil {
		return true
	}
	if e.Op == Floor && e.Args[0].Op == Sqrt {
		return IsRational(e.Args[0].Args[0])
	}
	irrational := func(arg *Expr) bool { return !IsRational(arg) }
	return !e.Op.irrational() && !slices.ContainsFunc(e.Args, irrational)
}

// IsConstant reports whether e is built from literals by rational arithmetic, without brackets.
func IsConstant(e *Expr) bool {
	for _, arg := range e.Args {
		if !IsConstant(arg) {
			return false
		}
	}
	return e.Op != Var && !e.Op.irrational() && e.Op < Bracket
}

// Variables returns the variables of p: the real ones as declared, then the others in the order
// in which the statements first mention them.
func (p *Program) Variables() (names []string) {
	seen := map[string]bool{"": true}
	add := func(name string) {
		if !seen[name] {
			seen[name] = true
			names = append(names, name)
		}
	}
	for _, name := range p.Reals {
		add(name)
	}
	p.Assume.Vars(add)
	Walk(p.Body, func(s *Stmt) {
		add(s.Var)
		for _, e := range append([]*Expr{s.Expr, s.Hint}, s.Args...) {
			e.Vars(add)
		}
	})
	return names
}

// Fill returns the formula text with values put in for its names, or nil if one of those is nil.
func Fill(text string, values map[string]*Expr) *Expr {
	formula := newParser(text).expr(0)
	var names []*Expr
	formula.Walk(func(e *Expr) {
		if e.Op == Var {
			names = append(names, e)
		}
	})
	for _, e := range names {
		if values[e.Name] == nil {
			return nil
		}
		*e = *values[e.Name]
	}
	return formula
}
