package diagnose_test

import (
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/internal/search/diagnose"
)

// Each case allows a rule that cannot settle its program, so a stronger search leaves it open too.
func TestImpasse(t *testing.T) {
	const walk = "while x > 0 do " + fair + "; x := x + r od"
	for _, c := range []struct {
		name, program, rule, goal, loop string
		obstacle                        diagnose.Obstacle
		state                           string
		reached                         bool
	}{
		{"a rise", "x := 5; while x > 0 do " +
			"x := x + 2 od", "ranking", "AST", "loop1", diagnose.Rises, "x = 5", true},
		{"only PAST", "x := 3; " + walk,
			"supermartingale", "PAST", "loop1", diagnose.Level, "x = 3", true},
		{"an inner loop", "while n > 0 do n := n - 1; " +
			"x := 2; " + walk + " od", "ranking", "AST", "loop2", diagnose.Level, "x = 2", true},
		{"an unreachable state", "a := 1; b := 1; while x > 0 do x := x - b + a*a - 1; " +
			"b := b + 2*a + 1; " +
			"a := a + 1 od", "barrier", "AST", "loop1", diagnose.Rises, "", false},
		{"a fading fall", "while x > 0 do " +
			"if prob(1/x) then x := x - 1 fi od",
			"barrier", "AST", "loop1", diagnose.Fades, "", true},
		{"a cost without a mean", "k := 1; c := 1; while c = 1 do c ~ bernoulli(1/2); " +
			"k := 2*k od; while k > 0 do " +
			"k := k - 1 od", "ranking", "PAST", "loop1", diagnose.Unpaid, "", false},
		{"a doubtful step", "a := 1; while x > 0 do x := x - 1; a := 2*a; " +
			"y := floor(1 / (a*a*a - 27*x*x*x*x*x*x - 3)) od",
			"ranking", "AST", "loop1", diagnose.Unsafe, "", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			im := prove(t, c.program, search.Options{Rule: c.rule, Explain: true}).Impasse
			if im == nil {
				t.Fatal("no impasse")
			}
			state := explain.State(im.State)
			if im.Goal != c.goal || im.Name != c.loop || im.Obstacle != c.obstacle {
				t.Errorf("got %s of %s with obstacle %d", im.Goal, im.Name, im.Obstacle)
			}
			if !strings.Contains(state, c.state) || (im.From != nil) != c.reached {
				t.Errorf("got the state %q from %v", state, im.From)
			}
			if _, err := claim.Complete(t.Context(), im.Claim); err != nil {
				t.Errorf("%v in the skeleton\n%s", err, im.Claim)
			}
		})
	}
}

func TestSkeletonKeepsWhatIsProved(t *testing.T) {
	const program = "assume n >= 2; while y > 0 do y := y - n od; while x > 0 do " + fair + "; " +
		"x := x + r od"
	im := prove(t, program, search.Options{Rule: "ranking", Explain: true}).Impasse
	doc, err := proof.Decode(im.Claim)
	if err != nil || doc.Proofs["loop1"][0].Rule != "ranking" || doc.Invariants["loop1"] == "" {
		t.Fatalf("%v\n%s", err, im.Claim)
	}
	done, err := claim.Complete(t.Context(), im.Claim)
	if err != nil || done.Certificate == nil || strings.Join(im.Guessed, " ") != "loop2" {
		t.Errorf("guessed %v: %+v, %v", im.Guessed, done, err)
	}
}
