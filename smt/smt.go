// Package smt solves queries in linear real arithmetic, exactly, with Z3, cvc5 or a built-in simplex.
//
// An external solver is one long-lived process that reads SMT-LIB 2 from a pipe. Its models are
// verified before they are returned. The same sequence of queries gives the same answers.
package smt

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/surely/surely/internal/simplex"
	"github.com/surely/surely/rational"
)

type (
	// Term is Coeff times the variable with index Var.
	Term = simplex.Term
	// Constraint is Σ Terms + Const Rel 0. No variable may occur twice in it.
	Constraint = simplex.Constraint
	// Rel is how a constraint compares its sum with zero.
	Rel = simplex.Rel
	// Budget bounds work: Left counts operations on small numbers, and Stop, if set, is polled.
	Budget = simplex.Budget
)

// The relations ≥, > and =.
const (
	GE = simplex.GE
	GT = simplex.GT
	EQ = simplex.EQ
)

// Query asks for real values of the variables 0 to Vars−1 that satisfy all Constraints.
type Query struct {
	Name        string // free text for the dump
	Vars        int
	Constraints []Constraint
	Minimize    []Term  // optional: a sum to make as small as the budget allows
	Budget      *Budget // optional; pays for the work done in this process
}

// Answer says whether a query has a solution, and gives one value for each variable if so.
type Answer struct {
	Sat   bool
	Model []rational.Q
}

// Options configure a [Solver].
type Options struct {
	// Backend is "z3", "cvc5" or "builtin". The default is z3 if it is on the PATH and for as long
	// as it works, and otherwise builtin.
	Backend string
	DumpDir string // if set, each query is saved there as a numbered SMT-LIB 2 file
}

// ErrUnknown reports that the solver could not decide a query within its budget.
var ErrUnknown = errors.New("the solver answered unknown")

// CrashError reports that an external solver ended, or gave an answer that cannot be right.
type CrashError struct {
	Backend string
	Cause   string
}

func (e *CrashError) Error() string { return "the solver " + e.Backend + " failed: " + e.Cause }

// A Solver answers queries, one at a time. It stays usable after any error.
type Solver struct {
	name    string
	dialect *dialect // nil for builtin
	path    string
	process *process       // nil until the next query, after a failure
	simplex simplex.Solver // kept for its memory
	dump    dumper
	closed  bool

	optional bool   // nobody asked for the external solver, so builtin may take its place
	answered bool   // the external solver has answered a query
	fallback string // why builtin took its place
}

// Open returns a solver at once. An external one starts in the background.
func Open(o Options) (*Solver, error) {
	s := &Solver{name: o.Backend, optional: o.Backend == "", dump: dumper{dir: o.DumpDir}}
	if s.name == "" {
		s.name = "z3"
	}
	if s.name != "builtin" {
		if s.dialect = dialects[s.name]; s.dialect == nil {
			return nil, fmt.Errorf("unknown solver %q: choose z3, cvc5 or builtin", s.name)
		}
		var err error
		if s.path, err = exec.LookPath(s.name); err != nil {
			if o.Backend != "" {
				return nil, fmt.Errorf("the solver %s is not installed (builtin needs no installation): %w", s.name, err)
			}
			s.name, s.dialect = "builtin", nil
		}
	}
	if o.DumpDir != "" {
		if err := os.MkdirAll(o.DumpDir, 0o777); err != nil {
			return nil, fmt.Errorf("cannot save queries: %w", err)
		}
	}
	if s.dialect != nil {
		s.process = start(s.path, s.dialect)
	}
	return s, nil
}

// Name returns the back end in use: "z3", "cvc5" or "builtin".
func (s *Solver) Name() string { return s.name }

// Fallback returns a note that says why the built-in solver has taken the place of the default
// one, or "" if it has not. A back end that [Options] names is never replaced.
func (s *Solver) Fallback() string { return s.fallback }

// Close ends the solver's process, if it has one. It may be called more than once.
func (s *Solver) Close() error {
	s.closed = true
	s.stop()
	return nil
}

func (s *Solver) stop() {
	if s.process != nil {
		s.process.kill()
		s.process = nil
	}
}

// Solve decides a query. The error is, or wraps, [ErrUnknown] when the budget was too small, a
// [*CrashError] when an external solver that [Options] names failed, and ctx.Err() when ctx
// ended first.
func (s *Solver) Solve(ctx context.Context, q Query) (Answer, error) {
	if s.closed {
		return Answer{}, errors.New("the solver is closed")
	}
	if err := q.validate(); err != nil {
		return Answer{}, err
	}
	if err := s.dump.save(q); err != nil {
		return Answer{}, fmt.Errorf("cannot save a query: %w", err)
	}
	var answer Answer
	var err error
	switch {
	case ctx.Err() != nil:
	case q.Budget != nil && q.Budget.Left <= 0, stopped(q.Budget):
		err = ErrUnknown
	case s.dialect == nil:
		answer, err = s.solveInProcess(ctx, q, nil)
	default:
		answer, err = s.solveOutsideOrFallBack(ctx, q)
	}
	if ctx.Err() != nil {
		s.stop()
		return Answer{}, fmt.Errorf("the solver %s was stopped: %w", s.name, ctx.Err())
	}
	return answer, err
}

func stopped(b *Budget) bool { return b != nil && b.Stop != nil && b.Stop() }

func (q Query) validate() error {
	if q.Vars < 0 {
		return fmt.Errorf("query %q has %d variables", q.Name, q.Vars)
	}
	lastUse := make([]int, q.Vars)
	for i, c := range slices.Concat(q.Constraints, []Constraint{{Terms: q.Minimize}}) {
		if c.Rel != GE && c.Rel != GT && c.Rel != EQ {
			return fmt.Errorf("query %q has the unknown relation %d", q.Name, c.Rel)
		}
		for _, t := range c.Terms {
			if t.Var < 0 || t.Var >= q.Vars {
				return fmt.Errorf("query %q has %d variables, but uses variable %d", q.Name, q.Vars, t.Var)
			}
			if lastUse[t.Var] == i+1 {
				return fmt.Errorf("query %q has variable %d twice in one sum", q.Name, t.Var)
			}
			lastUse[t.Var] = i + 1
		}
	}
	return nil
}
