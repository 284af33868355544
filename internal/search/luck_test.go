package search_test

import (
	"slices"
	"testing"

	"github.com/surely/surely/internal/search"
)

// parity leaves in k a count that is odd with probability 2/3.
const parity = "k := 0; more := 1; while more = 1 do k := k + 1; more ~ bernoulli(1/2) od"

func TestLoopsThatEndByLuck(t *testing.T) {
	solver := z3(t)
	for _, c := range []struct{ name, program, rule string }{
		{"a path through an inner loop", "real a, b; n := 0; while n mod 2 = 0 do n := 1; " +
			"a ~ uniform(0, 1); b ~ uniform(0, 1); " +
			"while b < a do a := b; b ~ uniform(0, 1); n := n + 1 od od", "retry"},
		{"a window that follows an input", "real m, p, u; assume m > 0; p := 1; " +
			"while p > exp(-m) do u ~ uniform(0, 1); p := p * u od", ""},
		{"an inner loop that is bounded anew", "ok := 0; while ok = 0 do g ~ geometric(1/2); " +
			"g := 2^(g - 1); ok := 1; while ok = 1 and g > 1 do " + parity + "; " +
			"ok := k mod 2; g := g - 1 od od", "retry"},
		{"a core that grows with an input", "real a; assume a > 0; while q > 0 do " +
			"if prob(a / (a + q)) then q := q + 1 else q := q - 1 fi od", "ranking"},
		{"a power on a core", "while z > 0 do a ~ binomial(z, 1/3); b ~ poisson(2); " +
			"z := a + b od", "ranking"},
		{"a chance that never falls", "while n > 0 do s ~ binomial(n, 1/n); " +
			"if s = 1 then n := n - 1 fi od", "variant"},
		{"a round that is won at its start", "assume n >= 2; r := n; while 2 * r > n do " +
			"r ~ uniform_int(1, n); i := 0; while i < n do i := i + 1 od od", ""},
		{"a chance too small to write", "real v, e; v := 1; while v < 50 do " +
			"e ~ normal(0, 1); v := 1/10 + 4/5 * v + v * e^2 / 10 od", "variant"},
		{"a round that may be lost", "assume n >= 1; v := n; while v >= n do v := 0; s := 1; " +
			"while s < n do c ~ bernoulli(1/2); v := 2 * v + c; s := 2 * s od od", "variant"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := prove(t, c.program, search.Options{Solver: solver, Plain: true})
			if got := verdicts(t, result); got != "yes/yes" {
				t.Fatalf("got %s; attempts: %v", got, result.Attempts)
			}
			if c.rule != "" && !slices.Contains(result.Checked.Rules, c.rule) {
				t.Errorf("rules %v, want %s among them", result.Checked.Rules, c.rule)
			}
		})
	}
}

// In each of these a path leads out from every state, and yet the mean time is infinite.
func TestALuckyPathAloneGivesNoBound(t *testing.T) {
	for name, program := range map[string]string{
		"a chance that fades": "n := 1; ok := 0; while ok = 0 do n := n + 1; " + parity + "; " +
			"if k = 1 then ok ~ bernoulli(1 / n) fi od",
		"a price that doubles": "w := 1; ok := 0; while ok = 0 do w := 2 * w; i := w; " +
			"while i > 0 do i := i - 1 od; ok ~ bernoulli(1/2) od",
	} {
		result := prove(t, program, search.Options{Rule: "retry", Plain: true})
		if got := verdicts(t, result); got == "yes/yes" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}
