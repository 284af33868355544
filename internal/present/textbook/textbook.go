// Package textbook writes a certified bound as a textbook would, and finds its order.
//
// It is not trusted, and no figure comes from it: check evaluates the checker's own expression.
package textbook

import (
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxWork limits the arithmetic on a bound. Past it, the bound stays as the checker wrote it.
const maxWork = 2_000_000

// Bound is an expression in the inputs of a program.
type Bound struct {
	// Text is in the language's syntax. At each admitted input it has the checker's value.
	Text string
	// Order, such as "O(n log n)", is at least a constant share of that value. In it each input
	// and each divisor counts by its absolute value, and each factor as at least 1. It is "" if no
	// order was found.
	Order string
	// Conventions says what Text means at admitted inputs where a reader would find it undefined.
	// It is "" if there plainly are none.
	Conventions string
}

// Of rewrites a bound that the checker has derived for prog. That of "" is the zero Bound.
func Of(prog *lang.Program, bound string) (b Bound) {
	b.Text = bound
	e, err := lang.ParseExpr(bound, false)
	if err != nil {
		return b
	}
	b.Conventions = conventions(e, func(*lang.Expr) bool { return false })
	defer rational.Catch(new(error)) // then b has what was found so far
	a := newAlgebra(prog)
	value := a.value(e)
	if tidy := a.expr(value); len(tidy.String()) <= 2*len(bound) {
		b.Text, b.Conventions = tidy.String(), conventions(tidy, a.isDefined)
	}
	if o, found := a.orderOf(value); found {
		b.Order = "O(" + o.String() + ")"
	}
	return b
}

// isDefined reports whether the operator at the root of e plainly has its usual meaning.
func (a *algebra) isDefined(e *lang.Expr) bool {
	last := a.value(e.Args[len(e.Args)-1])
	switch e.Op {
	case lang.Div:
		return a.nonZero(last)
	case lang.Sqrt:
		return a.nonNegative(last)
	default:
		return a.positive(last)
	}
}

func conventions(bound *lang.Expr, isDefined func(*lang.Expr) bool) string {
	var cases []string
	for _, partial := range []struct {
		op   lang.Op
		text string
	}{
		{lang.Div, "a quotient by 0"},
		{lang.Sqrt, "the root of a negative number"},
		{lang.Ln, "the logarithm of a number that is not positive"},
	} {
		matters := false
		bound.Walk(func(e *lang.Expr) {
			if e.Op == partial.op && !matters {
				matters = e.Args[len(e.Args)-1].Op != lang.Num && !isDefined(e)
			}
		})
		if matters {
			cases = append(cases, partial.text)
		}
	}
	if cases == nil {
		return ""
	}
	return "In this bound, " + strings.Join(cases, " or ") + " counts as 0."
}
