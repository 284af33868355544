package lang

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
)

// Limits on a text.
const (
	MaxSource = 1 << 20 // bytes of a program or an expression
	MaxDepth  = 1000    // levels of brackets, operators and statements inside each other
	MaxName   = 200     // characters of a name
)

// Error is a mistake in a text.
type Error struct {
	File  string
	Pos   Pos
	Cause string
	Line  string // the offending line, if known
}

// Errorf returns an error at pos. [Error.In] adds the file.
func Errorf[T any](pos Pos, format string, arg T) *Error {
	return &Error{Pos: pos, Cause: fmt.Sprintf(format, arg)}
}

func mistake(pos Pos, cause string) *Error { return &Error{Pos: pos, Cause: cause} }

// In returns e with the name of its file, and its line taken from source.
func (e *Error) In(file, source string) *Error {
	located := &Error{File: file, Pos: e.Pos, Cause: e.Cause}
	if lines := strings.Split(source, "\n"); e.Pos.Line >= 1 && e.Pos.Line <= len(lines) {
		located.Line = lines[e.Pos.Line-1]
	}
	return located
}

// excerptRadius is how many characters of a long line are shown on each side of the caret.
const excerptRadius = 60

// Error gives "file:line:col: cause", then the line and a caret.
func (e *Error) Error() string {
	head := fmt.Sprintf("%d:%d: %s", e.Pos.Line, e.Pos.Col, e.Cause)
	if e.File != "" {
		head = e.File + ":" + head
	}
	line := []rune(Printable(e.Line))
	if len(line) == 0 {
		return Printable(head)
	}
	col := min(max(e.Pos.Col-1, 0), len(line))
	from, to := max(col-excerptRadius, 0), min(col+excerptRadius, len(line))
	caret := strings.Repeat(" ", col-from) + "^"
	return Printable(head) + "\n  " + string(line[from:to]) + "\n  " + caret
}

// Printable replaces each character that a terminal would act on, or hide, with one that it shows.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Decode returns the text of a file in UTF-8 or UTF-16, with or without a byte-order mark, with
// "\n" for every line ending.
func Decode(data []byte) string {
	var order binary.ByteOrder
	switch {
	case len(data) < 2 || len(data)%2 == 1:
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		order = binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		order = binary.BigEndian
	}
	text := string(data)
	if order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	text = strings.ReplaceAll(strings.TrimLeft(text, "\ufeff"), "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n")
}

// Deceptive reports whether r could make a text look different from what is parsed: a control
// character, a line ending that only some editors honour, or a change of writing direction.
func Deceptive(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return r != '\n' && r != '\t' && unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}
