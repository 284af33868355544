package surface

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/surely/surely/internal/kernel/lang"
)

type class int

const (
	endOfText class = iota
	mark            // punctuation, an operator or a reserved word
	word            // a name, which may be a keyword where it stands
	number
	foreign // characters that the language does not have
)

type token struct {
	class class
	text  string // in its plain spelling
	pos   lang.Pos
	end   lang.Pos // just after it
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
	singles = "+-*/^()[],;:~<>="
)

// Longer spellings come first. None of the foreign ones occurs in a valid text: "--" and "<-" do,
// as in x--1, so the parser recognises those.
var (
	foreignMarks = []string{"===", "!==", "**", "//", "/*", "<>", "=<", "=>", "~=", "<<", ">>",
		"->", "%=", "^=", ".."}
	longMarks = []string{":=", "<=", ">=", "!=", "+=", "-=", "*=", "/=", "==", "&&", "||"}
)

// synonyms gives the plain spelling of habits from programming, and of symbols pasted from a paper.
var synonyms = map[string]string{
	"&&": "and", "||": "or", "!": "not", "%": "mod",
	"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "−": "-", "·": "*", "×": "*", "∼": "~",
	"∧": "and", "∨": "or", "¬": "not", "≔": ":=", "−=": "-=",
}

// lexer hands out the tokens of a text one at a time.
type lexer struct {
	rest string
	pos  lang.Pos
}

func (l *lexer) take(class class, size int) token {
	t := token{class: class, text: l.rest[:size], pos: l.pos}
	l.rest = l.rest[size:]
	l.pos.Col += utf8.RuneCountInString(t.text)
	t.end = l.pos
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
	inComment := false
	for l.rest != "" {
		r, size := utf8.DecodeRuneInString(l.rest)
		inComment = r == '#' || inComment && r != '\n'
		switch {
		case lang.Deceptive(r):
			fail(l.pos, "the control character %U is not allowed", r)
		case r == '\n':
			l.rest = l.rest[1:]
			l.pos = lang.Pos{Line: l.pos.Line + 1, Col: 1}
		case inComment || unicode.IsSpace(r):
			l.take(endOfText, size)
		case r == utf8.RuneError:
			fail(l.pos, "this is not UTF-8 or UTF-16 text; save the file as UTF-8")
		case strings.ContainsRune(letters, r):
			return l.word()
		case strings.ContainsRune(digits, r), r == '.' && l.span(1, digits) > 1:
			return l.number()
		default:
			return l.mark(size)
		}
	}
	return l.take(endOfText, 0)
}

func (l *lexer) word() token {
	t := l.take(word, l.span(0, letters+digits))
	if len(t.text) > lang.MaxName {
		failLimit(t.pos, "a name has more than %d characters", lang.MaxName)
	}
	if lang.IsKeyword(t.text) {
		t.class = mark
	}
	return t
}

func (l *lexer) number() token {
	size := l.span(0, digits+".")
	if dots := strings.Index(l.rest[:size], ".."); dots > 0 {
		return l.take(number, dots)
	}
	afterSign := l.span(size+1, "+-")
	hasExponent := l.span(size, "eE") == size+1 && l.span(afterSign, digits) > afterSign
	if hasExponent {
		size = l.span(afterSign, digits)
	}
	return l.take(number, size)
}

// mark reads punctuation whose first character has the given size.
func (l *lexer) mark(size int) token {
	for _, text := range foreignMarks {
		if strings.HasPrefix(l.rest, text) {
			return l.take(foreign, len(text))
		}
	}
	known := strings.Contains(singles, l.rest[:size])
	for _, text := range longMarks {
		if strings.HasPrefix(l.rest, text) {
			size, known = len(text), true
		}
	}
	if strings.HasPrefix(l.rest, "−=") {
		size = len("−=")
	}
	t := l.take(mark, size)
	if plain, ok := synonyms[t.text]; ok {
		t.text = plain
	} else if !known {
		t.class = foreign
	}
	return t
}
