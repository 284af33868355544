package claim_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/internal/search/seal"
)

func complete(t *testing.T, program string, stage proof.Stage) *claim.Completion {
	t.Helper()
	found, err := claim.Complete(
		t.Context(),
		seal.Encode(&proof.Document{Format: proof.Format, Program: program, Proof: &stage}),
	)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func walk(h, delta, zeta string) proof.Stage {
	return proof.Stage{Rule: "supermartingale", H: h, Delta: delta, Zeta: zeta}
}

func ranking(h string) proof.Stage { return proof.Stage{Rule: "ranking", H: h, Epsilon: "1"} }

// document returns the claim about a program that has the given keys.
func document(t *testing.T, program, keys string) proof.Document {
	t.Helper()
	doc, err := proof.Decode(
		fmt.Appendf(nil, `{"format": "surely/1", "program": %q, %s}`, program, keys),
	)
	if err != nil {
		t.Fatal(err)
	}
	return *doc
}

func judged(t *testing.T, doc proof.Document) *claim.Completion {
	t.Helper()
	found, err := claim.CompleteDocument(t.Context(), doc)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// ranks returns the key of a proof by a ranking function.
func ranks(h string) string {
	return fmt.Sprintf(`"proof": {"rule": "ranking", "h": %q, "epsilon": "1"}`, h)
}

func TestCompleteAccepts(t *testing.T) {
	for _, c := range []struct {
		name, program string
		stage         proof.Stage
		past          string
	}{
		{"a tangent that touches", "real x, y; while y > 3*x^2 do r ~ geometric(1/2); " +
			"x := x + r; r ~ geometric(1/2); " +
			"y := y + r od", proof.Stage{Rule: "progress", H: "y - x + 1/12"}, "unknown"},
		{"the exact mean of a uniform step", "real x, r; while x > 0 do r ~ uniform(-1, 1); " +
			"x := x + r od", walk("x + 3/2", "1/2", "1.5"), "unknown"},
		{"the program's assumption", "assume c >= 1; while x > 0 do " + fair + "; " +
			"x := x + c*r od", walk("x + 2*c", "c", ""), "unknown"},
		{"a hint", "d := 1; while x > 0 invariant d = 1 do " + fair + "; " +
			"x := x + d*r od", walk("x + 1", "1", "1"), "unknown"},
		{"the search's invariant", "x := 10; while x != 0 do x := x - 1 od", ranking("x"), "yes"},
		{"a relational one", "assume n >= 0; x := n; y := n; while x != 0 do x := x - 1; " +
			"y := y - 1 od", ranking("y"), "yes"},
		{"an angel", "while x > 0 do if angel then x := x + 1 else " + fair + "; " +
			"x := x + r fi od", walk("x + 1", "1", "1"), "unknown"},
		{"a potential is added", "while x > 0 do " +
			"x := x - 1 od", proof.Stage{Rule: "ranking", H: "x", Epsilon: "1"}, "yes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := complete(t, c.program, c.stage)
			if found.Certificate == nil || string(found.Checked.PAST) != c.past {
				t.Fatalf("got %+v", found)
			}
			doc, err := proof.Decode(found.Certificate)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.stage, *doc.Proof); diff != "" {
				t.Errorf("the claim was changed:\n%s", diff)
			}
		})
	}
}

func TestCompleteRefutes(t *testing.T) {
	for _, c := range []struct {
		name, program string
		stage         proof.Stage
		want          string
	}{
		{"far out", "while x >= 1 do " + fair + "; " +
			"x := x + r * floor(sqrt(x)) od",
			walk("x + 1", "1", "1000"), "D4 map[x:1002001] [1001 1000]"},
		{"in one state", "while x >= 1 do " + fair + "; if x = 77 then x := x + 1 else " +
			"x := x + r fi od", walk("x + 1", "1", ""), "D3.1 map[x:77] [1 0]"},
		{"a uniform step that is too small", "real x, r; while x > 0 do r ~ uniform(-1, 1); " +
			"x := x + r od", walk("x + 2", "0.51", ""), "D3.2 map[x:1] [1/2 51/100]"},
		{"a choice", "while x > 0 do if * then x := x - 1 else " +
			"x := x - 2 fi od", proof.Stage{Rule: "progress", H: "x"}, "L1 map[] []"},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := complete(t, c.program, c.stage)
			if got := fmt.Sprint(found.Fails, " ", found.State, found.Sides); got != c.want {
				t.Errorf("got %s, want %s (%s)", got, c.want, found.Cause)
			}
		})
	}
}

