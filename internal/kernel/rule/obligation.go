// Package rule states the proof rules. Each turns its parameters into obligations; the statements
// and their proofs are in docs/rules. The search calls the same code with unknown coefficients.
//
// Throughout, Δ is the change of a function along one edge. A function may have a different
// expression at each location.
//
// The order in which a rule computes its terms numbers the symbols, so it is part of the format.
// The numbers in calls of Spend are weights, as in package step.
package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

type (
	names   = map[string]*lang.Expr // for lang.Fill
	poly    = rational.Poly
	formula = step.Formula
)

var (
	one     = rational.Int(1)
	onePoly = rational.Const(one)
	zero    = lang.Number(rational.Q{})
)

// Obligation is one condition of a rule on one edge: wherever Given holds, every goal does.
type Obligation struct {
	Condition string // such as "D3.1"
	Statement string // such as "E[Δh] <= 0"
	Edge      *step.Edge
	Given     formula
	Goals     []Goal
}

// Goal says that Holds is true wherever When is. Left and Right are the values that it compares.
type Goal struct {
	When, Holds formula
	Left, Right poly
}

// Negation returns the formula that, with the definitions of its symbols, has no solution if the
// obligation is met.
func (o Obligation) Negation(s *step.Space) formula {
	failures := make([]formula, len(o.Goals))
	for i, g := range o.Goals {
		s.Spend(1 + len(g.When.Args))
		failures[i] = step.And(g.When, s.Not(g.Holds))
	}
	return step.And(o.Given, step.Or(failures...))
}

// Refusal is a premise that fails whatever the witnesses.
type Refusal struct{ Condition, Cause string }

func (r *Refusal) Error() string { return r.Condition + " fails: " + r.Cause }

// Function gives an expression for each location. A missing one is 0, or as a condition, true.
type Function map[*step.Location]*lang.Expr

// Ledger collects obligations.
type Ledger struct {
	*step.System
	Obligations []Obligation
	Refused     *Refusal // the first, if any
}

func (l *Ledger) demand(condition, statement string, e *step.Edge, given formula, goals ...Goal) {
	l.Spend(20 + len(given.Args))
	l.Obligations = append(l.Obligations, Obligation{condition, statement, e, given, goals})
}

func (l *Ledger) refuse(condition, cause string) {
	if l.Refused == nil {
		l.Refused = &Refusal{condition, cause}
	}
}

func (l *Ledger) atMost(p, q poly) Goal  { return Goal{Holds: l.AtMost(p, q), Left: p, Right: q} }
func (l *Ledger) atLeast(p, q poly) Goal { return Goal{Holds: l.AtMost(q, p), Left: p, Right: q} }
func (l *Ledger) above(p, q poly) Goal   { return Goal{Holds: l.Below(q, p), Left: p, Right: q} }

// always returns goal for each outcome of e that can happen.
func (l *Ledger) always(e *step.Edge, goal func(step.Outcome) Goal) []Goal {
	goals := make([]Goal, len(e.Outcomes))
	for i, o := range e.Outcomes {
		goals[i] = goal(o)
		goals[i].When = step.And(l.Reach(o), goals[i].When)
	}
	return goals
}

// staysAbove returns the goals that f is not negative after e.
func (l *Ledger) staysAbove(f Function, e *step.Edge) []Goal {
	return l.always(e, func(o step.Outcome) Goal { return l.atLeast(l.Next(f, o), nil) })
}

// Before returns the value of f at the start of e.
func (l *Ledger) Before(f Function, e *step.Edge) poly {
	if f[e.From] == nil {
		return nil
	}
	return l.Value(f[e.From], nil)
}

// Next returns the value of f after o.
func (l *Ledger) Next(f Function, o step.Outcome) poly {
	if f[o.To] == nil {
		return nil
	}
	return l.Value(f[o.To], l.After(o, f[o.To]))
}

func (l *Ledger) holdsNext(cond *lang.Expr, o step.Outcome) formula {
	return l.Holds(cond, l.After(o, cond))
}

// Change returns Δf for each outcome of e.
func (l *Ledger) Change(f Function, e *step.Edge) func(step.Outcome) poly {
	minusBefore := l.Before(f, e).Neg()
	return func(o step.Outcome) poly { return l.Sum(l.Next(f, o), minusBefore) }
}

func isSample(s *step.Symbol) bool { return s.Kind == step.Sample }

// square returns the square of value.
func (l *Ledger) square(value func(step.Outcome) poly) func(step.Outcome) poly {
	return func(o step.Outcome) poly { return l.Pow(value(o), 2) }
}

// stride is change, but −1 for an outcome that ends the program, where a function is of no account.
func (l *Ledger) stride(change func(step.Outcome) poly) func(step.Outcome) poly {
	return func(o step.Outcome) poly {
		if o.To == l.End {
			return onePoly.Neg()
		}
		return change(o)
	}
}
