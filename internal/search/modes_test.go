package search_test

import (
	"slices"
	"testing"

	"github.com/surely/surely/internal/search"
)

// switching gains up in one mode and loses 2 in the other, and spends half of its time in each.
func switching(up string) string {
	return "m := 0; while x > 0 do if m = 0 then x := x + " + up + " else x := x - 2 fi; " +
		"if prob(1/3) then m := 1 - m fi od"
}

// parrondo wins with a chance of 1/10 at multiples of 3. It is fair if the other chance is 3/4.
func parrondo(other string) string {
	return "while x > 0 do if x mod 3 = 0 then w ~ bernoulli(1/10) " +
		"else w ~ bernoulli(" + other + ") fi; x := x + 2*w - 1 od"
}

// refilled loses 1/2 in each step, and gains an amount in every twentieth.
func refilled(amount string) string {
	return "t := 0; while x > 0 do if t = 0 then x := x + " + amount + " fi; " +
		"w ~ bernoulli(1/2); x := x - w; t := (t + 1) mod 20 od"
}

// investing lets a chooser take a step that is worse at once, to reach a mode with a better one.
func investing(chooser, sign string) string {
	return "m := 0; while x > 0 do if " + chooser + " then " +
		"if m = 0 then x := x - " + sign + "2; m := 1 else x := x - " + sign + "3 fi else " +
		"if m = 0 then x := x - " + sign + "1 else " +
		"if prob(1/2) then x := x + " + sign + "5; m := 0 fi fi fi od"
}

// Neighbouring cases lie on the two sides of a threshold.
func TestModes(t *testing.T) {
	solver := z3(t)
	for _, c := range []struct{ name, program, want, rule string }{
		{"a flag, falling", switching("1"), "yes/yes", "ranking"},
		{"a flag, fair", switching("2"), "yes/no", "supermartingale"},
		{"a flag, rising", switching("3"), "no/no", "repulsing"},
		{"a residue, falling", parrondo("0.74"), "yes/yes", "ranking"},
		{"a residue, fair", parrondo("0.75"), "yes/no", "stopping"},
		{"a residue, rising", parrondo("0.76"), "no/no", "repulsing"},
		{"residues that need the same constant", "x := 3; while x > 0 do if x mod 3 = 2 then " +
			"r ~ discrete(-1: 1/2, 2: 1/2) else r ~ uniform_int(-2, 2) fi; x := x + r od",
			"no/no", "repulsing"},
		{"a long clock, falling", refilled("9"), "yes/yes", "ranking"},
		{"a long clock, fair", refilled("10"), "yes/no", "stopping"},
		{"a long clock, rising", refilled("11"), "no/no", "repulsing"},
		{"a rising mode that is never reached", "m := 0; while x > 0 do " +
			"if m = 1 then x := x + 1 else " + fair + "; x := x + r fi; m := 2 - m od",
			"yes/no", "supermartingale"},
		{"a falling residue that is never reached", "x := 6; while x > 0 do if x mod 2 = 0 then " +
			fair + "; x := x + 2*r else x := x - 1 fi od", "yes/no", "stopping"},
		{"a mode in which nothing moves", "m := 0; while x > 0 do " +
			"if m = 0 then x := x + 1 else r ~ uniform_int(-2, 0); x := x + r fi; m := 1 - m od",
			"yes/no", "lexicographic"},
		{"a flag that is an input", "while x > 0 do if m = 0 then x := x + 1 else x := x - 1 fi; " +
			"m ~ bernoulli(1/2) od", "yes/no", "stopping"},
		{"unbounded steps", "real x, r; s := 0; while x > 0 do " +
			"if s = 0 then r ~ normal(1, 1) else r ~ normal(-1, 1) fi; x := x + r; " +
			"if prob(1/3) then s := 1 - s fi od", "yes/no", "logarithmic"},
		{"a demon who invests", investing("*", ""), "no/no", "repulsing"},
		{"an angel who invests", investing("angel", "-"), "yes/yes", "ranking"},
		{"a bound for each mode", "if b > 0 then t := b else t := -1 fi; while x <= n do " +
			"if b > 0 then x := x + t else x := x - t fi od", "yes/yes", "ranking"},
		{"a quadratic behind a flag", "done := 0; while done = 0 do " +
			"if x <= 0 or x >= n then done := 1 else " + fair + "; x := x + r fi od",
			"yes/yes", "ranking"},
		{"a ring", "assume 0 <= x and x < n; while x != 0 do " + fair + "; " +
			"x := (x + r) mod n od", "yes/yes", "ranking"},
		{"a counter that an inner loop carries on", "while i < n do k := i; " +
			"while k < N do k := k + 1 od; i := k + 1 od", "yes/yes", "ranking"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := prove(t, c.program, search.Options{Solver: solver})
			if got := verdicts(t, result); got != c.want {
				t.Fatalf("got %s, want %s; attempts: %v", got, c.want, result.Attempts)
			}
			if !slices.Contains(result.Checked.Rules, c.rule) {
				t.Errorf("the rules are %v, without %s", result.Checked.Rules, c.rule)
			}
		})
	}
}
