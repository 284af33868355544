package report

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/simulate"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

// state gives values to variables.
type state map[string]rational.Q

func (s state) format(names []string) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = name + " = " + s[name].String()
	}
	return strings.Join(parts, ", ")
}

func (s state) big() map[string]*big.Rat {
	values := map[string]*big.Rat{}
	for name, value := range s {
		values[name] = value.Big()
	}
	return values
}

// givenStart checks the values that the user has given.
func givenStart(program *lang.Program, at map[string]*big.Rat) (_ state, err error) {
	defer rational.Catch(&err)
	given, variables := state{}, program.Variables()
	for _, name := range slices.Sorted(maps.Keys(at)) {
		switch value := at[name]; {
		case !slices.Contains(variables, name):
			return nil, fmt.Errorf("the program has no variable %.40q", name)
		case value == nil:
			return nil, fmt.Errorf("%s has no value", name)
		case !value.IsInt() && !slices.Contains(program.Reals, name):
			return nil, fmt.Errorf("%s is an integer, so it cannot be %.40s", name, value.RatString())
		default:
			given[name] = rational.FromBig(value)
		}
	}
	return given, nil
}

// Limits on the search for a start.
const (
	maxCandidates = 2000
	maxTrials     = 40 // admitted candidates, each of which is simulated briefly
)

// chooseStart gives values to the inputs that are missing from given, such that the program admits
// them. It prefers a start from which there are a few iterations, and returns nil if it finds none.
func chooseStart(ctx context.Context, program *lang.Program, given state, missing []string) (best state) {
	pool, rng := candidates(program), rand.New(rand.NewPCG(1, 1))
	longest, trials := -1.0, 0
	for try := 0; try < maxCandidates && trials < maxTrials && longest < 5 && ctx.Err() == nil; try++ {
		start := maps.Clone(given)
		for _, name := range missing {
			// The pool widens with each try, so plain values come first.
			if start[name] = pool[rng.IntN(min(try+1, len(pool)))]; !slices.Contains(program.Reals, name) {
				start[name] = start[name].Floor()
			}
		}
		if simulate.Admit(program, start) != nil {
			continue
		}
		trials++
		mean := 0.0
		if stats, err := simulate.Run(ctx, program, simulate.Options{Start: start, Runs: 8, MaxSteps: 50}); err == nil {
			mean = stats.Mean
		}
		if mean > longest {
			best, longest = start, mean
		}
	}
	if best == nil {
		best, _ = input.Admitted(program, given)
	}
	return best
}

// candidates returns some round numbers, then those at and around the constants of the program.
func candidates(program *lang.Program) []rational.Q {
	one := rational.Int(1)
	pool := []rational.Q{rational.Int(10), {}, one, rational.Frac(1, 2), rational.Int(5), rational.Int(2), rational.Int(20), rational.Int(-10), one.Neg(), rational.Frac(1, 10), rational.Int(100)}
	add := func(e *lang.Expr) {
		if e.Op == lang.Num && e.Value.Words() < 100 {
			for _, c := range []rational.Q{e.Value, e.Value.Neg()} {
				pool = append(pool, c, c.Add(one), c.Sub(one), c.Mul(rational.Frac(1, 2)))
			}
		}
	}
	program.Assume.Walk(add)
	lang.Walk(program.Body, func(s *lang.Stmt) {
		if s.Kind == lang.While {
			s.Expr.Walk(add)
		}
	})
	return pool
}
