package caveat

import (
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// boundWork limits the arithmetic on a bound. Past it, the conventions are simply stated.
const boundWork = 200_000

// Conventions says what a bound of prog means at admitted inputs where a reader would find it
// undefined. It returns "" if there plainly are none.
func Conventions(prog *lang.Program, bound string) string {
	e, err := lang.ParseExpr(bound, false)
	if err != nil {
		return ""
	}
	space := step.NewSpace(&rational.Meter{Left: boundWork})
	var divides, roots, logarithms bool
	e.Walk(func(e *lang.Expr) {
		switch e.Op {
		case lang.Div:
			divisor := e.Args[1]
			divides = divides || !lang.IsConstant(divisor) && !isPlainly(space, prog, divisor, step.GT)
		case lang.Sqrt:
			roots = roots || !isPlainly(space, prog, e.Args[0], step.GE)
		case lang.Ln:
			logarithms = logarithms || !isPlainly(space, prog, e.Args[0], step.GT)
		}
	})
	var cases []string
	if divides {
		cases = append(cases, "a quotient by 0")
	}
	if roots {
		cases = append(cases, "the root of a negative number")
	}
	if logarithms {
		cases = append(cases, "the logarithm of a number that is not positive")
	}
	if cases == nil {
		return ""
	}
	return "In this bound, " + strings.Join(cases, " or ") + " counts as 0."
}

// isPlainly reports whether "e op 0" follows at a glance from one part of the assumption.
func isPlainly(s *step.Space, prog *lang.Program, e *lang.Expr, op step.Op) (plain bool) {
	defer rational.Catch(new(error))
	if len(s.Symbols) == 0 {
		for i, name := range prog.Variables() {
			s.Add(step.Symbol{Name: name, Int: i >= len(prog.Reals)})
		}
	}
	goal := s.Atom(s.Value(e, nil), op)
	for _, fact := range s.Holds(prog.Assume, nil).Conjuncts() {
		margin, isNumber := goal.Poly.Sub(fact.Poly).Const()
		strongEnough := margin.Sign() > 0 || margin.Sign() == 0 && (goal.Op == step.GE || fact.Op == step.GT)
		if fact.Op >= step.GE && isNumber && strongEnough {
			return true
		}
	}
	return goal.IsTrue()
}
