package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Model is the program taken apart with one choice of cuts and of a strategy.
type Model struct {
	*step.System
	Session  *Session
	Oracle   *oracle.Oracle
	Cuts     []string
	Strategy map[string]expr
	Profiles map[*step.Location]*Profile

	// Bounds holds the expected iterations of each loop that is bounded so far.
	Bounds rule.Function

	control *Control
}

// Usable reports whether p is a function of the variables that are tracked at a location.
func (m *Model) Usable(p poly, at *step.Location) bool {
	symbols := m.Closure(formula{Op: step.EQ, Poly: p})
	return !slices.ContainsFunc(symbols, func(v rational.Var) bool {
		kind := m.Symbols[v].Kind
		untracked := kind == step.Variable && !m.Tracked(v, at)
		return kind >= step.Sample || kind == step.Unknown || untracked
	})
}

// Tracked reports whether the value of v at a location can matter later.
func (m *Model) Tracked(v rational.Var, at *step.Location) bool {
	if at == m.Start {
		return m.Live(at.Node.Next, v)
	}
	return m.Live(at.Node, v)
}

// Fixed reports whether loop never changes p.
func (m *Model) Fixed(p poly, loop *step.Location) bool {
	return !m.Mentions(p, func(s *step.Symbol) bool {
		written := s.Kind == step.Variable && loop.Writes[s.Name]
		return s.Kind >= step.Sample || s.Kind == step.Unknown || written
	})
}

// ValueAfter returns p after the outcome o.
func (m *Model) ValueAfter(p poly, o step.Outcome) poly { return m.Value(m.Expr(p), o.Env) }

// Drift returns the expected change of p over e.
func (m *Model) Drift(p poly, e *step.Edge) poly {
	f := m.Expr(p)
	return m.Expect(e.Outcomes, func(o step.Outcome) poly { return m.Value(f, o.Env).Sub(p) })
}

// Everywhere returns the function that is e at each location of loop.
func Everywhere(loop *step.Location, e expr) rule.Function {
	f := rule.Function{}
	for _, at := range loop.Inside {
		f[at] = e
	}
	return f
}

// HasSample reports whether p depends on a draw that is not enumerated.
func HasSample(s *step.Space, p poly) bool {
	return s.Mentions(p, func(sym *step.Symbol) bool { return sym.Kind == step.Sample })
}

// The trusted code knows nothing of time, so the search looks at the clock between its calls of
// that code. The next methods stand in front of those that every long loop of the search calls.

func (m *Model) Spend(n int) { m.Oracle.Spend(n) }

func (m *Model) Value(e expr, env step.Env) poly {
	m.Oracle.Tick()
	return m.System.Value(e, env)
}

func (m *Model) Holds(e expr, env step.Env) formula {
	m.Oracle.Tick()
	return m.System.Holds(e, env)
}

// KeepAll gives the variables that m tracks at the location of the same name.
func (m *Model) KeepAll(at *step.Location) (names []string) {
	for _, name := range m.Vars {
		if v, _ := m.Lookup(name); m.Live(m.Nodes[at.Node.Index], v) {
			names = append(names, name)
		}
	}
	return names
}

// UsableInside reports whether p is usable at each location of loop.
func (m *Model) UsableInside(p poly, loop *step.Location) bool {
	return !slices.ContainsFunc(loop.Inside, func(at *step.Location) bool {
		return !m.Usable(p, at)
	})
}

// Fresh returns the same model in a space of its own, for work that fills a space with symbols.
func (m *Model) Fresh() (*Model, error) {
	return m.Session.Build(m.Program, step.Options{Cuts: m.Cuts, Strategy: m.Strategy})
}

// VariablesOf returns the variables on which f depends.
func (m *Model) VariablesOf(f formula) []rational.Var {
	return slices.DeleteFunc(m.Closure(f), m.Derived)
}

// Derived reports whether a symbol is anything but a variable.
func (m *Model) Derived(v rational.Var) bool { return m.Symbols[v].Kind != step.Variable }
