package dialect

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/surely/surely/internal/kernel/lang"
)

type class int

const (
	end class = iota
	newline
	word
	number
	symbol
	hint  // Pastry's /*@ … @*/
	label // the 1 of KoAT's 1:UNIFORM(0, 2)
	stray // a character that no dialect uses
)

type token struct {
	class  class
	text   string
	pos    lang.Pos
	left   int    // the bytes from its start to the end of the text
	spaced bool   // whether anything separates it from the token before
	indent string // the white space that starts its line
}

// is reports whether t is spelt as one of texts.
func (t token) is(texts ...string) bool { return slices.Contains(texts, t.text) }

// typeset maps the symbols that come with text pasted from a paper.
var typeset = map[rune]string{
	'≤': "<=", '≥': ">=", '≠': "!=", '−': "-", '⩽': "<=", '⩾': ">=", '·': "*", '×': "*", '∼': "~",
	'∧': "&", '∨': "||", '¬': "¬", '≔': ":=", '∞': "∞",
}

var pairs = []string{":=", "<=", ">=", "!=", "==", "**", "||", "&&"}

// lexer hands out the tokens of a text one at a time. It never fails, so that it can also serve
// to recognise a broken text; language is then "".
type lexer struct {
	language string
	rest     string
	pos      lang.Pos
	indent   string
	midLine  bool     // whether this line has had a token
	divides  bool     // whether "//" is an operator here, and starts no comment
	hint     lang.Pos // of the first hint that was passed over
}

func newLexer(text, language string) lexer {
	l := lexer{language: language, rest: text, pos: lang.Pos{Line: 1, Col: 1}}
	l.indent = l.rest[:l.span(0, isBlank)]
	return l
}

func isBlank(r rune) bool  { return r != '\n' && unicode.IsSpace(r) }
func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) }

// span returns the end of the run of characters that starts at byte from and satisfies in.
func (l *lexer) span(from int, in func(rune) bool) int {
	return len(l.rest) - len(strings.TrimLeftFunc(l.rest[min(from, len(l.rest)):], in))
}

func (l *lexer) take(class class, size int) token {
	t := token{class: class, text: l.rest[:size], pos: l.pos, left: len(l.rest), indent: l.indent}
	l.rest = l.rest[size:]
	for _, r := range t.text {
		if l.pos.Col++; r == '\n' {
			l.pos = lang.Pos{Line: l.pos.Line + 1, Col: 1}
		}
	}
	return t
}

func (l *lexer) peek() token {
	ahead := *l
	return ahead.next()
}

// next returns a newline only for Amber. For pGCL a semicolon is white space, as in its grammar.
func (l *lexer) next() token {
	pgcl := l.language == pastry || l.language == probably
	for spaced := false; l.rest != ""; spaced = true {
		r, size := utf8.DecodeRuneInString(l.rest)
		switch {
		case r == '\n' && l.midLine && l.language == amber:
			l.midLine = false
			return token{class: newline, pos: l.pos, left: len(l.rest)}
		case r == '\n':
			l.take(end, 1)
			l.indent = l.rest[:l.span(0, isBlank)]
		case r == '#', l.language != amber && !l.divides && strings.HasPrefix(l.rest, "//"):
			l.take(end, l.span(0, func(r rune) bool { return r != '\n' }))
		case isBlank(r), r == ';' && pgcl:
			l.take(end, size)
		default:
			t := l.token(r, size)
			if t.class != hint || l.language != pastry || !strings.HasSuffix(t.text[3:], "@*/") {
				t.spaced, l.midLine = spaced, true
				return t
			}
			l.hint = cmp.Or(l.hint, t.pos)
		}
	}
	return token{class: end, pos: l.pos}
}

func (l *lexer) token(r rune, size int) token {
	if l.language == koatAny {
		if t, ok := l.koatToken(); ok {
			return t
		}
	}
	switch {
	case isLetter(r):
		return l.take(word, l.span(0, func(r rune) bool { return isLetter(r) || isDigit(r) }))
	case isDigit(r), r == '.' && l.span(1, isDigit) > 1:
		return l.take(number, len(numberToken.FindString(l.rest)))
	case strings.HasPrefix(l.rest, "/*@"):
		_, after, _ := strings.Cut(l.rest[3:], "@*/")
		return l.take(hint, len(l.rest)-len(after))
	case strings.HasPrefix(l.rest, `\infty`):
		return respell(l.take(symbol, len(`\infty`)), "∞")
	case len(l.rest) > 1 && slices.Contains(pairs, l.rest[:2]), l.divides && strings.HasPrefix(l.rest, "//"):
		return l.take(symbol, 2)
	case strings.ContainsRune("+-*/%^()[]{},;:~<>=@&|?!", r):
		return l.take(symbol, 1)
	case typeset[r] != "":
		return respell(l.take(symbol, size), typeset[r])
	}
	return l.take(stray, size)
}

// koatToken takes a token that only KoAT has, if one is next.
func (l *lexer) koatToken() (token, bool) {
	for _, spelling := range []string{"->", ":|:", ":+:"} {
		if strings.HasPrefix(l.rest, spelling) {
			return l.take(symbol, len(spelling)), true
		}
	}
	if strings.HasPrefix(l.rest, `/\`) {
		return respell(l.take(symbol, 2), "&&"), true
	}
	if digits := l.span(0, isDigit); digits > 0 {
		after, colon := strings.CutPrefix(strings.TrimLeft(l.rest[digits:], " \t"), ":")
		after = strings.TrimLeft(after, " \t")
		if colon && koatDists[after[:koatName(after)]] != "" {
			return l.take(label, digits), true
		}
	}
	if size := koatName(l.rest); size > 0 {
		return l.take(word, size), true
	}
	return token{}, false
}

// koatName returns the length of the name that starts text. It may hold ".", "'" and "!".
func koatName(text string) int {
	for i, r := range text {
		bang := r == '!' && !strings.HasPrefix(text[i:], "!=")
		if !isLetter(r) && !bang && (i == 0 || !isDigit(r) && r != '.' && r != '\'') {
			return i
		}
	}
	return len(text)
}

func respell(t token, text string) token {
	t.text = text
	return t
}
