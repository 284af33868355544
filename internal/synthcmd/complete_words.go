package synthcmd

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/surely/surely/internal/explain"
	"github.com/surely/surely/internal/search"
)

// inWords explains what became of a claim.
func (c *completer) inWords(file string, done *search.Completion) (string, error) {
	var text explain.Text
	switch {
	case done.Certificate != nil:
		text.Headline(file, done.Checked.AST, done.Checked.PAST)
		text.Line(0, "The claim holds.")
		prog, err := text.Program(done.Checked.Program)
		if err != nil {
			return "", err
		}
		if err := text.Proof(done.Certificate, done.Checked, prog); err != nil {
			return "", err
		}
		text.Section(c.whereabouts(done.Certificate))
	case done.Fails != "":
		text.Section(file + ": the claim is false: " + done.Fails + " fails")
		text.Line(1, done.Fails+": "+done.Cause)
		counterexample(&text, done)
		text.Line(0, "This refutes the claim, and says nothing about the program.")
	default:
		text.Section(file + ": undecided: found neither witnesses nor a counterexample")
		for line := range strings.Lines(done.Cause) {
			text.Line(1, strings.TrimSuffix(line, "\n"))
		}
	}
	return text.String(), nil
}

func counterexample(text *explain.Text, done *search.Completion) {
	if done.State != nil {
		text.Line(1, "Counterexample: "+cmp.Or(explain.State(done.State), "every state"))
	}
	if len(done.Samples) > 0 {
		text.Line(1, "With the draws: "+explain.State(done.Samples))
	}
	if len(done.Sides) == 2 {
		text.Line(1, fmt.Sprintf("There the left side is %s, and the right side is %s.", done.Sides[0], done.Sides[1]))
	}
}
