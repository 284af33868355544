// Package oracle answers questions about formulas without unknown coefficients: it finds a
// witness that one has no solution, or a solution, or bounds on a polynomial over its solutions.
//
// It splits disjunctions as the checker will, and relaxes what is left to a linear program in
// which each monomial is a variable. Products of facts and squares tighten that relaxation. None
// of this is trusted. All work is paid for from the space's meter, so results do not depend on
// the machine; when the meter or the context runs out, it panics with a *rational.LimitError.
package oracle

import (
	"context"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/simplex"
	"github.com/surely/surely/rational"
)

type (
	poly    = rational.Poly
	formula = step.Formula
	mono    = rational.Mono
	symbol  = rational.Var
	number  = rational.Q
)

var (
	one     = rational.Int(1)
	onePoly = rational.Const(one)
)

// PivotUnits is how many units of the simplex cost as much as one unit of the meter.
const PivotUnits = 8

// Oracle works in one space. It is not safe for concurrent use.
type Oracle struct {
	*step.Space
	Ctx context.Context // an Oracle lives for one search, and every call polls it
	// Height is the size in bits of numbers that matter although they may not occur in a formula.
	Height int

	lp    relaxation
	depth int // of calls of Within
	ticks int
}

// New returns an oracle for formulas of space.
func New(ctx context.Context, space *step.Space) *Oracle {
	o := &Oracle{Space: space, Ctx: ctx}
	o.lp = relaxation{oracle: o, columns: map[mono]int{}}
	o.lp.solver.Budget = &simplex.Budget{Stop: func() bool { return Ended(ctx) != nil }}
	return o
}

// GiveUp abandons the current computation.
func GiveUp(cause string) { panic(&rational.LimitError{Cause: cause}) }

// Within runs f with at most work units from the meter, and reports whether it finished.
// Once the context has ended it runs nothing, and abandons any call of Within around it.
func (o *Oracle) Within(work int64, f func()) (finished bool) {
	if o.depth > 0 {
		StopIfEnded(o.Ctx)
	} else if Ended(o.Ctx) != nil {
		return false
	}
	finished = o.allow(work, f)
	if !finished && o.depth > 0 {
		StopIfEnded(o.Ctx)
	}
	return finished
}

func (o *Oracle) allow(work int64, f func()) (finished bool) {
	o.depth++
	defer func() { o.depth-- }()
	reserve := max(o.Left-work, 0)
	o.Left -= reserve
	var err error
	defer func() { o.Left, finished = max(o.Left, 0)+reserve, err == nil }()
	defer rational.Catch(&err)
	f()
	return true
}

// open reports whether p has an unknown coefficient.
func (o *Oracle) open(p poly) bool {
	return p.Any(func(v symbol) bool { return o.Symbols[v].Kind == step.Unknown })
}

func monoPoly(m mono) poly { return poly{{Mono: m, Coeff: one}} }
