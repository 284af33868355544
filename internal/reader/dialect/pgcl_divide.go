package dialect

import (
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

// natValue returns e for a place that only a nat can fill. In probably a quotient of nats is a nat,
// which its translation to PRISM rounds down. Any other fraction is left for validation to refuse.
func (r *pgclReader) natValue(e *lang.Expr) *lang.Expr {
	if typ, err := r.typing.Of(e); e.IsCond() || err == nil && typ.Integer {
		return e
	}
	rounded, _ := r.roundQuotients(e)
	return rounded
}

// roundQuotients rounds down each quotient of integers in e, and reports whether e is then whole.
func (r *pgclReader) roundQuotients(e *lang.Expr) (_ *lang.Expr, integer bool) {
	f := r.facts[e]
	switch {
	case e.Op == lang.Var:
		return e, !r.names[e.Name].real()
	case e.Op == lang.Bracket, f.constant && f.value.IsInt():
		return e, true
	case e.Op == lang.Num, e.IsCond(), r.isFraction(e):
		return e, false
	}
	integer = true
	args := make([]*lang.Expr, len(e.Args))
	for i, arg := range e.Args {
		rounded, whole := r.roundQuotients(arg)
		args[i], integer = rounded, integer && whole
	}
	if e.Op != lang.Div || !integer {
		return r.node(e.Op, e.Pos, args...), integer
	}
	rounded := r.floorQuotient(e.Pos, args[0], args[1])
	r.notes.add(noteRounded, e.Pos, e, rounded)
	return rounded, true
}

// isFraction reports whether e is written like 1/2, which probably takes for one real number.
func (r *pgclReader) isFraction(e *lang.Expr) bool {
	literal := func(e *lang.Expr) bool { return e.Op == lang.Num && !r.constUses[e] }
	return e.Op == lang.Div && literal(e.Args[0]) && literal(e.Args[1])
}

// noteExactQuotients says which quotients of a condition a user might expect to be rounded.
func (r *pgclReader) noteExactQuotients(cond *lang.Expr) {
	if r.pastry {
		return
	}
	// overNats reports whether e reads no real. A bracket has had its own notes.
	var overNats func(e *lang.Expr) bool
	overNats = func(e *lang.Expr) bool {
		if e.Op == lang.Bracket {
			return true
		}
		nats := !r.names[e.Name].real()
		for _, arg := range e.Args {
			nats = overNats(arg) && nats
		}
		if e.Op == lang.Div && nats && r.facts[e].varies {
			r.notes.add(noteExact, e.Pos, e)
		}
		return nats
	}
	overNats(cond)
}

// noteSlashes says so if a comment follows the value just read and looks like Python's division.
func (r *pgclReader) noteSlashes() {
	gap := r.text[len(r.text)-r.last.left : len(r.text)-r.tok.left]
	line, _, _ := strings.Cut(strings.TrimPrefix(gap, r.last.text), "\n")
	comment, found := strings.CutPrefix(strings.TrimLeftFunc(line, isBlank), "//")
	if !found {
		return
	}
	l := newLexer(comment, r.lexer.language)
	first, second := l.next(), l.next()
	_, declared := r.names[first.text]
	operand := declared || first.class == number
	if first.is("(") || operand && second.class != word {
		r.notes.add(noteComment, r.last.pos)
	}
}
