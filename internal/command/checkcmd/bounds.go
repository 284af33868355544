package checkcmd

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/reader/input"
)

// asksForTail reports whether a flag asks about the probability of a long run.
func (c *checker) asksForTail() bool { return c.tail != 0 || c.quantile.Value != nil }

// bounds evaluates the bounds that --at, --tail and --quantile ask for.
func (c *checker) bounds(a *answer, prog *lang.Program) (err error) {
	if c.at == nil && !c.asksForTail() {
		return nil
	}
	if err := c.at.Admit(prog); err != nil {
		return err
	}
	if err := c.evaluate(a); err != nil {
		return err
	}
	if a.partial, err = c.leftToAssume(prog); err != nil {
		a.ExpectedBound, a.ExpectedCost, a.TailBound, a.Quantile = nil, nil, nil, 0
		return err
	}
	if a.partial != "" {
		a.Warnings = append(a.Warnings, "the bounds hold "+a.partial)
	}
	return nil
}

func (c *checker) evaluate(a *answer) (err error) {
	at, hasCost := c.at.Big(), a.checked.Cost != ""
	if a.PAST == cert.Yes || !c.asksForTail() && !hasCost {
		a.ExpectedBound, err = a.checked.Expected(at)
		// A tail may have a rule of its own, which needs no mean.
		dispensable := c.asksForTail() && errors.Is(err, cert.ErrNoBound)
		if err != nil && !dispensable {
			return fmt.Errorf("--at: %w", err)
		}
	}
	if hasCost {
		a.ExpectedCost, err = a.checked.ExpectedCost(at)
		if err != nil && a.ExpectedBound == nil && !c.asksForTail() {
			return fmt.Errorf("--at: %w", err)
		} else if err != nil {
			a.Warnings = append(a.Warnings, "the expected cost has no figure: "+err.Error())
		}
	}
	tail := func(k int64) (*big.Rat, error) { return a.checked.Tail(k, at) }
	if c.tail != 0 {
		if a.TailBound, err = tail(int64(c.tail)); err != nil {
			return blame("--tail", err)
		}
	}
	if c.quantile.Value != nil {
		if a.Quantile, err = quantile(tail, c.quantile.Value); err != nil {
			return blame("--quantile", err)
		}
	}
	return nil
}

// blame names the flag that asks for a bound which does not exist. Other errors are the start's.
func blame(flag string, err error) error {
	if !errors.Is(err, cert.ErrNoBound) {
		flag = "--at"
	}
	return fmt.Errorf("%s: %w", flag, err)
}

// leftToAssume says which values a bound is for, of the inputs that "assume" reads and --at leaves
// out. It refuses a start for which it finds no such values, since a bound there means nothing.
func (c *checker) leftToAssume(prog *lang.Program) (string, error) {
	missing := input.State{}
	found, admitted := input.Admitted(prog, c.at)
	prog.Assume.Vars(func(name string) {
		if _, given := c.at[name]; !given {
			missing[name] = found[name]
		}
	})
	if len(missing) == 0 {
		return "", nil
	}
	names := strings.Join(slices.Sorted(maps.Keys(missing)), ", ")
	if !admitted {
		return "", fmt.Errorf(`--at: the program's "assume" may exclude this start: `+
			`no value of %.200s was found that it admits with it; give every input a value`, names)
	}
	return fmt.Sprintf(`only for values of %.200s that "assume" admits, such as %.200s`,
		names, explain.State(missing)), nil
}

func (c *checker) boundsInWords(a *answer) (lines []string) {
	if a.ExpectedBound != nil {
		lines = append(lines, "Expected iterations: "+explain.AtMost(a.ExpectedBound))
	}
	if a.ExpectedCost != nil {
		lines = append(lines, "Expected cost: "+explain.AtMost(a.ExpectedCost))
	}
	if a.TailBound != nil {
		tail := explain.AtMost(a.TailBound)
		lines = append(lines, fmt.Sprintf("Probability of %d or more iterations: %s", c.tail, tail))
	}
	if a.Quantile != 0 {
		lines = append(lines, fmt.Sprintf("Quantile: %d or more iterations have a probability of "+
			"at most %s", a.Quantile, &c.quantile))
	}
	return lines
}
