package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// maxCounters bounds the directions in which a loop is followed far out.
const maxCounters = 3

// Counters returns the linear forms along which a run of loop may go far from its exit. Each is
// positive only beyond every test in its direction, so that there the control alone decides what
// a step does.
func (m *Model) Counters(loop *step.Location) (counters []poly) {
	borders, guard := m.Borders(loop, loop), m.Profile(loop).Guard
	var directions []poly
	guard.Atoms(func(atom formula) { directions = append(directions, atom.Poly) })
	for _, atom := range borders {
		directions = append(directions, atom.Poly, atom.Poly.Neg())
	}
	for i, d := range directions {
		directions[i], _ = d.Split()
	}
	for _, d := range Distinct(directions) {
		if len(counters) == maxCounters || !m.counts(d, loop) {
			continue
		}
		counter := m.beyond(d, borders)
		if m.Oracle.Refute(step.And(guard, m.Below(nil, counter))) == nil {
			counters = append(counters, counter)
		}
	}
	return counters
}

// counts reports whether d is a linear form that loop changes, and not only through flags.
func (m *Model) counts(d poly, loop *step.Location) bool {
	moves := func(v rational.Var) bool { return loop.Writes[m.Name(v)] && !m.Control().IsFlag(v) }
	return d.Degree() == 1 && !d.Any(m.Derived) && d.Any(moves) && m.UsableInside(d, loop)
}

// beyond returns d less the least number above which none of the atoms along d changes its truth.
func (m *Model) beyond(d poly, atoms []formula) poly {
	var marks []number
	for _, atom := range atoms {
		rest, c := m.Slack(atom).Split()
		if rest.Equal(d) {
			marks = append(marks, c.Neg())
		} else if rest.Equal(d.Neg()) {
			_, c = atom.Poly.Split()
			marks = append(marks, c)
		}
	}
	if marks == nil {
		return d
	}
	return d.Plus(slices.MaxFunc(marks, number.Cmp).Neg())
}
