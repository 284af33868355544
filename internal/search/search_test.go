package search_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/smt"
)

func parse(t *testing.T, source string) *lang.Program {
	t.Helper()
	prog, err := lang.Parse("test", source)
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

func z3(t *testing.T) *smt.Solver {
	t.Helper()
	solver, err := smt.Open(smt.Options{Backend: "z3"})
	if err != nil {
		t.Fatalf("these tests need Z3: %v", err)
	}
	t.Cleanup(func() { _ = solver.Close() })
	return solver
}

func prove(t *testing.T, source string, o search.Options) *search.Result {
	t.Helper()
	result, err := search.Prove(t.Context(), parse(t, source), o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// verdicts returns what the checker says of the result's bytes, as "ast/past".
func verdicts(t *testing.T, result *search.Result) string {
	t.Helper()
	if result.Certificate == nil {
		return "unknown/unknown"
	}
	parsed, err := cert.Parse(result.Certificate)
	if err != nil {
		t.Fatal(err)
	}
	checked, err := cert.Check(parsed)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%s/%s", checked.AST, checked.PAST)
}

const fair = "r ~ discrete(-1: 1/2, 1: 1/2)"

// Each case is there for one technique of the search, and names a rule that the proof must use.
func TestTechniques(t *testing.T) {
	solver := z3(t)
	for _, c := range []struct{ name, program, want, rule string }{
		{"no loop", "x := 1", "yes/yes", ""},
		{"a fair walk", "while x > 0 do " + fair + "; x := x + r od", "yes/no", "supermartingale"},
		{"two sides", "assume x mod 2 = 0; while x != 0 do " + fair + "; " +
			"x := x + 2*r od", "yes/no", "supermartingale"},
		{"a step of symbolic size", "assume c >= 1; while x > 0 do r ~ uniform_int(-c, c); " +
			"x := x + r od", "yes/no", "supermartingale"},
		{"unbounded steps", "real x, r; while x < 7 do r ~ laplace(0, 3); " +
			"x := x + r od", "yes/no", "progress"},
		{"a test on a uniform draw", "real u; while x > 0 do u ~ uniform(0, 1); " +
			"if u < 0.5 then x := x + 1 else x := x - 1 fi od", "yes/no", "supermartingale"},
		{"a test on a large uniform integer", "while x > 0 do r ~ uniform_int(1, 1000); " +
			"if r <= 400 then x := x + 1 else x := x - 1 fi od", "yes/yes", "ranking"},
		{"unbounded steps under choice", "real x, r; while x > 0 do " +
			"if * then r ~ normal(0, 1) else r ~ laplace(0, 2) fi; " +
			"x := x + r od", "yes/no", "logarithmic"},
		{"a drift that fades", "assume x >= 0; while x > 0 do " +
			"if prob(x / (2*x + 1)) then x := x - 1 else " +
			"x := x + 1 fi od", "yes/no", "logarithmic"},
		{"the plane", "while x != 0 or y != 0 do " + fair + "; if prob(1/2) then x := x + r else " +
			"y := y + r fi od", "yes/no", "logarithmic"},
		{"steps like the root", "while x > 0 do x ~ binomial(2*x, 1/2) od", "yes/no", "stopping"},
		{"a chance that fades", "k := 0; ok := 0; while ok = 0 do k := k + 1; " +
			"ok ~ bernoulli(1 / (k + 1)) od", "yes/no", "supermartingale"},
		{"a floor under an unbounded draw", "real w, g; while w > 0 do g ~ exponential(1); " +
			"w := max(0, w + 1/2 - g) od", "yes/yes", "ranking"},
		{"two large draws", "while x > 0 do a ~ uniform_int(1, 100); b ~ uniform_int(1, 100); " +
			"if a < b then x := x - 2 else x := x + 1 fi od", "yes/yes", "ranking"},
		{"four dice", "while x > 0 do " + repeat(4, "d%d ~ uniform_int(1, 6)") + "; " +
			"if d0 + d1 + d2 + d3 = 14 then x := x - 20 else " +
			"x := x + 1 fi od", "yes/yes", "ranking"},
		{"unbounded steps like the root", "x := 1; while x > 0 do " +
			"x ~ poisson(x) od", "yes/no", "logarithmic"},
		{"steps in an inner loop", "while x > 0 do j := 3; while j > 0 do " +
			"j := j - 1; " + fair + "; x := x + r od od", "yes/no", "supermartingale"},
		{"three phases", "while x > 0 do x := x + y; y := y + z; " +
			"z := z - 1 od", "yes/yes", "multiphase"},
		{"a drawn count at a symbolic rate", "real p; assume p > 0 and p <= 1; x ~ geometric(p); " +
			"while x > 0 do if prob(p) then x := x - 1 fi od", "yes/yes", "ranking"},
		{"a tiny bias down", "while x > 0 do if prob(1/2 - 1e-21) then x := x + 1 else " +
			"x := x - 1 fi od", "yes/yes", "ranking"},
		{"a tiny bias up", "while x > 0 do if prob(1/2 + 1e-21) then x := x + 1 else " +
			"x := x - 1 fi od", "no/no", "repulsing"},
		{"a symbolic bias", "real p; assume p > 0 and p < 1/2; while x > 0 do " +
			"if prob(p) then x := x + 1 else x := x - 1 fi od", "yes/yes", "ranking"},
		{"a probability of the state", "k := 1; while x > 0 do if prob(1/k) then x := x - 1 fi; " +
			"if k < 10 then k := k + 1 fi od", "yes/yes", "ranking"},
		{"a drift only further out", "while x > 0 do if prob(1/2) then x := floor(x/2) else " +
			"x := x + 1 fi od", "yes/yes", "ranking"},
		{"a counter under noise", "real x, r; y := 0; while x > 0 do y := y + 1; " +
			"r ~ normal(0, 4); x := x - y + r od", "yes/yes", "ranking"},
		{"steps that double", "y := 3; while x > 0 do y := 3*y + 1; " +
			"if prob(2/5) then x := x + y else x := x - y fi od", "yes/yes", "ranking"},
		{"fair steps that grow", "y := 0; while x > 0 do y := y + 2; " + fair + "; " +
			"x := x + r * (y^2 - 30*y) od", "yes/unknown", "variant"},
		{"biased steps that grow", "x := 10; y := 0; while x > 0 do y := y + 1; " +
			"if prob(0.51) then x := x + y^3 - 5*y else " +
			"x := x - y^3 + 5*y fi od", "no/no", "repulsing"},
		{"a streak", "run := 0; while run < 1000 do if prob(1/2) then run := run + 1 else " +
			"run := 0 fi od", "yes/yes", "table"},
		{"a narrow target", "real u; u := 0; while (u - 0.3)^2 > 1e-6 do " +
			"u ~ uniform(0, 1) od", "yes/yes", "variant"},
		{"a symbolic target", "real x, lo, hi; assume lo < hi; while x < lo or x > hi do " +
			"x ~ normal(0, 1) od", "yes/yes", "variant"},
		{"phases", "while x > 0 do if y > 0 then y := y - 1 else x := x - 1; " +
			"y := y * y * y * y + 2^abs(x) fi od", "yes/unknown", "lexicographic"},
		{"a noisy contraction", "real x, r; while x*x > 1 do r ~ normal(0, 1); " +
			"x := x/2 + r od", "yes/yes", "variant"},
		{"three nested loops", "i := 0; while i < n do j := 0; while j < i do k := 0; " +
			"while k < m do r ~ bernoulli(1/2); k := k + r od; j := j + 1 od; " +
			"i := i + 1 od", "yes/yes", "ranking"},
		{"a random count", "c := 0; x := 0; while c = 0 do x := x + 1; c ~ bernoulli(1/3) od; " +
			"y := x*x; while y > 0 do y := y - 1 od", "yes/yes", "ranking"},
		{"an angel who looks", "while x > 0 do " + fair + "; if angel then x := x + r else " +
			"x := x - r fi od", "yes/yes", "ranking"},
		{"two drifts at once", "while x > 0 and y > 0 do r ~ discrete(-1: 1/3, 1: 2/3); " +
			"x := x + r; r ~ discrete(-1: 1/4, 1: 3/4); y := y + r od", "no/no", "repulsing"},
		{"doubling away", "while x > 0 do if prob(1/2) then x := 2*x else " +
			"x := x - 1 fi od", "no/no", "barrier"},
		{"a trap behind a loop", "x := 5; while x > 0 and x < 40 do " + fair + "; x := x + r od; " +
			"while x > 0 do skip od", "no/no", "table"},
		{"a loop under a test on its counter", "while y >= 1 do if x != y then while x >= 1 do " +
			"if x >= 5 then x := x - 1 else x := x + 1 fi od fi od", "no/no", "recurrent"},
		{"thirty weights", "while x > 0 do " +
			repeat(30, "if prob(2/3) then x := x - 2^%[1]d else x := x + 2^%[1]d fi") + " od",
			"yes/yes", "ranking"},
		{"thirty tests", "while x > 0 do " + repeat(30, "if y%d > 0 then x := x - 1 else "+
			"x := x - 2 fi") + " od", "yes/yes", "ranking"},
		{"twelve counters", "while " + strings.ReplaceAll(repeat(12, "x%d > 0"), ";", " or") +
			" do " + repeat(12, "if prob(1/2) then x%[1]d := x%[1]d - 1 fi") + " od",
			"yes/yes", "ranking"},
		{"fifty loops", repeat(50, "while x%[1]d > 0 do r ~ bernoulli(1/2); "+
			"x%[1]d := x%[1]d - r od"), "yes/yes", "ranking"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := prove(t, c.program, search.Options{Solver: solver, Plain: true})
			if got := verdicts(t, result); got != c.want {
				t.Fatalf("got %s, want %s; attempts: %v", got, c.want, result.Attempts)
			}
			if c.rule != "" && !slices.Contains(result.Checked.Rules, c.rule) {
				t.Errorf("rules %v, want %s among them", result.Checked.Rules, c.rule)
			}
		})
	}
}

func repeat(n int, format string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, "; ")
}

// The squares that a curved guard needs depend on its coefficients, so those range widely here.
func TestPaperFamilies(t *testing.T) {
	solver := z3(t)
	for _, c := range []string{"1", "7", "1000003", "10^21"} {
		for name, family := range map[string]struct{ rule, program string }{
			"skewed": {"supermartingale", "while x <= -C do " +
				"r ~ discrete(C: 1/(C + 1), -1: C/(C + 1)); x := x + r od"},
			"root": {"supermartingale", "while x >= 1 do " +
				"r ~ discrete(-C: 1/(C + 1), 1: C/(C + 1)); x := x + r * floor(sqrt(x)) od"},
			"disc": {"ranking", "while (x - C)^2 + 3*y^2 <= C do " + fair + "; " +
				"x := x + r; " + fair + "; y := y + r od"},
			"parabola": {"progress", "while y > (x - 5)^2 do r ~ geometric(1/2); " +
				"s ~ geometric(1/(C + 1)); x := x + r; y := y + s od"},
			"quartic": {"progress", "while C * y > x^4 do r ~ geometric(1/2); s ~ poisson(3); " +
				"x := x - r; y := y + s od"},
		} {
			t.Run(name+" "+c, func(t *testing.T) {
				result := prove(
					t,
					strings.ReplaceAll(family.program, "C", "("+c+")"),
					search.Options{Solver: solver, Rule: family.rule},
				)
				if got := verdicts(t, result); !strings.HasPrefix(got, "yes/") {
					t.Fatalf("got %s; attempts: %v", got, result.Attempts)
				}
				if diff := cmp.Diff([]string{family.rule}, result.Checked.Rules); diff != "" {
					t.Error(diff)
				}
			})
		}
	}
}

func TestSameBytesEveryTime(t *testing.T) {
	const program = "i := 0; while i < n do j := i; while j < n do r ~ bernoulli(1/2); " +
		"j := j + r; s := s + r od; i := i + 1 od; while s > 0 do s := s - 1 od"
	first := prove(t, program, search.Options{}).Certificate
	for range 5 {
		if again := prove(t, program, search.Options{}).Certificate; first == nil ||
			!bytes.Equal(first, again) {
			t.Fatalf("two runs differ:\n%s\n%s", first, again)
		}
	}
}

func TestNotes(t *testing.T) {
	for _, c := range []struct{ name, program, note string }{
		{"a false hint", "x := 5; while x > 0 invariant x >= 1 do " +
			"x := x - 1 od", "could not be shown to be an invariant"},
		{"an idle hint", "while x > 0 invariant t >= 0 do x := x - 1; " +
			"t := t + 1 od", "no guard depends on"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if notes := prove(t, c.program, search.Options{}).Notes; len(notes) != 1 ||
				!strings.Contains(notes[0], c.note) {
				t.Errorf("notes %q, want one with %q", notes, c.note)
			}
		})
	}
}

