package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// NullExit looks for a loop that waits for a continuous draw to solve an equation, which has
// probability 0. The barrier is 1, except at the solutions. Those are written out for the drawn
// variable, since the checker integrates only tests that are linear in a draw.
func NullExit(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "barrier"}
	r.fit = r.fitNothing
	guard := r.Profile(loop).Guard
	if len(loop.Inside) > 1 || len(r.Profile(loop).Samples) == 0 {
		return nil
	}
	for _, p := range disequations(guard) {
		for _, v := range slices.Backward(p.Vars()) {
			roots := r.roots(p, v)
			if r.Symbols[v].Int || roots == nil {
				continue
			}
			height := onePoly
			for _, root := range roots {
				hit, _ := r.Indicators(r.Equal(v.Poly(), root))
				height = height.Sub(hit)
			}
			c := candidate{
				heights:   []poly{height},
				guides:    []poly{onePoly},
				promising: guard,
				given:     rule.Trap{Barrier: true, Spread: one},
			}
			if found := r.pursue(c, reach[model.Linear]); found != nil {
				return found
			}
		}
	}
	return nil
}

// disequations returns each p for which p ≠ 0 is a conjunct of f.
func disequations(f formula) (polys []poly) {
	for _, part := range f.Conjuncts() {
		if part.Op != step.OpOr || len(part.Args) != 2 {
			continue
		}
		above, below := part.Args[0], part.Args[1]
		if above.Op == step.GT && below.Op == step.GT && above.Poly.Equal(below.Poly.Neg()) {
			polys = append(polys, above.Poly)
		}
	}
	return polys
}

// roots solves p = 0 for v, if p is linear or quadratic in v with a numeric leading coefficient.
func (r *refuter) roots(p poly, v rational.Var) []poly {
	parts := p.In(v)
	lead, isNumber := parts[len(parts)-1].Const()
	switch {
	case !isNumber || len(parts) > 3:
		return nil
	case len(parts) == 2:
		return []poly{parts[0].Scale(lead.Neg().Inv())}
	}
	middle := parts[1].Scale(lead.Add(lead).Neg().Inv())
	offset := r.Sqrt(r.Pow(middle, 2).Sub(parts[0].Scale(lead.Inv())))
	return []poly{middle.Add(offset), middle.Sub(offset)}
}
