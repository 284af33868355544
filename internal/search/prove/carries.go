package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Carries bounds a loop that adds draws to a digit, whose overflow an inner loop carries away.
// One stage counts the carries. Between two of them the room in the digit is a variant, which
// needs no mean of what is left after a long draw.
func Carries(m *model.Model, r rule.Region) []Stage {
	heads := slices.DeleteFunc(slices.Clone(r.Loop.Inside[1:]), func(at *step.Location) bool {
		return !at.IsHead()
	})
	if len(heads) != 1 {
		return nil
	}
	inner := heads[0]
	var rooms []poly
	for _, atom := range m.Profile(inner).Guard.Conjuncts() {
		isOrder := atom.Op == step.GE || atom.Op == step.GT
		if !isOrder || !m.IsInt(atom.Poly) || !m.UsableInside(atom.Poly, r.Loop) {
			continue
		}
		for _, o := range r.Loop.Edges[0].Outcomes {
			if model.HasSample(m.Space, m.ValueAfter(atom.Poly, o)) {
				rooms = append(rooms, m.Positive(onePoly.Sub(m.Slack(atom))))
			}
		}
	}
	if rooms == nil {
		return nil
	}
	carries := ranking(m, r, iteration(inner), nil, basis.Linear)
	return then(m, r, carries, func(m *model.Model, r rule.Region) []Stage {
		choices := append([]windows{nil}, extremeWindows(m, r.Loop, extremes)...)
		for _, room := range model.Distinct(rooms) {
			h, round := rule.Function{}, len(r.Loop.Inside)
			for i, at := range r.Loop.Inside {
				left := rational.Int(int64((round - i) % round)) // steps until the head
				h[at] = m.Expr(room.Scale(rational.Int(int64(round))).Plus(left))
			}
			for _, w := range choices {
				if found := finishVariant(m, r, rule.Target{Edges: r.Edges}, h, w); found != nil {
					return found
				}
			}
		}
		return nil
	})
}
