package template

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// manyGoals is the number from which it pays to look for goals that others imply.
const manyGoals = 16

// extremes leaves out each inequality that lies between two others, on the line through them, and
// so follows from those. A linear function is then tested only at the ends of a draw's range.
func extremes(goals []rule.Goal) (kept []rule.Goal) {
	if len(goals) < manyGoals {
		return goals
	}
	for _, g := range goals {
		last := len(kept) - 1
		if last < 1 {
			kept = append(kept, g)
			continue
		}
		switch t, inLine := position(kept[last-1], kept[last], g); {
		case !inLine:
			kept = append(kept, g)
		case t.Sign() < 0:
			kept[last-1] = g
		case t.Cmp(one) > 0:
			kept[last] = g
		}
	}
	return kept
}

// position returns t if c is a + t·(b − a), for inequalities of one kind under one condition.
func position(a, b, c rule.Goal) (t rational.Q, inLine bool) {
	alike := func(g rule.Goal) bool {
		return g.Holds.Op == a.Holds.Op && g.When.Key() == a.When.Key()
	}
	if a.Holds.Op != step.GE && a.Holds.Op != step.GT || !alike(b) || !alike(c) {
		return t, false
	}
	along, to := b.Holds.Poly.Sub(a.Holds.Poly), c.Holds.Poly.Sub(a.Holds.Poly)
	if len(along) == 0 || len(to) == 0 {
		return t, len(to) == 0
	}
	t = to[0].Coeff.Div(along[0].Coeff)
	return t, along.Scale(t).Equal(to)
}
