package surface

import (
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// form tells the expressions apart.
type form int

const (
	literal   form = iota
	reference      // to a variable or a constant
	operation      // op(args...); min and max take two or more
	ceiling        // ceil(args[0])
	chain          // args[0] links[0] args[1] links[1] …; a single comparison is a chain too
	draw           // from the distribution name
	call           // of the procedure name
	coin           // prob(args[0])
	demon          // "*" or "demon"; as all of a number that is assigned, any value
	angel
)

type expr struct {
	form  form
	pos   lang.Pos
	op    lang.Op
	value rational.Q
	name  string
	args  []*expr
	links []link

	acts  bool // whether it has a draw, a choice or a call in it
	calls bool // whether it has a call in it
	forks bool // of a condition: see isStraight

	symbol *symbol    // of a reference, once names are resolved
	callee *procedure // of a call, likewise
	isCond bool       // once sorts are checked
}

// link is one comparison of a chain.
type link struct {
	op  lang.Op
	pos lang.Pos
}

// with adds operands to e.
func (e *expr) with(args ...*expr) *expr {
	e.args = append(e.args, args...)
	e.acts = e.acts || e.form >= draw
	e.calls = e.calls || e.form == call
	for _, arg := range args {
		e.acts = e.acts || arg.acts
		e.calls = e.calls || arg.calls
	}
	return e
}

// isStraight reports whether the condition e is a run of draws and calls that are always made, and
// then a test. A choice or a call is not, nor is one that may cut a draw or a call short.
func (e *expr) isStraight() bool { return !e.forks }

// findForks sets e.forks from the operands of e.
func (e *expr) findForks() {
	acts := func(arg *expr) bool { return arg.acts }
	switch {
	case e.form == chain:
		e.forks = slices.ContainsFunc(e.args[2:], acts)
	case e.is(lang.Not), e.is(lang.And), e.is(lang.Or):
		e.forks = e.args[0].forks || slices.ContainsFunc(e.args[1:], acts)
	default:
		e.forks = e.form >= draw
	}
}

func (e *expr) readsAny(symbols map[*symbol]bool) (found bool) {
	e.walk(func(e *expr) { found = found || symbols[e.symbol] })
	return found
}

func (e *expr) is(op lang.Op) bool { return e.form == operation && e.op == op }

func (e *expr) isBernoulli() bool { return e.form == draw && e.name == "bernoulli" }

// walk calls visit on e and every expression below it, parents first. A nil e has none.
func (e *expr) walk(visit func(*expr)) {
	if e != nil {
		visit(e)
		for _, arg := range e.args {
			arg.walk(visit)
		}
	}
}

// kind tells the statements apart.
type kind int

const (
	skipStmt   kind = iota
	assignStmt      // targets := values; "~" and "+=" are parsed to it
	callStmt        // values[0]
	tickStmt        // values[0]
	assumeStmt      // cond
	ifStmt          // "elif" is an if that is all of orElse
	whileStmt
	repeatStmt // until cond
	forStmt    // targets[0] from values[0] to values[1]
	breakStmt
	continueStmt
	returnStmt // with one value or none
)

type stmt struct {
	kind    kind
	pos     lang.Pos
	targets []*expr // references
	values  []*expr
	cond    *expr
	hint    *expr
	body    []*stmt
	orElse  []*stmt

	downward bool // of a for
	breaks   bool // of a loop: whether a break leaves it
	returns  bool // of a loop: whether a return leaves it
}

// walk calls visit on every statement of block, in the order of the text.
func walk(block []*stmt, visit func(*stmt)) {
	for _, s := range block {
		visit(s)
		walk(s.body, visit)
		walk(s.orElse, visit)
	}
}

// typ is the type of a variable.
type typ int

const (
	inferred typ = iota // of a local that is not declared: an integer, unless a value may not be
	integer
	fraction
	boolean
)

// symbol is a variable, a parameter or a constant.
type symbol struct {
	name  string
	pos   lang.Pos   // of its declaration, or else of its first mention
	typ   typ        // once sorts are checked, inferred is for numbers only
	owner *procedure // nil for one of the program's own
	value *expr      // of a constant
	index int        // among all the symbols of the text

	reads   int
	written bool
	input   bool // whether it may be read before it is written
}

type procedure struct {
	name     string
	pos      lang.Pos
	params   []*symbol
	declared []*symbol // the other locals that have a declaration
	body     []*stmt

	locals  map[string]*symbol
	globals big.Int // the symbols of the program that it reads, itself or by calls
	calls   int     // that one call of it expands to, itself included
	depth   int     // of those calls inside each other

	returns     int      // how many such statements it has
	hasResult   bool     // whether some return has a value
	returnsCond bool     // whether that value is a condition
	endsBare    lang.Pos // where it may end without a value, or zero
	end         lang.Pos // of its "od"
}

// onlyResult returns the value of p if its one "return" is its last statement, or else nil.
func (p *procedure) onlyResult() *expr {
	last := p.body[len(p.body)-1]
	if p.returns != 1 || last.kind != returnStmt || len(last.values) == 0 {
		return nil
	}
	return last.values[0]
}

// assumption is an "assume" before the first statement.
type assumption struct {
	pos  lang.Pos
	cond *expr
}

type program struct {
	declared    []*symbol // variables and constants, in the order of the text
	assumptions []assumption
	procs       []*procedure // once names are resolved, each follows those that it calls
	body        []*stmt

	globals map[string]*symbol
	symbols []*symbol // by index
}
