package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Excursions shows that a loop ends which repeats a walk until one has gone far enough. One stage
// removes the steps of the walk that has. The other steps stay below a mark, and the room up to
// that mark is a variant.
func Excursions(m *model.Model, r rule.Region) []Stage {
	if len(r.Loop.Inside) != 2 || !r.Loop.Inside[1].IsHead() {
		return nil
	}
	inner := r.Loop.Inside[1]
	lost := losing(m, r.Loop)
	known, moves := true, false
	lost.Atoms(func(atom formula) {
		known = known && m.Usable(atom.Poly, inner)
		moves = moves || !m.Fixed(atom.Poly, inner)
	})
	distances := m.References(inner)
	if !known || !moves || len(distances) != 1 {
		return nil
	}
	d, walk := distances[0], inner.Edges[0]
	low := rule.Obligation{Given: step.And(m.Ledger().In(r, walk), lost)}
	for _, o := range walk.Outcomes {
		low.Goals = append(low.Goals, rule.Goal{When: o.Cond, Left: m.ValueAfter(d, o)})
	}
	mark, bounded := ceiling(m, m.Constants(r.Loop), low)
	if !bounded {
		return nil
	}
	open, won := m.Indicators(lost)
	goesOn, _ := m.Indicators(m.Profile(r.Loop).Guard)
	last := rule.Target{Edges: inner.Edges[:1], Where: m.Cond(m.Not(lost))}
	first := finishMap(m, r, last, map[*step.Location]poly{
		r.Loop: m.Mul(goesOn, mark),
		inner:  m.Mul(open, mark).Add(m.Mul(won, d)),
	})
	return then(m, r, first, func(m *model.Model, r rule.Region) []Stage {
		two := rational.Int(2) // leaves a value for the head, between the ends of two walks
		h := rule.Function{
			r.Loop: m.Expr(mark.Scale(two).Sub(onePoly)),
			inner:  m.Expr(mark.Sub(d).Scale(two)),
		}
		return finishVariant(m, r, rule.Target{Edges: r.Edges}, h, nil)
	})
}
