package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/template"
)

// boundCost bounds the expected sum of the ticks: by the least potential that pays for them, or
// by a price for each iteration, whichever is lower at the sample input.
func (s *sharpener) boundCost() {
	ticks := slices.ContainsFunc(s.Nodes, func(n *step.Node) bool {
		return n.Stmt != nil && n.Stmt.Kind == lang.Tick
	})
	if !ticks || len(s.states(s.Start)) == 0 {
		return
	}
	at, least := s.sample(s.Start), math.Inf(1)
	keep := func(h values, rise poly) bool {
		start, ok := s.atStart(s.meanOnEntry(h).Add(s.meanTicks(s.Start.Edges[0])))
		h[s.Start] = start
		stage, value := rule.Cost{H: s.Exprs(h), Rise: s.Expr(rise)}, at.about(start)
		if len(rise) > 0 {
			value += at.about(rise) * at.about(s.mean())
		}
		if !ok || s.cost != nil && value >= worthwhile*least {
			return false
		}
		text, holds := s.confirm(stage)
		if len(rise) == 0 {
			text.Rise = ""
		}
		if holds {
			s.cost, least = &text, value
		}
		return holds
	}
	if price, ok := s.price(); ok {
		if h, ok := s.payTicks(s.plainTerms, price); ok {
			keep(h, price)
		}
	}
	s.noteTerms()
	smooth, rough := s.smoothAdditive, s.roughAdditive
	for _, list := range []terms{s.withPlain(rough), s.timesTicks(smooth), s.timesTicks(rough)} {
		if h, ok := s.payTicks(list, nil); ok && keep(h, nil) && s.paysExactly(h) {
			return
		}
	}
}

// paysExactly reports whether h falls by just the ticks in each iteration.
func (s *sharpener) paysExactly(h values) bool {
	return !slices.ContainsFunc(s.Loops, func(loop *step.Location) bool {
		e := loop.Edges[0]
		slack := s.Sum(s.meanAfter(e, h), s.meanTicks(e), h[loop].Neg())
		return len(s.simplify(s.given(e), slack)) > 0
	})
}

// meanTicks returns the expected cost of e.
func (s *sharpener) meanTicks(e *step.Edge) poly {
	return s.Expect(e.Outcomes, func(o step.Outcome) poly { return o.Cost })
}

// price returns a constant that covers what an iteration costs, if the time has a bound. The steps
// that are no iterations are charged to the iterations too.
func (s *sharpener) price() (poly, bool) {
	if s.potential == nil {
		return nil, false
	}
	var iterations []limit
	var others poly
	for _, e := range s.edges()[1:] {
		cost := limit{s.given(e), s.meanTicks(e), onePoly}
		if isIteration(e) {
			iterations = append(iterations, cost)
			continue
		}
		most, ok := s.constantCeiling(number{}, []limit{cost})
		if !ok {
			return nil, false
		}
		if e.From.Parent != nil || !e.From.IsHead() && e.From.Node.Loop != nil {
			others = others.Add(most)
		}
	}
	most, ok := s.constantCeiling(number{}, iterations)
	return most.Add(others), ok
}

// payTicks finds the least potential that pays for the ticks beyond a price for each iteration.
func (s *sharpener) payTicks(list terms, price poly) (values, bool) {
	return s.leastFunction(list, func(p *template.Problem, f rule.Function) {
		s.requireDrift(p, f, func(e *step.Edge) poly {
			return s.meanTicks(e).Sub(onIteration(e, price))
		})
	})
}

// plainTerms are the constant, and the terms of the ticks that never change.
func (s *sharpener) plainTerms(at *step.Location) []poly {
	changing := func(t poly) bool { return !s.Fixed(t, s.Start) }
	return s.usable(at, []poly{onePoly}, slices.DeleteFunc(s.tickTerms(), changing))
}

// tickTerms returns the terms of the expected costs of the edges.
func (s *sharpener) tickTerms() []poly {
	var costs []poly
	for _, e := range s.edges()[1:] {
		costs = append(costs, s.smooth(s.meanTicks(e)))
	}
	return monomials(append(costs, onePoly)...)
}

// withPlain adds the variables, the distances to the tests and the terms of the ticks to list.
func (s *sharpener) withPlain(list terms) terms {
	return func(at *step.Location) []poly {
		var plain []poly
		for _, v := range s.variables(at) {
			plain = append(plain, v.Poly())
		}
		for _, test := range s.Tests(at) {
			if test.Op != step.EQ && test.Poly.Degree() == 1 {
				plain = append(plain, s.Positive(s.Slack(test)), s.Positive(s.Slack(s.Not(test))))
			}
		}
		return s.usable(at, list(at), plain, s.tickTerms())
	}
}

// timesTicks multiplies a template, which counts steps, by what a step costs. At a head it adds the
// distance to the exit, stopped at 0, times each factor that the loop leaves alone.
func (s *sharpener) timesTicks(list terms) terms {
	return func(at *step.Location) []poly {
		counts := list(at)
		all := s.usable(at, basis.Products(counts, s.usable(at, s.tickTerms())), pairs(counts))
		var stopped []poly
		for _, distance := range s.exits(at) {
			for _, factor := range divisors(all...) {
				if s.Fixed(factor, at) && s.smooth(factor).Equal(factor) {
					stopped = append(stopped, s.Mul(s.Positive(distance), factor))
				}
			}
		}
		return s.usable(at, s.withPlain(list)(at), all, stopped)
	}
}
