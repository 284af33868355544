package search

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/rational"
)

// assumed returns, for each location, the parts of the program's assumption that are about
// inputs which are never written and that can matter there.
func (m *model) assumed() rule.Function {
	written, inv := m.written(), rule.Function{}
	for _, at := range m.Locations[1:] {
		for _, part := range invariant.Parts(m.Program.Assume) {
			steady, matters, count := true, false, 0
			part.Vars(func(name string) {
				v, _ := m.Lookup(name)
				steady, matters, count = steady && !written[name], matters || m.tracked(v, at), count+1
			})
			if steady && (matters || count == 0) {
				inv[at] = invariant.Conjoin(inv[at], part)
			}
		}
	}
	return inv
}

// infer returns inv strengthened by what abstract interpretation finds and the oracle confirms.
// The user's hints are tried along with it.
func (m *model) infer(inv rule.Function, relational bool, only []rational.Var) rule.Function {
	var edges []*step.Edge
	for _, at := range m.Locations[1:] {
		edges = append(edges, at.Edges...)
	}
	hints := m.hints()
	for {
		taken := conjoin(inv, hints)
		guessed := invariant.Infer(invariant.Task{
			System: m.System, Oracle: m.oracle, Given: m.Holds(m.Program.Assume, nil), Entry: m.Start.Edges[0].Outcomes,
			Edges: edges, Assumed: taken, Relational: relational, Only: only,
		})
		found := m.inductive(conjoin(taken, guessed))
		before := len(hints)
		maps.DeleteFunc(hints, func(at *step.Location, hint expr) bool {
			return slices.ContainsFunc(invariant.Parts(hint), func(part expr) bool { return !hasPart(found[at], part) })
		})
		if len(hints) == before { // otherwise the guesses leaned on a false hint
			m.noteHints(hints)
			return found
		}
	}
}

func (m *model) written() map[string]bool {
	written := map[string]bool{}
	lang.Walk(m.Program.Body, func(s *lang.Stmt) { written[s.Var] = true })
	return written
}

func (m *model) hinted() bool {
	return slices.ContainsFunc(m.Loops, func(loop *step.Location) bool { return loop.Node.Stmt.Hint != nil })
}

// hints returns the user's invariants, without their parts about values that no guard depends on.
func (m *model) hints() rule.Function {
	written, hints := m.written(), rule.Function{}
	for _, loop := range m.Loops {
		for _, part := range invariant.Parts(loop.Node.Stmt.Hint) {
			usable := true
			part.Vars(func(name string) { v, _ := m.Lookup(name); usable = usable && (!written[name] || m.tracked(v, loop)) })
			if usable {
				hints[loop] = invariant.Conjoin(hints[loop], part)
			}
		}
	}
	return hints
}

// noteHints tells the user of each hint that is not, in full, among the confirmed ones.
func (m *model) noteHints(confirmed rule.Function) {
	given := m.hints()
	for _, loop := range m.Loops {
		hint := loop.Node.Stmt.Hint
		about := fmt.Sprintf("line %d: the hint %q ", line(loop), text(hint))
		m.search.result.Notes = slices.DeleteFunc(m.search.result.Notes, func(n string) bool { return strings.HasPrefix(n, about) })
		if given[loop] != nil && confirmed[loop] == nil {
			m.search.note(about + "could not be shown to be an invariant, and is not used")
		} else if len(invariant.Parts(given[loop])) < len(invariant.Parts(hint)) {
			m.search.note(about + "speaks of values that no guard depends on; those parts are neither checked nor used")
		}
	}
}

func hasPart(e, part expr) bool {
	want := text(part)
	return slices.ContainsFunc(invariant.Parts(e), func(p expr) bool { return p == part || text(p) == want })
}

// conjoin returns a and b at each location, without repeating a part.
func conjoin(a, b rule.Function) rule.Function {
	both := maps.Clone(a)
	for at, e := range b {
		for _, part := range invariant.Parts(e) {
			if !hasPart(a[at], part) {
				both[at] = invariant.Conjoin(both[at], part)
			}
		}
	}
	return both
}

// inductive drops the parts of inv that a step is not shown to keep, until the rest is an invariant.
func (m *model) inductive(inv rule.Function) rule.Function {
	l := m.ledger()
	for changed := true; changed; {
		changed = false
		for _, from := range m.Locations {
			for _, e := range from.Edges {
				given := l.Given(inv, e)
				beyond := l.Beyond(given)
				for _, o := range e.Outcomes {
					kept := func(cond expr) (shown bool) {
						m.oracle.Within(usualWork, func() { shown = m.oracle.Entails(step.And(given, m.Reach(o)), beyond(m.Holds(cond, o.Env))) })
						return shown
					}
					if kept(inv[o.To]) {
						continue
					}
					parts := invariant.Parts(inv[o.To])
					left := slices.DeleteFunc(slices.Clone(parts), func(part expr) bool { return !kept(part) })
					inv[o.To], changed = nil, changed || len(left) < len(parts)
					for _, part := range left {
						inv[o.To] = invariant.Conjoin(inv[o.To], part)
					}
				}
			}
		}
	}
	return inv
}

// unsafe returns something that inv does not show to go well; or "".
func (m *model) unsafe(inv rule.Function) string {
	if need, e := m.unmet(inv); e != nil {
		return requirement(need)
	}
	return ""
}

// unmet returns the first need that inv does not show to be met, with its edge; or a nil edge.
func (m *model) unmet(inv rule.Function) (step.Need, *step.Edge) {
	for _, from := range m.Locations {
		for _, e := range from.Edges {
			for _, need := range e.Needs {
				if !m.oracle.Entails(step.And(m.ledger().Given(inv, e), need.When), need.Holds) {
					return need, e
				}
			}
		}
	}
	return step.Need{}, nil
}

func requirement(need step.Need) string {
	return fmt.Sprintf("%s, at line %d, column %d", need.What, need.Pos.Line, need.Pos.Col)
}
