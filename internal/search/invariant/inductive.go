package invariant

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Assumed returns, for each location, the parts of the program's assumption that are about
// inputs which are never written and that can matter there.
func Assumed(m *model.Model) rule.Function {
	written, inv := writtenVariables(m), rule.Function{}
	for _, at := range m.Locations[1:] {
		for _, part := range Parts(m.Program.Assume) {
			steady, matters, count := true, false, 0
			part.Vars(func(name string) {
				v, _ := m.Lookup(name)
				steady = steady && !written[name]
				matters = matters || m.Tracked(v, at)
				count++
			})
			if steady && (matters || count == 0) {
				inv[at] = Conjoin(inv[at], part)
			}
		}
	}
	return inv
}

// Strengthen adds to inv what abstract interpretation finds and the oracle confirms.
// The user's hints are tried along with it.
func Strengthen(
	m *model.Model, inv rule.Function, relational bool, only []rational.Var,
) rule.Function {
	var edges []*step.Edge
	for _, at := range m.Locations[1:] {
		edges = append(edges, at.Edges...)
	}
	hints := Hints(m)
	for {
		taken := Both(inv, hints)
		guessed := Infer(Task{
			System: m.System, Oracle: m.Oracle,
			Given: m.Holds(m.Program.Assume, nil), Entry: m.Start.Edges[0].Outcomes,
			Edges: edges, Assumed: taken, Relational: relational, Only: only,
		})
		found := Inductive(m, Both(taken, guessed))
		before := len(hints)
		maps.DeleteFunc(hints, func(at *step.Location, hint *lang.Expr) bool {
			return slices.ContainsFunc(Parts(hint), func(part *lang.Expr) bool {
				return !HasPart(found[at], part)
			})
		})
		if len(hints) == before { // otherwise the guesses leaned on a false hint
			noteHints(m, hints)
			return found
		}
	}
}

func HasPart(e, part *lang.Expr) bool {
	want := model.Text(part)
	return slices.ContainsFunc(Parts(e), func(p *lang.Expr) bool {
		return p == part || model.Text(p) == want
	})
}

// Both returns a and b at each location, without repeating a part.
func Both(a, b rule.Function) rule.Function {
	both := maps.Clone(a)
	for at, e := range b {
		for _, part := range Parts(e) {
			if !HasPart(a[at], part) {
				both[at] = Conjoin(both[at], part)
			}
		}
	}
	return both
}

// Inductive drops the parts of inv that a step is not shown to keep, until the rest is kept.
func Inductive(m *model.Model, inv rule.Function) rule.Function {
	l := m.Ledger()
	for changed := true; changed; {
		changed = false
		for _, from := range m.Locations {
			for _, e := range from.Edges {
				given := l.Given(inv, e)
				beyond := l.Beyond(given)
				for _, o := range e.Outcomes {
					kept := func(cond *lang.Expr) (shown bool) {
						m.Oracle.Within(model.UsualWork, func() {
							taken := step.And(given, m.Reach(o))
							shown = m.Oracle.Entails(taken, beyond(m.Holds(cond, o.Env)))
						})
						return shown
					}
					if kept(inv[o.To]) {
						continue
					}
					parts := Parts(inv[o.To])
					left := slices.DeleteFunc(slices.Clone(parts), func(part *lang.Expr) bool {
						return !kept(part)
					})
					inv[o.To], changed = nil, changed || len(left) < len(parts)
					for _, part := range left {
						inv[o.To] = Conjoin(inv[o.To], part)
					}
				}
			}
		}
	}
	return inv
}
