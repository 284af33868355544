package checkcmd

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/reader/input"
)

// bounds evaluates the bounds that --at and --tail ask for.
func (c *checker) bounds(a *answer, prog *lang.Program) (err error) {
	if c.at == nil && c.tail == 0 {
		return nil
	}
	if err := c.at.Admit(prog); err != nil {
		return err
	}
	if err := c.evaluate(a); err != nil {
		return err
	}
	if a.partial, err = c.leftToAssume(prog); err != nil {
		a.ExpectedBound, a.TailBound = nil, nil
		return err
	}
	if a.partial != "" {
		a.Warnings = append(a.Warnings, "the bounds hold "+a.partial)
	}
	return nil
}

func (c *checker) evaluate(a *answer) (err error) {
	if c.tail == 0 || a.PAST == cert.Yes {
		if a.ExpectedBound, err = a.checked.Expected(c.at.Big()); err != nil {
			return fmt.Errorf("--at: %w", err)
		}
	}
	if c.tail == 0 {
		return nil
	}
	a.TailBound, err = a.checked.Tail(int64(c.tail), c.at.Big())
	switch {
	case errors.Is(err, cert.ErrNoBound):
		return fmt.Errorf("--tail: %w", err)
	case err != nil:
		return fmt.Errorf("--at: %w", err)
	}
	return nil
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
	if a.TailBound != nil {
		tail := explain.AtMost(a.TailBound)
		lines = append(lines, fmt.Sprintf("Probability of %d or more iterations: %s", c.tail, tail))
	}
	return lines
}
