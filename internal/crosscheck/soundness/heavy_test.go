package soundness_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search/claim"
)

// Each source draws a w whose tail P(w > y) is of the order 1/y.
var heavySources = map[string]string{
	"quotient": "real x, u, w; while x > 0 do u ~ uniform(0, 1); w := 1/u;",
	"exponent": "while x > 0 do k ~ geometric(1/2); w := 2^k;",
}

// heavyWalk moves by w^rare with probability 1/(2·w^odds), and else by w^common the other way.
type heavyWalk struct {
	odds, rare, common int
	rareRises          bool
}

func (h heavyWalk) text(source string) string {
	rare, common := "-", "+"
	if h.rareRises {
		rare, common = common, rare
	}
	return fmt.Sprintf("%s if prob((1/w)^%d / 2) then x := x %s 2 * w^%d else x := x %s w^%d fi od",
		source, h.odds, rare, h.rare, common, h.common)
}

// ast returns the truth, where the tails settle it. The rare moves have the tail
// y^(−(odds + 1)/rare), and the common ones y^(−1/common), which has no mean. By Erickson's
// test for walks without a mean, the walk goes the way of the heavier tail.
func (h heavyWalk) ast() cert.Verdict {
	commonIsHeavier := h.rare < (h.odds+1)*h.common
	switch {
	case h.rare == (h.odds+1)*h.common:
		return cert.Unknown
	case commonIsHeavier == h.rareRises:
		return cert.Yes
	}
	return cert.No
}

func heavyWalks() (walks []heavyWalk) {
	for odds := range 3 {
		for common := 1; common <= 2; common++ {
			// With rare = common + odds the two moves all but cancel for each w.
			for rare := max(common+odds-1, 1); rare <= common+odds+1; rare++ {
				walks = append(walks, heavyWalk{odds, rare, common, false}, heavyWalk{odds, rare, common, true})
			}
		}
	}
	return walks
}

// Claims that take a mean of the step. The search is not left to think of them in time.
var heavyClaims = []string{
	`"proof": {"rule": "progress", "h": "x"}`,
	`"proof": {"rule": "ranking", "h": "x", "epsilon": "1/4", "overshoot": "100"}`,
	`"refutation": {"rule": "stopping", "loop": "loop1", "spread": "100",
		"functions": [{"g": {"loop1": "x"}}], "start": {"x": "1"}}`,
}

// certifiedOf returns what the search and the claims get the checker to accept of prog.
func certifiedOf(t *testing.T, prog *lang.Program) (results []*cert.Result) {
	t.Helper()
	if found := prove(t, prog, "", *patience); found != nil {
		results = append(results, found.Checked)
	}
	for _, claimed := range heavyClaims {
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		done, err := claim.Complete(ctx, fmt.Appendf(nil, `{"format": "surely/1", "program": %q, %s}`, prog, claimed))
		cancel()
		if err == nil && done.Checked != nil {
			results = append(results, done.Checked)
		}
	}
	return results
}

func TestHeavyTails(t *testing.T) {
	t.Parallel()
	for name, source := range heavySources {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			compared := 0
			for _, walk := range heavyWalks() {
				truth := walk.ast()
				if truth == cert.Unknown {
					continue
				}
				prog := must(lang.Parse("", walk.text(source)))
				for _, result := range certifiedOf(t, prog) {
					if result.AST == cert.Unknown {
						continue
					}
					compared++
					if result.AST != truth {
						t.Errorf("AST is %s by %v, but the truth is %s:\n%s", result.AST, result.Rules, truth, prog)
					}
				}
			}
			if compared == 0 {
				t.Error("no verdict was compared")
			}
		})
	}
}
