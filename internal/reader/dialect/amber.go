package dialect

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/surely/surely/internal/kernel/lang"
)

// amberDists maps the names in RV(name, …) to native distributions with the same parameters.
var amberDists = map[string]string{
	"bernoulli": "bernoulli", "beta": "beta", "binomial": "binomial", "chi-squared": "chi_squared",
	"exponential": "exponential", "gauss": "normal", "geometric": "geometric",
	"hypergeometric": "hypergeometric", "laplace": "laplace", "normal": "normal",
	"rayleigh": "rayleigh", "uniform": "uniform",
}

var amberOperators = map[string]operator{
	"or": {lang.Or, levelOr}, "and": {lang.And, levelAnd}, "**": {lang.Pow, levelPow}, "^": {lang.Pow, levelPow},
}

type amberReader struct {
	*parser
	oneLoop bool // whether the text has a single loop, as Amber itself demands
}

func readAmber(text string, how options, said *notes) *lang.Program {
	r := &amberReader{}
	r.parser = newParser(text, amber, r, said)
	r.oneLoop = countLoops(text) == 1
	prog := &lang.Program{}
	for r.tok.class != end {
		prog.Body = append(prog.Body, r.stmt(false))
	}
	r.declare(prog)
	if !how.noRanges {
		r.assumeRanges(prog, false)
	}
	return prog
}

func countLoops(text string) (count int) {
	l := newLexer(text, amber)
	for t := l.next(); t.class != end; t = l.next() {
		if t.is("while") && !l.peek().is("=") {
			count++
		}
	}
	return count
}

func (r *amberReader) infix() (operator, bool) {
	if op, ok := amberOperators[r.tok.text]; ok {
		return op, true
	}
	touchesNumber := r.last.class == number && !r.tok.spaced
	if touchesNumber && r.tok.is("j", "J") {
		spelling := r.last.text + r.tok.text
		panic(lang.Errorf(r.last.pos, `in Amber %.40s is an imaginary number; a product needs "*"`, spelling))
	}
	return operator{lang.Mul, levelMul}, touchesNumber && (r.tok.class == word || r.tok.is("("))
}

func (r *amberReader) combine(op lang.Op, pos lang.Pos, a, b *lang.Expr, _ excerpt) *lang.Expr {
	return r.node(op, pos, a, b)
}

func (r *amberReader) operand() *lang.Expr {
	if e := r.pythonOperand(); e != nil {
		return e
	}
	t := r.name("an expression")
	switch {
	case t.is("RV") && r.tok.is("("):
		fail(t.pos, "RV(...) must be all that follows \"=\"; assign it to a variable first")
	case r.tok.is("("):
		panic(lang.Errorf(t.pos, "the function %.40q is not supported; a product needs \"*\"", t.text))
	}
	return r.variable(t.pos, t.text, true)
}

func (r *amberReader) stmt(nested bool) *lang.Stmt {
	t := r.name("a statement")
	var s *lang.Stmt
	switch {
	case r.accept("="):
		s = r.update(t)
	case t.is("while"):
		return &lang.Stmt{Kind: lang.While, Pos: t.pos, Expr: r.expr(0), Then: r.body(t, nested)}
	case t.is("if", "elif", "else", "for", "break", "continue", "observe", "types", "end"):
		panic(lang.Errorf(t.pos, "%q is not supported: Amber has only assignments and while loops", t.text))
	default:
		panic(r.expected(`"="`))
	}
	if r.tok.class != newline && r.tok.class != end {
		panic(r.expected("an operator or the end of the line"))
	}
	r.advance()
	return s
}

// body reads the colon and the body of the loop that starts at head.
func (r *amberReader) body(head token, nested bool) (block []*lang.Stmt) {
	r.descend()
	r.expect(":")
	switch {
	case r.tok.class == newline && r.oneLoop:
		r.advance()
		block = r.indentedLines(head)
	case r.tok.class == newline:
		r.advance()
		block = r.deeperLines(head, nested)
	case r.tok.class != end && !r.tok.is("while"):
		block = append(block, r.stmt(true))
		block = append(block, r.deeperLines(head, nested)...)
	}
	if block == nil {
		panic(r.expected("the indented body of the loop"))
	}
	r.depth--
	return block
}

