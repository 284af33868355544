package search

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// profile is what the search reads off a loop to choose its templates.
type profile struct {
	guard     formula
	vars      []rational.Var // that can affect the course of the loop
	samples   []*step.Node   // the draws that are not enumerated
	unbounded bool           // whether one of those has no bound
	nonlinear bool           // whether a test or an update is
	steps     []poly         // the distinct changes of the guard's atoms over one iteration
	lucky     []*model       // see luckyModels
}

func (m *model) profile(loop *step.Location) *profile {
	if p := m.profiles[loop]; p != nil {
		return p
	}
	p, relevant := &profile{guard: m.Holds(loop.Edges[0].Guard, nil)}, map[rational.Var]bool{}
	mark := func(f formula) {
		for _, v := range m.Closure(f) {
			relevant[v] = true
			p.nonlinear = p.nonlinear || m.Symbols[v].Kind == step.Root
		}
		f.Atoms(func(atom formula) { p.nonlinear = p.nonlinear || atom.Poly.Degree() > 1 })
	}
	for _, e := range loop.Scope() {
		mark(m.Holds(e.Guard, nil))
		for _, o := range e.Outcomes {
			mark(step.And(o.Cond, formula{Op: step.EQ, Poly: o.Prob}))
			m.oracle.Height = max(m.oracle.Height, oracle.Height(o.Prob))
			for _, r := range o.Draws {
				for _, arg := range m.Symbols[r].Args {
					m.oracle.Height = max(m.oracle.Height, oracle.Height(arg))
				}
				if sym := m.Symbols[r]; !slices.Contains(p.samples, sym.Node) {
					p.samples = append(p.samples, sym.Node)
					p.unbounded = p.unbounded || !slices.Contains([]string{"uniform", "uniform_int", "binomial", "hypergeometric", "beta"}, sym.Law.Name)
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
						m.oracle.Height = max(m.oracle.Height, oracle.Height(value))
					}
				}
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(relevant)) {
		if m.Symbols[v].Kind == step.Variable {
			p.vars = append(p.vars, v)
		}
	}
	p.guard.Atoms(func(atom formula) {
		for _, o := range loop.Edges[0].Outcomes {
			if o.To == loop && len(p.steps) < 64 {
				p.steps = distinct(append(p.steps, m.after(atom.Poly, o).Sub(atom.Poly)))
			}
		}
	})
	m.profiles[loop] = p
	return p
}

// distinct drops the zero polynomial and repetitions.
func distinct(polys []poly) []poly {
	seen := map[string]bool{poly(nil).Key(): true}
	return slices.DeleteFunc(polys, func(p poly) bool {
		key := p.Key()
		defer func() { seen[key] = true }()
		return seen[key]
	})
}

// slack returns a polynomial that is positive where the inequality atom holds, or nearly so.
func (m *model) slack(atom formula) poly {
	if atom.Op == step.GE && m.IsInt(atom.Poly) {
		return atom.Poly.Plus(one)
	}
	return atom.Poly
}

// distances returns measures of how far the state is from making f false.
func (m *model) distances(f formula, loop *step.Location) (list []poly) {
	if f.Op >= step.GE {
		if m.fixed(f.Poly, loop) {
			return nil
		}
		return []poly{m.slack(f)}
	}
	var sum poly
	for _, arg := range f.Args {
		inner := m.distances(arg, loop)
		if len(inner) > 0 {
			sum = sum.Add(m.Positive(inner[0]))
		}
		list = append(list, inner...)
	}
	if f.Op == step.OpOr {
		list = append([]poly{sum}, list...)
	}
	return distinct(list)
}

// tests returns the distinct atoms that the edges from a location test on its state, each in
// only one of its two senses.
func (m *model) tests(at *step.Location) (atoms []formula) {
	seen := map[string]bool{}
	add := func(atom formula) {
		if key := atom.Key(); !seen[key] && m.usable(atom.Poly, at) {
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

// cells returns the distinct conditions on the state under which the outcomes of e happen.
func (m *model) cells(e *step.Edge, given formula) (cells []formula) {
	seen := map[string]bool{}
	for _, o := range e.Outcomes {
		cell := step.And(slices.DeleteFunc(slices.Clone(o.Cond.Conjuncts()), func(f formula) (random bool) {
			f.Atoms(func(atom formula) { random = random || !m.usable(atom.Poly, e.From) })
			return random
		})...)
		if key := cell.Key(); !seen[key] {
			if seen[key] = true; m.oracle.Refute(step.And(given, cell)) == nil {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// parameters returns 1 and the factors of the terms of p that loop never changes, from which a
// constant such as ε can be built.
func (m *model) parameters(loop *step.Location, polys ...poly) []poly {
	terms, constant := []poly{onePoly}, map[rational.Var]bool{}
	for _, p := range polys {
		for _, v := range p.Vars() {
			constant[v] = m.Symbols[v].Kind != step.Indicator && m.fixed(v.Poly(), loop) && m.usable(v.Poly(), loop)
		}
		for _, t := range p {
			var factor rational.Mono
			for i := range t.Mono.Degree() {
				if constant[t.Mono.At(i)] {
					factor = factor.Mul(t.Mono.At(i).Mono())
				}
			}
			if factor != "" {
				terms = append(terms, monomial(factor))
			}
		}
	}
	terms = distinct(terms)
	slices.SortStableFunc(terms, func(a, b poly) int { return a.Degree() - b.Degree() })
	return terms[:min(len(terms), 12)]
}

// constants returns 1 and the variables that affect loop but that it never changes.
func (m *model) constants(loop *step.Location) []poly {
	terms := []poly{onePoly}
	for _, v := range m.profile(loop).vars {
		if m.fixed(v.Poly(), loop) && m.tracked(v, loop) {
			terms = append(terms, v.Poly())
		}
	}
	return terms
}

func monomial(m rational.Mono) poly { return poly{{Mono: m, Coeff: one}} }
