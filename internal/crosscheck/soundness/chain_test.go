package soundness_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/rational"
)

// tally counts how often each kind of comparison was made, so that a test can show that it was not idle.
type tally map[string]int

func (c tally) add(more tally) {
	for name, n := range more {
		c[name] += n
	}
}

// missing returns those of names that were never counted.
func (c tally) missing(names ...string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return c[name] > 0 })
}

// startOf returns the start of a refutation.
func startOf(prog *lang.Program, f *proof.Refutation) interp.State {
	start := interp.State{}
	for _, name := range prog.Variables() {
		start[name] = new(big.Rat)
	}
	for name, text := range f.Start {
		start[name] = must(interp.Eval(must(lang.ParseExpr(text, false)), nil))
	}
	return start
}

// againstChain compares all that a valid certificate says with the exact solution of its
// program, from those of starts that reach at most limit configurations.
func againstChain(doc *proof.Document, result *cert.Result, starts []interp.State, limit int, count tally) error {
	prog := must(lang.Parse("", result.Program))
	if doc.Refutation != nil {
		if err := refutationAgainstChain(prog, startOf(prog, doc.Refutation), result, limit, count); err != nil {
			return err
		}
	}
	for _, start := range starts {
		if result.AST != cert.Yes || interp.Admit(prog, start) != nil {
			continue
		}
		if err := proofAgainstChain(prog, start, result, limit, count); err != nil {
			return fmt.Errorf("from %s: %w", start, err)
		}
	}
	return nil
}

func refutationAgainstChain(prog *lang.Program, start interp.State, result *cert.Result, limit int, count tally) error {
	exact, err := interp.Solve(prog, start, limit)
	if errors.Is(err, interp.ErrBadStart) {
		return err
	}
	if err != nil {
		return nil //nolint:nilerr // the chain is not finite
	}
	if exact.Restricted { // the refutation's demon may need a value that is not on the menu
		return nil
	}
	if count["no"]++; exact.AST { // with finitely many states, AST and PAST are the same
		return fmt.Errorf("the program is PAST from the refutation's start %s", start)
	}
	if ends, err := exact.Probability(); err == nil && result.Forever != nil {
		if count["forever"]++; new(big.Rat).Add(ends, result.Forever).Cmp(big.NewRat(1, 1)) > 0 {
			return fmt.Errorf("it ends with probability %s, and is said not to with %s", ends, result.Forever)
		}
	}
	return nil
}

func proofAgainstChain(prog *lang.Program, start interp.State, result *cert.Result, limit int, count tally) error {
	exact, err := interp.Solve(prog, start, limit)
	if errors.Is(err, interp.ErrUndefined) {
		return err
	}
	if err != nil {
		return nil //nolint:nilerr // the chain is not finite
	}
	if count["yes"]++; !exact.AST {
		return errors.New("the program is not AST")
	}
	if !exact.Choices {
		return boundsAgainstChain(exact, start, result, count)
	}
	for _, chance := range []string{"0", "1/2", "1"} {
		exact, err := interp.Solve(withDemon(prog, chance), start, limit)
		if err != nil || exact.Choices { // an angel
			continue
		}
		count["demon"]++
		if err := boundsAgainstChain(exact, start, result, count); err != nil {
			return fmt.Errorf("if the demon takes the first branch with probability %s: %w", chance, err)
		}
	}
	return nil
}

// withDemon returns prog with a demon that tosses a coin, and at x := * picks from -1 to 2.
func withDemon(prog *lang.Program, chance string) *lang.Program {
	prog = must(lang.Parse("", prog.String()))
	number := func(text string) *lang.Expr { return must(lang.ParseExpr(text, false)) }
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		switch s.Kind {
		case lang.IfDemon:
			s.Kind, s.Expr = lang.IfProb, number(chance)
		case lang.Havoc:
			s.Kind, s.Dist, s.Args = lang.Draw, "uniform_int", []*lang.Expr{number("-1"), number("2")}
		}
	})
	return prog
}

// boundsAgainstChain compares the mean, the cost and the tail of a chain that is AST.
func boundsAgainstChain(exact *interp.Solution, start interp.State, result *cert.Result, count tally) error {
	for _, mean := range []struct {
		name  string
		bound func(map[string]*big.Rat) (*big.Rat, error)
		truth func() (*big.Rat, error)
	}{
		{"expected", result.Expected, exact.Expected},
		{"cost", result.ExpectedCost, exact.Cost},
	} {
		bound, err := mean.bound(start)
		if isNoBound(err) {
			continue
		} else if err != nil {
			return err
		}
		count[mean.name]++
		if truth := must(mean.truth()); bound.Cmp(truth) < 0 {
			return fmt.Errorf("%s is %s, but the bound is %s", mean.name, truth, bound)
		}
	}
	return tailsAgainst(exact.Tail, start, result, []int{1, 2, 9}, count)
}

func isNoBound(err error) bool {
	limit := (*rational.LimitError)(nil)
	return errors.Is(err, cert.ErrNoBound) || errors.As(err, &limit)
}

func tailsAgainst(exact func(int) (*big.Rat, error), start interp.State, result *cert.Result, ks []int, count tally) error {
	for _, k := range ks {
		bound, err := result.Tail(int64(k), start)
		if isNoBound(err) {
			return nil
		} else if err != nil {
			return err
		}
		if bound.Cmp(big.NewRat(1, 1)) == 0 {
			continue
		}
		if truth, err := exact(k); err == nil {
			if count["tail"]++; bound.Cmp(truth) < 0 {
				return fmt.Errorf("P(T ≥ %d) = %s, but the bound is %s", k, truth, bound)
			}
		}
	}
	return nil
}
