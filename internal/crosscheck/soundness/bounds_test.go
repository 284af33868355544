package soundness_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search"
)

// boundedKinds are programs in the input x, one kind for each way in which the search bounds a
// mean, a tail or a cost. A part <a|b> stands for one of its alternatives.
var boundedKinds = []string{
	"while x >= 1 do tick(<1|x>); if prob(<1/2|2/3|9/10>) then x := floor(x / <2|3>) fi od",
	"while x >= 1 do tick(<2|x>); x ~ <uniform_int(0, x - 1)|binomial(x, 1/2)|binomial(x, 1/3)> od",
	"assume x >= 1; k := x; while k >= 1 do tick(<1|k>); if prob(k / x) then k := k - 1 fi od",
	"while x >= 1 do if prob(<1/3|1/2|4/5>) then x := x - <1|2> else tick(<1|3>) fi od",
	"while x >= 1 do r ~ discrete(<-1|-2>: 3/4, 1: 1/4); x := x + r od",
	"assume x >= 0; y := <1|2>; while 0 < y and y < x do tick(<1|y>); " +
		"r ~ discrete(-1: 1/2, 1: 1/2); y := y + r od",
	"y := x; while y >= 1 do if prob(<1/2|3/4>) then y := y - 1 fi od; " +
		"while x >= 1 do tick(<1|2>); if prob(<2/3|9/10>) then x := <x - 1|floor(x / 2)> fi od",
	"while x >= 1 do j := <2|x>; while j >= 1 do tick(1); " +
		"if prob(<2/3|9/10>) then j := <j - 1|floor(j / 2)> fi od; x := <x - 1|floor(x / 2)> od",
	"while x >= 1 do r ~ <discrete(-1: 1/2, 1: 1/2)|uniform_int(-2, 2)|" +
		"discrete(-1: 2/3, 2: 1/3)>; x := x + r od",
}

var (
	alternatives = regexp.MustCompile(`<[^ <>=][^<>]*\|[^<>]*>`)
	ticks        = regexp.MustCompile(`tick\((\w+)\)`)
)

// The checker gives the least of its tails, so each of them is at least the truth if that one is.
func TestSharpenedBoundsAgainstExactDistributions(t *testing.T) {
	t.Parallel()
	rng, count := rand.New(rand.NewPCG(uint64(*seed), 0)), tally{}
	pick := func(all string) string {
		each := strings.Split(all[1:len(all)-1], "|")
		return each[rng.IntN(len(each))]
	}
	for i := range *programs * 3 / 5 {
		text := alternatives.ReplaceAllStringFunc(boundedKinds[i%len(boundedKinds)], pick)
		prog := must(lang.Parse("", text))
		found := must(search.Prove(t.Context(), prog, search.Options{NoTable: true}))
		result := found.Checked
		if result == nil {
			t.Fatalf("nothing is certified of %s", text)
		}
		if err := newModel(must(proof.Decode(found.Certificate))).verify(count); err != nil {
			t.Errorf("%v\n%s", err, found.Certificate)
		}
		for _, x := range []int64{rng.Int64N(2), 2 + rng.Int64N(3)} {
			start := interp.State{"x": big.NewRat(x, 1)}
			if interp.Admit(prog, start) != nil {
				continue
			}
			if err := boundsAgainst(text, start, result, count); err != nil {
				t.Errorf("%s from %s: %v", text, start, err)
			}
		}
	}
	t.Log(count)
	missing := count.missing("geometric count", "cost", "M2", "B2", "C2", "W2", "Q2",
		"tail by geometric", "tail by bennett", "tail by chernoff", "tail by diffusion")
	if len(missing) > 0 {
		t.Errorf("never compared: %q", missing)
	}
}

// boundsAgainst compares the mean, the tail and the cost from a start with their true values.
func boundsAgainst(text string, start interp.State, result *cert.Result, count tally) error {
	const maxStates = 400
	prog, here := must(lang.Parse("", text)), tally{}
	tail := func(k int) (*big.Rat, error) { return interp.Tail(prog, start, k) }
	if err := tailsAgainst(tail, start, result, []int{3, 24}, here); err != nil {
		return err
	}
	if err := proofAgainstChain(prog, start, result, maxStates, here); err != nil {
		return err
	}
	if slices.Contains(result.Rules, "geometric") {
		count["geometric count"] += here["expected"]
	}
	for _, c := range result.Conditions {
		if strings.HasPrefix(c.Scope, "tail") && here["tail"] > 0 {
			count["tail by "+c.Rule]++
		}
	}
	if !ticks.MatchString(text) {
		return nil
	}
	// The cost is what the run time grows by if each tick is counted down in a loop.
	counted := ticks.ReplaceAllString(text, "due := $1; while due >= 1 do due := due - 1 od")
	mean := func(p *lang.Program) *big.Rat {
		return must(must(interp.Solve(p, start, 10*maxStates)).Expected())
	}
	truth := new(big.Rat).Sub(mean(must(lang.Parse("", counted))), mean(prog))
	bound, err := result.ExpectedCost(start)
	if count["cost"]++; err == nil && bound.Cmp(truth) < 0 {
		return fmt.Errorf("the expected cost is %s, but the bound is %s", truth, bound)
	}
	return err
}
