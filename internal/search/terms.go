package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// This file lists the terms of each shape.

func (m *model) variableTerms(loop, at *step.Location) []poly {
	terms := []poly{onePoly}
	for _, v := range m.profile(loop).vars {
		if m.tracked(v, at) {
			terms = append(terms, v.Poly())
		}
	}
	return terms
}

// linearTerms are 1, the variables, and what is not linear in the guard.
func (m *model) linearTerms(r rule.Region, at *step.Location) []poly {
	terms := m.variableTerms(r.Loop, at)
	m.profile(r.Loop).guard.Atoms(func(atom formula) {
		curved := slices.DeleteFunc(slices.Clone(atom.Poly), func(t rational.Term) bool {
			return t.Mono.Degree() == 0 || t.Mono.Degree() == 1 && m.Symbols[t.Mono.At(0)].Kind == step.Variable
		})
		if curved.Degree() <= 4 {
			terms = append(terms, curved)
		}
	})
	return distinct(terms)
}

// curvedTerms are the linear ones again, for a loop in which they may need squares far from zero.
func (m *model) curvedTerms(r rule.Region, at *step.Location) []poly {
	if !m.profile(r.Loop).nonlinear {
		return nil
	}
	return m.linearTerms(r, at)
}

// guarded makes the function 0 once the guard fails.
func guarded(terms func(*model, rule.Region, *step.Location) []poly) func(*model, rule.Region, *step.Location) []poly {
	return func(m *model, r rule.Region, at *step.Location) []poly {
		list := terms(m, r, at)
		if at == r.Loop {
			inside, _ := m.Indicators(m.profile(r.Loop).guard)
			for i := range list {
				list[i] = list[i].Mul(inside)
			}
		}
		return list
	}
}

// hinges returns max(p, 0) and [p ≥ 0] for the linear tests at a location. For a product of
// counters it takes how far each is from leaving zero.
func (m *model) hinges(loop, at *step.Location) (ramps, jumps []poly) {
	atoms := m.tests(at)
	if at != loop {
		atoms = append(atoms, m.tests(loop)...)
	}
	for _, atom := range atoms[:min(len(atoms), maxTests)] {
		switch jump, _ := m.Indicators(atom); {
		case m.fixed(atom.Poly, loop):
		case atom.Poly.Degree() > 1:
			for _, v := range atom.Poly.Vars() {
				ramps = append(ramps, m.Positive(onePoly.Sub(v.Poly())))
			}
		case atom.Op == step.EQ:
			jumps = append(jumps, jump)
		default:
			ramps, jumps = append(ramps, m.Positive(m.slack(atom))), append(jumps, jump)
		}
	}
	return distinct(ramps), distinct(jumps)
}

func (m *model) hingeTerms(r rule.Region, at *step.Location) []poly {
	ramps, jumps := m.hinges(r.Loop, at)
	if len(ramps)+len(jumps) == 0 {
		return nil
	}
	return slices.Concat(m.variableTerms(r.Loop, at), ramps, jumps)
}

func (m *model) distanceTerms(r rule.Region, at *step.Location) []poly {
	ramps, jumps := m.hinges(r.Loop, at)
	if len(ramps)+len(jumps) == 0 {
		return nil
	}
	return slices.Concat([]poly{onePoly}, ramps, jumps)
}

// kneeTerms bend close to the exit, for a drift that only sets in further out.
func (m *model) kneeTerms(r rule.Region, at *step.Location) []poly {
	distances := m.distances(m.profile(r.Loop).guard, r.Loop)
	distances = slices.DeleteFunc(distances, func(d poly) bool {
		return d.Degree() > 1 || d.Any(func(v rational.Var) bool { return m.Symbols[v].Kind != step.Variable })
	})
	if at != r.Loop || len(distances) == 0 || len(distances) > 2 {
		return nil
	}
	terms, knees := m.variableTerms(r.Loop, at), []int64{0, 1, 2, 3, 4, 6, 8}
	if len(distances) > 1 {
		knees = []int64{-1, 0, 1}
	}
	for _, d := range distances {
		for _, knee := range knees {
			terms = append(terms, m.Positive(d.Plus(rational.Int(-knee))))
		}
	}
	return terms
}

// hingeProducts suit a loop inside another, where the cost is a product of two distances.
func (m *model) hingeProducts(r rule.Region, at *step.Location) []poly {
	var ramps []poly
	for _, inner := range r.Loop.Inside {
		more, _ := m.hinges(r.Loop, inner)
		ramps = append(ramps, more...)
	}
	for _, c := range m.constants(r.Loop)[1:] {
		ramps = append(ramps, m.Positive(c))
	}
	if ramps = distinct(ramps); len(ramps) < 2 || len(ramps) > 5 {
		return nil
	}
	terms := append(m.variableTerms(r.Loop, at), ramps...)
	for i, a := range ramps {
		for _, b := range ramps[:i+1] {
			terms = append(terms, a.Mul(b))
		}
	}
	return terms
}

