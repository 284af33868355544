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
	at, least := s.states(s.Start)[0], math.Inf(1)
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
	for _, list := range []terms{s.smoothAdditive, s.roughAdditive} {
		for _, richer := range []terms{s.withPlain(list), s.timesTicks(list)} {
			if h, ok := s.payTicks(richer, nil); ok {
				keep(h, nil)
				return
			}
		}
	}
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
		s.requireFloor(p, f)
		for _, e := range s.edges()[1:] {
			due := s.Expect(e.Outcomes, s.Ledger().Change(f, e)).Add(s.meanTicks(e))
			if isIteration(e) {
				due = due.Sub(price)
			}
			p.Require(s.given(e), s.AtMost(due, nil))
		}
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

// withPlain adds the variables and the terms of the ticks to a template.
func (s *sharpener) withPlain(list terms) terms {
	return func(at *step.Location) []poly {
		var variables []poly
		for _, v := range s.variables(at) {
			variables = append(variables, v.Poly())
		}
		return s.usable(at, list(at), variables, s.tickTerms())
	}
}

// timesTicks also multiplies the template, which counts steps, by itself and by what a step costs.
func (s *sharpener) timesTicks(list terms) terms {
	return func(at *step.Location) []poly {
		counts, prices := list(at), s.usable(at, s.tickTerms())
		return s.usable(at, s.withPlain(list)(at), basis.Products(counts, prices), pairs(counts))
	}
}
