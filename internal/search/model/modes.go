package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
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

// Parts returns modes of one location, each by only the features in which they differ.
func (c *Control) Parts(modes []*Mode) []Part {
	parts := make([]Part, len(modes))
	for k, mode := range modes {
		for j, i := range c.read[mode.At] {
			if len(valuesOf(modes, j)) > 1 {
				parts[k] = append(parts[k], c.m.Holds(c.features[i].is(mode.values[j]), nil))
			}
		}
	}
	return parts
}

// Union returns conditions that together say that a state is in one of the modes of a location.
func (c *Control) Union(modes []*Mode) (conds []expr) {
	if len(modes) == 0 {
		return []expr{lang.Apply(lang.False)}
	}
	combinations, each := 1, make([][]expr, len(modes))
	for j, i := range c.read[modes[0].At] {
		values := valuesOf(modes, j)
		conds = append(conds, c.features[i].among(values)...)
		combinations *= len(values)
		for k := 0; len(values) > 1 && k < len(modes); k++ {
			each[k] = append(each[k], c.features[i].is(modes[k].values[j]))
		}
	}
	if combinations == len(modes) {
		return conds
	}
	var alternatives []expr
	for _, all := range each {
		alternatives = append(alternatives, chain(lang.And, all))
	}
	return append(conds, chain(lang.Or, alternatives))
}

// among returns the conditions that f has one of the values, which ascend.
func (f feature) among(values []number) []expr {
	count, low, high := rational.Int(int64(len(values))), values[0], values[len(values)-1]
	switch {
	case count.Equal(f.period), f.test != nil && len(values) > 1:
		return nil
	case len(values) > 1 && high.Sub(low).Add(one).Equal(count):
		return []expr{
			lang.Apply(lang.Ge, f.value, lang.Number(low)),
			lang.Apply(lang.Le, f.value, lang.Number(high)),
		}
	}
	var alternatives []expr
	for _, value := range values {
		alternatives = append(alternatives, f.is(value))
	}
	return []expr{chain(lang.Or, alternatives)}
}

func chain(op lang.Op, list []expr) expr {
	joined := list[0]
	for _, e := range list[1:] {
		joined = lang.Apply(op, joined, e)
	}
	return joined
}

// Limits on the parts of a location that each get a template of their own.
const (
	maxParts  = 12
	maxPoints = 4 // values of a tested form that each become a part
)

// Partition divides the states of a location in which given holds: by their modes, then by the
// program's tests, and then by the values of the tested forms that have few. It leaves out each
// division that would make too many parts.
func (m *Model) Partition(loop, at *step.Location, given formula) []Part {
	c := m.Control()
	parts := slices.DeleteFunc(c.Parts(c.Modes(at)), func(p Part) bool {
		return m.Oracle.Refute(step.And(given, p.Holds())) != nil
	})
	divide := func(alternatives func(within formula) []formula) {
		var finer []Part
		for _, p := range parts {
			within := step.And(given, p.Holds())
			possible := slices.DeleteFunc(alternatives(within), func(f formula) bool {
				return m.Oracle.Refute(step.And(within, f)) != nil
			})
			if len(possible) < 2 {
				finer = append(finer, p)
				continue
			}
			for _, f := range possible {
				finer = append(finer, append(slices.Clip(p), f))
			}
		}
		if len(finer) <= maxParts {
			parts = finer
		}
	}
	borders := m.Borders(loop, at)
	for _, atom := range borders {
		divide(func(formula) []formula { return m.sides(atom) })
	}
	for _, atom := range borders {
		divide(func(within formula) []formula { return m.points(within, atom.Poly) })
	}
	return parts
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
