package search

import (
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/finite"
	"github.com/surely/surely/internal/search/model"
)

// shortProofWork is what the search may spend on a short proof when it has a table in hand.
const shortProofWork = 400_000

// tabulate is the method that explores the program's states with an effort.
func tabulate(effort finite.Effort) wholeMethod {
	return func(m *model.Model, known proof.Document) *proof.Document {
		answer := finite.Decide(m.Session, effort)
		if answer == nil {
			return nil
		}
		doc := answer.Document(known)
		return &doc
	}
}

// glance decides a small finite program at once. The schedule then has only a little work, to find
// a proof that is shorter and as good. glance returns what to call after the schedule.
func (s *search) glance() (settle func()) {
	var answer *finite.Answer
	if s.allows("table") {
		answer = finite.Decide(s.Session, finite.Glance)
	}
	if answer == nil {
		return s.replaceCrudeBound
	}
	withheld := s.Left - shortProofWork
	s.Left -= withheld
	return func() {
		s.Left += withheld
		if !s.decided() || answer.Improves(s.result.Checked) {
			s.certify(answer.Document(s.doc), past)
		}
	}
}

// crudeBound is the number of iterations from which a variant is likely to be far from the mean.
var crudeBound = big.NewRat(100_000, 1)

// replaceCrudeBound tries a table in place of a variant, whose bound is exponential in its range.
func (s *search) replaceCrudeBound() {
	checked := s.result.Checked
	if !s.certified(past) || !slices.Contains(checked.Rules, "variant") || !s.allows("table") {
		return
	}
	bound, err := checked.Expected(nil)
	if err == nil && bound.Cmp(crudeBound) < 0 {
		return
	}
	answer := finite.Decide(s.Session, finite.Patient)
	if answer != nil && answer.Improves(checked) {
		s.certify(answer.Document(s.doc), past)
	}
}

// withoutModel decides a program that is too large to take apart symbolically, if it can.
func (s *search) withoutModel(settle func()) (decided bool) {
	settle()
	if !s.decided() && s.allows("table") {
		if answer := finite.Decide(s.Session, finite.Thorough); answer != nil {
			s.certify(answer.Document(s.doc), past)
		}
	}
	if concrete, err := s.Build(s.Program, step.Options{Concrete: true}); err == nil {
		s.admit(concrete)
	}
	return s.decided()
}
