package search

import (
	"errors"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

type (
	poly    = rational.Poly
	formula = step.Formula
	number  = rational.Q
	expr    = *lang.Expr
)

var (
	one     = rational.Int(1)
	onePoly = rational.Const(one)
	zero    = lang.Number(number{})
)

// Allowances of work, in units of the meter.
const (
	totalWork = 60_000_000 // for the whole search
	ampleWork = 8_000_000  // for what grows with the program: invariants, linear functions
	usualWork = 1_500_000  // for an attempt that can blow up on a small program
	briefWork = 100_000    // for a guess
	trifle    = 500        // what it takes to see that a shape does not apply
)

// maxPiped is the most constraints that go to an external solver, which is far slower than the
// built-in one on large queries of this kind.
const maxPiped = 600

// model is the program taken apart with one choice of cuts and of a strategy.
type model struct {
	*step.System
	search   *search
	oracle   *oracle.Oracle
	cuts     []string
	strategy map[string]expr
	profiles map[*step.Location]*profile
	unpaid   debt // at which the last search for a potential failed
}

func (s *search) build(prog *lang.Program, options step.Options) (m *model, err error) {
	defer rational.Catch(&err)
	oracle.StopIfEnded(s.ctx)
	space := step.NewSpace(&rational.Meter{Left: proof.MaxWork})
	defer func() { s.left -= proof.MaxWork - space.Left }()
	sys, err := step.Build(space, prog, s.watchClock(options))
	if err != nil {
		return nil, err
	}
	return s.adopt(sys, options), nil
}

func (s *search) adopt(sys *step.System, options step.Options) *model {
	return &model{
		System: sys, search: s, oracle: oracle.New(s.ctx, sys.Space),
		cuts: options.Cuts, strategy: options.Strategy, profiles: map[*step.Location]*profile{},
	}
}

// try runs an attempt with an allowance of work, and reports whether it finished within it.
func (m *model) try(work int64, attempt func()) (finished bool) {
	m.Left = min(work, m.search.left)
	defer func(granted int64) { m.search.left -= granted - m.Left }(m.Left)
	return m.search.running() && m.oracle.Within(work, attempt)
}

// attempt tries to find stages for loop, and notes a failure.
func (m *model) attempt(goal string, loop *step.Location, ruleName, shape string, work int64, find func() []stage) (found []stage) {
	if !m.search.allows(ruleName) && (ruleName != "lexicographic" || m.search.Rule != "ranking") {
		return nil
	}
	obstacle := obstacles[ruleName]
	if !m.try(work, func() { found = find() }) {
		obstacle = tooLarge
	}
	if found == nil && work-m.Left > trifle {
		m.search.failed(goal, line(loop), ruleName, shape, obstacle)
	}
	return found
}

func (m *model) ledger() *rule.Ledger { return &rule.Ledger{System: m.System} }

// demands returns the obligations that demand states, and whether it refused none.
func (m *model) demands(demand func(*rule.Ledger)) ([]rule.Obligation, bool) {
	l := m.ledger()
	demand(l)
	return l.Obligations, l.Refused == nil
}

// holds reports whether the oracle can discharge everything that demand states.
func (m *model) holds(demand func(*rule.Ledger)) bool {
	obligations, ok := m.demands(demand)
	return ok && !slices.ContainsFunc(obligations, func(o rule.Obligation) bool { return !m.met(o) })
}

func (m *model) met(o rule.Obligation) bool { return m.oracle.Refute(o.Negation(m.Space)) != nil }

func (m *model) problem(name string, effort oracle.Effort) *template.Problem {
	p := template.New(m.oracle, name)
	p.Effort = effort
	return p
}

// solve sends the query for a function to the chosen solver.
func (m *model) solve(p *template.Problem) bool {
	if p.Size() > maxPiped {
		return m.fit(p)
	}
	found, err := p.Solve(m.search.Solver)
	if name := m.search.Solver.Name(); errors.Is(err, smt.ErrUnknown) && name != m.search.inside.Name() {
		m.search.note(name + " answered unknown to a query, which then went to the built-in solver")
		return m.fit(p)
	}
	return m.answered(found, err)
}

// fit solves a query in this process.
func (m *model) fit(p *template.Problem) bool { return m.answered(p.Solve(m.search.inside)) }

func (m *model) answered(found bool, err error) bool {
	if err != nil && !errors.Is(err, smt.ErrUnknown) {
		m.search.failure = err
	}
	if err != nil {
		oracle.GiveUp(err.Error())
	}
	return found
}

// usable reports whether p is a function of the variables that are tracked at a location.
func (m *model) usable(p poly, at *step.Location) bool {
	return !slices.ContainsFunc(m.Closure(formula{Op: step.EQ, Poly: p}), func(v rational.Var) bool {
		kind := m.Symbols[v].Kind
		return kind >= step.Sample || kind == step.Unknown || kind == step.Variable && !m.tracked(v, at)
	})
}

func (m *model) tracked(v rational.Var, at *step.Location) bool {
	if at == m.Start {
		return m.Live(at.Node.Next, v)
	}
	return m.Live(at.Node, v)
}

// fixed reports whether loop never changes p.
func (m *model) fixed(p poly, loop *step.Location) bool {
	return !m.Mentions(p, func(s *step.Symbol) bool {
		return s.Kind >= step.Sample || s.Kind == step.Unknown || s.Kind == step.Variable && loop.Writes[s.Name]
	})
}

// after returns p after the outcome o.
func (m *model) after(p poly, o step.Outcome) poly { return m.Value(m.Expr(p), o.Env) }

// drift returns the expected change of p over e.
func (m *model) drift(p poly, e *step.Edge) poly {
	f := m.Expr(p)
	return m.Expect(e.Outcomes, func(o step.Outcome) poly { return m.Value(f, o.Env).Sub(p) })
}

// everywhere returns the function that is e at each location of loop.
func everywhere(loop *step.Location, e expr) rule.Function {
	f := rule.Function{}
	for _, at := range loop.Inside {
		f[at] = e
	}
	return f
}
