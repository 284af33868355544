package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// WithRises turns a lexicographic argument into a bound. To each later stage that method finds, it
// adds how much its function can rise in a step that the stages before it have counted. Around
// inner loops that bounds only the rounds, and [CountTimesPrice] must pay for the rest.
func WithRises(method Method) Method {
	return func(m *model.Model, r rule.Region) (bounded []Stage) {
		var counted map[*step.Location]poly // falls in the steps that are counted so far
		for _, s := range method(m, r) {
			k, isRanking := s.Rule.(rule.Ranking)
			if isRanking && !r.IsWhole() {
				rising := withRise(m, r, k, s.Target, counted)
				if rising == nil {
					return nil
				}
				s = rising[0]
			} else if isRanking {
				counted = valuesOf(m, k.H)
			}
			r, s.Bound = r.After(s.Rule, s.Target)
			bounded = append(bounded, s)
		}
		if r.Spent == nil {
			return nil
		}
		return bounded
	}
}

// withRise confirms k with a rise, and if need be with the positive part of its function.
func withRise(
	m *model.Model, r rule.Region, k rule.Ranking, t rule.Target, counted map[*step.Location]poly,
) (found []Stage) {
	if k.Overshoot != nil {
		return nil
	}
	h := valuesOf(m, k.H)
	k.Rise = zero
	obligations, _ := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	negative := func(o rule.Obligation) bool { return o.Condition != "R4" && !m.Met(o) }
	if slices.ContainsFunc(obligations, negative) {
		k.H = rule.Function{}
		for _, at := range r.Loop.Inside {
			k.H[at] = m.Expr(m.Positive(h[at]))
		}
	}
	if found = confirm(m, r, k, t); found != nil {
		return found
	}
	counts := func(loop *step.Location) map[*step.Location]poly {
		if loop != r.Loop {
			return nil
		}
		return counted
	}
	cost := basis.Cost{Exit: gains(m, r.Loop, h)}
	eachGraded(m, r.Inv, r.Loop, cost, counts, func(s basis.Shape) bool {
		partial := func(term poly) bool { return !m.UsableInside(term, r.Loop) }
		p := m.Problem("a rise, "+r.Loop.Name, s.Effort)
		rise := p.Form(slices.DeleteFunc(s.Terms(m, r, r.Loop), partial))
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

// gains returns a sum that bounds what any step of loop adds to h.
func gains(m *model.Model, loop *step.Location, h map[*step.Location]poly) (sum poly) {
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			gain := m.ValueAfter(h[o.To], o)
			if isReset := !gain.Any(h[e.From].Has); !isReset {
				gain = gain.Sub(h[e.From])
			}
			sum = sum.Add(m.Positive(gain))
		}
	}
	return sum
}