// cellTerms give each branch of the body a linear function of its own, and the exit 0.
func (m *model) cellTerms(r rule.Region, at *step.Location) (terms []poly) {
	if at != r.Loop {
		return nil
	}
	e := at.Edges[0]
	cells := m.cells(e, m.ledger().Given(r.Inv, e))
	if len(cells) < 2 || len(cells) > maxCells {
		return nil
	}
	for _, cell := range cells {
		inside, _ := m.Indicators(step.And(m.profile(at).guard, cell))
		for _, term := range m.variableTerms(at, at) {
			terms = append(terms, term.Mul(inside))
		}
	}
	return terms
}

// polynomialTerms are the quadratic monomials, and those of stepTerms.
func (m *model) polynomialTerms(r rule.Region, at *step.Location) []poly {
	vars, terms := m.variableTerms(r.Loop, at), append(m.stepTerms(r, at), m.linearTerms(r, at)...)
	for i, a := range vars {
		for _, b := range vars[:i+1] {
			terms = append(terms, a.Mul(b))
		}
	}
	if terms = distinct(terms); len(terms) > maxTerms || len(vars) == 1 {
		return nil
	}
	return terms
}

// stepTerms suit steps that grow polynomially: the linear terms, the divisors of the monomials in
// the guard's steps, and the squares of their variables.
func (m *model) stepTerms(r rule.Region, at *step.Location) (terms []poly) {
	var add func(rational.Mono)
	add = func(mono rational.Mono) {
		if mono.Degree() < 2 || len(terms) > maxTerms || slices.ContainsFunc(terms, monomial(mono).Equal) {
			return
		}
		terms = append(terms, monomial(mono))
		for i := range mono.Degree() {
			add(mono[:2*i] + mono[2*i+2:])
		}
	}
	for _, change := range m.profile(r.Loop).steps {
		for _, t := range change {
			if term := monomial(t.Mono); m.usable(term, at) && !m.fixed(term, r.Loop) {
				if add(t.Mono); t.Mono.Degree() == 1 {
					add(t.Mono.Mul(t.Mono))
				}
			}
		}
	}
	if len(terms) == 0 || len(terms) > maxTerms {
		return nil
	}
	return append(terms, m.linearTerms(r, at)...)
}

// lateShape suits steps that grow polynomially and take long to show their drift. Up to a mark a
// count-down does the work, and beyond it the leading terms decide, so no squares are needed.
func lateShape(bits int) shape {
	return shape{name: "polynomial", effort: oracle.Plain, work: 2 * usualWork, terms: func(m *model, r rule.Region, at *step.Location) []poly {
		terms := m.stepTerms(r, at)
		var counters []poly
		for _, term := range terms {
			if vars := term.Vars(); term.Degree() > 1 && len(vars) == 1 {
				counters = append(counters, vars[0].Poly())
			}
		}
		if counters = distinct(counters); len(counters) != 1 {
			return nil
		}
		if m.oracle.Entails(m.Holds(r.Inv[at], nil), m.AtMost(counters[0], rational.Const(rational.Int(2).Pow(bits)))) {
			counters[0] = counters[0].Neg()
		}
		return append(terms, m.Positive(rational.Const(rational.Int(2).Pow(bits)).Sub(counters[0])))
	}}
}

// growth finds the variable whose power dominates the guard's steps, if it grows geometrically.
func (m *model) growth(loop *step.Location) (v rational.Var, power int) {
	for _, change := range m.profile(loop).steps {
		for _, w := range change.Vars() {
			for _, o := range loop.Edges[0].Outcomes {
				parts := o.Env[m.Name(w)].In(w)
				if len(parts) != 2 || len(change.In(w))-1 <= power {
					continue
				}
				if c, isNumber := parts[1].Const(); isNumber && c.Cmp(one) > 0 {
					v, power = w, len(change.In(w))-1
				}
			}
		}
	}
	return v, power
}

// scaledTerms measure the state in units of a step that grows geometrically.
func (m *model) scaledTerms(r rule.Region, at *step.Location) []poly {
	v, power := m.growth(r.Loop)
	if power == 0 {
		return nil
	}
	unit := m.Inverse(v.Poly())
	terms := []poly{onePoly}
	for _, term := range m.variableTerms(r.Loop, at)[1:] {
		if !term.Has(v) {
			terms = append(terms, term.Mul(m.Pow(unit, power)))
		}
	}
	for k := 1; k <= power; k++ {
		terms = append(terms, m.Pow(unit, k))
	}
	return terms
}
