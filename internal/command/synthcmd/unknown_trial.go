package synthcmd

import (
	"context"
	"fmt"
	"time"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/present/simulate"
	"github.com/surely/surely/internal/search"
)

// The size of the simulation that comes with an open question. It trades the length of the runs
// that are seen to end for time that the user did not ask to spend.
const (
	trialRuns     = 200
	trialWork     = 50_000_000 // operators evaluated, if every run is cut off
	maxTrialSteps = 10_000
	// trialTime stops a simulation whose numbers are so long that the count of operators misleads.
	trialTime = 2 * time.Second
	// trialGrace is how long a simulation may go on after the time limit.
	trialGrace = 300 * time.Millisecond
)

// trial says what a few seeded runs suggest. It says nothing if it has no start or no time.
func trial(ctx context.Context, text *explain.Text, prog *lang.Program, found *search.Result, deadline time.Time) {
	start := found.Impasse.Start
	if start == nil {
		start = found.Admitted
	}
	if start == nil {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, min(trialTime, time.Until(deadline)+trialGrace))
	defer cancel()
	stats, err := simulate.Run(ctx, prog, simulate.Options{Start: start, Runs: trialRuns, MaxSteps: trialSteps(prog)})
	if ctx.Err() != nil || err == nil && stats.Quantile(1) == 0 {
		return
	}
	text.Section("What simulation suggests (no proof)")
	if err != nil {
		text.Line(1, "A run"+from(start)+" failed: "+clip(err.Error()))
		return
	}
	ended := fmt.Sprintf("Of %d runs%s, %d ended", stats.Runs, from(start), stats.Runs-stats.CutOff)
	if stats.CutOff > 0 {
		text.Line(1, fmt.Sprintf("%s within %d iterations.", ended, stats.MaxSteps))
	} else {
		text.Line(1, fmt.Sprintf("%s. Iterations: mean %.1f, longest %d.", ended, stats.Mean, stats.Quantile(1)))
	}
	text.Line(1, suggestion(stats, found.Impasse.Goal == "PAST"))
	for _, note := range stats.Notes {
		text.Line(1, note)
	}
}

// trialSteps returns the iterations that each run may take: a power of ten, fewer in a long program.
func trialSteps(prog *lang.Program) int {
	size := 0
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		size++
		for _, e := range append([]*lang.Expr{s.Expr}, s.Args...) {
			e.Walk(func(*lang.Expr) { size++ })
		}
	})
	steps := maxTrialSteps
	for steps > 1 && steps*size > trialWork/trialRuns {
		steps /= 10
	}
	return steps
}

// suggestion reads the run times. With ends, termination is already proved.
func suggestion(stats *simulate.Stats, ends bool) string {
	const dominant = 0.25 // a run with this share of all iterations is a sign of a heavy tail
	heavy := float64(stats.Quantile(1)) > dominant*stats.Mean*float64(stats.Runs)
	// Where runs are only slow, as in a fair walk, many end in the last nine tenths of the time.
	unfinished := stats.Tail(stats.MaxSteps)
	late := unfinished > 0 && stats.Tail(stats.MaxSteps/10) >= 1.5*unfinished
	switch {
	case stats.CutOff == 0 && !heavy && ends:
		return "That suggests a finite mean from this start, unless runs too rare to be seen make it infinite."
	case stats.CutOff == 0 && !heavy:
		return "That suggests termination from this start."
	case stats.CutOff == 0:
		return "A few long runs dominate, which suggests termination with a large or infinite mean."
	case ends:
		return "That suggests a large or infinite expected run time."
	case late:
		return "Some ended late, which suggests slow termination, perhaps in infinite expected time."
	}
	return "That suggests that some runs never end, or take far longer."
}
