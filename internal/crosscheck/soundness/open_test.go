package soundness_test

import (
	"encoding/json"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/search/claim"
)

// These programs have x := *, `assume` as a statement, `tick`, and tests on exp, ln and sqrt.
func TestGeneratedOpenPrograms(t *testing.T) {
	t.Parallel()
	count := tally{}
	for i := range *programs * 2 / 3 {
		tryEveryRule(t, gen.OpenFinite().Example(*seed+i), count)
	}
	t.Log(count)
	if missing := count.missing("yes", "no"); len(missing) > 0 {
		t.Errorf("never compared: %q", missing)
	}
}

// Each iteration ends the run with probability 1/2, so the loop holds no trap of any kind.
func TestARunThatEndsAtAnAssumeLeavesEveryTrap(t *testing.T) {
	const program = "x := 1; while x > 0 do c ~ bernoulli(1/2); assume c = 1; x := x + 1 od"
	const rising = `"spread": "9", "functions": [{"g": {"loop1": "x"}`
	for rule, keys := range map[string]string{
		"recurrent": `"set": {"loop1": "x > 0"}`,
		"stopping":  rising + `}]`,
		"repulsing": rising + `, "drift": {"loop1": "1"}}]`,
		"barrier":   `"set": {"loop1": "x > 0"}, "spread": "1", "functions": [{"g": {"loop1": "1"}}]`,
	} {
		t.Run(rule, func(t *testing.T) {
			defer func() {
				if r := recover(); r != nil {
					t.Errorf("panic: %v", r)
				}
			}()
			refutation := json.RawMessage(`{"rule": "` + rule + `", "loop": "loop1", ` + keys + `}`)
			claimed := map[string]any{"format": "surely/1", "program": program, "refutation": refutation}
			done, err := claim.Complete(t.Context(), must(json.Marshal(claimed)))
			if err == nil && done.Certificate != nil {
				t.Errorf("a program that is PAST is refuted:\n%s", done.Certificate)
			}
		})
	}
}