// In each of these the checker's bound fails while the claim may well be true.
func TestCompleteDoesNotRefuteWhatItCannotCompute(t *testing.T) {
	for name, c := range map[string]struct {
		program string
		stage   proof.Stage
	}{
		"a test on a normal draw": {"real r; while x > 0 do r ~ normal(0, 1); " +
			"if r > 0 then x := x + 1 else x := x - 1 fi od", walk("x + 1", "1", "")},
		"an unknown support": {"real x, r; while x > 0 do r ~ moments(0, 1); " +
			"x := x + r od", walk("x + 2", "1", "")},
	} {
		t.Run(name, func(t *testing.T) {
			if found := complete(t, c.program, c.stage); found.Certificate != nil ||
				found.Fails != "" ||
				found.Cause == "" {
				t.Errorf("got %+v, want undecided", found)
			}
		})
	}
}

func TestCompleteLeavesAMissingPotentialUndecided(t *testing.T) {
	found, err := claim.Complete(t.Context(), seal.Encode(&proof.Document{
		Format: proof.Format, Program: "u ~ geometric(1/2); x := [u > n]; while x >= 1 do " +
			"x := x - 1 od",
		Proof: &proof.Stage{Rule: "ranking", H: "x", Epsilon: "1"}, Potential: map[string]string{},
	}))
	if err != nil || found.Certificate != nil || found.Fails != "" || found.Cause == "" {
		t.Errorf("got %+v, %v; want undecided", found, err)
	}
}

const countdown = "x := 10; while x != 0 do x := x - 1 od"

