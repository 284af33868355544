package surface

import (
	"fmt"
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
	origin origin
}

func (v *variable) isGlobal() bool { return v.symbol != nil && v.symbol.owner == nil }

// origin is the place in the user's text that a variable serves, and how.
type origin struct {
	pos  lang.Pos
	role role
}

// role is the stem of a variable's name, and what a note says that it holds.
type role struct{ stem, meaning string }

var (
	roleGo       = role{"go", "is 1 while this loop goes on"}
	roleSkipped  = role{"skipped", `is 1 after a "continue" in this loop`}
	roleReturned = role{"returned", `is 1 after a "return"`}
	roleHolds    = role{"holds", "is 1 if this condition holds"}
	roleValue    = role{"value", "keeps a value until a call has ended"}
)

func roleDraw(dist string) role   { return role{"draw", "is the draw from " + dist} }
func roleOld(name string) role    { return role{"old_" + name, "is the old value of " + name} }
func roleLast(name string) role   { return role{name + "_last", "is the last value for " + name} }
func roleResult(name string) role { return role{name + "_result", "is what " + name + " returns"} }

// variables holds those of one lowered program.
type variables struct {
	tree     *program
	byOrigin map[origin]*variable
	byID     map[string]*variable
	legend   []string // says what each variable is that the user did not name, once names are given
}

func newVariables(tree *program) *variables {
	return &variables{tree: tree, byOrigin: map[origin]*variable{}, byID: map[string]*variable{}}
}

// variable returns the one for a role at pos, which is the same each time that pos is lowered.
// Its name starts with that of proc, unless proc is nil.
func (vs *variables) variable(proc *procedure, pos lang.Pos, role role) *variable {
	from := origin{pos, role}
	if v := vs.byOrigin[from]; v != nil {
		return v
	}
	v := &variable{id: "#" + strconv.Itoa(len(vs.byID)), wanted: role.stem, origin: from}
	if proc != nil {
		v.wanted = proc.name + "_" + role.stem
	}
	vs.byOrigin[from], vs.byID[v.id] = v, v
	return v
}

// of returns the variable that stands for one of the user's.
func (vs *variables) of(sym *symbol) *variable {
	role := role{stem: sym.name}
	if sym.owner != nil {
		role.meaning = "is the " + sym.name + " of " + sym.owner.name
	}
	v := vs.variable(sym.owner, sym.pos, role)
	v.symbol, v.typ = sym, sym.typ
	return v
}

func (l *lowerer) temporary(pos lang.Pos, role role) *variable {
	return l.variable(l.frame.proc, pos, role)
}

func (l *lowerer) flag(pos lang.Pos, role role) *variable {
	v := l.temporary(pos, role)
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

// roomForNumber is how many characters of a name are kept for "_" and a suffix such as "_2".
const roomForNumber = 10

// giveNames replaces each id in prog by a name, and declares the real variables. The program's own
// variables keep their names. The others start with "_", and are numbered in the order of the text.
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
		stem := "_" + v.wanted[:min(len(v.wanted), lang.MaxName-roomForNumber)]
		given := stem
		for taken[given] || vs.tree.globals[given] != nil {
			tried[stem]++
			given = stem + "_" + strconv.Itoa(tried[stem]+1)
		}
		names[id], taken[given] = given, true
		vs.legend = append(vs.legend,
			fmt.Sprintf("line %d: %s %s", v.origin.pos.Line, given, v.origin.role.meaning))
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
