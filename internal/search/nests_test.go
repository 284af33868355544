package search_test

import (
	"strings"
	"testing"

	"github.com/surely/surely/internal/reader/surface"
	"github.com/surely/surely/internal/search"
)

// Each program that has a finite mean is followed by a neighbour that has none.
func TestNestsThatNeedLuckBatchesOrPowers(t *testing.T) {
	const (
		bridge = "assume n >= 1; repeat s := 0; for i := 1 to LENGTH do " +
			"if prob(1/2) then s += 1 else s -= 1 fi od until s = 0"
		ball = "real r, x; assume d >= 1; repeat r := 0; for i := 1 to d do " +
			"x ~ uniform(LOW, 1); r += x * x od until r <= 1"
		gate    = "while q > 0 do b := q; for i := 1 to b do q := q - 1 + poisson(RATE) od od"
		backoff = "assume cap >= 0; k := 0; while prob(1/2) do k := NEXT; " +
			"for t := 1 to 2^k do skip od od"
	)
	solver := z3(t)
	for _, c := range []struct{ name, program, hole, finite, infinite string }{
		{"a walk that must return", bridge, "LENGTH", "2 * n", "2 * n + 1"},
		{"a window that narrows", ball, "LOW", "-1", "1/2"},
		{"a batch of the outer counter", gate, "RATE", "0.7", "1"},
		{"a power with a cap", backoff, "NEXT", "min(k + 1, cap)", "k + 1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			with := func(text string) string {
				core, _, err := surface.Read("test", strings.Replace(c.program, c.hole, text, 1))
				if err != nil {
					t.Fatal(err)
				}
				options := search.Options{Solver: solver, Plain: true}
				return verdicts(t, prove(t, core.String(), options))
			}
			if got := with(c.finite); got != "yes/yes" {
				t.Errorf("with %s: got %s, want yes/yes", c.finite, got)
			}
			if got := with(c.infinite); strings.HasSuffix(got, "/yes") {
				t.Errorf("with %s: got %s, but the mean is infinite", c.infinite, got)
			}
		})
	}
}