func TestCompleteShowsARunToTheCounterexample(t *testing.T) {
	for _, c := range []struct{ name, program, keys, want string }{
		{"at once", "while x >= 1 do skip od", ranks("x"), "R2 map[x:1] from map[x:1] after 0"},
		{"far down", "x := 500; while x >= 1 do if x != 77 then x := x - 1 fi od", ranks("x"),
			"R2 map[x:77] from map[] after 423"},
		{"from a large input", "i := 0; while i < n do " +
			"if i != 1000 then i := i + 1 fi od", ranks("n - i"),
			"R2 map[i:1000 n:1001] from map[n:1001] after 1000"},
		{"from an admitted input only", "assume x >= 9; while x >= 1 do " +
			"if x != 5 then x := x - 1 fi od",
			ranks("x"), "R2 map[x:5] from map[x:9] after 4"},
		{"not in the first state that was found", "x := 4; while x != 0 do " +
			"x := x - 3 od", ranks("x + 3"),
			"R1 map[x:-5] from map[] after 3"},
		{"by luck", "x := 1; while x >= 1 do " + fair + "; x := x + r + [x = 40] od",
			`"proof": {"rule": "supermartingale", "h": "x + 1", "delta": "1"}`,
			"D3.1 map[x:40] from map[] after 39"},
		{"by continuous draws", "real x, r; x := 0; while x < 4 do r ~ uniform(0, 1); " +
			"if x < 3 then x := x + 2*r fi od",
			ranks("6 - x"), "R2 map[x:3] from map[] after 2"},
		{"by a demon, in a later loop",
			"x := 0; while x < 5 do if * then x := x + 1 else x := x + 2 fi od; while x >= 6 do " +
				"skip od",
			`"proofs": {"loop1": [{"rule": "ranking", "h": "7 - x", "epsilon": "1"}],
			            "loop2": [{"rule": "ranking", "h": "x", "epsilon": "1"}]}`,
			"R2 map[x:6] from map[] after 3"},
		{"out of an invariant", countdown, ranks("x") + `, "invariants": {"loop1": "x >= 3"}`,
			"invariant map[x:3] from map[] after 7"},
		{"out of a trap", "x := 1; while x != 9 do x := x + 1 od",
			`"refutation": {"rule": "recurrent", "loop": "loop1", "set": {"loop1": "x >= 1"}}`,
			"N1 map[x:9] from map[] after 8"},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := judged(t, document(t, c.program, c.keys))
			if found.Finding != claim.False || found.Reached == nil {
				t.Fatalf("got %+v", found)
			}
			got := fmt.Sprintf("%s %v from %v after %d",
				found.Fails, found.State, found.Reached.Start, found.Reached.Iterations)
			if got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// In each of these no run gets to a state in which the condition fails.
func TestCompleteDoesNotCallAClaimFalseWithoutARun(t *testing.T) {
	const stuckAt77 = "while x < 1000 do if x != 77 then x := 2*x fi od"
	const none = `, "invariants": {}`
	for _, c := range []struct{ name, program, keys string }{
		{"a power of two", "x := 1; " + stuckAt77, ranks("2000 - x")},
		{"a weak invariant", countdown, ranks("x") + `, "invariants": {"loop1": "x <= 10"}`},
		{"no invariant is wanted", countdown, ranks("x") + none},
		{"an excluded input", "assume x >= 78; " + stuckAt77, ranks("2000 - x") + none},
		{"a branch of probability 0", "assume p = 0; x := 80; " +
			"if prob(p) then x := 77 fi; " + stuckAt77,
			ranks("2000 - x") + none},
		{"outside the support", "x ~ geometric(1/2); " +
			"x := x + 77; " + stuckAt77, ranks("2000 - x") + none},
		{"a sure draw", "x ~ geometric(1); x := x + 75; " + stuckAt77, ranks("2000 - x") + none},
		{"against the angel's strategy", "if angel then x := 1 else x := 77 fi; " + stuckAt77,
			ranks("2000 - x") + none + `, "angels": {"stmt1": "true"}`},
		{"an angel without one", "if angel then x := 1 else x := 77 fi; " + stuckAt77,
			ranks("2000 - x") + none + `, "angels": {}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := judged(t, document(t, c.program, c.keys))
			if found.Finding != claim.Unreached || found.Fails == "" || found.Reached != nil {
				t.Errorf("got %+v", found)
			}
		})
	}
}

func TestCompleteNamesThePartThatFails(t *testing.T) {
	const fairWalk = "while x >= 1 do " + fair + "; x := x + r od"
	const down = "while x >= 1 do x := x - 1 od"
	stage := func(rule, keys string) string {
		return `"proof": {"rule": "` + rule + `", ` + keys + "}"
	}
	walk := func(keys string) string { return stage("supermartingale", keys) }
	for _, c := range []struct{ program, keys, part string }{
		{fairWalk, walk(`"h": "x + 1", "delta": "0"`), "δ > 0"},
		{fairWalk, walk(`"h": "x - 1", "delta": "1"`), "h >= δ before the step"},
		{fairWalk, walk(`"h": "x", "delta": "1"`), "h >= δ after the step"},
		{fairWalk, walk(`"h": "x + 1", "delta": "1", "zeta": "1/2"`), "Δh <= ζ"},
		{down, walk(`"h": "x + 1", "delta": "1", "zeta": "1/2"`), "-Δh <= ζ"},
		{fairWalk, walk(`"h": "x + 5", "delta": "1", "zeta": "1"`), "h <= ζ at the exit"},
		{"while x >= 1 do x := x + 1 od", stage("progress", `"h": "x"`), "E[Δh] <= 0"},
		{"while x >= 1 do skip od", stage("progress", `"h": "x"`), "E[Δh²] > 0"},
		{down, stage("ranking", `"h": "x", "epsilon": "0"`), "ε > 0"},
		{down, ranks("x - 2"), "h >= 0 before the step"},
		{down, ranks("x - 1"), "h >= 0 after the step"},
		{down, stage("variant", `"h": "x", "max": "5", "p": "1"`), "h <= max"},
		{down, stage("logarithmic", `"h": "x", "epsilon": "1", "order": 1`), "h >= 2"},
		{countdown, ranks("x") + `, "invariants": {"loop1": "x <= 10 and x >= 3"}`,
			"x >= 3 on arriving at loop1"},
		{"while x >= 1 do x := x - 1; " +
			"y := 1 mod x od", ranks("x"), "the divisor is not zero, at line 1"},
	} {
		t.Run(c.part, func(t *testing.T) {
			if found := judged(t, document(t, c.program, c.keys)); !strings.HasPrefix(
				found.Part,
				c.part,
			) {
				t.Errorf("got %q in %s", found.Part, found.Fails)
			}
		})
	}
}

func TestCompleteSaysWhatItAdded(t *testing.T) {
	for _, c := range []struct{ name, program, keys, want string }{
		{"nothing", "while x >= 1 do " + fair + "; x := x + r od",
			`"proof": {"rule": "progress", "h": "x"}`, "{map[] map[] map[] false}"},
		{"an assumption", "assume c >= 1; while x >= 1 do x := x - c od", ranks("x + c"),
			"{map[loop1:c >= 1] map[] map[] false}"},
		{"a strategy", "while x >= 1 do if angel then skip else x := x - 1 fi od", ranks("x"),
			"{map[] map[stmt2:false] map[] false}"},
		{"an invariant where there is none", countdown + "; y := 5; while y != 0 do y := y - 1 od",
			`"invariants": {"loop1": "x >= 0"},
			 "proofs": {"loop1": [{"rule": "ranking", "h": "x", "epsilon": "1"}],
			            "loop2": [{"rule": "ranking", "h": "y", "epsilon": "1"}]}`,
			"{map[loop2:y >= 0 and y <= 5] map[] map[loop1:5] true}"},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := judged(t, document(t, c.program, c.keys))
			if got := fmt.Sprint(found.Added); got != c.want || found.Finding != claim.Holds {
				t.Errorf("the claim is %s with %s, want %s", found.Finding, got, c.want)
			}
		})
	}
}

func TestARepairedClaimHolds(t *testing.T) {
	const down = "while x >= 1 do x := x - 1 od; "
	for _, c := range []struct {
		program, keys string
		finding       claim.Finding
		change        string
	}{
		{down + "while y >= 1 do y := y - 1 od; while z >= 1 do z := z - 1 od", ranks("x"),
			claim.Incomplete, "its own stages"},
		{down + "y := 3; while y != 0 do y := y - 1 od", ranks("x - 5"),
			claim.Incomplete, "the search's own proof"},
		{"while x >= 1 do r ~ geometric(1/2); x := x + r - 2 od",
			`"proof": {"rule": "supermartingale", "h": "x + 1", "delta": "1/2"}`,
			claim.Undecided, "the rule progress"},
		{"real x, r; while x > 0 do r ~ beta(1, 1); x := x + r - 1/2 od",
			`"proof": {"rule": "supermartingale", "h": "x + 1", "delta": "1/4"}`,
			claim.Undecided, "a smaller constant"},
		{countdown, ranks("x") + `, "invariants": {"loop1": "x <= 10"}`,
			claim.Unreached, "a stronger invariant"},
		{"while x >= 1 do x := x - 1 od",
			`"proof": {"rule": "ranking", "h": "x", "epsilon": "1/x"}`,
			claim.Misfit, "stages that the search found"},
	} {
		t.Run(c.change, func(t *testing.T) {
			doc := document(t, c.program, c.keys)
			before, found := string(seal.Encode(&doc)), judged(t, doc)
			repair := claim.FindRepair(t.Context(), doc, found)
			if found.Finding != c.finding || repair == nil ||
				!strings.Contains(repair.Change, c.change) {
				t.Fatalf("the claim is %s, with the repair %+v", found.Finding, repair)
			}
			if again := judged(t, *repair.Claim); again.Certificate == nil {
				t.Errorf("the repaired claim gets %+v", again)
			}
			if after := string(seal.Encode(&doc)); after != before {
				t.Errorf("the claim itself became %s", after)
			}
		})
	}
}

func TestNoRepairOfAClaimAboutAnEndlessProgram(t *testing.T) {
	doc := document(t, "while x >= 1 do x := x - 1 od; while y >= 1 do y := y + 1 od", ranks("x"))
	repair := claim.FindRepair(t.Context(), doc, judged(t, doc))
	if repair == nil || repair.Claim != nil || repair.Contrary == nil ||
		repair.Contrary.AST != "no" {
		t.Errorf("got %+v", repair)
	}
}

func TestCompleteStopsWithItsContext(t *testing.T) {
	doc := document(t, countdown, ranks("x"))
	late, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	found, err := claim.CompleteDocument(late, doc)
	if err != nil || !found.TimedOut || found.Finding != claim.Undecided {
		t.Errorf("after the deadline: got %+v, %v", found, err)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := claim.CompleteDocument(cancelled, doc); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation: got %v", err)
	}
}

const fair = "r ~ discrete(-1: 1/2, 1: 1/2)"

// The step is exactly ε, which no approximation of its irrational factors confirms.
func TestRoundingDoesNotMakeAClaimFalse(t *testing.T) {
	ones := []string{"exp(1) * exp(-1)", "sqrt(2) * sqrt(2) / 2", "ln(exp(1))"}
	for _, step := range ones {
		program := "real x; while x > 0 do x := x - 1 / (" + step + ") od"
		if found := complete(t, program, ranking("x + 2")); found.Fails != "" {
			t.Errorf("with the step %s, %s is said to fail", step, found.Fails)
		}
	}
}
