package model

import (
	"errors"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/smt"
)

// maxPiped is the most constraints that go to an external solver, which is far slower than the
// built-in one on large queries of this kind.
const maxPiped = 600

// Ledger returns an empty list of obligations.
func (m *Model) Ledger() *rule.Ledger { return &rule.Ledger{System: m.System} }

// Demands returns the obligations that demand states, and whether it refused none.
func (m *Model) Demands(demand func(*rule.Ledger)) ([]rule.Obligation, bool) {
	l := m.Ledger()
	demand(l)
	return l.Obligations, l.Refused == nil
}

// Discharges reports whether the oracle can discharge everything that demand states.
func (m *Model) Discharges(demand func(*rule.Ledger)) bool {
	obligations, ok := m.Demands(demand)
	unmet := func(o rule.Obligation) bool { return !m.Met(o) }
	return ok && !slices.ContainsFunc(obligations, unmet)
}

// Met reports whether the oracle can discharge o.
func (m *Model) Met(o rule.Obligation) bool { return m.Oracle.Refute(o.Negation(m.Space)) != nil }

// Problem starts a query for coefficients.
func (m *Model) Problem(name string, effort oracle.Effort) *template.Problem {
	p := template.New(m.Oracle, name)
	p.Effort = effort
	return p
}

// Solve sends the query for a function to the chosen solver.
func (m *Model) Solve(p *template.Problem) bool {
	if p.Size() > maxPiped {
		return m.Fit(p)
	}
	found, err := p.Solve(m.Session.Solver)
	name := m.Session.Solver.Name()
	if errors.Is(err, smt.ErrUnknown) && name != m.Session.inside.Name() {
		const what = " answered unknown to a query, which then went to the built-in solver"
		m.Session.Note(name + what)
		return m.Fit(p)
	}
	return m.answered(found, err)
}

// Fit solves a query in this process.
func (m *Model) Fit(p *template.Problem) bool { return m.answered(p.Solve(m.Session.inside)) }

func (m *Model) answered(found bool, err error) bool {
	if err != nil && !errors.Is(err, smt.ErrUnknown) {
		m.Session.Failure = err
	}
	if err != nil {
		oracle.GiveUp(err.Error())
	}
	return found
}

// Example returns a solution of f, if one is quick to find.
func (m *Model) Example(f formula) (at oracle.Point, found bool) {
	if !f.IsFalse() {
		m.Oracle.Within(BriefWork/2, func() { at, found = m.Oracle.Find(f) })
	}
	return at, found
}
