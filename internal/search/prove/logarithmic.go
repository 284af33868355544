package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// shifts are added to a size or taken from it. A larger one gives more room, and longer numbers.
var shifts = []number{rational.Int(1 << 4), rational.Int(1 << 10), rational.Int(1 << 40)}

// Logarithmic looks for a size of the state whose logarithm falls on average. Adding to the size
// gives room for noise everywhere. Taking from it gives room for a drift that fades, but only far
// out, so that the core then needs a variant.
func Logarithmic(m *model.Model, r rule.Region) []Stage {
	for _, size := range sizesOf(m, r.Loop) {
		order := 2*size.Degree() + 1
		shifted := func(r rule.Region, shift number) (found []Stage) {
			h := model.Everywhere(r.Loop, m.Expr(size.Plus(shift)))
			g := rule.Logarithmic{H: h, Epsilon: lang.Number(one), Order: order}
			m.Oracle.Within(model.UsualWork/3, func() {
				if !risesSomewhere(m, r, g, size) {
					found = confirm(m, r, g, iteration(r.Loop))
				}
			})
			return found
		}
		for _, mark := range shifts {
			if found := shifted(r, mark); found != nil {
				return found
			}
		}
		for _, mark := range shifts {
			core := m.Cond(m.Below(size, rational.Const(mark.Pow(order/2+1))))
			outside := r.Without(rule.Target{Edges: r.Edges, Where: core})
			if far := shifted(outside, mark.Neg()); far != nil {
				return then(m, r, removeCore(m, r, core, size), already(far))
			}
		}
	}
	return nil
}

// risesSomewhere reports whether the series of g is positive at a landmark of r.
func risesSomewhere(m *model.Model, r rule.Region, g rule.Logarithmic, size poly) bool {
	e := r.Loop.Edges[0]
	in := m.Ledger().In(r, e)
	series := g.Series(m.Ledger(), e)
	if size.Degree() == 1 || m.Random(series) { // a proof in one variable fails as quickly
		return false
	}
	rises := func(at oracle.Point) bool { return at.Value(series).Sign() > 0 }
	return slices.ContainsFunc(m.Landmarks(oracle.NewPoint(m.Space, nil), in, size), rises)
}

// sizesOf returns the linear and quadratic distances to the exit. For a guard on two variables it
// adds the quadratic form in which their steps look alike in all directions.
func sizesOf(m *model.Model, loop *step.Location) []poly {
	sizes := slices.DeleteFunc(m.References(loop), func(p poly) bool {
		return p.Degree() > 2 || p.Any(m.Derived)
	})
	vars := m.VariablesOf(m.Profile(loop).Guard)
	if len(vars) != 2 || len(loop.Inside) > 1 {
		return sizes
	}
	if form := roundForm(m, loop, vars[0].Poly(), vars[1].Poly()); form != nil {
		sizes = append([]poly{form}, sizes...)
	}
	return model.Distinct(sizes)
}

// roundForm returns the quadratic form in x and y in which their steps look alike in all
// directions, or nil if there is none.
func roundForm(m *model.Model, loop *step.Location, x, y poly) poly {
	form := m.Sum(
		m.Comovement(y, y, loop).Mul(x).Mul(x),
		m.Comovement(x, y, loop).Mul(x).Mul(y).Scale(rational.Int(-2)),
		m.Comovement(x, x, loop).Mul(y).Mul(y),
	)
	if form.Degree() != 2 || len(form.Vars()) != 2 {
		return nil
	}
	return form.Scale(form.Content().Inv())
}
