package model

import (
	"context"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

// Session is what all the models of one search share: its clock, its solvers and its allowance.
type Session struct {
	Program *lang.Program
	Solver  *smt.Solver // answers the template queries
	Left    int64       // of totalWork
	Notes   []string    // for the user: such as a hint that does not hold
	Failure error       // of the solver

	ranOut bool // of work, before the last level

	ctx context.Context // a session lives for one call, and every attempt polls it

	// inside is in this process. It fits constants, and takes the queries too large for a pipe.
	inside *smt.Solver
}

// NewSession begins a search. A nil solver stands for the built-in one.
func NewSession(ctx context.Context, prog *lang.Program, solver *smt.Solver) *Session {
	inside, _ := smt.Open(smt.Options{Backend: "builtin"}) // it has no process to start or to close
	if solver == nil {
		solver = inside
	}
	return &Session{Program: prog, Solver: solver, Left: totalWork, ctx: ctx, inside: inside}
}

// Running reports whether the search has time, work and a solver left.
func (s *Session) Running() bool { return s.Failure == nil && s.Left > 0 && s.Ended() == nil }

// Ended returns the error of the context, by the clock as it is now.
func (s *Session) Ended() error { return oracle.Ended(s.ctx) }

// Note tells the user something, once.
func (s *Session) Note(text string) {
	if !slices.Contains(s.Notes, text) {
		s.Notes = append(s.Notes, text)
	}
}

// Build takes prog apart in a space of its own, at the session's expense.
func (s *Session) Build(prog *lang.Program, options step.Options) (m *Model, err error) {
	defer rational.Catch(&err)
	oracle.StopIfEnded(s.ctx)
	space := step.NewSpace(&rational.Meter{Left: proof.MaxWork})
	defer func() { s.Left -= proof.MaxWork - space.Left }()
	if options.Keep == nil && !options.Concrete {
		options.Keep = outerCounters
	}
	sys, err := step.Build(space, prog, s.watchClock(options))
	if err != nil {
		return nil, err
	}
	return s.Adopt(sys, options), nil
}

// Adopt makes a model of a system that was built with options.
func (s *Session) Adopt(sys *step.System, options step.Options) *Model {
	return &Model{
		System:   sys,
		Session:  s,
		Oracle:   oracle.New(s.ctx, sys.Space),
		Cuts:     options.Cuts,
		Strategy: options.Strategy,
		Bounds:   rule.Function{},
		Profiles: map[*step.Location]*Profile{},
	}
}

// watchClock returns options under which symbolic execution stops when the context ends.
func (s *Session) watchClock(options step.Options) step.Options {
	watch := options.Watch
	options.Watch = func(n *step.Node, arriving []step.Outcome) {
		oracle.StopIfEnded(s.ctx)
		if watch != nil {
			watch(n, arriving)
		}
	}
	return options
}
