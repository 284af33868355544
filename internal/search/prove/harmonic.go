package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// Harmonic shows that a loop ends which waits for some successes, each with a chance that fades
// like 1/t. A ranking function removes the steps that follow a success, which begin at a cut.
// In what is left, t is a supermartingale map that drops to 0 at a success.
func Harmonic(m *model.Model, r rule.Region) []Stage {
	if len(r.Loop.Inside) == 1 || !onlyCuts(r.Loop) {
		return nil
	}
	for _, d := range m.References(r.Loop) {
		if found := harmonic(m, r, successes(m, r.Loop, d)); found != nil {
			return found
		}
	}
	return nil
}

// successes returns for each cut of loop the condition under which its step lowers d by 1.
func successes(m *model.Model, loop *step.Location, d poly) map[*step.Location]formula {
	where := map[*step.Location]formula{}
	for _, at := range loop.Inside[1:] {
		var ways []formula
		for _, o := range at.Edges[0].Outcomes {
			ways = append(ways, step.And(o.Cond, m.AtMost(m.ValueAfter(d, o).Plus(one), d)))
		}
		where[at] = step.Or(ways...)
		if yes, _ := m.Indicators(where[at]); !m.Usable(yes, at) {
			where[at] = step.False
		}
	}
	return where
}

func harmonic(m *model.Model, r rule.Region, success map[*step.Location]formula) (stages []Stage) {
	// untilSuccess extends a function from the head to the cuts, as its mean if no success comes.
	untilSuccess := func(head poly) map[*step.Location]poly {
		h := map[*step.Location]poly{r.Loop: head}
		for _, at := range slices.Backward(r.Loop.Inside[1:]) {
			// The checker can integrate an equation on a draw, but not its negation.
			succeeds, _ := m.Indicators(success[at])
			h[at] = m.Mul(onePoly.Sub(succeeds), commonNext(m, h, at))
		}
		return h
	}
	clocks := growingDivisors(m, r.Loop, meanNext(m, untilSuccess(onePoly), r.Loop))
	if len(clocks) == 0 {
		return nil
	}
	for _, at := range r.Loop.Inside[1:] {
		t := rule.Target{Edges: at.Edges}
		if success[at].IsFalse() {
			continue
		} else if !success[at].IsTrue() {
			t.Where = m.Cond(success[at])
		}
		counted := ranking(m, r, t, nil, basis.Linear)
		if counted == nil {
			return nil
		}
		stages, r = append(stages, counted...), r.Without(t)
	}
	for _, clock := range clocks {
		if found := finishMap(m, r, iteration(r.Loop), untilSuccess(clock)); found != nil {
			return append(stages, found...)
		}
	}
	return nil
}

// commonNext returns the value of h after a cut if all outcomes agree on it, and else its mean.
func commonNext(m *model.Model, h map[*step.Location]poly, at *step.Location) poly {
	var values []poly
	for _, o := range at.Edges[0].Outcomes {
		values = append(values, m.ValueAfter(h[o.To], o))
	}
	if len(values) == 0 || len(slices.CompactFunc(values, poly.Equal)) > 1 {
		return meanNext(m, h, at)
	}
	return values[0]
}

// growingDivisors returns the divisors in chance that loop changes.
func growingDivisors(m *model.Model, loop *step.Location, chance poly) (divisors []poly) {
	for _, v := range chance.Vars() {
		sym := m.Symbols[v]
		if sym.Kind == step.Inverse && !m.Fixed(v.Poly(), loop) && m.UsableInside(v.Poly(), loop) {
			divisors = append(divisors, sym.Args[0])
		}
	}
	return divisors
}
