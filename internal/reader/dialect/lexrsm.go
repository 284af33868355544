package dialect

import (
	"fmt"

	"github.com/surely/surely/internal/kernel/lang"
)

var lexrsmOperators = map[string]operator{
	"or": {lang.Or, levelOr}, "and": {lang.And, levelAnd}, "=": {lang.Eq, levelCompare},
}

var lexrsmKeywords = []string{"if", "then", "else", "fi", "while", "do", "od", "skip", "and", "or"}

// lexrsmReader reads the language of the tools for lexicographic ranking supermartingales.
type lexrsmReader struct {
	*parser
	prog      *lang.Program
	declared  map[string]bool
	assigning bool         // whether a draw may stand here
	draws     []*lang.Stmt // of the assignment at hand
	variances []*lang.Expr // what is assumed of the laws that are known only by their means
}

func readLexRSM(text string, said *notes) *lang.Program {
	r := &lexrsmReader{prog: &lang.Program{}, declared: map[string]bool{}}
	r.parser = newParser(text, lexrsm, r, said)
	r.notes.add(noteReals, r.tok.pos)
	r.expect("var")
	for more := true; more; more = r.accept(",") {
		r.declared[r.identifier("a variable").text] = true
	}
	r.expect(";")
	if pos := r.tok.pos; r.tok.is("[") {
		r.assume(r.prog, r.annotation())
		r.notes.add(notePrecondition, pos, r.prog.Assume)
	}
	r.prog.Body = r.block()
	if r.tok.class != end {
		panic(r.expected(`";" or the end of the program`))
	}
	for _, cond := range r.variances {
		r.assume(r.prog, cond)
	}
	var reals []string
	r.prog.Assume.Vars(func(name string) { reals = append(reals, name) })
	for _, v := range inputs(r.prog.Body) {
		reals = append(reals, v.Name)
	}
	r.prog.Reals = spreadReals(r.prog.Body, reals)
	return r.prog
}

func (r *lexrsmReader) identifier(what string) token {
	if r.tok.is(lexrsmKeywords...) {
		panic(r.expected(what))
	}
	return r.name(what)
}

// mention reads a variable.
func (r *lexrsmReader) mention(what string) token {
	t := r.identifier(what)
	if r.tok.is("(") {
		panic(lang.Errorf(t.pos, "the function %.40q is not supported", t.text))
	}
	if !r.declared[t.text] {
		r.declared[t.text] = true
		r.notes.add(noteUndeclared, t.pos, t.text)
	}
	return t
}

func (r *lexrsmReader) annotation() *lang.Expr {
	r.expect("[")
	cond := r.expr(0)
	r.expect("]")
	return cond
}

func (r *lexrsmReader) block() []*lang.Stmt {
	r.descend()
	block := r.stmt()
	for r.accept(";") && r.tok.class != end && !r.tok.is("od", "fi", "else") {
		block = append(block, r.stmt()...)
	}
	r.depth--
	return block
}

func (r *lexrsmReader) stmt() []*lang.Stmt {
	var invariant *lang.Expr
	if pos := r.tok.pos; r.tok.is("[") {
		invariant = r.annotation()
		if r.tok.is("while") {
			r.notes.add(noteInvariantHint, pos, invariant)
		} else {
			r.notes.add(noteInvariant, pos, invariant)
		}
	}
	s := &lang.Stmt{Pos: r.tok.pos}
	switch {
	case r.accept("skip"):
	case r.accept("while"):
		s.Kind, s.Expr, s.Hint = lang.While, r.expr(0), invariant
		r.expect("do")
		s.Then = r.block()
		r.expect("od")
	case r.accept("if"):
		r.choice(s)
		r.expect("then")
		s.Then = r.block()
		if r.accept("else") {
			s.Else = r.block()
		}
		r.expect("fi")
	default:
		return r.assignment()
	}
	return []*lang.Stmt{s}
}

func (r *lexrsmReader) choice(s *lang.Stmt) {
	switch {
	case r.accept("*"):
		s.Kind = lang.IfDemon
	case r.tok.is("prob") && r.lexer.peek().is("("):
		s.Kind, s.Expr = lang.IfProb, r.arguments(r.advance(), 1)[0]
	default:
		s.Kind, s.Expr = lang.IfCond, r.expr(0)
	}
}

