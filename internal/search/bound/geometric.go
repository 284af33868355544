package bound

import (
	"math"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/template"
)

// powers are those of a decaying function that are tried. A higher one starts higher, but may fall
// faster.
var powers = []int{2, 4}

// geometric adds the tails of a program whose only loop has a multiplicative drift, and reports
// whether there is one.
func (s *sharpener) geometric() bool {
	if len(s.Locations) != 2 {
		return false
	}
	loop := s.Loops[0]
	decays := s.multiplicative(loop)
	if len(decays) == 0 || !s.addDecay(loop, decays[0]) {
		return false
	}
	at, e := s.states(loop)[0], loop.Edges[0]
	for _, power := range powers {
		var higher decay
		found := s.attempt(func() (ok bool) {
			g := s.Pow(decays[0].g, power)
			hope := -math.Log1p(at.about(s.Drift(g, e)) / at.about(g))
			if hope > faster*s.rate {
				higher, ok = s.decayOf(loop, g)
			}
			return ok
		})
		if !found || s.rateOf(higher.eps) < faster*s.rate || !s.addDecay(loop, higher) {
			break
		}
	}
	return true
}

func (s *sharpener) addDecay(loop *step.Location, d decay) bool {
	return s.addGeometric(values{loop: s.floored(loop, d.g)}, d.eps)
}

// floored returns max(g, 0) at the head of loop, in a form whose mean is known after a draw that
// keeps g above 0.
func (s *sharpener) floored(loop *step.Location, g poly) poly {
	if s.entails(s.known(loop), s.AtMost(nil, g)) {
		return g
	}
	return g.Add(s.Positive(g.Neg()))
}

// addGeometric adds the tail of g, which it extends to the start.
func (s *sharpener) addGeometric(g values, eps poly) bool {
	start, ok := s.atStart(s.meanOnEntry(g))
	if !ok {
		return false
	}
	if eps.Degree() > 0 {
		s.assumeEverywhere()
	}
	g[s.Start] = start
	return s.addTail(rule.Geometric{H: s.Exprs(g), Epsilon: s.Expr(eps)}, s.rateOf(eps))
}

// boundedTime adds the tail of a program whose expected time left, h, is at most a constant M:
// each iteration takes the share 1/M of it.
func (s *sharpener) boundedTime(h values) {
	for _, loop := range s.Loops {
		if states := s.states(loop); len(states) > 0 && faster*s.rate*states[0].about(h[loop]) > 1 {
			return // M is too large to help
		}
	}
	g, ok := s.timeLeft(s.smoothAdditive)
	if !ok {
		g, ok = s.timeLeft(s.roughAdditive)
	}
	if !ok {
		return
	}
	var limits []limit
	for _, loop := range s.Loops {
		limits = append(limits, limit{s.given(loop.Edges[0]), g[loop], onePoly})
	}
	most, ok := s.constantCeiling(one, limits)
	if eps := s.reciprocal(most); ok && s.rateOf(eps) > faster*s.rate {
		s.addGeometric(g, eps)
	}
}

// timeLeft returns the least function that falls by 1 in each iteration, and is never negative.
func (s *sharpener) timeLeft(list terms) (values, bool) {
	return s.leastFunction(list, func(p *template.Problem, f rule.Function) {
		s.requireFloor(p, f)
		for _, e := range s.edges()[1:] {
			drift := s.Expect(e.Outcomes, s.Ledger().Change(f, e))
			if isIteration(e) {
				drift = drift.Plus(one)
			}
			p.Require(s.given(e), s.AtMost(drift, nil))
		}
	})
}
