package model

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Profile is what the search reads off a loop to choose its templates.
type Profile struct {
	Guard      formula
	Vars       []rational.Var // that can affect the course of the loop
	Samples    []*step.Node   // the draws that are not enumerated
	Unbounded  bool           // whether one of those has no bound
	Nonlinear  bool           // whether a test or an update is
	Steps      []poly         // the distinct changes of the guard's atoms over one iteration
	FixedDraws []*Model       // a cache for the search for a variant

	// Count, once one is found, is not negative and falls on average in each round.
	Count map[*step.Location]poly
}

// Limits on what is read off a loop. They trade the reach of a template for the size of its query.
const (
	maxSteps      = 64 // changes of the guard's atoms
	maxParameters = 12 // terms of a constant such as ε
)

// boundedLaws are those whose values have bounds.
var boundedLaws = []string{"uniform", "uniform_int", "binomial", "hypergeometric", "beta"}

// Profile returns the profile of loop, which it works out once.
func (m *Model) Profile(loop *step.Location) *Profile {
	if p := m.Profiles[loop]; p != nil {
		return p
	}
	p, relevant := &Profile{Guard: m.Holds(loop.Edges[0].Guard, nil)}, map[rational.Var]bool{}
	mark := func(f formula) {
		for _, v := range m.Closure(f) {
			relevant[v] = true
			p.Nonlinear = p.Nonlinear || m.Symbols[v].Kind == step.Root
		}
		f.Atoms(func(atom formula) { p.Nonlinear = p.Nonlinear || atom.Poly.Degree() > 1 })
	}
	for _, e := range loop.Scope() {
		mark(m.Holds(e.Guard, nil))
		for _, o := range e.Outcomes {
			mark(step.And(o.Cond, formula{Op: step.EQ, Poly: o.Prob}))
			m.Oracle.Height = max(m.Oracle.Height, oracle.Height(o.Prob))
			for _, r := range o.Draws {
				for _, arg := range m.Symbols[r].Args {
					m.Oracle.Height = max(m.Oracle.Height, oracle.Height(arg))
				}
				if sym := m.Symbols[r]; !slices.Contains(p.Samples, sym.Node) {
					p.Samples = append(p.Samples, sym.Node)
					p.Unbounded = p.Unbounded || !slices.Contains(boundedLaws, sym.Law.Name)
				}
			}
		}
	}
	for done := map[rational.Var]bool{}; len(done) < len(relevant); {
		for _, v := range slices.Sorted(maps.Keys(relevant)) {
			if done[v] {
				continue
			}
			done[v] = true
			for _, e := range loop.Scope() {
				for _, o := range e.Outcomes {
					if value, written := o.Env[m.Name(v)]; written {
						mark(formula{Op: step.EQ, Poly: value})
						m.Oracle.Height = max(m.Oracle.Height, oracle.Height(value))
					}
				}
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(relevant)) {
		if m.Symbols[v].Kind == step.Variable {
			p.Vars = append(p.Vars, v)
		}
	}
	p.Guard.Atoms(func(atom formula) {
		for _, o := range loop.Edges[0].Outcomes {
			if o.To == loop && len(p.Steps) < maxSteps {
				p.Steps = Distinct(append(p.Steps, m.ValueAfter(atom.Poly, o).Sub(atom.Poly)))
			}
		}
	})
	m.Profiles[loop] = p
	return p
}

// Distinct drops the zero polynomial and repetitions.
func Distinct(polys []poly) []poly {
	seen := map[string]bool{poly(nil).Key(): true}
	return slices.DeleteFunc(polys, func(p poly) bool {
		key := p.Key()
		defer func() { seen[key] = true }()
		return seen[key]
	})
}

// Slack returns a polynomial that is positive where the inequality atom holds, or nearly so.
func (m *Model) Slack(atom formula) poly {
	if atom.Op == step.GE && m.IsInt(atom.Poly) {
		return atom.Poly.Plus(one)
	}
	return atom.Poly
}

// Distances returns measures of how far the state is from making f false.
func (m *Model) Distances(f formula, loop *step.Location) (list []poly) {
	if f.Op >= step.GE {
		if m.Fixed(f.Poly, loop) {
			return nil
		}
		return []poly{m.Slack(f)}
	}
	var sum poly
	for _, arg := range f.Args {
		inner := m.Distances(arg, loop)
		if len(inner) > 0 {
			sum = sum.Add(m.Positive(inner[0]))
		}
		list = append(list, inner...)
	}
	if f.Op == step.OpOr {
		list = append([]poly{sum}, list...)
	}
	return Distinct(list)
}

// Tests returns the distinct atoms that the edges from a location test on its state, each in
// only one of its two senses.
func (m *Model) Tests(at *step.Location) (atoms []formula) {
	seen := map[string]bool{}
	add := func(atom formula) {
		if key := atom.Key(); !seen[key] && m.Usable(atom.Poly, at) {
			seen[key], seen[m.Not(atom).Key()], atoms = true, true, append(atoms, atom)
		}
	}
	for _, e := range at.Edges {
		m.Holds(e.Guard, nil).Atoms(add)
		for _, o := range e.Outcomes {
			o.Cond.Atoms(add)
		}
	}
	return atoms
}

// Cells returns the distinct conditions on the state under which the outcomes of e happen.
func (m *Model) Cells(e *step.Edge, given formula) (cells []formula) {
	seen := map[string]bool{}
	for _, o := range e.Outcomes {
		conjuncts := slices.Clone(o.Cond.Conjuncts())
		cell := step.And(slices.DeleteFunc(conjuncts, func(f formula) (random bool) {
			f.Atoms(func(atom formula) { random = random || !m.Usable(atom.Poly, e.From) })
			return random
		})...)
		if key := cell.Key(); !seen[key] {
			seen[key] = true
			if m.Oracle.Refute(step.And(given, cell)) == nil {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// Parameters returns 1 and the factors of the terms of p that loop never changes, from which a
// constant such as ε can be built.
func (m *Model) Parameters(loop *step.Location, polys ...poly) []poly {
	terms, constant := []poly{onePoly}, map[rational.Var]bool{}
	for _, p := range polys {
		for _, v := range p.Vars() {
			isTest := m.Symbols[v].Kind == step.Indicator
			constant[v] = !isTest && m.Fixed(v.Poly(), loop) && m.Usable(v.Poly(), loop)
		}
		for _, t := range p {
			var factor rational.Mono
			for i := range t.Mono.Degree() {
				if constant[t.Mono.At(i)] {
					factor = factor.Mul(t.Mono.At(i).Mono())
				}
			}
			if factor != "" {
				terms = append(terms, Monomial(factor))
			}
		}
	}
	terms = Distinct(terms)
	slices.SortStableFunc(terms, func(a, b poly) int { return a.Degree() - b.Degree() })
	return terms[:min(len(terms), maxParameters)]
}

// Constants returns 1 and the variables that affect loop but that it never changes.
func (m *Model) Constants(loop *step.Location) []poly {
	terms := []poly{onePoly}
	for _, v := range m.Profile(loop).Vars {
		if m.Fixed(v.Poly(), loop) && m.Tracked(v, loop) {
			terms = append(terms, v.Poly())
		}
	}
	return terms
}

// Monomial returns m as a polynomial.
func Monomial(m rational.Mono) poly { return poly{{Mono: m, Coeff: one}} }

// MaxReferences bounds the reference functions that are tried.
const MaxReferences = 4

// References returns functions that are likely to move as a supermartingale for loop does.
func (m *Model) References(loop *step.Location) []poly {
	list := m.Distances(m.Profile(loop).Guard, loop)
	for _, d := range slices.Clone(list) {
		for _, t := range d {
			if d.Degree() > 1 && t.Mono.Degree() == 1 {
				list = append(list, poly{t})
			}
		}
	}
	list = slices.DeleteFunc(Distinct(list), func(p poly) bool {
		return !m.UsableInside(p, loop)
	})
	return list[:min(len(list), MaxReferences)]
}