func TestHintIsUsed(t *testing.T) {
	const program = "a := 1; b := 1; while x > 0 %s do x := x - b + a*a - 1; b := b + 2*a + 1; " +
		"a := a + 1 od"
	unhinted := prove(t, fmt.Sprintf(program, ""), search.Options{Rule: "ranking"})
	if got := verdicts(t, unhinted); got == "yes/yes" {
		t.Fatal("the program no longer needs the hint, so it does not test it")
	}
	result := prove(t, fmt.Sprintf(program, "invariant b = a*a"), search.Options{Rule: "ranking"})
	if got := verdicts(t, result); got != "yes/yes" || len(result.Notes) > 0 {
		t.Errorf("got %s with notes %q", got, result.Notes)
	}
}

func TestUnknownSaysWhatWasInTheWay(t *testing.T) {
	result := prove(t, "while x > 0 do x := x - 1; y := floor(1 / z) od", search.Options{})
	if result.Certificate != nil || result.TimedOut ||
		!slices.ContainsFunc(result.Attempts, func(a search.Attempt) bool {
			return strings.Contains(a.Obstacle, "the divisor is not zero")
		}) {
		t.Errorf("got %+v", result)
	}
}

// The first attempt on the outer loop uses up its allowance, and what follows must not spend more.
func TestAnAttemptThatRunsDry(t *testing.T) {
	result := prove(t, `while x = 3 do
		while y != 3 do
			if prob(2/3) then y := x*(y + 2)
		else r ~ uniform_int(0, 500); y := y - r; r ~ uniform_int(-2, 1); x := x + r fi
		od;
		if prob(2/3) then
			x := x - 3; if y != 0 then x := x - 10 else r ~ uniform_int(0, abs(x)); x := x - r fi
		else
			x ~ geometric(1/2); if prob(2/3) then x ~ geometric(1/2); y := r else y := 1 fi
		fi
	od`, search.Options{})
	if !slices.ContainsFunc(
		result.Attempts,
		func(a search.Attempt) bool { return a.Goal == "AST" },
	) {
		t.Errorf("got %+v", result)
	}
}

func TestContext(t *testing.T) {
	prog := parse(t, "while x > 0 do x := x - 1 od")
	late, stop := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer stop()
	if result, err := search.Prove(late, prog, search.Options{}); err != nil || !result.TimedOut ||
		result.Certificate != nil {
		t.Errorf("past the deadline: %+v, %v", result, err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := search.Prove(cancelled, prog, search.Options{}); !errors.Is(
		err,
		context.Canceled,
	) {
		t.Errorf("cancelled: %v", err)
	}
}
