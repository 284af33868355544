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
	owed, fixed := owedInRound(m, r)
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
// round has yet to enter, if the loop changes none of these, or each has a cap that it does not.
func owedInRound(m *model.Model, r rule.Region) (owed map[*step.Location]poly, fixed bool) {
	loop, owed := r.Loop, map[*step.Location]poly{}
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
			if !m.Fixed(due, loop) {
				due = m.ValueAfter(due, o)
			}
			if e.Enters(o) {
				due = due.Add(m.Value(m.Bounds[o.To], o.Env))
			}
			each = append(each, due)
			return due
		})
		if sum := m.Sum(model.Distinct(each)...); !m.Fixed(mean, loop) && m.Fixed(sum, loop) {
			mean = sum
		}
		given := m.Ledger().Given(r.Inv, e)
		switch {
		case m.Fixed(mean, loop):
		case !at.IsHead() && m.Usable(mean, at): // the step into a cut takes the mean of this
			owed[at] = bySigns(m, given, mean)
			if !isSmooth(m, owed[at], at) {
				return nil, false
			}
			continue
		case hasPower(m, mean): // a polynomial is paid for more exactly by products of sizes
			mean = capped(m, loop, given, bySigns(m, given, mean))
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

// capped returns a bound on p that loop does not change, or p itself. It tries each power at the
// cap of its exponent, and then the corners of the invariant.
func capped(m *model.Model, loop *step.Location, given formula, p poly) poly {
	top := p
	for _, v := range p.Vars() {
		sym := m.Symbols[v]
		if sym.Kind != step.Power || m.Fixed(v.Poly(), loop) || m.Random(v.Poly()) {
			continue
		}
		below := rule.Obligation{Given: given, Goals: []rule.Goal{{Left: sym.Args[1]}}}
		if exponent, bounded := ceiling(m, m.Constants(loop), below); bounded {
			top = substitute(m, top, v, m.Power(sym.Args[0], exponent))
		}
	}
	for _, guess := range append([]poly{top}, corners(m, loop, given, p)...) {
		if m.Fixed(guess, loop) && m.Oracle.Entails(given, m.AtMost(p, guess)) {
			return guess
		}
	}
	return p
}

func hasPower(m *model.Model, p poly) bool {
	return m.Mentions(p, func(s *step.Symbol) bool { return s.Kind == step.Power })
}

// Paid turns stages that count the rounds of a nest into a bound, if each round has the same price.
func Paid(m *model.Model, r rule.Region, stages []Stage) []Stage {
	rest := r
	for _, s := range stages {
		rest, _ = rest.After(s.Rule, s.Target)
	}
	if rest.Spent == nil || slices.Contains(rest.Edges, r.Loop.Edges[0]) {
		return nil
	}
	return countTimesPrice(m, r, 0, already(stages))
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
