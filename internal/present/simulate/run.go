// Package simulate estimates the distribution of a program's run time by seeded random runs.
// Its figures illustrate a verdict and prove nothing.
//
// The run time is the number of iterations of all loops together. Integers and fractions are
// exact. Continuous draws, exp, ln, sqrt, whatever is computed from them, and fractions that have
// grown very long are float64. A run whose numbers leave the range of either is cut off, so it
// cannot end through an overflow or an underflow.
package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

// Defaults and limits of [Options].
const (
	DefaultRuns     = 1000
	DefaultMaxSteps = 100_000
	MaxRuns         = 10_000_000
)

// Options says what to simulate. The same options give the same statistics.
type Options struct {
	Start    map[string]rational.Q // a value for each input
	Runs     int                   // 0 means DefaultRuns
	MaxSteps int                   // iterations after which a run is cut off; 0 means DefaultMaxSteps
	Seed     uint64
}

// Run simulates p. An error that has a place in the program is a [*lang.Error], to which
// [lang.Error.In] adds the file. When ctx ends, Run returns its error.
func Run(ctx context.Context, p *lang.Program, opts Options) (*Stats, error) {
	stats := &Stats{
		Runs: cmp.Or(opts.Runs, DefaultRuns), MaxSteps: cmp.Or(opts.MaxSteps, DefaultMaxSteps), Seed: opts.Seed,
	}
	if stats.Runs < 0 || stats.Runs > MaxRuns {
		return nil, fmt.Errorf("the number of runs must be from 1 to %d, not %d", MaxRuns, stats.Runs)
	}
	if stats.MaxSteps < 0 {
		return nil, fmt.Errorf("the limit on iterations must be positive, not %d", stats.MaxSteps)
	}
	m := newMachine(p, opts.Seed, stats.MaxSteps)
	inputs, err := m.admit(p, opts.Start)
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { m.cancelled.Store(true) })()
	body := m.block(p.Body)
	stats.Lengths = make([]int, 0, stats.Runs)
	meanCost := 0.0
	for i := range stats.Runs {
		for _, name := range inputs {
			*m.slot(name) = exact(opts.Start[name])
		}
		finished, err := m.run(body)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		if stats.Lengths = append(stats.Lengths, m.steps); !finished {
			stats.CutOff++
		}
		stats.Mean += float64(m.steps)
		meanCost += (m.cost - meanCost) / float64(i+1) // a sum could overflow
	}
	if m.ticks {
		stats.MeanCost = &meanCost
	}
	stats.Mean /= float64(stats.Runs)
	slices.Sort(stats.Lengths)
	stats.Notes = slices.Sorted(maps.Keys(m.notes))
	return stats, nil
}

// Admit returns an error unless start gives each input of p a value that p admits.
func Admit(p *lang.Program, start map[string]rational.Q) error {
	_, err := newMachine(p, 0, 0).admit(p, start)
	return err
}

// admit checks the start, and returns the inputs of p.
func (m *machine) admit(p *lang.Program, start map[string]rational.Q) ([]string, error) {
	inputs := input.Variables(p)
	var missing, values []string
	for _, name := range inputs {
		value, given := start[name]
		if !given {
			missing = append(missing, name)
		} else if !value.IsInt() && !slices.Contains(p.Reals, name) {
			return nil, fmt.Errorf("%s is an integer, so it cannot start at %.40s", name, value)
		}
		*m.slot(name) = exact(value)
		values = append(values, name+"="+value.String())
	}
	if len(missing) > 0 {
		return nil, errors.New("every input needs a start value; missing: " + strings.Join(missing, ", "))
	}
	for name := range start {
		if !slices.Contains(inputs, name) {
			m.notes[fmt.Sprintf("%.40q is not an input, so its start value is not used.", name)] = true
		}
	}
	if p.Assume == nil {
		return inputs, nil
	}
	holds, err := m.holdsNow(p.Assume)
	if err == nil && !holds {
		const excluded = "the start %.200s does not satisfy this assumption"
		err = lang.Errorf(p.Assume.Pos, excluded, strings.Join(values, " "))
	}
	return inputs, err
}

// holdsNow evaluates the assumption on the inputs, outside any run.
func (m *machine) holdsNow(assume *lang.Expr) (holds bool, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *rational.LimitError:
			err = lang.Errorf(assume.Pos, "over the limit: at this start, in the assumption, %s", r.Cause)
		case *lang.Error:
			err = r
		default:
			panic(r)
		}
	}()
	return m.cond(assume)(), nil
}
