package dialect

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/surely/surely/internal/kernel/lang"
)

// Binding strengths, from loose to tight.
const (
	levelOr = iota + 1
	levelAnd
	levelNot
	levelCompare
	levelAdd
	levelWeight
	levelMul
	levelNeg
	levelPow
)

type operator struct {
	op    lang.Op
	level int
}

// common holds the infix operators of every dialect.
var common = map[string]operator{
	"||": {lang.Or, levelOr}, "&": {lang.And, levelAnd}, "&&": {lang.And, levelAnd},
	"<": {lang.Lt, levelCompare}, "<=": {lang.Le, levelCompare}, "==": {lang.Eq, levelCompare},
	">": {lang.Gt, levelCompare}, ">=": {lang.Ge, levelCompare}, "!=": {lang.Ne, levelCompare},
	"+": {lang.Add, levelAdd}, "-": {lang.Sub, levelAdd}, "*": {lang.Mul, levelMul}, "/": {lang.Div, levelMul},
}

// grammar is the part of an expression that differs between dialects.
type grammar interface {
	// infix returns the operator at hand, if it is one that the dialect adds to the common ones.
	infix() (operator, bool)
	// combine gives the meaning of a op b, which is spelt as source.
	combine(op lang.Op, pos lang.Pos, a, b *lang.Expr, source excerpt) *lang.Expr
	// operand reads an operand that is not a number, a negation or in round brackets.
	operand() *lang.Expr
}

// place is a point in the text, to which a reader can return.
type place struct {
	lexer lexer
	tok   token
	last  token
}

// parser holds what the readers share: the tokens, and expressions read by binding strength.
type parser struct {
	builder
	place
	grammar grammar
	text    string
	depth   int
}

func newParser(text, language string, g grammar, said *notes) *parser {
	start := lang.Pos{Line: 1, Col: 1}
	if len(text) > lang.MaxSource {
		panic(lang.Errorf(start, "over the limit: the text is longer than %d bytes", lang.MaxSource))
	}
	p := &parser{builder: newBuilder(said), grammar: g, text: text}
	p.lexer = newLexer(text, language)
	if at := strings.IndexFunc(text, lang.Deceptive); at >= 0 {
		p.lexer.take(end, at)
		r, _ := utf8.DecodeRuneInString(text[at:])
		panic(lang.Errorf(p.lexer.pos, "the control character %U is not allowed", r))
	}
	if p.advance(); p.tok.class == end {
		fail(p.tok.pos, "the program is empty")
	}
	return p
}

func (p *parser) advance() token {
	p.last, p.tok = p.tok, p.lexer.next()
	switch r, _ := utf8.DecodeRuneInString(p.tok.text); {
	case p.tok.class == hint && p.lexer.language == pastry:
		fail(p.tok.pos, `this hint is never closed by "@*/"`)
	case p.tok.class == stray && r == utf8.RuneError:
		fail(p.tok.pos, "this is not UTF-8 or UTF-16 text; save the file as UTF-8")
	case p.tok.class == stray:
		panic(lang.Errorf(p.tok.pos, "unexpected character %q", r))
	}
	return p.last
}

func (p *parser) accept(texts ...string) bool {
	found := p.tok.is(texts...)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expected(what string) *lang.Error {
	found := fmt.Sprintf("found %.40q", p.tok.text)
	switch p.tok.class {
	case end:
		found = "but the text ends"
	case newline:
		found = "but the line ends"
	}
	return &lang.Error{Pos: p.tok.pos, Cause: "expected " + what + ", " + found}
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		panic(p.expected(`"` + text + `"`))
	}
}

func (p *parser) name(what string) token {
	if p.tok.class != word || p.tok.is("true", "false", "not") {
		panic(p.expected(what))
	}
	return p.advance()
}

// since returns the source from start up to the token at hand.
func (p *parser) since(start token) excerpt {
	return excerpt{p.text[len(p.text)-start.left : len(p.text)-p.tok.left], p.lexer.language}
}

// descend counts one level of nesting, which the caller takes back.
func (p *parser) descend() {
	if p.depth++; p.depth > 2*lang.MaxDepth {
		panic(tooDeep(p.tok.pos))
	}
}

// expr reads operands joined by operators that bind tighter than level.
func (p *parser) expr(level int) *lang.Expr {
	p.descend()
	start := p.tok
	e := p.primary()
	for {
		next, ok := common[p.tok.text]
		spelt := ok
		if !ok {
			next, ok = p.grammar.infix()
			spelt = next.op != lang.Mul // Amber's 2x has no token for the product
		}
		if !ok || next.level <= level {
			p.depth--
			return e
		}
		pos := p.tok.pos
		if spelt {
			p.advance()
		}
		if next.op == lang.Pow {
			next.level-- // a^b^c is a^(b^c)
		}
		right := p.expr(next.level)
		e = p.grammar.combine(next.op, pos, e, right, p.since(start))
		if !spelt {
			p.notes.add(noteProduct, pos, p.since(start), e)
		}
	}
}

func (p *parser) primary() *lang.Expr {
	t := p.tok
	switch {
	case t.class == number:
		value := p.numeral(t)
		p.advance()
		return p.literal(t.pos, value)
	case p.accept("("):
		e := p.expr(0)
		p.expect(")")
		return e
	case p.accept("not", "¬"):
		return p.node(lang.Not, t.pos, p.expr(levelNot))
	case p.accept("true"):
		return p.node(lang.True, t.pos)
	case p.accept("false"):
		return p.node(lang.False, t.pos)
	}
	return p.grammar.operand()
}

// pythonOperand reads a sign with its operand, True or False, and otherwise returns nil.
func (p *parser) pythonOperand() *lang.Expr {
	switch pos := p.tok.pos; {
	case p.accept("-"):
		return p.node(lang.Neg, pos, p.expr(levelNeg))
	case p.accept("+"):
		return p.expr(levelNeg)
	case p.accept("True"):
		return p.node(lang.True, pos)
	case p.accept("False"):
		return p.node(lang.False, pos)
	}
	return nil
}

// arguments reads the bracketed parameters of the function or distribution called name.
func (p *parser) arguments(name token, count int) (args []*lang.Expr) {
	p.expect("(")
	for more := true; more; more = p.accept(",") {
		args = append(args, p.expr(0))
	}
	p.expect(")")
	checkArity(name, count, args)
	return args
}

func checkArity(name token, count int, args []*lang.Expr) {
	if count != anyArity && len(args) != count {
		fail(name.pos, fmt.Sprintf("%s takes %d parameter(s), not %d", name.text, count, len(args)))
	}
}
