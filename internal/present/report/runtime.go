package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/present/simulate"
	"github.com/surely/surely/internal/reader/input"
)

// runTime sets the certified bounds beside a simulation, from one start.
type runTime struct {
	Start    string
	Chosen   []string // the inputs that the user did not give
	FromTrap bool     // whether those are from the refutation
	Steered  bool     // whether the runs follow a strategy of the certificate
	Expected string
	Cost     string
	NoBound  string // why there is no tail bound
	NoRuns   string // why there is no simulation
	Stats    *simulate.Stats
	Linear   bool // whether the axis of iterations is
	Rows     []row
	Plot     template.HTML
}

// row gives the probability of at least K iterations.
type row struct {
	K            int64
	Bound, Share string
}

// estimate writes a simulated figure.
func estimate(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }

// measure returns nil if it finds no admitted start.
func measure(ctx context.Context, doc *proof.Document, result *cert.Result, text *listing, o Options) (*runTime, error) {
	r := &runTime{Steered: steer(doc, text)}
	start, err := r.start(ctx, doc, text.program, o.At)
	if start == nil {
		return nil, cmp.Or(err, ctx.Err())
	}
	r.Stats, err = simulate.Run(ctx, text.program, simulate.Options{Start: start, Runs: o.Runs, MaxSteps: cmp.Or(o.MaxSteps, DefaultMaxSteps), Seed: o.Seed})
	// A refutation says nothing of the runs that miss its trap, so they may go wrong.
	if undefined := (*lang.Error)(nil); errors.As(err, &undefined) {
		r.NoRuns = fmt.Sprintf("line %d: %s", undefined.Pos.Line, undefined.Cause)
	} else if err != nil {
		return nil, err
	}
	if expected, err := result.Expected(start.big()); err == nil {
		r.Expected = explain.RoundedUp(expected)
	}
	if cost, err := result.ExpectedCost(start.big()); err == nil {
		r.Cost = explain.RoundedUp(cost)
	}
	var bound tailBound
	if _, err := result.Tail(1, start.big()); err != nil {
		r.NoBound = err.Error()
	} else {
		bound = func(k int64) *big.Rat {
			if p, err := result.Tail(k, start.big()); err == nil {
				return p
			}
			return big.NewRat(1, 1)
		}
	}
	if bound == nil && r.Stats == nil {
		return r, nil
	}
	return r, r.compare(bound)
}

// steer turns the choices for which the certificate has a strategy into tests and assignments,
// because its verdict and its bounds are about that strategy. It reports whether there were any.
func steer(doc *proof.Document, text *listing) (steered bool) {
	strategies := []map[string]string{doc.Angels}
	if doc.Refutation != nil {
		strategies = append(strategies, doc.Refutation.Demons)
	}
	for _, strategy := range strategies {
		for name, play := range strategy {
			s := text.statements[name]
			e, err := lang.ParseExpr(play, s.Kind != lang.Havoc)
			switch {
			case err != nil:
				continue
			case s.Kind != lang.Havoc:
				s.Kind, s.Expr = lang.IfCond, e
			case slices.Contains(text.program.Reals, s.Var):
				s.Kind, s.Expr = lang.Assign, e
			default:
				s.Kind, s.Expr = lang.Assign, lang.Apply(lang.Floor, e)
			}
			steered = true
		}
	}
	return steered
}

// start completes at to a value for each input, and notes where the values came from.
func (r *runTime) start(ctx context.Context, doc *proof.Document, program *lang.Program, at map[string]*big.Rat) (state, error) {
	start, err := givenStart(program, at)
	if err != nil {
		return nil, err
	}
	inputs := input.Variables(program)
	r.Chosen = slices.DeleteFunc(slices.Clone(inputs), func(name string) bool { return at[name] != nil })
	switch {
	case len(r.Chosen) == 0 && len(at) > 0:
		if simulate.Admit(program, start) != nil {
			return nil, errors.New(`the program's "assume" does not admit this start`)
		}
	case doc.Refutation != nil && len(at) == 0:
		r.FromTrap = true
		values := caveat.Start(doc.Refutation)
		for _, name := range inputs {
			start[name] = values[name]
		}
	default:
		if start = chooseStart(ctx, program, start, r.Chosen); start == nil && len(at) > 0 {
			return nil, cmp.Or(ctx.Err(), errors.New(`found no start with these values that the program's "assume" admits; give a value for every input`))
		}
	}
	r.Start = start.format(slices.Sorted(maps.Keys(start)))
	return start, nil
}
