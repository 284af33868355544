package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// boxSizes are the sizes of the cores that Foster tries. A small core is easier to leave, and gives
// a better bound; a large one lets the drift set in later.
var boxSizes = []int64{2, 4, 8, 16, 64, 256, 1024}

// Foster bounds a loop by a function that falls on average outside a box around the origin, and by
// luck inside it. The box grows with the loop's constants if it has to.
func Foster(m *model.Model, r rule.Region) []Stage {
	if len(r.Loop.Inside) > 1 || !hasLuck(m, r.Loop) || !hasVaryingDrift(m, r.Loop) {
		return nil
	}
	for _, scale := range boxScales(m, r) {
		for _, s := range []basis.Shape{basis.Linear, basis.Polynomial} {
			outside := func(size int64) (core expr, found []Stage) {
				core = box(m, r.Loop, scale.Scale(rational.Int(size)))
				return core, priced(s)(m, r.Without(rule.Target{Edges: r.Edges, Where: core}))
			}
			if _, far := outside(boxSizes[len(boxSizes)-1]); far == nil {
				continue
			}
			for _, size := range boxSizes {
				core, far := outside(size)
				if far == nil {
					continue
				}
				again := func(m *model.Model, r rule.Region) []Stage {
					return confirm(m, r, far[0].Rule, far[0].Target)
				}
				if found := then(m, r, removeCore(m, r, core), again); found != nil {
					return found
				}
			}
			return nil
		}
	}
	return nil
}

// changing returns the variables that affect loop and that it changes.
func changing(m *model.Model, loop *step.Location) (vars []poly) {
	for _, v := range m.Profile(loop).Vars {
		if m.Tracked(v, loop) && !m.Fixed(v.Poly(), loop) {
			vars = append(vars, v.Poly())
		}
	}
	return vars
}

// hasVaryingDrift reports whether the mean step of loop depends on where it is. If it does not, a
// core is of no help.
func hasVaryingDrift(m *model.Model, loop *step.Location) bool {
	return slices.ContainsFunc(changing(m, loop), func(v poly) bool {
		return !m.Fixed(m.Drift(v, loop.Edges[0]), loop)
	})
}

// boxScales returns 1; then 1 plus the sizes of the constants of r's loop; and then that plus the
// inverses of the positive ones, for a drift whose strength is a constant.
func boxScales(m *model.Model, r rule.Region) []poly {
	var sizes, inverses poly
	known := m.Holds(r.Inv[r.Loop], nil)
	for _, c := range m.Constants(r.Loop)[1:] {
		switch {
		case !m.Oracle.Entails(known, m.AtMost(nil, c)):
			c = m.Abs(c)
		case !m.IsInt(c) && m.Oracle.Entails(known, m.Below(nil, c)):
			inverses = inverses.Add(m.Inverse(c))
		}
		sizes = sizes.Add(c)
	}
	return model.Distinct([]poly{onePoly, sizes.Plus(one), sizes.Add(inverses).Plus(one)})
}

// box returns the condition that no variable that loop moves is further than radius from 0.
func box(m *model.Model, loop *step.Location, radius poly) expr {
	var sides []formula
	for _, v := range changing(m, loop) {
		sides = append(sides, m.Between(radius.Neg(), v, radius))
	}
	return m.Cond(step.And(sides...))
}
