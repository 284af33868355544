package search_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/search"
)

// drain is a loop that costs as much as y is large.
const drain = "; while y > 0 do y := y - 1 od"

// nest has depth loops, each of which counts to n with a coin.
func nest(depth int) string {
	body := "skip"
	for i := range depth {
		body = fmt.Sprintf("i%[1]d := 0; while i%[1]d < n do %[2]s; "+
			"if prob(1/2) then i%[1]d := i%[1]d + 1 fi od", i, body)
	}
	return body
}

// Each mean is worked out by hand, at n = 10 and with every other input 0 unless it is assigned.
// A bound must be at least that, and at most slack times as much.
func TestBoundsOfSequencesAndNests(t *testing.T) {
	solver := z3(t)
	for _, c := range []struct {
		name, program string
		mean, slack   int64
	}{
		{"a sum of cubes", "while n > 0 do y := y + n^3; n := n - 1 od" + drain, 3035, 2},
		{"a signed product", "z := 3 - n; while n > 0 do n := n - 1; y := y - z od" + drain, 80, 2},
		{"doubling", "y := 1; while n > 0 do n := n - 1; y := 2 * y od" + drain, 1034, 2},
		{"Fibonacci numbers", "y := 1; while n > 0 do n := n - 1; t := y; y := y + x; x := t od" +
			drain, 99, 12},
		{"a swap", "while n > 0 do n := n - 1; t := y; y := x + 2; x := t od" + drain, 20, 2},
		{"a second moment", "while n > 0 do n := n - 1; if prob(1/2) then x := x + 2 fi od; " +
			"y := x * x" + drain, 120, 2},
		{"an odometer", "x := n; while x > 0 do if y > 0 then y := y - 1 else x := x - 1; " +
			"y := n fi od", 100, 2},
		{"a nest of six", nest(6), 67_368_420, 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := prove(t, c.program, search.Options{Solver: solver, Plain: true})
			if got := verdicts(t, result); got != "yes/yes" {
				t.Fatalf("got %s; attempts: %v", got, result.Attempts)
			}
			inputs := map[string]*big.Rat{}
			for _, name := range parse(t, c.program).Variables() {
				inputs[name] = new(big.Rat)
			}
			inputs["n"] = big.NewRat(10, 1)
			bound, err := result.Checked.Expected(inputs)
			least, most := big.NewRat(c.mean, 1), big.NewRat(c.mean*c.slack, 1)
			if err != nil || bound.Cmp(least) < 0 || bound.Cmp(most) > 0 {
				t.Errorf("got %v, %v; want between %v and %v", bound, err, least, most)
			}
		})
	}
}

func TestPhases(t *testing.T) {
	solver := z3(t)
	for _, c := range []struct{ name, program, want, rule string }{
		{"four noisy phases", "real x, y, z, w, s; while x > 0 do s ~ normal(0, 1); " +
			"x := x + y + s; y := y + z; z := z + w - s; w := w - 1 + s od",
			"yes/yes", "multiphase"},
		{"gravity as an input", "real x, v, g, s; assume g > 0; while x > 0 do " +
			"s ~ uniform(-1, 1); x := x + v; v := v - g + s od", "yes/yes", "multiphase"},
		{"gravity upwards", "while x > 0 do x := x + y; y := y + z; z := z + 1 od", "no/no", ""},
		{"a speed that must beat two inputs", "real x, c, d; assume c > 0 and d > 0; x := 10; " +
			"y := 0; while x > 0 do y := y + 1; if prob(1 / (1 + d)) then x := x + c else " +
			"x := x - y fi od", "yes/yes", "lexicographic"},
		{"a cube that overtakes a square", "y := 0; while x > 0 do y := y + 1; if prob(1/2) then " +
			"x := x + 1000 * y^2 else x := x - y^3 fi od", "yes/yes", "ranking"},
		{"a demon who resets a digit", "while x > 0 and y > 0 do if * then x := x - 1; y := * " +
			"else y := y - 1 fi od", "yes/unknown", "lexicographic"},
		{"a fair walk with ever longer steps", "real x, y, g; y := 0; while x > 0 do " +
			"g ~ uniform(1, 2); y := y + g; if prob(1/2) then x := x + y else x := x - y fi od",
			"yes/unknown", "variant"},
	} {
		t.Run(c.name, func(t *testing.T) {
			// Only the one rule is tried, so that no time goes to a question that stays open.
			only := strings.Replace(c.rule, "lexicographic", "ranking", 1)
			result := prove(t, c.program, search.Options{Solver: solver, Plain: true, Rule: only})
			if got := verdicts(t, result); got != c.want {
				t.Fatalf("got %s, want %s; attempts: %v", got, c.want, result.Attempts)
			}
			if c.rule != "" && !slices.Contains(result.Checked.Rules, c.rule) {
				t.Errorf("rules %v, want %s among them", result.Checked.Rules, c.rule)
			}
		})
	}
}
