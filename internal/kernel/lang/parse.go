package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Parse reads and validates a program from decoded text. Its error is an [*Error].
func Parse(file, source string) (prog *Program, err error) {
	defer catch(&err, file, source)
	p := newParser(source)
	if p.tok.class == end {
		p.fail("the program is empty")
	}
	prog = p.header()
	prog.Body = p.block()
	if p.tok.class != end {
		p.expected(`";" or the end of the program`)
	}
	validate(prog)
	return prog, nil
}

// ParseExpr reads a numeric expression, or a condition if cond is set. Its error is an [*Error].
func ParseExpr(source string, cond bool) (e *Expr, err error) {
	defer catch(&err, "", source)
	p := newParser(source)
	e = p.expr(0)
	if p.tok.class != end {
		p.expected("an operator or the end of the expression")
	}
	checkExpr(e, cond, 0)
	return e, nil
}

// Names returns the names in source, up to the first character that is not allowed.
func Names(source string) (names []string) {
	defer catch(new(error), "", "")
	for p := newParser(source); p.tok.class != end; {
		if t := p.advance(); t.class == name {
			names = append(names, t.text)
		}
	}
	return names
}

// catch turns the panic by which the parser gives up into an error.
func catch(err *error, file, source string) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r.In(file, source)
	default:
		panic(r)
	}
}

type parser struct {
	lexer
	tok   token
	depth int
	words int // the size of the large numbers read so far
}

func newParser(source string) *parser {
	if len(source) > MaxSource {
		panic(Errorf(Pos{1, 1}, "over the limit: the text is longer than %d bytes", MaxSource))
	}
	p := &parser{lexer: lexer{source, Pos{1, 1}}}
	p.advance()
	return p
}

func (p *parser) advance() token {
	t := p.tok
	p.tok = p.next()
	return t
}

func (p *parser) at(text string) bool { return p.tok.class == symbol && p.tok.text == text }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) fail(cause string) { panic(mistake(p.tok.pos, cause)) }

func (p *parser) expected(what string) {
	if p.tok.class == end {
		p.fail("expected " + what + ", but the text ends")
	}
	p.fail(fmt.Sprintf("expected %s, found %.40q", what, p.tok.text))
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(`"` + text + `"`)
	}
}

func (p *parser) name(what string) string {
	if p.tok.class != name {
		p.expected(what)
	}
	return p.advance().text
}

// descend counts one level of nesting, which the caller takes back.
func (p *parser) descend() {
	p.depth++
	if p.depth > 2*MaxDepth {
		panic(tooDeep(p.tok.pos))
	}
}

func (p *parser) header() *Program {
	prog := &Program{}
	declared := map[string]bool{}
	for p.at("real") || p.at("int") || p.at("assume") {
		t := p.advance()
		switch {
		case t.text != "assume":
			p.declare(prog, t.text == "real", declared)
		case prog.Assume == nil:
			prog.Assume = p.expr(0)
		default:
			prog.Assume = &Expr{Op: And, Pos: t.pos, Args: []*Expr{prog.Assume, p.expr(0)}}
		}
		p.expect(";")
	}
	return prog
}

// declare reads the list of variables after "real" or "int".
func (p *parser) declare(prog *Program, isReal bool, declared map[string]bool) {
	for more := true; more; more = p.accept(",") {
		pos := p.tok.pos
		v := p.name("a variable")
		if declared[v] {
			panic(Errorf(pos, "%s is declared twice", v))
		}
		declared[v] = true
		if isReal {
			prog.Reals = append(prog.Reals, v)
		}
	}
}

func (p *parser) block() []*Stmt {
	p.descend()
	block := []*Stmt{p.stmt()}
	for p.accept(";") && p.tok.class != end && !p.at("od") && !p.at("fi") && !p.at("else") {
		block = append(block, p.stmt())
	}
	if p.tok.class == name || p.at("if") || p.at("while") || p.at("skip") {
		p.expected(`";" between statements`)
	}
	p.depth--
	return block
}

func (p *parser) stmt() *Stmt {
	s := &Stmt{Pos: p.tok.pos}
	switch {
	case p.accept("skip"):
	case p.accept("if"):
		p.choice(s)
		p.expect("then")
		s.Then = p.block()
		if p.accept("else") {
			s.Else = p.block()
		}
		p.expect("fi")
	case p.accept("while"):
		s.Kind, s.Expr = While, p.expr(0)
		if p.accept("invariant") {
			s.Hint = p.expr(0)
		}
		p.expect("do")
		s.Then = p.block()
		p.expect("od")
	case p.accept("assume"):
		s.Kind, s.Expr = Assume, p.expr(0)
	case p.at("real") || p.at("int"):
		p.fail(`"` + p.tok.text + `" must come before every statement`)
	default:
		s.Var = p.name("a statement")
		switch {
		case s.Var == "tick" && p.accept("("): // the word is not reserved
			s.Kind, s.Var, s.Expr = Tick, "", p.expr(0)
			p.expect(")")
		case p.accept("~"):
			p.draw(s)
		case !p.accept(":="):
			p.expected(`":=" or "~"`)
		case p.accept("*"):
			s.Kind = Havoc
		default:
			s.Kind, s.Expr = Assign, p.expr(0)
		}
	}
	return s
}

func (p *parser) choice(s *Stmt) {
	switch {
	case p.accept("*") || p.accept("demon"):
		s.Kind = IfDemon
	case p.accept("angel"):
		s.Kind = IfAngel
	case p.accept("prob"):
		p.expect("(")
		s.Kind, s.Expr = IfProb, p.expr(0)
		p.expect(")")
	default:
		s.Kind, s.Expr = IfCond, p.expr(0)
	}
}

func (p *parser) draw(s *Stmt) {
	if _, known := Dists[p.tok.text]; !known && p.tok.class == name {
		p.fail(fmt.Sprintf("unknown distribution %.40q; the known ones are %s",
			p.tok.text, strings.Join(slices.Sorted(maps.Keys(Dists)), ", ")))
	}
	s.Kind, s.Dist = Draw, p.name("a distribution")
	p.expect("(")
	for more := true; more; more = p.accept(",") {
		s.Args = append(s.Args, p.expr(0))
		if s.Dist == "discrete" {
			p.expect(":")
			s.Args = append(s.Args, p.expr(0))
		}
	}
	p.expect(")")
}
