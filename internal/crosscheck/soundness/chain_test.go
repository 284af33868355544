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
	if exact.Choices {
		return nil
	}
	bound, err := result.Expected(start)
	if err == nil {
		if count["expected"]++; bound.Cmp(must(exact.Expected())) < 0 {
			return fmt.Errorf("%s iterations are expected, but the bound is %s", must(exact.Expected()), bound)
		}
	} else if !isNoBound(err) {
		return err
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
