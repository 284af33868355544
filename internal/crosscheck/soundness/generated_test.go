package soundness_test

import (
	"context"
	"flag"
	"math/big"
	"runtime/debug"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/internal/search"
)

var (
	programs = flag.Int("programs", 30, "how many programs to generate of each kind")
	seed     = flag.Int("seed", 0, "the seed of the first generated program")
	patience = flag.Duration("patience", 30*time.Millisecond, "the time for one search; it bounds what is tested, and cannot make a verdict wrong")
)

// prove returns what the search certifies with one rule, or with all if rule is empty; or nil.
func prove(t *testing.T, prog *lang.Program, rule string, limit time.Duration) *search.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	defer func() {
		if r := recover(); r != nil {
			t.Errorf("panic: %v, with the rule %q on\n%s\n%s", r, rule, prog, debug.Stack())
		}
	}()
	found, err := search.Prove(ctx, prog, search.Options{Rule: rule})
	if err != nil && !isNoBound(err) {
		t.Errorf("%v, with the rule %q on\n%s", err, rule, prog)
	}
	if err != nil || found.Certificate == nil {
		return nil
	}
	return found
}

// startsOf returns a few values for the inputs of prog.
func startsOf(prog *lang.Program) (starts []interp.State) {
	for _, values := range [][]int64{{1, 0}, {2, 3}, {-1, 2}, {4, 1}} {
		start := interp.State{}
		for i, name := range input.Variables(prog) {
			start[name] = big.NewRat(values[i%2], 1)
		}
		if starts = append(starts, start); len(start) == 0 {
			break
		}
	}
	return starts
}

// Each rule is tried alone as well, since the full search stops at its first verdict.
func TestGeneratedPrograms(t *testing.T) {
	t.Parallel()
	generators := map[string]*rapid.Generator[*lang.Program]{
		"finite": gen.Finite(), "walks": gen.Walk(),
	}
	for name, generator := range generators {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			count := tally{}
			for i := range *programs {
				tryEveryRule(t, generator.Example(*seed+i), count)
			}
			t.Log(count)
			wanted := map[string][]string{
				"finite": {"yes", "no", "expected", "tail", "forever"},
				"walks":  {"AST yes", "AST no", "PAST yes", "PAST no", "tail"},
			}
			if missing := count.missing(wanted[name]...); len(missing) > 0 {
				t.Errorf("never compared: %q", missing)
			}
		})
	}
}

func tryEveryRule(t *testing.T, prog *lang.Program, count tally) {
	t.Helper()
	said, starts := map[string][]byte{}, startsOf(prog)
	for _, rule := range append([]string{""}, search.Rules...) {
		limit := *patience
		if rule == "" {
			limit *= 5
		}
		found := prove(t, prog, rule, limit)
		if found == nil {
			continue
		}
		doc, result := must(proof.Decode(found.Certificate)), found.Checked
		said["AST "+string(result.AST)], said["PAST "+string(result.PAST)] = found.Certificate, found.Certificate
		err := againstChain(doc, result, starts, 500, count)
		if err == nil {
			err = newModel(doc).verify(count)
		}
		if start := starts[0]; err == nil && rule == "" && result.AST == cert.Yes && interp.Admit(prog, start) == nil {
			err = tailsAgainst(func(k int) (*big.Rat, error) { return interp.Tail(prog, start, k) }, start, result, []int{1, 12}, count)
		}
		if err != nil {
			t.Errorf("%v\n%s", err, found.Certificate)
		}
	}
	for _, question := range []string{"AST", "PAST"} {
		if yes, no := said[question+" yes"], said[question+" no"]; yes != nil && no != nil {
			t.Errorf("%s is both proved and refuted:\n%s\n%s", question, yes, no)
		}
	}
	for verdict := range said {
		count[verdict]++
	}
}
