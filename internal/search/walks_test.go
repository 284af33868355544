package search_test

import (
	"slices"
	"testing"

	"github.com/surely/surely/internal/search"
)

// chain is a birth–death chain that goes up with a given probability.
func chain(up string) string {
	return "while x > 0 do if prob(" + up + ") then x := x + 1 else x := x - 1 fi od"
}

// slowChain is a chain that moves only with probability 1/(x + 1).
func slowChain(up string) string {
	return "while x > 0 do if prob(1 / (x + 1)) then " +
		"if prob(" + up + ") then x := x + 1 else x := x - 1 fi fi od"
}

// byFactors multiplies w by one of two factors, each as likely as the other.
func byFactors(guard, first, second string) string {
	return "real w; w := 500; while " + guard + " do " +
		"if prob(1/2) then w := " + first + " * w else w := " + second + " * w fi od"
}

// thenCount multiplies n for as long as a coin says so, and then counts it down.
func thenCount(chance, factor string) string {
	return "n := 1; c := 1; while c = 1 do n := " + factor + " * n; " +
		"c ~ bernoulli(" + chance + ") od; while n > 0 do n := n - 1 od"
}

// wideWait draws from a growing range until it hits 1.
func wideWait(size string) string {
	return "n := 1; c := 0; while c = 0 do n := n + 1; u ~ uniform_int(1, " + size + "); " +
		"if u = 1 then c := 1 fi od"
}

// Neighbouring cases lie on the two sides of a threshold. In the chains, down/up is 1 + c/x + ….
func TestWalksAndTraps(t *testing.T) {
	solver := z3(t)
	const falling = "r ~ discrete(-2: 1/2, 1: 1/2)"
	for _, c := range []struct{ name, program, want, rule string }{
		{"c = -9/8", chain("(8*x + 9) / (16*x + 9)"), "no/no", "lamperti"},
		{"c = -1", chain("(x + 1) / (2*x + 1)"), "yes/no", "logarithmic"},
		{"c = 1", chain("(x + 5) / (2*x + 11)"), "yes/no", "stopping"},
		{"c = 9/8", chain("8*x / (16*x + 9)"), "yes/yes", "ranking"},
		{"slow, c = 2", slowChain("x / (2*x + 2)"), "yes/no", "stopping"},
		{"slow, c = 5/2", slowChain("2*x / (4*x + 5)"), "yes/yes", "ranking"},
		{"a drift that turns far out", chain("40 / (40 + x)"), "yes/yes", "variant"},

		{"two fair walls", "while x > 0 and y > 0 do r ~ uniform_int(-2, 2); x := x + r; " +
			fair + "; y := y + r od", "yes/no", "stopping"},
		{"one fair wall", "while x > 0 and y > 0 do " + fair + "; x := x + r; " +
			falling + "; y := y - r od", "yes/no", "stopping"},
		{"two falling disjuncts", "while x > 0 or y > 0 do " + falling + "; " +
			"if prob(1/5) then x := x + r else y := y + r fi od", "yes/yes", "ranking"},
		{"a falling and a fair disjunct", "while x > 0 or y > 0 do " + falling + "; x := x + r; " +
			fair + "; y := y + r od", "yes/no", "lexicographic"},

		{"a core that is an input", "real a, b; assume c >= 1 and b > 0 and a > 0 and " +
			"a < c*b; " + chain("a / (a + b*min(x, c))"), "yes/yes", "variant"},
		{"k harmonic successes", "t := 1; while k > 0 do t := t + 1; " +
			"if prob(1/t) then k := k - 1 fi od", "yes/no", "supermartingale"},
		{"a uniform factor", "real x, u; while x > 1 do u ~ uniform(0, 2); x := u * x od",
			"yes/yes", "ranking"},
		{"factors that fall", byFactors("w > 1/50", "3", "0.33"), "yes/yes", "ranking"},
		{"fair factors", byFactors("w < 1000", "3", "1/3"), "yes/no", "stopping"},
		{"factors that rise", byFactors("w > 200", "3", "0.34"), "no/no", "repulsing"},
		{"a factor with rounding", "while x > 1 do if prob(1/3) then x := 2*x else " +
			"x := floor(x/2) fi od", "yes/yes", "ranking"},

		{"work that grows as its chance falls", thenCount("1/3", "3"), "yes/no", "petersburg"},
		{"work that grows more slowly", thenCount("1/3", "2"), "yes/yes", "ranking"},

		{"a square of work", "n := 1; c := 1; while c = 1 do n := 2*n; c ~ bernoulli(1/4) od; " +
			"i := 0; while i < n do j := 0; while j < n do j := j + 1 od; i := i + 1 od",
			"yes/no", "petersburg"},
		{"summable powers", "real r; assume 0 < r and r < 1; t := 1; c := 0; " +
			"while c = 0 do t := t + 1; c ~ bernoulli(r^t) od", "no/no", "barrier"},
		{"summable draws", wideWait("n * n"), "no/no", "barrier"},
		{"a test after a wide step", "real u, d; u := 1; c := 1; while c = 1 do " +
			"d ~ exponential(1); u := u + 2 - d; if u < 0 then c := 0 fi od", "no/no", "repulsing"},
		{"harmonic draws", wideWait("n"), "yes/no", "stopping"},

		{"a value picked before the loop", "n := *; assume n >= 7; " +
			"while n != 0 do n := n - 2 od", "no/no", "recurrent"},
		{"a picked step that is at best fair", "while x > 0 do d := *; " +
			"assume 1 <= d and d <= 3; " +
			"if prob(1/2) then x := x + d else x := x - 3 fi od", "yes/no", "stopping"},
		{"a pick below a strict bound", "real p; while x > 0 do p := *; " +
			"assume 0 < p and p < 0.6; " +
			"if prob(p) then x := x + 1 else x := x - 1 fi od", "no/no", "repulsing"},
		{"a pick that avoids a draw", "ok := 0; while ok = 0 do c ~ uniform_int(1, 3); g := *; " +
			"assume 1 <= g and g <= 3; if g = c then ok := 1 fi od", "no/no", "recurrent"},
		{"a draw far in the tail", "real u; u ~ normal(0, 1); " +
			"while u > 6 do u := u + 1 od", "no/no", "recurrent"},
		{"an exact hit", "real u; u := 0; " +
			"while u != 1/2 do u ~ uniform(0, 1) od", "no/no", "barrier"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := prove(t, c.program, search.Options{Solver: solver})
			if got := verdicts(t, result); got != c.want {
				t.Fatalf("got %s, want %s; attempts: %v", got, c.want, result.Attempts)
			}
			if !slices.Contains(result.Checked.Rules, c.rule) {
				t.Errorf("rules %v, want %s among them", result.Checked.Rules, c.rule)
			}
		})
	}
}
