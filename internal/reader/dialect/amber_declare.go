package dialect

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// irrationals are the names that Amber's algebra system does not take for symbolic constants.
var irrationals = []string{"pi", "E", "I", "oo", "zoo", "nan"}

// declare adds what Amber leaves implicit: which variables are real, and what holds of the inputs.
func (r *amberReader) declare(prog *lang.Program) {
	written, counts := map[string]bool{}, map[string]bool{}
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		written[s.Var] = true
		for _, arg := range s.Args[:lang.Dists[s.Dist].IntArgs] {
			arg.Vars(func(name string) { counts[name] = true })
		}
	})
	var reals []string
	constants := map[string]domain{}
	for _, v := range inputs(prog.Body) {
		if !written[v.Name] {
			if slices.Contains(irrationals, v.Name) {
				panic(lang.Errorf(v.Pos, "%s is not supported: in Amber it is a number that is not rational", v.Name))
			}
			constants[v.Name] = positive
			r.assume(prog, r.node(lang.Gt, v.Pos, r.again(v.Pos, v), r.integer(v.Pos, 0)))
			r.notes.add(notePositive, v.Pos, v)
		} else {
			r.notes.add(noteUninitialised, v.Pos, v)
		}
		// A constant that counts trials makes sense only as an integer.
		if written[v.Name] || !counts[v.Name] {
			reals = append(reals, v.Name)
		} else {
			r.notes.add(noteCount, v.Pos, v)
		}
	}
	prog.Reals = spreadReals(prog.Body, reals)
	r.assumeProbabilities(prog, constants)
}

// spreadReals returns the least set of variables that holds reals and leaves only integer values
// to all others. With Amber's operators, a value is an integer when it would be one over integer
// variables and reads no real one, so one search along the assignments finds the set.
func spreadReals(body []*lang.Stmt, reals []string) []string {
	typing, feeds := lang.NewTyping(nil), map[string][]string{}
	lang.Walk(body, func(s *lang.Stmt) {
		if lang.Dists[s.Dist].Continuous {
			reals = append(reals, s.Var)
		}
		for _, value := range values(s) {
			// Validation reports an error here later, and with the right types.
			if typ, err := typing.Of(value); err != nil || !typ.Integer {
				reals = append(reals, s.Var)
			}
			value.Walk(func(e *lang.Expr) {
				if e.Op == lang.Var {
					feeds[e.Name] = append(feeds[e.Name], s.Var)
				}
			})
		}
	})
	isReal := map[string]bool{}
	for i := 0; i < len(reals); i++ {
		if name := reals[i]; !isReal[name] {
			isReal[name], reals = true, append(reals, feeds[name]...)
		}
	}
	return slices.Sorted(maps.Keys(isReal))
}

// values returns the expressions whose value s may store.
func values(s *lang.Stmt) (list []*lang.Expr) {
	if s.Kind == lang.Assign {
		return []*lang.Expr{s.Expr}
	}
	for i := 0; s.Dist == "discrete" && i < len(s.Args); i += 2 {
		list = append(list, s.Args[i])
	}
	return list
}
