package smt

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/surely/surely/rational"
)

// Limits on one reply, far above what a model needs.
const (
	maxDepth = 16
	maxReply = 1 << 24 // bytes, counting each expression as at least minCost
	minCost  = 8
)

// sexp is an atom, or a list if atom is empty.
type sexp struct {
	atom string
	list []sexp
}

func (e sexp) String() string {
	if e.atom != "" {
		return e.atom
	}
	parts := make([]string, len(e.list))
	for i, part := range e.list {
		parts[i] = part.String()
	}
	return "(" + strings.Join(parts, " ") + ")"
}

var (
	errMalformed = errors.New("its reply is not SMT-LIB: a bracket closes that was never opened")
	errTooDeep   = fmt.Errorf("its reply is nested more than %d levels deep", maxDepth)
	errTooLong   = fmt.Errorf("its reply is too long: over %d bytes", maxReply)
)

type replyReader struct {
	in   *bufio.Reader
	left int
}

// readReply reads the next S-expression that answers a question. It passes over the responses
// that SMT-LIB allows to the commands before it: success, and unsupported for an option.
func readReply(in *bufio.Reader) (sexp, error) {
	r := replyReader{in, maxReply}
	for {
		first, err := r.skipSpace()
		if err != nil {
			return sexp{}, err
		}
		reply, err := r.expression(first, 0)
		if err != nil || reply.atom != "success" && reply.atom != "unsupported" {
			return reply, err
		}
	}
}

func (r *replyReader) next() (byte, error) {
	if r.left--; r.left < 0 {
		return 0, errTooLong
	}
	return r.in.ReadByte()
}

func isSpace(b byte) bool { return b == ' ' || b == '\n' || b == '\r' || b == '\t' }

// skipSpace returns the next byte that is neither white space nor part of a comment.
func (r *replyReader) skipSpace() (byte, error) {
	inComment := false
	for {
		b, err := r.next()
		switch {
		case err != nil:
			return 0, err
		case inComment:
			inComment = b != '\n' && b != '\r'
		case b == ';':
			inComment = true
		case !isSpace(b):
			return b, nil
		}
	}
}

func (r *replyReader) expression(first byte, depth int) (e sexp, err error) {
	r.left -= minCost
	switch {
	case depth > maxDepth:
		return e, errTooDeep
	case first == ')':
		return e, errMalformed
	case first == '|':
		return r.quotedSymbol()
	case first == '"':
		return r.stringLiteral()
	case first != '(':
		return r.word(first)
	}
	for {
		b, err := r.skipSpace()
		if err != nil || b == ')' {
			return e, err
		}
		part, err := r.expression(b, depth+1)
		if err != nil {
			return e, err
		}
		e.list = append(e.list, part)
	}
}

// word reads a symbol, a keyword or a number.
func (r *replyReader) word(first byte) (sexp, error) {
	text := append(make([]byte, 0, 32), first)
	for {
		b, err := r.next()
		switch {
		case errors.Is(err, io.EOF):
			return sexp{atom: string(text)}, nil
		case err != nil:
			return sexp{}, err
		case isSpace(b) || strings.IndexByte(`();|"`, b) >= 0:
			return sexp{atom: string(text)}, r.in.UnreadByte()
		}
		text = append(text, b)
	}
}

// until returns the bytes before the next end, which it consumes.
func (r *replyReader) until(end byte) (string, error) {
	var text []byte
	for {
		b, err := r.next()
		if err != nil || b == end {
			return string(text), err
		}
		text = append(text, b)
	}
}

// plainSymbol matches the symbols that mean the same without bars, and cannot pass for numbers.
var plainSymbol = regexp.MustCompile(`^([A-Za-z_]\w*|[-/])$`)

// quotedSymbol reads what follows an opening bar. |v0| is the symbol v0.
func (r *replyReader) quotedSymbol() (sexp, error) {
	name, err := r.until('|')
	if !plainSymbol.MatchString(name) {
		name = "|" + name + "|"
	}
	return sexp{atom: name}, err
}

// stringLiteral reads what follows an opening quotation mark. Inside, two of those stand for one.
func (r *replyReader) stringLiteral() (sexp, error) {
	var text strings.Builder
	for {
		part, err := r.until('"')
		if err != nil {
			return sexp{}, err
		}
		text.WriteString(`"` + part + `"`)
		if ahead, _ := r.in.Peek(1); string(ahead) != `"` { // the next read meets any error again
			return sexp{atom: text.String()}, nil
		}
		if _, err := r.next(); err != nil {
			return sexp{}, err
		}
	}
}

// unexpected describes a reply, quoted so that it cannot disturb a terminal.
func unexpected(e sexp) error { return fmt.Errorf("unexpected reply %.200q", e.String()) }

// number reads a numeral, a decimal, or a conversion, negation or quotient of numbers.
func (e sexp) number() (rational.Q, error) {
	switch {
	case e.atom != "":
		q, err := rational.Parse(e.atom)
		if _, tooLarge := errors.AsType[*rational.LimitError](err); err == nil || tooLarge {
			return q, err
		}
	case len(e.list) == 2 && e.list[0].atom == "to_real":
		return e.list[1].number()
	case len(e.list) == 2 && e.list[0].atom == "-":
		q, err := e.list[1].number()
		return q.Neg(), err
	case len(e.list) == 3 && e.list[0].atom == "/":
		num, numErr := e.list[1].number()
		den, denErr := e.list[2].number()
		if numErr != nil {
			return num, numErr
		} else if denErr != nil {
			return den, denErr
		} else if den.Sign() != 0 {
			return num.Div(den), nil
		}
	}
	return rational.Q{}, unexpected(e)
}

// model reads the reply to get-value, and verifies that it satisfies q.
func (e sexp) model(q Query) (model []rational.Q, err error) {
	defer rational.Catch(&err)
	if len(e.list) != q.Vars {
		return nil, unexpected(e)
	}
	model = make([]rational.Q, q.Vars)
	values := make(map[string]sexp, q.Vars)
	for _, pair := range e.list {
		if len(pair.list) == 2 {
			values[pair.list[0].atom] = pair.list[1]
		}
	}
	for v := range model {
		value, given := values["v"+strconv.Itoa(v)]
		if !given {
			return nil, unexpected(e)
		}
		if model[v], err = value.number(); err != nil {
			return nil, err
		}
	}
	for i, c := range q.Constraints {
		sum := c.Const
		for _, t := range c.Terms {
			if model[t.Var].Sign() != 0 {
				sum = sum.Add(t.Coeff.Mul(model[t.Var]))
			}
		}
		if sign := sum.Sign(); sign < 0 || sign == 0 && c.Rel == GT || sign > 0 && c.Rel == EQ {
			return nil, fmt.Errorf("its model violates constraint %d", i)
		}
	}
	return model, nil
}
