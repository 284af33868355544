package surface

import (
	"slices"
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
)

// variable is a variable of the lowered program.
type variable struct {
	id     string  // what the code calls it until names are given
	wanted string  // its name, unless that is taken
	typ    typ     // inferred ends as an integer, unless it is changed to fraction
	symbol *symbol // nil for one that lowering added
	isFlag bool    // whether it only steers the lowered code
}

func (v *variable) isGlobal() bool { return v.symbol != nil && v.symbol.owner == nil }

// purpose tells variables apart: the piece of the user's tree that one serves, and how.
type purpose struct {
	site   any
	wanted string
}

// variables holds those of one lowered program.
type variables struct {
	tree      *program
	byPurpose map[purpose]*variable
	byID      map[string]*variable
}

func newVariables(tree *program) *variables {
	return &variables{tree, map[purpose]*variable{}, map[string]*variable{}}
}

// variable returns the one for a purpose, which is the same each time that its site is lowered.
func (vs *variables) variable(site any, wanted string, typ typ) *variable {
	v := vs.byPurpose[purpose{site, wanted}]
	if v == nil {
		v = &variable{id: "#" + strconv.Itoa(len(vs.byID)), wanted: wanted, typ: typ}
		vs.byPurpose[purpose{site, wanted}] = v
		vs.byID[v.id] = v
	}
	return v
}

// of returns the variable that stands for one of the user's.
func (vs *variables) of(sym *symbol) *variable {
	v := vs.variable(sym, qualified(sym.owner, sym.name), sym.typ)
	v.symbol = sym
	return v
}

func qualified(proc *procedure, name string) string {
	if proc == nil {
		return name
	}
	return proc.name + "_" + name
}

func (l *lowerer) temporary(site any, role string) *variable {
	return l.variable(site, qualified(l.frame.proc, role), inferred)
}

func (l *lowerer) flag(site any, role string) *variable {
	v := l.temporary(site, role)
	v.isFlag = true
	return v
}

// reads calls visit on each variable that s itself reads.
func reads(s *lang.Stmt, visit func(*lang.Expr)) {
	for _, root := range append([]*lang.Expr{s.Expr, s.Hint}, s.Args...) {
		root.Walk(func(e *lang.Expr) {
			if e.Op == lang.Var {
				visit(e)
			}
		})
	}
}

// roomForNumber is how many characters of a name are kept for a suffix such as "_2".
const roomForNumber = 10

// giveNames replaces each id in prog by a name, and declares the real variables. The program's own
// variables keep their names, and the others are numbered in the order of the lowered text.
func (vs *variables) giveNames(prog *lang.Program) {
	for _, sym := range vs.tree.declared {
		if sym.typ == fraction {
			prog.Reals = append(prog.Reals, sym.name)
		}
	}
	names := map[string]string{"": ""} // by id
	taken := map[string]bool{}
	tried := map[string]int{}
	name := func(id string) string {
		if given, ok := names[id]; ok {
			return given
		}
		v := vs.byID[id]
		if v.isGlobal() {
			return v.wanted
		}
		stem := v.wanted[:min(len(v.wanted), lang.MaxName-roomForNumber)]
		given := stem
		for taken[given] || vs.tree.globals[given] != nil {
			tried[stem]++
			given = stem + "_" + strconv.Itoa(tried[stem]+1)
		}
		names[id], taken[given] = given, true
		if v.typ == fraction {
			prog.Reals = append(prog.Reals, given)
		}
		return given
	}
	header := &lang.Stmt{Expr: prog.Assume}
	lang.Walk(slices.Concat(code{header}, prog.Body), func(s *lang.Stmt) {
		s.Var = name(s.Var)
		reads(s, func(e *lang.Expr) { e.Name = name(e.Name) })
	})
}
