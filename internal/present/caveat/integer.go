package caveat

import (
	"fmt"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxCopies is how many assignments, as in q := 1 - p, an input is followed through.
const maxCopies = 3

// integerUses finds the integer inputs that a program treats as if they were real.
type integerUses struct {
	inputs   map[string]string
	typing   *lang.Typing
	writes   map[string][]*lang.Stmt
	told     map[string]bool
	warnings []string
}

// integerInputs warns once of each integer input that is a probability or meets a fraction.
func integerInputs(prog *lang.Program, inputs map[string]string) []string {
	u := &integerUses{inputs: inputs, typing: lang.NewTyping(prog.Reals)}
	u.writes, u.told = writesOf(prog), map[string]bool{}
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		for _, p := range probabilities(s) {
			u.warn(p, "is used as a probability", s.Pos)
		}
	})
	prog.Assume.Walk(u.comparison)
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		for _, e := range append([]*lang.Expr{s.Expr}, s.Args...) {
			e.Walk(u.comparison)
		}
	})
	return u.warnings
}

func writesOf(prog *lang.Program) map[string][]*lang.Stmt {
	writes := map[string][]*lang.Stmt{}
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		if s.Var != "" {
			writes[s.Var] = append(writes[s.Var], s)
		}
	})
	return writes
}

// probabilities returns the expressions of s that must lie between 0 and 1.
func probabilities(s *lang.Stmt) (list []*lang.Expr) {
	if s.Kind == lang.IfProb {
		return []*lang.Expr{s.Expr}
	}
	switch s.Dist {
	case "bernoulli", "geometric", "two_sided_geometric":
		return s.Args
	case "binomial":
		return s.Args[1:]
	case "discrete":
		for i := 1; i < len(s.Args); i += 2 {
			list = append(list, s.Args[i])
		}
	}
	return list
}

func (u *integerUses) comparison(e *lang.Expr) {
	if e.Op < lang.Lt {
		return
	}
	for i, side := range e.Args {
		other := e.Args[1-i]
		if value, isConstant := u.constant(other); isConstant && !value.IsInt() {
			u.warn(side, fmt.Sprintf("is compared with the fraction %.40s", other), e.Pos)
		} else if u.isUnitDraw(other) {
			u.warn(side, "is compared with a draw between 0 and 1", e.Pos)
		}
	}
}

func (u *integerUses) constant(e *lang.Expr) (rational.Q, bool) {
	if !lang.IsConstant(e) {
		return rational.Q{}, false
	}
	typ, err := u.typing.Of(e)
	return typ.Value, err == nil
}

// isUnitDraw reports whether e is a variable that is drawn between 0 and 1, and otherwise only
// set to constants.
func (u *integerUses) isUnitDraw(e *lang.Expr) (drawn bool) {
	for _, s := range u.writes[e.Name] {
		switch {
		case s.Dist == "beta", s.Dist == "uniform" && s.Args[0].String() == "0" && s.Args[1].String() == "1":
			drawn = true
		case s.Kind != lang.Assign || !lang.IsConstant(s.Expr):
			return false
		}
	}
	return drawn
}

func (u *integerUses) warn(e *lang.Expr, use string, pos lang.Pos) {
	names, _ := u.wholeSteps(e, maxCopies)
	for _, name := range names {
		if !u.told[name] {
			u.told[name] = true
			u.warnings = append(u.warnings, fmt.Sprintf(
				`the input %[1]s is an integer, but %[2]s at %[3]s; "real %[1]s;" lets it be a fraction`,
				name, use, atLine(pos)))
		}
	}
}

// wholeSteps returns the integer inputs of e, if e can only change by whole numbers. So it finds
// p in 1/2 + p, but not n in 1/n or k in k/10.
func (u *integerUses) wholeSteps(e *lang.Expr, copies int) (names []string, ok bool) {
	switch e.Op {
	case lang.Var:
		writes := u.writes[e.Name]
		if u.inputs[e.Name] == "int" {
			return []string{e.Name}, true
		}
		if u.inputs[e.Name] == "" && copies > 0 && len(writes) == 1 && writes[0].Kind == lang.Assign {
			return u.wholeSteps(writes[0].Expr, copies-1)
		}
		return nil, false
	case lang.Neg, lang.Add, lang.Sub, lang.Mul, lang.Abs:
		for _, arg := range e.Args {
			inner, whole := u.wholeSteps(arg, copies)
			if !whole || e.Op == lang.Mul && !u.isInteger(arg) {
				return nil, false
			}
			names = append(names, inner...)
		}
		slices.Sort(names)
		return slices.Compact(names), true
	}
	return nil, lang.IsConstant(e)
}

func (u *integerUses) isInteger(e *lang.Expr) bool {
	typ, err := u.typing.Of(e)
	return err == nil && typ.Integer
}
