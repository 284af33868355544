package invariant

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// formula returns the bounds of c. Directions come in opposite pairs, which may make an equation.
func (c *cell) formula(s *step.Space) step.Formula {
	if c.bounds == nil {
		return step.False
	}
	var parts []step.Formula
	for i := 0; i < len(c.bounds); i += 2 {
		up, down := c.bounds[i], c.bounds[i+1]
		closed := up.Finite && down.Finite && !up.Strict && !down.Strict
		if closed && up.Value.Equal(down.Value.Neg()) {
			parts = append(parts, s.Equal(c.directions[i].poly, rational.Const(up.Value)))
			continue
		}
		for _, j := range []int{i + 1, i} {
			if b := c.bounds[j]; b.Finite && b.Strict {
				parts = append(parts, s.Below(c.directions[j].poly, rational.Const(b.Value)))
			} else if b.Finite {
				parts = append(parts, s.AtMost(c.directions[j].poly, rational.Const(b.Value)))
			}
		}
	}
	return step.And(parts...)
}

// expr writes the invariant of a location, without the atoms that follow from the others.
func (a *analysis) expr(at *step.Location) *lang.Expr {
	s, cells := a.System.Space, a.cells[at]
	var common []step.Formula
	var alternatives []step.Formula
	if len(cells) == 1 {
		common = a.trim(cells[0].formula(s), step.True).Conjuncts()
	} else {
		hull := cell{directions: cells[0].directions}
		for _, c := range cells {
			if c.bounds != nil {
				hull.bounds = join(hull.bounds, c.bounds)
			}
		}
		both := a.trim(hull.formula(s), step.True)
		common = both.Conjuncts()
		for _, c := range cells {
			cond := s.Holds(c.cond, nil)
			if extra := a.trim(c.formula(s), step.And(both, cond)); !extra.IsTrue() {
				alternatives = append(alternatives, step.Or(s.Not(cond), extra))
			}
		}
	}
	f := step.And(slices.Concat(common, alternatives)...)
	var e *lang.Expr
	if !f.IsTrue() {
		e = s.Cond(f)
	}
	if f.IsFalse() {
		return e
	}
	for _, cond := range a.congruences[at].conditions(a.System) {
		e = Conjoin(e, cond)
	}
	return e
}

// trimWork is the allowance for dropping one atom, which gains only a shorter invariant.
const trimWork = 5000

// trim drops the atoms of the conjunction f that follow from known and the rest of f.
func (a *analysis) trim(f, known step.Formula) step.Formula {
	atoms := slices.Clone(f.Conjuncts())
	for i := len(atoms) - 1; i >= 0 && !f.IsFalse(); i-- {
		if len(atoms[i].Poly.Vars()) == 1 && known.IsTrue() && atoms[i].Poly.Degree() == 1 {
			continue
		}
		rest := slices.Delete(slices.Clone(atoms), i, i+1)
		a.Oracle.Within(trimWork, func() {
			if a.Oracle.Entails(step.And(known, step.And(rest...)), atoms[i]) {
				atoms = rest
			}
		})
	}
	return step.And(atoms...)
}

// Conjoin returns "a and b", where nil is true.
func Conjoin(a, b *lang.Expr) *lang.Expr {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return lang.Apply(lang.And, a, b)
}

// Parts returns the conjuncts of e.
func Parts(e *lang.Expr) []*lang.Expr {
	switch {
	case e == nil:
		return nil
	case e.Op == lang.And:
		return append(Parts(e.Args[0]), Parts(e.Args[1])...)
	}
	return []*lang.Expr{e}
}
