// Package search looks for certificates. Nothing in it is trusted: a result counts only once
// cert.Check has accepted its bytes.
//
// The strategy climbs through a few levels, from cheap shapes of function to dear ones. At each
// level it tries to prove a finite expected run time, then termination, then to refute either.
// Every attempt has a fixed allowance of work, so the search ends, and ends the same way on every
// machine.
package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/smt"
)

// level says how hard to try.
type level int

const (
	linear     level = iota // linear functions; interval invariants if they are needed
	piecewise               // piecewise and polynomial functions, variants, escapes, logarithms
	relational              // the same with relational invariants; phases and barriers
	separated               // a location after each draw that is not enumerated
	levels
)

// search is one call of Prove.
type search struct {
	Options
	ctx     context.Context // a search lives for one call, and every attempt polls it
	prog    *lang.Program
	inside  *smt.Solver // in this process: it fits constants, and takes the queries too large for a pipe
	failure error       // of the solver
	result  Result
	left    int64 // of totalWork

	// By name, the loops that are shown to end, and to do so in finite expected time. No trap is sought in them.
	ends, bounded map[string]bool

	doc proof.Document // what is certified so far
}

// Prove looks for a certificate for prog. When the deadline of ctx passes it returns what is
// certified so far. Its error is a *lang.Error or a *rational.LimitError for a program that it
// cannot take, the cancellation of ctx, or a failure of the solver.
func Prove(ctx context.Context, prog *lang.Program, o Options) (*Result, error) {
	if o.Rule != "" && !slices.Contains(Rules, o.Rule) {
		return nil, fmt.Errorf("unknown rule %q", o.Rule)
	}
	s, err := newSearch(ctx, prog, o)
	if err != nil {
		return nil, err
	}
	defer s.inside.Close() //nolint:errcheck // it has no process
	base, err := s.plan(nil, false)
	if s.ended() != nil {
		return s.conclude(nil)
	} else if err != nil {
		return nil, err
	}
	s.doc = proof.Document{Format: proof.Format, Program: prog.String()}
	base.admit()

	yes, no := &provers{base: base}, &refuters{base: base}
	for lv := range levels {
		if s.open() {
			yes.advance(lv)
		}
		if s.open() && lv < separated {
			no.advance(lv)
		}
		// By this level the provers have tried their strongest invariants.
		if lv == piecewise && yes.doubtful() {
			work := int64(usualWork)
			if s.decided() {
				work = briefWork
			}
			s.warnOfUndefinedStep(base, work)
		}
	}
	return s.conclude(yes.list)
}

// conclude returns the result, with the impasse if that is wanted.
func (s *search) conclude(provers []*prover) (*Result, error) {
	result, err := s.finish()
	if err != nil || !s.Explain || s.decided() || result.Undefined {
		return result, err
	}
	result.Impasse = s.impasse(provers)
	if err := s.ended(); errors.Is(err, context.Canceled) {
		return nil, err
	}
	return result, nil
}

func newSearch(ctx context.Context, prog *lang.Program, o Options) (*search, error) {
	inside, err := smt.Open(smt.Options{Backend: "builtin"})
	if o.Solver == nil {
		o.Solver = inside
	}
	return &search{Options: o, ctx: ctx, prog: prog, inside: inside, left: totalWork, ends: map[string]bool{}, bounded: map[string]bool{}}, err
}

func (s *search) ast() bool     { return s.result.Checked != nil && s.result.Checked.AST == cert.Yes }
func (s *search) notAST() bool  { return s.result.Checked != nil && s.result.Checked.AST == cert.No }
func (s *search) past() bool    { return s.result.Checked != nil && s.result.Checked.PAST == cert.Yes }
func (s *search) notPAST() bool { return s.result.Checked != nil && s.result.Checked.PAST == cert.No }

// open reports whether there is still something to find, and time to find it.
func (s *search) open() bool { return !s.decided() && s.running() }

func (s *search) decided() bool { return s.past() || s.notAST() || s.ast() && s.notPAST() }

func (s *search) running() bool { return s.failure == nil && s.left > 0 && s.ended() == nil }

func (s *search) allows(rule string) bool { return s.Rule == "" || s.Rule == rule }

// certify keeps doc as the result if witnesses are found for it and the checker accepts them.
func (s *search) certify(doc proof.Document, goal string) bool {
	data, checked, err := seal(s.ctx, doc, s.doc.Witnesses)
	if err != nil {
		s.failed(goal, 0, "certificate", "", err.Error())
		return false
	}
	s.doc, s.result.Certificate, s.result.Checked = *data.doc, data.bytes, checked
	return true
}

func (s *search) finish() (*Result, error) {
	switch err := s.ended(); {
	case errors.Is(err, context.Canceled):
		return nil, err
	case err == nil && s.failure != nil:
		return nil, s.failure
	case err != nil:
		s.result.TimedOut = !s.decided()
	}
	if s.left <= 0 && !s.decided() {
		s.note("the search used up its allowance of work before it had tried every rule")
	}
	s.result.Attempts = slices.DeleteFunc(s.result.Attempts, func(a Attempt) bool {
		if a.Goal == goalAST || a.Goal == goalNotAST {
			return s.ast() || s.notAST()
		}
		return s.past() || s.notPAST()
	})
	return &s.result, nil
}
