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
	e, l := r.Loop.Edges[0], m.Ledger()
	var counters []poly
	for _, v := range basis.VariableTerms(m, r.Loop, r.Loop)[1:] {
		for _, counter := range []poly{v, v.Neg()} {
			var falls []poly
			for _, o := range e.Outcomes {
				falls = append(falls, counter.Sub(m.ValueAfter(counter, o)))
			}
			bounds := m.Oracle.Suprema(l.In(r, e), falls)
			mayStall := func(b oracle.Bound) bool { return !b.Finite || b.Value.Sign() >= 0 }
			if bounds == nil || slices.ContainsFunc(bounds, mayStall) {
				continue
			}
			passed := r.Where[e] != nil && m.Oracle.Entails(l.In(r, e), m.Below(nil, counter))
			if !passed {
				counters = append(counters, counter)
			}
		}
	}
	for _, bits := range markBits {
		mark := rational.Const(rational.Int(2).Pow(bits))
		var stages []Stage
		left := r
		for _, counter := range counters {
			t := rule.Target{Edges: r.Loop.Edges[:1], Where: m.Cond(m.Below(counter, mark))}
			if found := ranking(m, left, t, nil, countdown(counter, mark)); found != nil {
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

// markBits are the sizes of the marks to try. A low mark gives a small bound, and a high one leaves
// more room for whatever sets in late.
var markBits = []int{3, 10, 40}

// countdown is the shape of how far a counter is below a mark.
func countdown(counter, mark poly) basis.Shape {
	terms := func(m *model.Model, _ rule.Region, _ *step.Location) []poly {
		below, _ := m.Indicators(m.Below(counter, mark))
		return []poly{m.Positive(mark.Sub(counter)), below}
	}
	return basis.Shape{Name: "counter", Effort: oracle.Squares, Terms: terms}
}
