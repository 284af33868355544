package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Part is a set of states of a location, given by conditions that all hold.
type Part []formula

// Holds returns the conjunction of the conditions.
func (p Part) Holds() formula { return step.And(p...) }

// Indicator returns the function that is 1 in a part and 0 elsewhere. As a product it needs a
// symbol for each condition, and not one for each part.
func (m *Model) Indicator(p Part) poly {
	product := onePoly
	for _, cond := range p {
		yes, _ := m.Indicators(cond)
		product = m.Mul(product, yes)
	}
	return product
}

// Limits on the parts of a location that each get a template of their own.
const (
	maxParts  = 12
	maxPoints = 4 // values of a tested form that each become a part
)

// Grain says how finely a location is divided.
type Grain int

const (
	// Coarse parts are the modes, each divided by the tests that a step from it makes.
	Coarse Grain = iota
	// Fine parts are also divided by all other borders, and into points where those are few.
	Fine
)

// Partition divides the states of a location of loop in which given holds. It leaves out each
// division that would make too many parts.
func (m *Model) Partition(loop, at *step.Location, given formula, grain Grain) []Part {
	c := m.Control()
	var parts []Part
	for _, p := range c.Parts(c.Modes(at)) {
		if m.possible(given, p.Holds()) {
			parts = append(parts, m.narrowed(given, p))
		}
	}
	for _, atom := range m.Tests(at) {
		asked := m.asked(at, atom)
		parts = m.divide(given, parts, func(within formula) []formula {
			if !m.possible(within, asked) {
				return nil
			}
			return m.sides(atom)
		})
	}
	if grain == Coarse {
		return parts
	}
	borders := m.Borders(loop, at)
	for _, atom := range borders {
		parts = m.divide(given, parts, func(formula) []formula { return m.sides(atom) })
	}
	for _, atom := range borders {
		parts = m.divide(given, parts, func(within formula) []formula {
			return m.points(within, atom.Poly)
		})
	}
	return parts
}

func (m *Model) possible(given, f formula) bool {
	return m.Oracle.Refute(step.And(given, f)) == nil
}

// narrowed returns p without the alternatives that given rules out.
func (m *Model) narrowed(given formula, p Part) (narrow Part) {
	for _, cond := range p {
		if cond.Op == step.OpOr {
			excluded := func(f formula) bool { return !m.possible(given, f) }
			cond = step.Or(slices.DeleteFunc(slices.Clone(cond.Args), excluded)...)
		}
		narrow = append(narrow, cond)
	}
	return narrow
}

// divide splits each of parts into those of its alternatives that are possible, unless that makes
// too many.
func (m *Model) divide(
	given formula, parts []Part, alternatives func(within formula) []formula,
) (finer []Part) {
	for i, p := range parts {
		within := step.And(given, p.Holds())
		left := slices.DeleteFunc(alternatives(within), func(f formula) bool {
			return !m.possible(within, f)
		})
		if len(left) < 2 {
			finer = append(finer, p)
			continue
		}
		for _, f := range left {
			finer = append(finer, append(slices.Clip(p), f))
		}
		if len(finer)+len(parts[i+1:]) > maxParts {
			return parts
		}
	}
	return finer
}

// asked returns the condition under which a step from a location gets as far as testing atom.
func (m *Model) asked(at *step.Location, atom formula) formula {
	keys := []string{atom.Key(), m.Not(atom).Key()}
	tests := func(f formula) (found bool) {
		f.Atoms(func(other formula) { found = found || slices.Contains(keys, other.Key()) })
		return found
	}
	var ways []formula
	seen := map[string]bool{}
	for _, e := range at.Edges {
		guard := m.Holds(e.Guard, nil)
		if tests(guard) {
			return step.True
		}
		for _, o := range e.Outcomes {
			path := o.Cond.Conjuncts()
			m.Spend(len(path))
			i := slices.IndexFunc(path, tests)
			if i < 0 {
				continue
			}
			if way := step.And(guard, step.And(path[:i]...)); !seen[way.Key()] {
				seen[way.Key()], ways = true, append(ways, way)
			}
		}
	}
	return step.Or(ways...)
}

// sides returns atom, and the one or two atoms that make up its negation.
func (m *Model) sides(atom formula) []formula {
	other := m.Not(atom)
	if other.Op == step.OpOr {
		return append([]formula{atom}, other.Args...)
	}
	return []formula{atom, other}
}

// points returns an equation for each value that p has where f holds, if those are few.
func (m *Model) points(f formula, p poly) (equations []formula) {
	if p.Degree() != 1 || p.Any(m.Derived) || !m.IsInt(p) {
		return nil
	}
	low, high, bounded := m.Range(f, p)
	if !bounded || high.Sub(low).Cmp(rational.Int(maxPoints)) >= 0 {
		return nil
	}
	for k := low; k.Cmp(high) <= 0; k = k.Add(one) {
		equations = append(equations, m.Equal(p, rational.Const(k)))
	}
	return equations
}

// maxBorders bounds the atoms that are looked at for one location.
const maxBorders = 12

// Borders returns the atoms at which the behaviour of loop changes, as far as they can be read at
// a location: its tests, and the signs that max, min and abs look at. Those of the location itself
// come first.
func (m *Model) Borders(loop, at *step.Location) (atoms []formula) {
	seen := map[string]bool{}
	add := func(atom formula) {
		if atom.Op >= step.GE && !seen[atom.Key()] && m.Usable(atom.Poly, at) {
			seen[atom.Key()], seen[m.Not(atom).Key()], atoms = true, true, append(atoms, atom)
		}
	}
	for _, from := range append([]*step.Location{at}, loop.Inside...) {
		tests := m.Tests(from)
		for _, atom := range tests {
			add(atom)
		}
		read := step.And(tests...)
		for _, o := range from.Edges[0].Outcomes {
			for _, name := range m.Vars {
				read = step.And(read, formula{Op: step.EQ, Poly: o.Env[name]})
			}
		}
		for _, v := range m.Closure(read) {
			if sym := m.Symbols[v]; sym.Kind == step.Positive {
				add(m.AtMost(nil, sym.Args[0]))
			}
		}
	}
	return atoms[:min(len(atoms), maxBorders)]
}
