package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// maxCorners bounds the corners that are tried. A function of more variables is seldom monotone.
const maxCorners = 8

// corners returns the values of p where each variable or sample that loop changes is at one of the
// bounds that given states for it. If p is monotone, its extremes are among them.
func corners(m *model.Model, loop *step.Location, given formula, p poly) (list []poly) {
	var names []string
	var bounds [][]poly
	for _, v := range m.Closure(formula{Op: step.EQ, Poly: p}) {
		kind := m.Symbols[v].Kind
		if kind != step.Variable && kind < step.Sample || m.Fixed(v.Poly(), loop) {
			continue
		}
		lo, hi := solveFor(m, step.And(given, m.Symbols[v].Def), v)
		ends := slices.DeleteFunc(model.Distinct(slices.Concat(lo, hi)), func(end poly) bool {
			return !m.Fixed(end, loop)
		})
		if slices.ContainsFunc(slices.Concat(lo, hi), poly(nil).Equal) {
			ends = append(ends, nil)
		}
		if len(ends) == 0 {
			return nil
		}
		names, bounds = append(names, m.Name(v)), append(bounds, ends)
	}
	for _, picked := range model.Combinations(bounds, maxCorners) {
		env := step.Env{}
		for i, name := range names {
			env[name] = picked[i]
		}
		list = append(list, m.Value(m.Expr(p), env))
	}
	return list
}

// solveFor returns the lower and the upper bounds that the conjuncts of f put on v. Of a slope that
// is not a number, it guesses that the sign is that of its first term.
func solveFor(m *model.Model, f formula, v rational.Var) (lo, hi []poly) {
	isV := func(s *step.Symbol) bool { return s == m.Symbols[v] }
	for _, atom := range f.Conjuncts() {
		parts := atom.Poly.In(v)
		if atom.Op < step.GE || len(parts) != 2 || m.Mentions(parts[0].Add(parts[1]), isV) {
			continue
		}
		bound, rises := m.Mul(parts[0].Neg(), m.Inverse(parts[1])), parts[1][0].Coeff.Sign() > 0
		if rises || atom.Op == step.EQ {
			lo = append(lo, bound)
		}
		if !rises || atom.Op == step.EQ {
			hi = append(hi, bound)
		}
	}
	return lo, hi
}
