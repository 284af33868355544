package dialect

import (
	"slices"
	"strconv"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

// maxUnrolled is the size up to which loop(n) is written out, which spares the prover a loop.
const maxUnrolled = 200

// pgclReader reads the pGCL of probably and that of Pastry, which have the same statements.
type pgclReader struct {
	*parser
	prog    *lang.Program
	pastry  bool
	names   map[string]declaration
	helpers int
	// constUses holds the nodes that stand for the name of a const.
	constUses map[*lang.Expr]bool
	options
}

func readPGCL(text, language string, how options, said *notes) *lang.Program {
	r := &pgclReader{prog: &lang.Program{}, pastry: language == pastry, options: how}
	r.names, r.constUses = map[string]declaration{}, map[*lang.Expr]bool{}
	r.parser = newParser(text, language, r, said)
	r.declarations()
	for r.tok.class != end {
		r.prog.Body = append(r.prog.Body, r.stmt()...)
	}
	r.prog.Body = orSkip(r.tok.pos, r.prog.Body)
	r.noteInputs()
	if r.lexer.hint.Line > 0 {
		r.notes.add(noteHint, r.lexer.hint)
	}
	params := map[string]domain{}
	for name, d := range r.names {
		switch d.keyword {
		case "nparam":
			params[name] = nonNegative
		case "rparam":
			params[name] = anySign
		}
	}
	r.assumeProbabilities(r.prog, params)
	if !r.noRanges {
		r.assumeRanges(r.prog, !r.pastry)
	}
	return r.prog
}

func (r *pgclReader) block() (block []*lang.Stmt) {
	r.descend()
	r.expect("{")
	for !r.accept("}") {
		if r.tok.class == end {
			panic(r.expected(`"}"`))
		}
		block = append(block, r.stmt()...)
	}
	r.depth--
	return block
}

// stmt reads one instruction. No word is reserved, so ":=" decides first.
func (r *pgclReader) stmt() []*lang.Stmt {
	t := r.tok
	r.spend(t.pos, len(t.text))
	switch {
	case t.is("{"):
		return r.choice(t.pos, r.block())
	case t.is("?", "!"):
		r.query()
		return nil
	case r.atDeclaration():
		panic(lang.Errorf(t.pos, "the declaration %q must come before every statement", t.text))
	}
	switch r.name("a statement"); {
	case r.accept(":="):
		block := r.assignment(t)
		r.noteSlashes()
		return block
	case t.is("skip"):
		return orSkip(t.pos, nil)
	case t.is("abort"):
		r.notes.add(noteAbort, t.pos)
		return []*lang.Stmt{{Kind: lang.While, Pos: t.pos, Expr: r.node(lang.True, t.pos), Then: orSkip(t.pos, nil)}}
	case t.is("while"):
		return []*lang.Stmt{{Kind: lang.While, Pos: t.pos, Expr: r.guard(), Then: orSkip(t.pos, r.block())}}
	case t.is("if"):
		return r.conditional(t.pos)
	case t.is("tick"):
		return r.tick(t.pos)
	case t.is("loop"):
		return r.loop(t.pos)
	case t.is("observe"):
		fail(t.pos, `"observe" is not supported: the native language has no conditioning`)
	case t.is("query", "return"):
		panic(unsupported(t))
	case t.is("else"):
		fail(t.pos, `this "else" follows no "if"`)
	}
	panic(r.expected(`":="`))
}

func unsupported(t token) *lang.Error { return lang.Errorf(t.pos, "%.40q is not supported", t.text) }

// guard reads an expression in brackets. Pastry hands it to Python, for which "//" divides.
func (r *pgclReader) guard() *lang.Expr {
	start := r.tok
	r.lexer.divides = r.pastry && !r.guardComments
	r.expect("(")
	e := r.value()
	r.lexer.divides = false
	if r.guardComments && strings.Contains(r.since(start).text, "//") {
		r.notes.add(noteGuardComment, start.pos)
	}
	r.noteExactQuotients(e)
	r.expect(")")
	return e
}

// choice reads the "[p] {…}" that follows the block first.
func (r *pgclReader) choice(pos lang.Pos, first []*lang.Stmt) []*lang.Stmt {
	r.expect("[")
	if r.tok.is("]") {
		fail(r.last.pos, `the nondeterministic choice "[]" is not part of this dialect; the native language has "if * then"`)
	}
	p := r.value()
	r.expect("]")
	return []*lang.Stmt{{Kind: lang.IfProb, Pos: pos, Expr: p, Then: orSkip(pos, first), Else: r.block()}}
}

// conditional reads an if, and returns it with the next statement if it had to read that too.
func (r *pgclReader) conditional(pos lang.Pos) []*lang.Stmt {
	s := &lang.Stmt{Kind: lang.IfCond, Pos: pos, Expr: r.guard(), Then: orSkip(pos, r.block())}
	switch start := r.tok; {
	case start.is("else") && !r.lexer.peek().is(":="):
		if r.advance(); r.accept("if") {
			r.descend()
			chain := r.conditional(r.last.pos)
			r.depth--
			s.Else = chain[:1]
			return append([]*lang.Stmt{s}, chain[1:]...)
		}
		s.Else = r.block()
	case start.is("{"):
		// The word "else" is optional, but a block before "[" starts the next statement.
		second := r.block()
		if r.tok.is("[") {
			return append([]*lang.Stmt{s}, r.choice(start.pos, second)...)
		}
		s.Else = second
	}
	return []*lang.Stmt{s}
}

func (r *pgclReader) loop(pos lang.Pos) []*lang.Stmt {
	count := r.guard()
	if !r.natural(count) {
		fail(count.Pos, "the count of a loop must be a constant natural number")
	}
	before := r.size
	body := r.block()
	size := r.size - before
	if n, ok := r.facts[count].value.Int(); ok && n <= maxUnrolled/max(size, 1) {
		r.spend(pos, max(n-1, 0)*size)
		return slices.Repeat(body, n)
	}
	r.notes.add(noteCounted, pos, "loop")
	return r.repeat(pos, count, body)
}

// repeat runs body as many times as count says on entry.
func (r *pgclReader) repeat(pos lang.Pos, count *lang.Expr, body []*lang.Stmt) []*lang.Stmt {
	left := r.helper(pos, "left")
	body = append(body, assign(pos, left.Name, r.node(lang.Sub, pos, left, r.integer(pos, 1))))
	return []*lang.Stmt{
		assign(pos, left.Name, count),
		{Kind: lang.While, Pos: pos, Expr: r.node(lang.Gt, pos, left, r.integer(pos, 0)), Then: body},
	}
}

// helper returns a new variable.
func (r *pgclReader) helper(pos lang.Pos, role string) *lang.Expr {
	r.helpers++
	return r.variable(pos, helper+role+strconv.Itoa(r.helpers), false)
}

// query reads a question about the final distribution, which changes no state.
func (r *pgclReader) query() {
	t := r.advance()
	t.text += r.name("the name of a query").text
	if !t.is("?Ex", "?Pr", "?Opt", "!Plot", "!Print") {
		panic(unsupported(t))
	}
	r.notes.add(noteQuery, t.pos, t.text)
	if t.is("!Print") {
		return
	}
	r.notes.muted = true
	defer func() { r.notes.muted = false }()
	r.expect("[")
	for more := true; more; more = r.accept(",") {
		if !r.accept("MIN", "MAX", "∞") {
			r.value()
		}
	}
	r.expect("]")
}
