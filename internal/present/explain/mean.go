package explain

import (
	"fmt"
	"math/big"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/textbook"
)

// maxBound is the length of the longest bound that is worth reading.
const maxBound = 1000

// Means are the bounds of a valid certificate on the expected run time and the expected cost.
type Means struct {
	Time, Cost textbook.Bound
	Ticks      bool // whether the program has any
}

// MeansOf writes the bounds of checked as a textbook would.
func MeansOf(checked *cert.Result) Means {
	prog, err := lang.Parse("program", checked.Program)
	if err != nil { // the canonical text can outgrow what the parser takes
		prog = &lang.Program{Reals: lang.Names(checked.Bound + " " + checked.Cost)}
	}
	return Means{textbook.Of(prog, checked.Bound), textbook.Of(prog, checked.Cost), HasTicks(prog)}
}

// HasTicks reports whether prog has a cost.
func HasTicks(prog *lang.Program) (found bool) {
	lang.Walk(prog.Body, func(s *lang.Stmt) { found = found || s.Kind == lang.Tick })
	return found
}

// Cost adds the bound on the expected cost, which belongs beside the verdicts. A nil checked
// certifies nothing.
func (t *Text) Cost(depth int, checked *cert.Result) {
	if checked == nil {
		return
	}
	if m := MeansOf(checked); checked.Cost != "" {
		t.mean(depth, "Expected cost", m.Cost, checked.ExpectedCost)
	} else if m.Ticks {
		t.Line(depth, "Expected cost: no bound is certified")
	}
}

// time adds the bound on the expected number of iterations, if there is one.
func (n *narrator) time() {
	if n.checked.Bound != "" {
		n.mean(1, "Expected iterations", MeansOf(n.checked).Time, n.checked.Expected)
	}
}

// mean adds a bound with its order. One that needs no input gets the checker's figure.
func (t *Text) mean(
	depth int, what string, b textbook.Bound, at func(map[string]*big.Rat) (*big.Rat, error),
) {
	if value, isNumber := new(big.Rat).SetString(b.Text); isNumber {
		t.Line(depth, what+": "+AtMost(value))
		return
	}
	text := b.Text
	if len(text) > maxBound {
		text = fmt.Sprintf("an expression of %d characters, "+
			"which --json prints and check --at evaluates", len(text))
	}
	if value, err := at(nil); err == nil {
		text += " <= " + RoundedUp(value)
	} else if b.Order != "" && len(b.Order) <= maxBound {
		text += ", which is " + b.Order
	}
	t.Line(depth, what+": at most "+text)
	if b.Conventions != "" && len(b.Text) <= maxBound {
		t.Line(depth+1, b.Conventions)
	}
}
