package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
)

// Given returns what is known on taking e, where inv holds at each location.
func (l *Ledger) Given(inv Function, e *step.Edge) formula {
	if e.From == l.Start {
		return l.Holds(l.Program.Assume, nil)
	}
	return step.And(l.Holds(inv[e.From], nil), l.Holds(e.Guard, nil))
}

// Invariants demands that inv holds whenever a run is at a location, and that no run goes wrong.
func (l *Ledger) Invariants(inv Function) {
	for _, from := range l.Locations {
		for _, e := range from.Edges {
			given := l.Given(inv, e)
			l.defined(e, given)
			beyond := l.Beyond(given)
			kept := l.always(e, func(o step.Outcome) Goal {
				return Goal{Holds: beyond(l.holdsNext(inv[o.To], o))}
			})
			l.demand("invariant", "the invariant holds after the step", e, given, kept...)
		}
	}
}

// Beyond returns a function that drops the conjuncts of a formula which are conjuncts of given, so
// that what a step leaves alone needs no witness.
func (l *Ledger) Beyond(given formula) func(formula) formula {
	key := func(f formula) string {
		f.Atoms(func(atom formula) { l.Spend(atom.Poly.Cost()) })
		return f.Key()
	}
	known := map[string]bool{}
	for _, part := range given.Conjuncts() {
		known[key(part)] = true
	}
	isKnown := func(part formula) bool { return known[key(part)] }
	return func(f formula) formula {
		return step.And(slices.DeleteFunc(slices.Clone(f.Conjuncts()), isKnown)...)
	}
}

// defined demands that nothing goes wrong on e.
func (l *Ledger) defined(e *step.Edge, given formula) {
	l.demand("defined", "probabilities, divisors and roots are in range", e, given,
		needs(e.Needs)...)
}

func needs(list []step.Need) (goals []Goal) {
	for _, n := range list {
		goals = append(goals, Goal{When: n.When, Holds: n.Holds})
	}
	return goals
}
