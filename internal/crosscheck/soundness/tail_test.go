package soundness_test

import (
	"fmt"
	"math"
	"math/big"
	"os"
	"testing"
	"time"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search/claim"
)

func tailBound(result *cert.Result, k, x int) float64 {
	bound, _ := must(result.Tail(int64(k), interp.State{"x": big.NewRat(int64(x), 1)})).Float64()
	return bound
}

// survival returns, by k up to last, P(T ≥ k) for a loop `while x >= 1` that moves x by ±size(x)
// with equal chances. The exact fractions would have thousands of digits.
func survival(x, last int, size func(int) int) []float64 {
	mass, tails := make([]float64, x+1), make([]float64, last+1)
	mass[x] = 1
	for k := 1; k <= last; k++ {
		next := make([]float64, len(mass)+size(len(mass)))
		for x := 1; x < len(mass); x++ {
			tails[k] += mass[x]
			next[max(x-size(x), 0)] += mass[x] / 2
			next[x+size(x)] += mass[x] / 2
		}
		for len(next) > 1 && next[len(next)-1]+next[len(next)-2] < 1e-30 {
			next = next[:len(next)-1]
		}
		mass = next
	}
	return tails
}

func TestTailsOfThePapersWalks(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		file    string
		size    func(int) int
		last, k int
		atMost  float64
	}{
		{"symmetric-walk.prob", func(int) int { return 1 }, 10_000, 10_000, 0.33},
		{"sqrt-walk.prob", func(x int) int { return int(math.Sqrt(float64(x))) }, 400, 1_000_000, 0.07},
	} {
		prog := must(lang.Parse(c.file, string(must(os.ReadFile(root+"/corpus/programs/paper/"+c.file)))))
		found := prove(t, prog, "", time.Minute)
		if found == nil {
			t.Fatalf("%s is not solved", c.file)
		}
		if bound := tailBound(found.Checked, c.k, 10); bound > c.atMost {
			t.Errorf("%s: the bound at k = %d is %g, want at most %g", c.file, c.k, bound, c.atMost)
		}
		for _, x := range []int{1, 10} {
			tails := survival(x, c.last, c.size)
			if exact, _ := must(interp.Tail(prog, interp.State{"x": big.NewRat(int64(x), 1)}, 20)).Float64(); math.Abs(exact-tails[20]) > 1e-12 {
				t.Fatalf("%s: P(T ≥ 20) is %g, not %g", c.file, exact, tails[20])
			}
			if x == 10 && c.last == 10_000 && math.Abs(tails[c.last]-0.0797) > 1e-4 {
				t.Errorf("%s: P(T ≥ %d) is %g, want 0.0797", c.file, c.last, tails[c.last])
			}
			for k := c.last; k > 0; k = k * 2 / 3 {
				if bound := tailBound(found.Checked, k, x); bound < tails[k]-1e-9 {
					t.Errorf("%s: from x = %d, P(T ≥ %d) = %g, but the bound is %g", c.file, x, k, tails[k], bound)
				}
			}
		}
	}
}

// These claims make the bounds as tight as the rules allow, where the search may leave slack.
func TestBoundsOfTightClaims(t *testing.T) {
	t.Parallel()
	const fair = "while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od"
	for _, c := range []struct{ program, claimed string }{
		{fair, `"proof": {"rule": "supermartingale", "h": "x + 1", "delta": "1", "zeta": "1"}`},
		{fair, `"proof": {"rule": "supermartingale", "h": "x/100 + 1/100", "delta": "1/100"}`},
		{"if prob(1/2) then x := x + 1 else x := 0 fi; " + fair, `"proof": {"rule": "supermartingale", "h": "x + 1", "delta": "1", "zeta": "1"}`},
		{"while x >= 1 do x := x - 1 od", `"proof": {"rule": "ranking", "h": "x", "epsilon": "1"}`},
		{"while x >= 1 do r ~ discrete(-9: 1/5, 1: 4/5); x := x + r od", `"proof": {"rule": "ranking", "h": "x - 1", "epsilon": "1", "overshoot": "17", "decay": "1"}`},
		{"while x = 1 do x ~ bernoulli(2/3) od", `"proof": {"rule": "variant", "h": "0", "max": "0", "p": "1/3"}`},
		{"while x >= 1 and x <= 3 do x := x - 1 od", `"proof": {"rule": "variant", "h": "x - 1", "max": "5/2", "p": "1"}`},
		{
			"while x >= 1 do j := 2; while j >= 1 do j := j - 1 od; x := x - 1 od",
			`"invariants": {"loop2": "x >= 1"}, "proofs": {"loop1": [{"rule": "ranking", "h": "3*x", "inner": {"loop2": "3*x - 3"}, "epsilon": "1"}], "loop2": [{"rule": "ranking", "h": "j", "epsilon": "1"}]}`,
		},
	} {
		done := must(claim.Complete(t.Context(), fmt.Appendf(nil, `{"format": "surely/1", "program": %q, %s}`, c.program, c.claimed)))
		if done.Checked == nil {
			t.Fatalf("%s: %s %s", c.program, done.Fails, done.Cause)
		}
		prog, count := must(lang.Parse("", c.program)), tally{}
		for _, x := range []int64{0, 1, 3} {
			start := interp.State{"x": big.NewRat(x, 1)}
			err := proofAgainstChain(prog, start, done.Checked, 200, count)
			if err == nil {
				err = tailsAgainst(func(k int) (*big.Rat, error) { return interp.Tail(prog, start, k) }, start, done.Checked, []int{1, 3, 4, 10, 140}, count)
			}
			if err != nil {
				t.Errorf("%s from %s: %v", c.program, start, err)
			}
		}
		if count["tail"] < 2 {
			t.Errorf("%s: only %d bounds are below 1", c.program, count["tail"])
		}
	}
}
