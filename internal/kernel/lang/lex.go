package lang

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type class int

const (
	end class = iota
	symbol
	name
	number
)

type token struct {
	class class
	text  string
	pos   Pos
}

var keywords = strings.Fields(`real int assume skip if then else fi while invariant do od
	prob demon angel and or not true false mod floor sqrt abs min max`)

// IsKeyword reports whether word is reserved, and so cannot name a variable.
func IsKeyword(word string) bool { return slices.Contains(keywords, word) }

// typeset maps the symbols that come with text pasted from a paper.
var typeset = map[rune]string{
	'≤': "<=", '⩽': "<=", '≥': ">=", '⩾': ">=", '≠': "!=",
	'−': "-", '·': "*", '×': "*", '∼': "~", '≔': ":=",
	'∧': "and", '∨': "or", '¬': "not",
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
)

// lexer hands out the tokens of a text one at a time.
type lexer struct {
	rest string
	pos  Pos
}

func (l *lexer) take(class class, size int) token {
	t := token{class, l.rest[:size], l.pos}
	l.rest = l.rest[size:]
	l.pos.Col += utf8.RuneCountInString(t.text)
	return t
}

// span returns the end of the run of characters from set that starts at byte from.
func (l *lexer) span(from int, set string) int {
	for from < len(l.rest) && strings.IndexByte(set, l.rest[from]) >= 0 {
		from++
	}
	return from
}

func (l *lexer) next() token {
	comment := false
	for l.rest != "" {
		r, size := utf8.DecodeRuneInString(l.rest)
		comment = r == '#' || comment && r != '\n'
		switch {
		case Deceptive(r):
			panic(Errorf(l.pos, "the control character %U is not allowed", r))
		case r == '\n':
			l.rest = l.rest[1:]
			l.pos = Pos{l.pos.Line + 1, 1}
		case comment || unicode.IsSpace(r):
			l.take(end, size)
		default:
			return l.token(r, size)
		}
	}
	return token{end, "", l.pos}
}

func (l *lexer) token(r rune, size int) token {
	switch {
	case strings.ContainsRune(letters, r):
		t := l.take(name, l.span(0, letters+digits))
		if len(t.text) > MaxName {
			panic(Errorf(t.pos, "over the limit: a name has more than %d characters", MaxName))
		}
		if IsKeyword(t.text) {
			t.class = symbol
		}
		return t
	case strings.ContainsRune(digits, r), r == '.' && l.span(1, digits) > 1:
		size = l.span(0, digits+".")
		exponent := l.span(size+1, "+-")
		hasExponent := l.span(size, "eE") == size+1 && l.span(exponent, digits) > exponent
		if hasExponent {
			size = l.span(exponent, digits)
		}
		return l.take(number, size)
	case len(l.rest) > 1 && l.rest[1] == '=' && strings.ContainsRune(":<>!", r):
		return l.take(symbol, 2)
	case strings.ContainsRune("+-*/^()[],;:~<>=", r):
		return l.take(symbol, 1)
	case typeset[r] != "":
		return token{symbol, typeset[r], l.take(symbol, size).pos}
	case r == utf8.RuneError:
		panic(mistake(l.pos, "this is not UTF-8 or UTF-16 text; save the file as UTF-8"))
	}
	panic(Errorf(l.pos, "unexpected character %q", r))
}
