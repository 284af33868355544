package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// bind divides atoms between the guard and the demand of m, after it has got rid of the unbound
// variables that it can. It reports false if the atoms cannot hold.
func (t *translator) bind(m *move, atoms conjunction) bool {
	isUnbound := func(v rational.Var) bool { return int(v) >= t.arity }
	var unbound []rational.Var
	for _, a := range atoms {
		unbound = append(unbound, a.form.Vars()...)
	}
	for _, v := range distinct(unbound) {
		if !isUnbound(v) || t.weighs(m, v) {
			continue
		}
		t.meter.Spend(len(atoms))
		if value, ok := definition(v, atoms); ok {
			rest := t.define(m, atoms, v, value)
			if len(rest) == 0 {
				return false
			}
			atoms = rest[0]
		} else if t.uses(m, v) == 0 && escapes(v, atoms) {
			aboutV := func(a atom) bool { return a.form.Has(v) }
			atoms = slices.DeleteFunc(slices.Clone(atoms), aboutV)
		}
	}
	m.guard = guard{nil}
	for _, a := range atoms {
		if a.form.Any(isUnbound) {
			m.demand = append(m.demand, a)
		} else {
			m.guard[0] = append(m.guard[0], a)
		}
	}
	return t.possible(facts{{atoms}})
}

// slope returns the coefficient of v in p, if p is linear in v and the coefficient is a number.
func slope(p rational.Poly, v rational.Var) (rational.Q, bool) {
	parts := p.In(v)
	if len(parts) != 2 {
		return rational.Q{}, false
	}
	return parts[1].Const()
}

// definition returns the integer polynomial that an equation among atoms makes v equal to.
func definition(v rational.Var, atoms conjunction) (rational.Poly, bool) {
	for _, a := range atoms {
		if a.op != lang.Eq {
			continue
		}
		if c, linear := slope(a.form.Poly, v); linear && c.Abs().Equal(rational.Int(1)) {
			return v.Poly().Sub(a.gap().Scale(c)), true
		}
	}
	return nil, false
}

// define puts value in place of v throughout m, and returns what then remains of atoms.
func (t *translator) define(m *move, atoms conjunction, v rational.Var, value rational.Poly) guard {
	for _, p := range m.polys() {
		*p = t.substitute(*p, value, v)
	}
	rest := always
	for _, a := range atoms {
		rest = t.both(rest, t.compare(t.substitute(a.gap(), value, v), a.op))
	}
	return rest
}

// escapes reports whether all atoms about v hold once it is large enough, or all once it is small
// enough.
func escapes(v rational.Var, atoms conjunction) bool {
	var up, down bool
	for _, a := range atoms {
		if !a.form.Has(v) {
			continue
		}
		c, linear := slope(a.form.Poly, v)
		switch {
		case !linear || a.op == lang.Eq:
			return false
		case a.op == lang.Ne:
		case (a.op == lang.Ge) == (c.Sign() > 0):
			up = true
		default:
			down = true
		}
	}
	return !up || !down
}

// uses counts the polynomials of m, outside its guard and demand, that read v.
func (t *translator) uses(m *move, v rational.Var) (count int) {
	for _, p := range m.polys() {
		t.meter.Spend(1 + len(*p))
		if p.Has(v) {
			count++
		}
	}
	return count
}

// weighs reports whether a probability of m reads v.
func (t *translator) weighs(m *move, v rational.Var) (found bool) {
	for _, o := range m.outcomes {
		t.meter.Spend(o.prob.Cost())
		o.prob.Vars(func(name string) { found = found || name == t.names[v] })
	}
	return found
}

// picks returns the unbound variables of m. The demon must pick the early ones before all else.
// A late one is just the new value of one parameter, in an outcome that draws nothing, so the demon
// learns nothing of use by picking it in that place.
func (t *translator) picks(m *move) (early []rational.Var, late map[rational.Var]bool) {
	var read []rational.Var
	for _, a := range m.demand {
		read = append(read, a.form.Vars()...)
	}
	drawn := map[rational.Var]bool{}
	late = map[rational.Var]bool{}
	for _, o := range m.outcomes {
		o.prob.Vars(func(name string) { read = append(read, t.symbols[name]) })
		for _, d := range o.draws {
			drawn[d.symbol] = true
		}
	}
	for _, o := range m.outcomes {
		for _, p := range o.values {
			v, alone := lone(p)
			if alone && int(v) >= t.arity && len(o.draws) == 0 && !slices.Contains(read, v) {
				late[v] = t.uses(m, v) == 1
			}
		}
	}
	for _, p := range m.polys() {
		read = append(read, p.Vars()...)
	}
	settled := func(v rational.Var) bool { return int(v) < t.arity || drawn[v] || late[v] }
	return slices.DeleteFunc(distinct(read), settled), late
}

// lone returns the variable that p is, if it is one.
func lone(p rational.Poly) (rational.Var, bool) {
	if len(p) != 1 || p.Degree() != 1 || !p[0].Coeff.Equal(rational.Int(1)) {
		return 0, false
	}
	return p[0].Mono.At(0), true
}
