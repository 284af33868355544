// Package witness checks that a formula has no solution.
//
// A [State] holds what is assumed: numbered facts, each a polynomial compared with zero, and
// numbered disjunctions. A [Witness] is a tree that splits the state into cases and ends each
// with a sum of facts that is absurd. Assuming a fact rounds it if it is about integers, turns
// p ≥ 0 into p = 0 if −p ≥ 0 is known, and uses an equation to eliminate a symbol where it can, so
// witnesses need no steps for these.
//
// The numbers in calls of Spend are weights, as in package step.
package witness

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// State is a set of assumptions. It is a value: [State.Assume] returns a new one.
type State struct {
	Space    *step.Space
	Facts    []step.Formula // atoms; one that has become true keeps its place, as true
	Cases    []step.Formula // disjunctions, as they were assumed
	Bindings []Binding      // the symbols that have been eliminated, in order
	Absurd   bool           // whether some assumption has reduced to false
}

// Binding says that Var = Num/Den, with Den > 0.
type Binding struct {
	Var      rational.Var
	Num, Den rational.Poly
}

// freeEntries is how long the lists of a state may get before their memory is paid for, as well as
// their time. Each level of a witness keeps its own copy of them.
const freeEntries = 200

// Assume returns s with f added.
func (s State) Assume(f step.Formula) State {
	entries := len(s.Facts) + len(s.Cases) + len(s.Bindings)
	s.Space.Spend(4 + len(s.Facts) + len(s.Cases)/4 + 2*max(entries-freeEntries, 0))
	s.Facts = slices.Clone(s.Facts)
	s.Cases = slices.Clip(s.Cases)
	s.Bindings = slices.Clip(s.Bindings)
	s.add(f)
	return s
}

func (s *State) add(f step.Formula) {
	switch {
	case s.Absurd:
	case f.IsFalse():
		s.Absurd = true
	case f.Op == step.OpOr:
		s.Cases = append(s.Cases, f)
	case f.Op == step.OpAnd:
		for _, part := range f.Args {
			s.add(part)
		}
	default:
		f = s.Reduce(f)
		if f.Op < step.GE { // it has become true or false
			s.Absurd = f.IsFalse()
			return
		}
		if f.Op == step.GE && s.has(step.Formula{Op: step.GE, Poly: f.Poly.Neg()}) {
			f.Op = step.EQ
		}
		s.Facts = append(s.Facts, f)
		s.eliminate(len(s.Facts) - 1)
	}
}

// Reduce rewrites an atom without the eliminated symbols.
func (s State) Reduce(atom step.Formula) step.Formula {
	for _, b := range s.Bindings {
		atom = s.substitute(atom, b)
	}
	return atom
}

// substitute replaces b.Var in atom, and multiplies by the power of b.Den that clears fractions.
func (s State) substitute(atom step.Formula, b Binding) step.Formula {
	s.Space.Spend(1 + atom.Poly.Weight()/4)
	if !atom.Poly.Has(b.Var) {
		return atom
	}
	parts := atom.Poly.In(b.Var)
	for k, part := range parts {
		numerator := s.Space.Mul(part, s.Space.Pow(b.Num, k))
		parts[k] = s.Space.Mul(numerator, s.Space.Pow(b.Den, len(parts)-1-k))
	}
	return s.Space.Atom(s.Space.Sum(parts...), atom.Op)
}

// eliminate solves fact i, if it is an equation that can be solved, and then each equation that
// this changes.
func (s *State) eliminate(i int) {
	b, ok := s.solve(s.Facts[i])
	if !ok {
		return
	}
	s.Bindings = append(s.Bindings, b)
	var changed []int
	for j, fact := range s.Facts {
		if fact.Op == step.EQ && fact.Poly.Has(b.Var) {
			changed = append(changed, j)
		}
		s.Facts[j] = s.substitute(fact, b)
		s.Absurd = s.Absurd || s.Facts[j].IsFalse()
	}
	for _, j := range changed {
		s.eliminate(j)
	}
}

// solve finds the newest symbol v for which fact is an equation a·v + b = 0 that gives v. Either
// a is a number, and no knowledge that v is an integer is lost; or v is an inverse, and another
// fact gives the sign of a.
func (s *State) solve(fact step.Formula) (Binding, bool) {
	if fact.Op != step.EQ {
		return Binding{}, false
	}
	for _, v := range slices.Backward(fact.Poly.Vars()) {
		s.Space.Spend(fact.Poly.Cost())
		parts, sym := fact.Poly.In(v), s.Space.Symbols[v]
		if len(parts) != 2 {
			continue
		}
		a, b := parts[1], parts[0]
		c, isNumber := a.Const()
		switch {
		case isNumber:
			if value := s.Space.Scale(b, c.Inv().Neg()); !sym.Int || s.Space.IsInt(value) {
				return Binding{v, value, rational.Const(rational.Int(1))}, true
			}
		case sym.Kind == step.Inverse && s.has(s.Space.Below(nil, a)):
			return Binding{v, b.Neg(), a}, true
		case sym.Kind == step.Inverse && s.has(s.Space.Below(a, nil)):
			return Binding{v, b, a.Neg()}, true
		}
	}
	return Binding{}, false
}

// has reports whether atom is one of the facts.
func (s *State) has(atom step.Formula) bool {
	s.Space.Spend(len(s.Facts) * (1 + len(atom.Poly)/8) / 4)
	return slices.ContainsFunc(s.Facts, func(f step.Formula) bool {
		return f.Op == atom.Op && f.Poly.Equal(atom.Poly)
	})
}
