package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// WithRises turns a lexicographic argument into a bound. To each later stage that method finds, it
// adds how much its function can rise in a step that the stages before it have counted.
func WithRises(method Method) Method {
	return func(m *model.Model, r rule.Region) (bounded []Stage) {
		if len(r.Loop.Inside) > 1 {
			return nil
		}
		var counted poly // falls in the steps that are counted so far
		for _, s := range method(m, r) {
			k, isRanking := s.Rule.(rule.Ranking)
			if isRanking && !r.IsWhole() {
				rising := withRise(m, r, k, s.Target, counted)
				if rising == nil {
					return nil
				}
				s = rising[0]
			} else if isRanking {
				counted = m.Value(k.H[r.Loop], nil)
			}
			r, s.Bound = r.After(s.Rule, s.Target)
			bounded = append(bounded, s)
		}
		if Bound(bounded) == nil {
			return nil
		}
		return bounded
	}
}

// withRise confirms k with a rise, and if need be with the positive part of its function.
func withRise(
	m *model.Model, r rule.Region, k rule.Ranking, t rule.Target, counted poly,
) (found []Stage) {
	if k.Overshoot != nil {
		return nil
	}
	h := m.Value(k.H[r.Loop], nil)
	k.Rise = zero
	obligations, _ := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	negative := func(o rule.Obligation) bool { return o.Condition != "R4" && !m.Met(o) }
	if slices.ContainsFunc(obligations, negative) {
		k.H = rule.Function{r.Loop: m.Expr(m.Positive(h))}
	}
	if found = confirm(m, r, k, t); found != nil {
		return found
	}
	var gains poly
	for _, o := range r.Loop.Edges[0].Outcomes {
		gain := m.ValueAfter(h, o)
		if isReset := !gain.Any(h.Has); !isReset {
			gain = gain.Sub(h)
		}
		gains = gains.Add(m.Positive(gain))
	}
	counts := func(loop *step.Location) map[*step.Location]poly {
		return map[*step.Location]poly{loop: counted}
	}
	eachGraded(m, r.Inv, r.Loop, basis.Cost{Exit: gains}, counts, func(s basis.Shape) bool {
		p := m.Problem("a rise, "+r.Loop.Name, s.Effort)
		rise := p.Form(s.Terms(m, r, r.Loop))
		p.Shrink(rise)
		p.NonNegative(rise)
		k.Rise = rise.Expr
		obligations, _ := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
		for _, o := range obligations {
			if o.Condition == "R4" || o.Condition == "steady" {
				p.Meet(o)
			}
		}
		if m.Fit(p) {
			k.Rise = m.Expr(p.Value(rise))
			found = confirm(m, r, k, t)
		}
		return found != nil
	})
	return found
}
