package bound

import (
	"math"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/oracle"
)

// Limits on a counter that gets a power. The checker relates each two powers of a condition.
const (
	maxStride = 3    // of one step
	leeway    = 0.05 // by which the logarithm of a base may be off, so that the base is short
)

// power writes Chernoff's bound for the only loop as a geometric drift of bᵈ, if its clock is a
// multiple of a whole d that takes small steps. That is all rational, so far cheaper to check.
func (s *sharpener) power(c clock, cells []cell, weight float64) (_ rule.Tail, ok bool) {
	entry := s.Start.Edges[0].Outcomes
	if len(s.Locations) != 2 || len(entry) != 1 || s.isRandom(s.Start.Edges[0]) {
		return nil, false
	}
	loop := s.Loops[0]
	varying, constant := c.left[loop].Split()
	if varying.Degree() != 1 || varying.Any(s.Derived) {
		return nil, false
	}
	unit := varying.Content()
	d := varying.Scale(unit.Inv()).Plus(constant.Div(unit).Ceil())
	log := weight * float(unit)
	if !s.IsInt(d) || log < leeway || log > maxWeight {
		return nil, false
	}
	base := oracle.Simplest(roundUp(math.Exp(log*(1-leeway))), roundUp(math.Exp(log)))

	var worst poly
	for _, c := range cells {
		var mean poly
		for i := 0; isIteration(c.edge) && i < len(c.moves); i++ {
			m := c.moves[i]
			shift, isNumber := m.shifts[0].Const()
			steps, whole := shift.Div(unit).Int()
			if !isNumber || !whole || !m.plain || m.draws != nil || max(steps, -steps) > maxStride {
				return nil, false
			}
			factor := base.Pow(max(steps, 0)).Div(base.Pow(max(-steps, 0)))
			mean = mean.Add(m.prob.Scale(factor))
		}
		if worst == nil {
			worst = mean
		} else if mean != nil {
			worst = s.Max(worst, mean)
		}
	}
	eps := onePoly.Sub(worst)
	if !s.entails(s.assumed(), s.Below(nil, eps)) {
		return nil, false
	}
	if eps.Degree() > 0 {
		s.assumeEverywhere()
	}
	of := func(p poly) expr { return lang.Apply(lang.Pow, lang.Number(base), s.Expr(p)) }
	first := s.ValueAfter(d, entry[0])
	if first.Degree() <= 0 { // a constant exponent is not taken as 0 where it is negative
		first = s.Positive(first)
	}
	h := rule.Function{s.Start: of(first), loop: of(d)}
	return rule.Geometric{H: h, Epsilon: s.Expr(eps)}, !s.Random(first)
}
