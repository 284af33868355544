// Package search looks for certificates. Nothing in it is trusted: a result counts only once
// cert.Check has accepted its bytes.
//
// This package holds the schedule, and the methods are in those below it. The schedule climbs
// through a few levels, from cheap shapes of function to dear ones. At each level it tries to prove
// a finite expected run time, then termination, then to refute either. Every attempt has a fixed
// allowance of work, so the search ends, and ends the same way on every machine.
package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/diagnose"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
	"github.com/surely/surely/internal/search/seal"
)

// search is one call of Prove.
type search struct {
	*model.Session
	ctx     context.Context // a search lives for one call
	options Options
	rows    []row
	result  Result
	doc     proof.Document // what is certified so far

	// By name, the loops that are shown to end, and to do so in finite expected time.
	// No trap is sought in them.
	ends, bounded map[string]bool
}

// Prove looks for a certificate for prog. When the deadline of ctx passes it returns what is
// certified so far. Its error is a *lang.Error or a *rational.LimitError for a program that it
// cannot take, the cancellation of ctx, or a failure of the solver.
func Prove(ctx context.Context, prog *lang.Program, o Options) (*Result, error) {
	return run(ctx, prog, o, schedule)
}

// run is Prove with a given schedule.
func run(ctx context.Context, prog *lang.Program, o Options, rows []row) (*Result, error) {
	if o.Rule != "" && !slices.Contains(Rules, o.Rule) {
		return nil, fmt.Errorf("unknown rule %q", o.Rule)
	}
	s := &search{
		Session: model.NewSession(ctx, prog, o.Solver),
		ctx:     ctx,
		options: o,
		rows:    rows,
		ends:    map[string]bool{},
		bounded: map[string]bool{},
	}
	s.doc = proof.Document{Format: proof.Format, Program: prog.String()}
	settle := s.glance()
	base, err := s.Plan(nil, false)
	if s.Ended() != nil || err != nil && s.withoutModel(settle) {
		return s.conclude(nil)
	}
	if err != nil {
		return nil, err
	}
	s.admit(base)

	yes := &provers{search: s, base: base}
	no := &refuters{search: s, base: base}
	for lv := range model.Levels {
		if lv == model.Separated {
			s.Replenish()
		}
		s.tryWhole(base, lv)
		if s.open() {
			yes.advance(lv)
		}
		if s.open() {
			no.advance(lv)
		}
		// By this level the provers have tried their strongest invariants.
		if lv == model.Piecewise && yes.doubtful() {
			s.warnOfUndefinedStep(base)
		}
	}
	settle()
	return s.conclude(yes.drafts())
}

// tryWhole runs the level's methods on the whole program.
func (s *search) tryWhole(base *model.Model, lv model.Level) {
	for _, row := range s.rows {
		if row.whole == nil || row.level != lv || !s.allows(row.rule) || !s.open() {
			continue
		}
		m, err := base.Fresh()
		if err != nil {
			continue
		}
		var found *proof.Document
		obstacle := row.try(m, row.work, func() { found = row.whole(m, s.doc) })
		if found == nil {
			s.failed(row.goal, 0, row.rule, row.name, obstacle)
		} else {
			s.certify(*found, row.goal)
		}
	}
}

// admit finds an input that the assumption admits, or warns if there is none.
func (s *search) admit(base *model.Model) {
	admitted, empty := diagnose.Admit(base)
	s.result.Admitted = admitted
	if empty {
		s.result.Warnings = append(s.result.Warnings, diagnose.NoInput)
	}
}

// warnOfUndefinedStep looks for a run that reaches a step without a meaning.
func (s *search) warnOfUndefinedStep(base *model.Model) {
	work := int64(model.UsualWork)
	if s.decided() {
		work = model.BriefWork
	}
	if warning := diagnose.UndefinedStep(base, work); warning != "" {
		s.result.Warnings = append(s.result.Warnings, warning)
		s.result.Undefined = true
	}
}

// certified reports whether the certificate so far reaches a goal.
func (s *search) certified(goal string) bool {
	checked := s.result.Checked
	if checked == nil {
		return false
	}
	switch goal {
	case ast:
		return checked.AST == cert.Yes
	case notAST:
		return checked.AST == cert.No
	case past:
		return checked.PAST == cert.Yes
	default:
		return checked.PAST == cert.No
	}
}

// settled reports whether the question that a goal is about has an answer, either way.
func (s *search) settled(goal string) bool {
	if goal == ast || goal == notAST {
		return s.certified(ast) || s.certified(notAST)
	}
	return s.certified(past) || s.certified(notPAST)
}

// decided reports whether both questions have an answer.
func (s *search) decided() bool { return s.settled(ast) && s.settled(past) }

// open reports whether there is still something to find, and time to find it.
func (s *search) open() bool { return !s.decided() && s.Running() }

// allows reports whether the options let a rule be tried. "ranking" covers its lexicographic form.
func (s *search) allows(rule string) bool {
	if rule == "table" && s.options.NoTable {
		return false
	}
	only := s.options.Rule
	return only == "" || only == rule || only == "ranking" && rule == "lexicographic"
}

// certify keeps doc as the result if witnesses are found for it and the checker accepts them.
func (s *search) certify(doc proof.Document, goal string) bool {
	sealed, checked, err := seal.Seal(s.ctx, doc, s.doc.Witnesses)
	if err != nil {
		s.failed(goal, 0, "certificate", "", err.Error())
		return false
	}
	s.doc = *sealed.Doc
	s.result.Certificate, s.result.Checked = sealed.Bytes, checked
	return true
}

// conclude returns the result, with the impasse if that is wanted.
func (s *search) conclude(drafts []*prove.Draft) (*Result, error) {
	result, err := s.finish()
	if err != nil || !s.options.Explain || s.decided() || result.Undefined {
		return result, err
	}
	goal := ast
	if s.certified(ast) {
		goal = past
	}
	result.Impasse = diagnose.Explain(s.Program, goal, s.doc, drafts)
	if err := s.Ended(); errors.Is(err, context.Canceled) {
		return nil, err
	}
	return result, nil
}

func (s *search) finish() (*Result, error) {
	switch err := s.Ended(); {
	case errors.Is(err, context.Canceled):
		return nil, err
	case err == nil && s.Failure != nil:
		return nil, s.Failure
	case err != nil:
		s.result.TimedOut = !s.decided()
	}
	if s.RanOut() && !s.decided() {
		s.Note("the search used up its allowance of work before it had tried every rule")
	}
	s.result.Notes = s.Notes
	s.result.Attempts = slices.DeleteFunc(s.result.Attempts, func(a Attempt) bool {
		return s.settled(a.Goal)
	})
	return &s.result, nil
}
