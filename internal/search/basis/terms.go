package basis

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

func VariableTerms(m *model.Model, loop, at *step.Location) []poly {
	terms := []poly{onePoly}
	for _, v := range m.Profile(loop).Vars {
		if m.Tracked(v, at) {
			terms = append(terms, v.Poly())
		}
	}
	return terms
}

// maxGuardDegree bounds the part of a guard that enters a linear template. A higher one would need
// more products than the query can pay for.
const maxGuardDegree = 4

// linearTerms are 1, the variables, and what is not linear in the guard.
func linearTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	terms := VariableTerms(m, r.Loop, at)
	m.Profile(r.Loop).Guard.Atoms(func(atom formula) {
		curved := slices.DeleteFunc(slices.Clone(atom.Poly), func(t rational.Term) bool {
			return t.Mono.Degree() == 0 || t.Mono.Degree() == 1 && !m.Derived(t.Mono.At(0))
		})
		if curved.Degree() <= maxGuardDegree {
			terms = append(terms, curved)
		}
	})
	return model.Distinct(terms)
}

// curvedTerms are the linear ones again, for a loop in which they may need squares far from zero.
func curvedTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	if !m.Profile(r.Loop).Nonlinear {
		return nil
	}
	return linearTerms(m, r, at)
}

// guarded makes the function 0 once the guard fails.
func guarded(terms Terms) Terms {
	return func(m *model.Model, r rule.Region, at *step.Location) []poly {
		list := terms(m, r, at)
		if at == r.Loop {
			inside, _ := m.Indicators(m.Profile(r.Loop).Guard)
			for i := range list {
				list[i] = list[i].Mul(inside)
			}
		}
		return list
	}
}

// Hinges returns max(p, 0) and [p ≥ 0] for the linear tests at a location. For a product of
// counters it takes how far each is from leaving zero.
func Hinges(m *model.Model, loop, at *step.Location) (ramps, jumps []poly) {
	atoms := m.Tests(at)
	if at != loop {
		atoms = append(atoms, m.Tests(loop)...)
	}
	for _, atom := range atoms[:min(len(atoms), maxTests)] {
		switch jump, _ := m.Indicators(atom); {
		case m.Fixed(atom.Poly, loop):
		case atom.Poly.Degree() > 1:
			for _, v := range atom.Poly.Vars() {
				ramps = append(ramps, m.Positive(onePoly.Sub(v.Poly())))
			}
		case atom.Op == step.EQ:
			jumps = append(jumps, jump)
		default:
			ramps, jumps = append(ramps, m.Positive(m.Slack(atom))), append(jumps, jump)
		}
	}
	return model.Distinct(ramps), model.Distinct(jumps)
}

func hingeTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	ramps, jumps := Hinges(m, r.Loop, at)
	if len(ramps)+len(jumps) == 0 {
		return nil
	}
	return slices.Concat(VariableTerms(m, r.Loop, at), ramps, jumps)
}

func distanceTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	ramps, jumps := Hinges(m, r.Loop, at)
	if len(ramps)+len(jumps) == 0 {
		return nil
	}
	return slices.Concat([]poly{onePoly}, ramps, jumps)
}

// polynomialTerms are the quadratic monomials, and those of stepTerms.
func polynomialTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	vars := VariableTerms(m, r.Loop, at)
	terms := append(stepTerms(m, r, at), linearTerms(m, r, at)...)
	for i, a := range vars {
		for _, b := range vars[:i+1] {
			terms = append(terms, a.Mul(b))
		}
	}
	terms = model.Distinct(terms)
	if len(terms) > maxTerms || len(vars) == 1 {
		return nil
	}
	return terms
}

// stepTerms suit steps that grow polynomially: the linear terms, the divisors of the monomials in
// the guard's steps, and the squares of their variables.
func stepTerms(m *model.Model, r rule.Region, at *step.Location) (terms []poly) {
	var add func(rational.Mono)
	add = func(mono rational.Mono) {
		listed := slices.ContainsFunc(terms, model.Monomial(mono).Equal)
		if mono.Degree() < 2 || len(terms) > maxTerms || listed {
			return
		}
		terms = append(terms, model.Monomial(mono))
		for i := range mono.Degree() {
			add(mono[:2*i] + mono[2*i+2:])
		}
	}
	for _, change := range m.Profile(r.Loop).Steps {
		for _, t := range change {
			if term := model.Monomial(t.Mono); m.Usable(term, at) && !m.Fixed(term, r.Loop) {
				add(t.Mono)
				if t.Mono.Degree() == 1 {
					add(t.Mono.Mul(t.Mono))
				}
			}
		}
	}
	if len(terms) == 0 || len(terms) > maxTerms {
		return nil
	}
	return append(terms, linearTerms(m, r, at)...)
}

// Late suits steps that grow polynomially and take long to show their drift. Up to a mark a
// count-down does the work, and beyond it the leading terms decide, so no squares are needed.
func Late(bits int) Shape {
	mark := rational.Const(rational.Int(2).Pow(bits))
	late := func(m *model.Model, r rule.Region, at *step.Location) []poly {
		terms := stepTerms(m, r, at)
		var counters []poly
		for _, term := range terms {
			if vars := term.Vars(); term.Degree() > 1 && len(vars) == 1 {
				counters = append(counters, vars[0].Poly())
			}
		}
		counters = model.Distinct(counters)
		if len(counters) != 1 {
			return nil
		}
		if m.Oracle.Entails(m.Holds(r.Inv[at], nil), m.AtMost(counters[0], mark)) {
			counters[0] = counters[0].Neg()
		}
		return append(terms, m.Positive(mark.Sub(counters[0])))
	}
	return Shape{"polynomial", oracle.Plain, 2 * usual, late, signed}
}

// growth finds the variable whose power dominates the guard's steps, if it grows geometrically.
func growth(m *model.Model, loop *step.Location) (v rational.Var, power int) {
	for _, change := range m.Profile(loop).Steps {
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
func scaledTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	v, power := growth(m, r.Loop)
	if power == 0 {
		return nil
	}
	unit := m.Inverse(v.Poly())
	terms := []poly{onePoly}
	for _, term := range VariableTerms(m, r.Loop, at)[1:] {
		if !term.Has(v) {
			terms = append(terms, term.Mul(m.Pow(unit, power)))
		}
	}
	for k := 1; k <= power; k++ {
		terms = append(terms, m.Pow(unit, k))
	}
	return terms
}

// Products returns each of a times each of b, unless those are too many.
func Products(a, b []rational.Poly) (all []poly) {
	for _, p := range a {
		for _, q := range b {
			all = append(all, p.Mul(q))
		}
	}
	if len(all) > maxTerms {
		return nil
	}
	return slices.Clip(all)
}
