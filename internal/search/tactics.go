package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
)

// This file says which rules and shapes each level tries on a loop, and in what order.

// rankingShapes are those to try at each level.
var rankingShapes = [levels][]shape{
	linear:     {linearShape},
	piecewise:  {farShape, scaledShape, nearStepShape, distanceShape, nestedShape, guardedShape, hingeShape, cellShape, polynomialShape},
	relational: {kneeShape, lateShape(8), lateShape(16), lateShape(64), stepShape, guardedScaledShape, guardedPolynomialShape, hingeProductShape},
}

// bound looks for one stage that bounds the expected iterations of a whole loop.
func (p *prover) bound(r rule.Region, lv level) []stage {
	paid := !slices.ContainsFunc(r.Loop.Inside[1:], func(at *step.Location) bool { return at.IsHead() && p.bounds[at] == nil })
	if lv == piecewise { // a bound that does not depend on the state is the easiest to pay for
		if found := p.attempt(goalPAST, r.Loop, "variant", "constant", usualWork, func() []stage { return p.sudden(r, nil) }); found != nil {
			return found
		}
	}
	for _, s := range rankingShapes[lv] {
		if !paid {
			break
		}
		if found := p.attempt(goalPAST, r.Loop, "ranking", s.name, s.work, func() []stage {
			return p.ranking(r, iteration(r.Loop), p.bounds, s)
		}); found != nil {
			return found
		}
	}
	if lv != piecewise {
		return nil
	}
	return p.attempt(goalPAST, r.Loop, "variant", "linear, piecewise linear", usualWork, func() []stage { return p.variant(r, nil) })
}

// tactic is one way to prove that a loop ends.
type tactic struct {
	rule, shape string
	work        int64
	find        func() []stage
}

// proveAST looks for stages that show that a loop ends if its inner loops do.
func (p *prover) proveAST(r rule.Region, lv level) []stage {
	var tactics []tactic
	shaped := func(shapes ...shape) {
		for _, s := range shapes {
			// Without inner loops, a ranking function would have been found already.
			if len(r.Loop.Inside) > 1 || p.search.notPAST() {
				tactics = append(tactics, tactic{"lexicographic", s.name, s.work, func() []stage { return p.ranking(r, iteration(r.Loop), nil, s) }})
			}
			tactics = append(tactics, tactic{"supermartingale", s.name, s.work, func() []stage { return p.supermartingale(r, s) }})
		}
	}
	add := func(rule, shape string, find func() []stage) {
		tactics = append(tactics, tactic{rule, shape, usualWork, find})
	}
	switch lv {
	case linear:
		shaped(linearShape)
		add("progress", "linear", func() []stage { return p.progress(r, oracle.Squares) })
	case piecewise:
		add("progress", "linear", func() []stage {
			if !p.profile(r.Loop).nonlinear {
				return nil
			}
			return p.progress(r, oracle.Ladder)
		})
		shaped(farShape, hingeShape, guardedShape)
		add("variant", "an escape set", func() []stage { return p.escape(r) })
		add("variant", "an escape set", func() []stage { return p.eventually(r, 2, p.escape) })
		add("logarithmic", "linear, quadratic", func() []stage { return p.logarithmic(r) })
	case relational:
		shaped(linearShape, hingeShape, cellShape, polynomialShape)
		add("supermartingale", "steps in an inner loop", func() []stage { return p.inward(r) })
		add("lexicographic", "phases", func() []stage { return p.phases(r, 4) })
		add("lexicographic", "after some iterations", func() []stage { return p.eventually(r, 4, p.finish) })
		add("lexicographic", "after some iterations", func() []stage { return p.peel(r, 3, p.finish) })
		add("variant", "a bounded core", func() []stage { return p.outside(r) })
	}
	for _, t := range tactics {
		if found := p.attempt(goalAST, r.Loop, t.rule, t.shape, t.work, t.find); found != nil {
			return found
		}
	}
	return nil
}
