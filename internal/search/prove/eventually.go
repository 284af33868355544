package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Eventually removes the first iterations, until a counter that only grows has passed a mark.
// Past it another variable may only grow, so it does that up to depth times.
func Eventually(depth int, rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return eventually(m, r, depth, rest)
	}
}

func eventually(m *model.Model, r rule.Region, depth int, rest Method) []Stage {
	if depth == 0 || len(r.Loop.Inside) > 1 {
		return nil
	}
	counters := growing(m, r)
	for _, bits := range markBits {
		mark := rational.Const(rational.Int(2).Pow(bits))
		var stages []Stage
		left := r
		for _, counter := range counters {
			t := rule.Target{Edges: r.Loop.Edges[:1], Where: m.Cond(m.Below(counter, mark))}
			if found := countDown(m, left, t, mark.Sub(counter)); found != nil {
				stages, left = append(stages, found...), left.Without(t)
			}
		}
		found := then(m, r, stages, FirstOf(rest, Eventually(depth-1, rest)))
		if found != nil || stages == nil {
			return found
		}
	}
	return nil
}

// growing returns what grows in every step of r and is not yet known to be positive: variables,
// their negatives, and the speeds at which the distances to the exit fall.
func growing(m *model.Model, r rule.Region) (counters []poly) {
	e := r.Loop.Edges[0]
	in := m.Ledger().In(r, e)
	var candidates []poly
	for _, v := range basis.VariableTerms(m, r.Loop, r.Loop)[1:] {
		candidates = append(candidates, v, v.Neg())
	}
	for _, distance := range m.References(r.Loop) {
		// A mark that is a number does for a speed unless that depends on a parameter.
		speed := m.Drift(distance, e).Neg()
		if m.Usable(speed, r.Loop) && len(m.Parameters(r.Loop, speed)) > 1 {
			candidates = append(candidates, speed)
		}
	}
	for _, counter := range candidates {
		mayStall := func(o step.Outcome) bool {
			grows := m.Below(counter, m.ValueAfter(counter, o))
			return o.To == r.Loop && !m.Oracle.Entails(step.And(in, o.Cond), grows)
		}
		if slices.ContainsFunc(e.Outcomes, mayStall) {
			continue
		}
		if passed := r.Where[e] != nil && m.Oracle.Entails(in, m.Below(nil, counter)); !passed {
			counters = append(counters, counter)
		}
	}
	return counters
}

// markBits are the sizes of the marks to try. A low mark gives a small bound, and a high one leaves
// more room for whatever sets in late.
var markBits = []int{3, 10, 40}

// countDown removes t, in which a distance is positive and falls.
func countDown(m *model.Model, r rule.Region, t rule.Target, distance poly) []Stage {
	fall := m.Drift(distance, r.Loop.Edges[0]).Neg()
	if fall.Degree() > 0 && m.Fixed(fall, r.Loop) {
		h := rule.Function{r.Loop: m.Expr(m.Positive(distance.Add(fall)))}
		if found := confirm(m, r, rule.Ranking{H: h, Epsilon: m.Expr(fall)}, t); found != nil {
			return found
		}
	}
	terms := func(m *model.Model, _ rule.Region, _ *step.Location) []poly {
		below, _ := m.Indicators(m.Below(nil, distance))
		return []poly{m.Positive(distance), below}
	}
	return ranking(m, r, t, nil, basis.Shape{Name: "counter", Effort: oracle.Squares, Terms: terms})
}
