package search

import (
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/model"
)

func TestEveryRowCanSayWhatWasInItsWay(t *testing.T) {
	for _, row := range schedule {
		if sought[row.rule] == "" {
			t.Errorf("the rule %q has no entry in sought", row.rule)
		}
	}
}

// A method on the whole program counts only if the checker accepts what it returns.
func TestARowOnTheWholeProgram(t *testing.T) {
	prog, err := lang.Parse("test", "while x > 0 do x := x - 1 od")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ h, failure string }{
		{h: "x"},
		{h: "0 - x", failure: "certificate"},
		{h: "", failure: "ranking"},
	} {
		guess := func(_ *model.Model, known proof.Document) *proof.Document {
			if c.h == "" {
				return nil
			}
			known.Proof = &proof.Stage{Rule: "ranking", H: c.h, Epsilon: "1"}
			return &known
		}
		rows := onProgram(ast, piecewise, "ranking", "a guess", brief, guess)
		result, err := run(t.Context(), prog, Options{}, rows)
		if err != nil {
			t.Fatal(err)
		}
		proved := result.Checked != nil && result.Checked.AST == cert.Yes
		failure := ""
		if len(result.Attempts) > 0 {
			failure = result.Attempts[0].Rule
		}
		if proved != (c.failure == "") || failure != c.failure {
			t.Errorf("h = %q: proved is %t, after %+v", c.h, proved, result.Attempts)
		}
	}
}
