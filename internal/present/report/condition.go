package report

import (
	"encoding/json"
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/rational"
)

// Limits on how much of an obligation is spelt out.
const (
	maxGoals = 8
	maxText  = 400    // bytes
	maxWork  = 20_000 // units of a rational.Meter
)

// condition is an obligation, with the values that the checker computed for it.
type condition struct {
	Name, Statement string
	Edge            place
	Given           string
	Goals           []goal
	More            int    // goals that are left out
	Key, Witness    string // empty if it holds outright
}

type goal struct{ Holds, When string }

func newCondition(o proof.Obligation, w *witness.Witness, text *listing) condition {
	c := condition{Name: o.Condition, Statement: o.Statement, Edge: text.place(o.Edge.Name), Given: spellCond(o.Space, o.Given)}
	for _, g := range o.Goals {
		if len(c.Goals) == maxGoals {
			c.More++
			continue
		}
		shown := goal{spellCond(o.Space, g.Holds), spellCond(o.Space, g.When)}
		if compares(o, g) {
			shown.Holds = spell(o.Space, func() string { return comparison(o.Space, g) })
		}
		if shown.Holds != "" && !g.When.IsFalse() && !slices.Contains(c.Goals, shown) {
			c.Goals = append(c.Goals, shown)
		}
	}
	if w != nil {
		// Without indentation, which is quadratic in the depth of a witness.
		if data, err := json.Marshal(w); err == nil {
			c.Key, c.Witness = o.Name, string(data)
		}
	}
	return c
}

// compares reports whether g sets two values side by side. One that has none, and is not plainly
// true, is some other condition.
func compares(o proof.Obligation, g rule.Goal) bool {
	other := []string{"defined", "invariant", "K1", "N0", "N1", "N2"}
	mixed := []string{"Y1", "S1", "T1", "C1", "B3", "M1", "steady"}
	if slices.Contains(mixed, o.Condition) {
		return len(g.Left)+len(g.Right) > 0
	}
	return !slices.Contains(other, o.Condition)
}

// comparison writes a goal with its two sides apart, as the rule states it.
func comparison(s *step.Space, g rule.Goal) string {
	join := func(relation string) string { return s.Expr(g.Left).String() + relation + s.Expr(g.Right).String() }
	if gap, isNumber := g.Left.Sub(g.Right).Const(); isNumber && g.Holds.IsTrue() {
		return join([]string{" < ", " = ", " > "}[gap.Sign()+1])
	} else if !isNumber {
		switch g.Holds.Key() {
		case s.AtMost(g.Left, g.Right).Key():
			return join(" <= ")
		case s.AtMost(g.Right, g.Left).Key():
			return join(" >= ")
		case s.Below(g.Left, g.Right).Key():
			return join(" < ")
		case s.Below(g.Right, g.Left).Key():
			return join(" > ")
		}
	}
	return s.Cond(g.Holds).String()
}

// spellCond writes f, or nothing if it is true.
func spellCond(s *step.Space, f step.Formula) string {
	if f.IsTrue() {
		return ""
	}
	return spell(s, func() string { return s.Cond(f).String() })
}

// spell returns the beginning of what write returns. Written out, shared subterms can grow
// exponentially, so write gets a small allowance of work.
func spell(s *step.Space, write func() string) (text string) {
	text, s.Left = "(too long to show)", maxWork
	defer rational.Catch(new(error))
	if text = write(); len(text) > maxText {
		return text[:maxText] + " …"
	}
	return text
}
