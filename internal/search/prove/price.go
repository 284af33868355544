package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// CountTimesPrice bounds a nest whose rounds all cost the same, by the number of its rounds times
// that price. Only the number needs a query, whose degree does not grow with the nest.
// It leaves a price of a degree below least to other methods.
func CountTimesPrice(least int, count Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return countTimesPrice(m, r, least, count)
	}
}

func countTimesPrice(m *model.Model, r rule.Region, least int, count Method) []Stage {
	if len(r.Loop.Inside) == 1 {
		return nil
	}
	owed, fixed := owedInRound(m, r.Loop)
	price := owed[r.Loop]
	if !fixed || price.Degree() < least {
		return nil
	}
	owed[r.Loop] = nil
	pay := rule.Ranking{
		H: m.Exprs(owed), Epsilon: lang.Number(one), Inner: m.Bounds, Rise: m.Expr(price),
	}
	return then(m, r, count(m, r), func(m *model.Model, rest rule.Region) []Stage {
		return confirm(m, rest, pay, iteration(r.Loop))
	})
}

// owedInRound returns, for each location of loop, the expected bounds of the inner loops that the
// round has yet to enter, if the loop changes none of these.
func owedInRound(m *model.Model, loop *step.Location) (owed map[*step.Location]poly, fixed bool) {
	owed = map[*step.Location]poly{}
	for _, at := range slices.Backward(loop.Inside) {
		if at.Node.Loop != loop.Node && at.Parent != loop {
			continue
		}
		e := at.Edges[len(at.Edges)-1]
		if at == loop {
			e = at.Edges[0]
		}
		var each []poly
		mean := m.Expect(e.Outcomes, func(o step.Outcome) poly {
			due := owed[o.To]
			if e.Enters(o) {
				due = due.Add(m.Value(m.Bounds[o.To], o.Env))
			}
			each = append(each, due)
			return due
		})
		if !m.Fixed(mean, loop) {
			mean = m.Sum(model.Distinct(each)...)
		}
		if !m.Fixed(mean, loop) || !m.UsableInside(mean, loop) {
			return nil, false
		}
		owed[at] = mean
		for i := 0; at != loop && i < len(at.Inside); i++ {
			owed[at.Inside[i]] = mean
		}
	}
	return owed, true
}

// OnPlain returns method, but only for loops without inner loops or cuts.
func OnPlain(method Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		if len(r.Loop.Inside) > 1 {
			return nil
		}
		return method(m, r)
	}
}
