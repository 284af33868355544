package surface

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// inferTypes makes a variable without a declaration real only if it may be given a fraction. It
// refuses a fraction for a parameter or a local that is an integer, in the user's names.
func (l *lowerer) inferTypes(body code) {
	type edge struct {
		to  *variable
		via *lang.Stmt
	}
	var fractional []edge             // assignments whose value may be a fraction
	flowsTo := map[*variable][]edge{} // those that give one if the variable holds one
	lang.Walk(slices.Concat(body, l.bindings), func(s *lang.Stmt) {
		v := l.byID[s.Var]
		if v == nil || v.isGlobal() || v.typ == fraction {
			return
		}
		if lang.Dists[s.Dist].Continuous {
			fractional = append(fractional, edge{v, s})
		}
		for _, value := range possibleValues(s) {
			if !l.typeOf(value).Integer {
				fractional = append(fractional, edge{v, s})
			}
			unrounded(value, func(id string) {
				from := l.byID[id]
				flowsTo[from] = append(flowsTo[from], edge{v, s})
				if from.typ == fraction {
					fractional = append(fractional, edge{v, s})
				}
			})
		}
	})
	for i := 0; i < len(fractional); i++ {
		switch next := fractional[i]; next.to.typ {
		case inferred:
			next.to.typ = fraction
			fractional = append(fractional, flowsTo[next.to]...)
		case integer:
			refuseFraction(next.via.Pos, next.to.symbol)
		}
	}
}

// typeOf returns what is known of e if every variable is an integer.
func (l *lowerer) typeOf(e *lang.Expr) lang.Type {
	typ, err := l.typing.Of(e)
	if err != nil {
		panic(err)
	}
	return typ
}

// possibleValues returns the expressions of which s gives one to its variable.
func possibleValues(s *lang.Stmt) (values []*lang.Expr) {
	if s.Kind == lang.Assign {
		return []*lang.Expr{s.Expr}
	}
	for i := 0; s.Dist == "discrete" && i < len(s.Args); i += 2 {
		values = append(values, s.Args[i])
	}
	return values
}

// unrounded calls visit on each variable that can make e a fraction.
func unrounded(e *lang.Expr, visit func(id string)) {
	switch e.Op {
	case lang.Var:
		visit(e.Name)
	case lang.Floor, lang.Bracket:
	default:
		for _, arg := range e.Args {
			unrounded(arg, visit)
		}
	}
}

func refuseFraction(pos lang.Pos, sym *symbol) {
	const cause = "%s is an integer in %s, but this value may be fractional; "
	if slices.Contains(sym.owner.params, sym) {
		fail(pos, cause+`declare the parameter as "real %[1]s"`, sym.name, sym.owner.name)
	}
	fail(pos, cause+`declare it there with "real %[1]s;"`, sym.name, sym.owner.name)
}