func (r *lexrsmReader) assignment() []*lang.Stmt {
	target := r.mention("a statement")
	r.expect(":=")
	r.assigning, r.draws = true, nil
	value := r.expr(0)
	r.assigning = false
	if isDraw(value) {
		r.draws[0].Pos, r.draws[0].Var = target.pos, target.text
		return r.draws
	}
	return append(r.draws, assign(target.pos, target.text, value))
}

func (r *lexrsmReader) infix() (operator, bool) {
	op, ok := lexrsmOperators[r.tok.text]
	return op, ok
}

func (r *lexrsmReader) combine(op lang.Op, pos lang.Pos, a, b *lang.Expr, _ excerpt) *lang.Expr {
	return r.node(op, pos, a, b)
}

func (r *lexrsmReader) operand() *lang.Expr {
	switch pos := r.tok.pos; {
	case r.accept("-"):
		return r.node(lang.Neg, pos, r.expr(levelNeg))
	case r.accept("+"):
		return r.expr(levelNeg)
	case r.accept("!", "~"):
		return r.node(lang.Not, pos, r.expr(levelNot))
	case r.tok.is("[") && r.assigning:
		return r.sample()
	case r.tok.is("["):
		fail(pos, "a draw may stand only in an assignment, outside any other draw")
	}
	t := r.mention("an expression")
	return r.variable(t.pos, t.text, true)
}

// sample reads [low, high] or [mean, low, high], and returns the value drawn.
func (r *lexrsmReader) sample() *lang.Expr {
	open := r.advance()
	r.assigning = false
	var args []*lang.Expr
	for more := true; more; more = r.accept(",") {
		args = append(args, r.parameter(len(args)))
	}
	r.assigning = true
	r.expect("]")
	var s *lang.Stmt
	switch {
	case len(args) == 2 && args[1] != nil:
		if !r.ascends(open, args[0], args[1]) {
			return args[0]
		}
		s = draw(open.pos, drawName(len(r.draws)), "uniform", args...)
	case len(args) == 3:
		mean, low, high := args[0], args[1], args[2]
		above, below := r.ascends(open, low, mean), r.ascends(open, mean, high)
		if !above || !below {
			return mean
		}
		r.notes.add(noteMean, open.pos, r.since(open))
		s = draw(open.pos, drawName(len(r.draws)), "moments", mean, r.variance(mean, low, high))
	default:
		fail(open.pos, "a draw is [low, high] with finite bounds, or [mean, low, high]")
	}
	r.draws = append(r.draws, s)
	return r.variable(open.pos, s.Var, true)
}

// parameter reads a constant. It returns nil for -infty as the second of a draw, and for infty as
// the third.
func (r *lexrsmReader) parameter(index int) *lang.Expr {
	negative := r.tok.is("-") && r.lexer.peek().is("infty", "∞")
	if negative || r.tok.is("infty", "∞") {
		if negative && index != 1 || !negative && index != 2 {
			fail(r.tok.pos, "an infinite bound may stand only as in [mean, -infty, infty]")
		}
		r.accept("-")
		r.advance()
		return nil
	}
	e := r.expr(levelCompare)
	if !r.facts[e].constant {
		fail(e.Pos, "the parameters of a draw must be numbers")
	}
	return e
}

// ascends reports whether low < high, where nil is infinite, and fails if low > high.
func (r *lexrsmReader) ascends(open token, low, high *lang.Expr) bool {
	if low == nil || high == nil {
		return true
	}
	order := r.facts[low].value.Cmp(r.facts[high].value)
	if order > 0 {
		fail(open.pos, fmt.Sprintf("this draw is empty, since %.40s is above %.40s", low, high))
	}
	return order < 0
}

// variance returns a new input, which ranges over the variances of the laws with the given mean
// between the given bounds. The largest is that of the law on the two bounds.
func (r *lexrsmReader) variance(mean, low, high *lang.Expr) *lang.Expr {
	pos := mean.Pos
	v := r.variable(pos, fmt.Sprint(helper, "variance", len(r.variances)+1), true)
	cond := r.node(lang.Ge, pos, v, r.integer(pos, 0))
	if low != nil && high != nil {
		down, up := r.node(lang.Sub, pos, mean, low), r.node(lang.Sub, pos, high, mean)
		largest := r.folded(r.node(lang.Mul, pos, down, up))
		cond = r.node(lang.And, pos, cond, r.node(lang.Le, pos, v, largest))
	}
	r.variances = append(r.variances, cond)
	return v
}