// indentedLines follows Amber, for which the body is every line that is indented at all.
func (r *amberReader) indentedLines(head token) (block []*lang.Stmt) {
	for r.tok.class != end && r.tok.indent != "" {
		if strings.HasPrefix(indentation(head), indentation(r.tok)) {
			r.notes.add(noteInBody, r.tok.pos)
		}
		block = append(block, r.stmt(true))
	}
	return block
}

// deeperLines reads the lines that are indented further than head. Only inside a nested loop must
// they line up, since elsewhere there is just one loop that they can belong to.
func (r *amberReader) deeperLines(head token, nested bool) (block []*lang.Stmt) {
	outer, first := indentation(head), indentation(r.tok)
	for r.tok.class != end && !strings.HasPrefix(outer, indentation(r.tok)) {
		switch indent := indentation(r.tok); {
		case !strings.HasPrefix(indent, outer):
			fail(r.tok.pos, "this line and the loop above it mix tabs and spaces, so its block is unclear")
		case nested && indent != first:
			fail(r.tok.pos, "the indentation of this line matches no enclosing block")
		}
		block = append(block, r.stmt(true))
	}
	if !nested && r.tok.class != end && r.tok.indent != "" && !r.tok.is("while") {
		r.notes.add(noteAfterBody, r.tok.pos, head.pos.Line)
	}
	return block
}

// indentation returns what starts the line of t, with any no-break space as a plain one.
func indentation(t token) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return ' '
		}
		return r
	}, t.indent)
}

// update reads what follows "target =": a draw, or options with their probabilities.
func (r *amberReader) update(target token) *lang.Stmt {
	if r.tok.is("RV") && r.lexer.peek().is("(") {
		return r.randomVariable(target)
	}
	var args []*lang.Expr
	for {
		value := r.expr(0)
		implied := !r.accept("@")
		if implied && args != nil {
			args = append(args, value, r.remainder(value.Pos, args))
		} else if !implied {
			args = append(args, value, r.expr(0))
		}
		more := r.accept(";") && r.tok.class != newline && r.tok.class != end
		switch {
		case more && implied:
			fail(r.last.pos, `only the last option may leave out "@ probability"; each assignment needs its own line`)
		case args == nil:
			return assign(target.pos, target.text, value)
		case !more:
			return draw(target.pos, target.text, "discrete", args...)
		}
	}
}

// remainder returns 1 minus the probabilities among args.
func (r *amberReader) remainder(pos lang.Pos, args []*lang.Expr) *lang.Expr {
	rest := r.integer(pos, 1)
	for i := 1; i < len(args); i += 2 {
		rest = r.folded(r.node(lang.Sub, pos, rest, r.again(pos, args[i])))
	}
	if f := r.facts[rest]; f.constant && f.signed {
		panic(lang.Errorf(pos, "the probabilities before this option leave %.40s for it", f.value))
	}
	return rest
}

func (r *amberReader) randomVariable(target token) *lang.Stmt {
	r.advance()
	r.expect("(")
	name := r.name("a distribution")
	if r.accept("-") {
		name.text += "-" + r.name("a distribution").text
	}
	dist, known := amberDists[name.text]
	if !known {
		fail(name.pos, fmt.Sprintf("the distribution %.40q is not supported; the supported ones are %s",
			name.text, strings.Join(slices.Sorted(maps.Keys(amberDists)), ", ")))
	}
	var args []*lang.Expr
	for r.accept(",") {
		args = append(args, r.expr(0))
	}
	r.expect(")")
	checkArity(name, lang.Dists[dist].Arity, args)
	return draw(target.pos, target.text, dist, args...)
}
