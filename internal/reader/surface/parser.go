package surface

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/surely/surely/internal/kernel/lang"
)

// parser is a window of three tokens on a text.
type parser struct {
	lexer           lexer
	last, tok, peek token

	depth int
	words int        // the size of the large numbers read so far
	loops []*stmt    // around the statement at hand, outermost first
	proc  *procedure // that is being read, or nil
}

func newParser(text string) *parser {
	start := lang.Pos{Line: 1, Col: 1}
	if len(text) > lang.MaxSource {
		failLimit(start, "the text is longer than %d bytes", lang.MaxSource)
	}
	p := &parser{lexer: lexer{text, start}}
	p.advance()
	p.advance()
	return p
}

func (p *parser) advance() token {
	p.last, p.tok, p.peek = p.tok, p.peek, p.lexer.next()
	return p.last
}

func (t token) is(marks ...string) bool { return t.class == mark && slices.Contains(marks, t.text) }

func (t token) isWord(words ...string) bool {
	return t.class == word && slices.Contains(words, t.text)
}

// assigns reports whether t makes the name before it the target of an assignment.
func (t token) assigns() bool { return t.is(":=", "~", "+=", "-=", "*=", "/=", ",") }

// touches reports whether next follows t without a space.
func (t token) touches(next token) bool { return t.end == next.pos }

func (p *parser) at(marks ...string) bool { return p.tok.is(marks...) }

// atKeyword reports whether one of words is at hand, and is not a variable that is being assigned.
func (p *parser) atKeyword(words ...string) bool {
	return p.tok.isWord(words...) && !p.peek.assigns() && !p.peek.is("=")
}

func (p *parser) accept(mark string) bool {
	found := p.at(mark)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(mark string) {
	if !p.accept(mark) {
		p.expected(`"` + mark + `"`)
	}
}

func (p *parser) name(what string) token {
	if p.tok.class == mark && lang.IsKeyword(p.tok.text) && p.peek.is(":=", ";", ",", ")") {
		p.expectedWith(what, "the word is reserved")
	}
	if p.tok.class != word {
		p.expected(what)
	}
	return p.advance()
}

// expected gives up at the token at hand, with our spelling if it shows a habit from elsewhere.
func (p *parser) expected(what string) { p.expectedWith(what, p.advice()) }

func (p *parser) expectedWith(what, advice string) {
	cause := fmt.Sprintf("expected %s, found %.40q", what, p.tok.text)
	switch r, size := utf8.DecodeRuneInString(p.tok.text); {
	case p.tok.class == endOfText:
		cause = "expected " + what + ", but the text ends"
	case p.tok.class == foreign && size == len(p.tok.text):
		cause = fmt.Sprintf("unexpected character %q", r)
	case p.tok.class == foreign:
		cause = fmt.Sprintf("unexpected %q", p.tok.text)
	}
	if advice != "" {
		cause += "; " + advice
	}
	fail(p.tok.pos, "%s", cause)
}

// descend counts one level of nesting, which the caller takes back.
func (p *parser) descend() {
	p.depth++
	if p.depth > maxNesting {
		tooDeep(p.tok.pos)
	}
}
