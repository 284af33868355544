package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/template"
)

// faster is how many times the best rate so far a tail must fall to be worth its conditions.
const faster = 1.2

// boundTail adds the rules for the tail that apply. Each is best for some k, and the checker takes
// the least.
func (s *sharpener) boundTail() {
	switch {
	case len(s.Loops) == 0 || len(s.states(s.Start)) == 0:
	case s.potential == nil:
		s.diffusion()
	case len(s.Locations) == 2 && s.walkTails(s.Loops[0]):
	case s.harmonicTail():
	case !s.geometric():
		s.concentration()
		s.product()
	}
}

// walkTails adds those of the only loop if it is a corridor or a chain with a core, and reports
// whether it needs no others.
func (s *sharpener) walkTails(loop *step.Location) (done bool) {
	if c, isCorridor := s.corridor(loop); isCorridor {
		s.concentration()
		s.corridorTail(loop, c)
		return true
	}
	if c, isChain := s.chains[loop]; isChain {
		s.chainTail(loop, c)
		return true
	}
	return false
}

// addTail keeps a rule if its conditions hold. Far out, its bound falls like exp(−rate·k) at the
// sample input.
func (s *sharpener) addTail(tail rule.Tail, rate float64) bool {
	text, holds := s.confirm(tail)
	if holds {
		s.tails, s.rate = append(s.tails, text), max(s.rate, rate)
	}
	return holds
}

// rateOf returns the rate of a bound that loses the share eps in each iteration.
func (s *sharpener) rateOf(eps poly) float64 {
	return -math.Log1p(-min(s.sample(s.Start).about(eps), 1))
}

// concentration adds the tails that follow from a ranking function for the whole program.
func (s *sharpener) concentration() {
	clocks, ok := s.clocks()
	if !ok {
		return
	}
	total := values{}
	for _, c := range clocks {
		for _, at := range s.Locations {
			total[at] = total[at].Add(c.left[at])
		}
	}
	variance := s.bennett(total)
	s.chernoff(clocks, variance)
	s.boundedTime(total)
}

// clock is a function that falls by 1 on average in each step along some edges, and does not rise
// in any other. It is not negative where an iteration begins.
type clock struct {
	edges []*step.Edge
	left  values
}

// maxClocks bounds the edges that get a clock each. With more, one clock counts them all.
const maxClocks = 4

// clocks returns clocks for the iterations, and for the other steps that are random.
func (s *sharpener) clocks() (clocks []clock, ok bool) {
	counted := slices.DeleteFunc(slices.Clone(s.edges()[1:]), func(e *step.Edge) bool {
		return !isIteration(e) && !s.isRandom(e)
	})
	if k, isRanking := s.ranking(s.Loops[0]); isRanking && len(s.Locations) == 2 {
		loop := s.Loops[0]
		left := s.Mul(s.Value(k.H[loop], nil), s.reciprocal(s.Value(k.Epsilon, nil)))
		if c, isCorridor := s.corridor(loop); isCorridor {
			left = c.ahead.Scale(c.speed().Inv())
		}
		clocks = []clock{{counted, values{loop: s.simplify(s.known(loop), left)}}}
	} else {
		clocks = s.solveClocks(counted)
	}
	for _, c := range clocks {
		if c.left[s.Start], ok = s.atStart(s.meanOnEntry(c.left)); !ok {
			return nil, false
		}
	}
	if start := s.Start.Edges[0]; ok && s.isRandom(start) {
		clocks = append(clocks, clock{[]*step.Edge{start}, values{s.Start: onePoly}})
	}
	return clocks, ok
}

// isRandom reports whether e draws something and the program goes on.
func (s *sharpener) isRandom(e *step.Edge) bool {
	return slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool {
		return o.To != s.End && (len(o.Draws) > 0 || !o.Prob.Equal(onePoly))
	})
}

// solveClocks finds the least clocks for the edges: polynomials if it can, or else piecewise ones.
func (s *sharpener) solveClocks(edges []*step.Edge) []clock {
	if len(s.Locations) > maxLocations {
		return nil
	}
	groups := [][]*step.Edge{edges}
	if len(edges) <= maxClocks {
		groups = slices.Collect(slices.Chunk(edges, 1))
	}
	for _, list := range []terms{s.smoothAdditive, s.roughAdditive} {
		var clocks []clock
		for _, group := range groups {
			left, ok := s.leastFunction(list, func(p *template.Problem, f rule.Function) {
				s.requireClock(p, f, group)
			})
			if !ok {
				break
			}
			clocks = append(clocks, clock{group, left})
		}
		if len(clocks) == len(groups) {
			return clocks
		}
	}
	return nil
}

// requireClock asks that f is a clock for the counted edges. At the end of the program the rules
// for tails take no account of f, so it may be negative just before.
func (s *sharpener) requireClock(p *template.Problem, f rule.Function, counted []*step.Edge) {
	l := s.Ledger()
	for _, e := range s.edges()[1:] {
		var tick poly
		if slices.Contains(counted, e) {
			tick = onePoly
		}
		change := l.Change(f, e)
		slack := s.Expect(e.Outcomes, func(o step.Outcome) poly {
			if o.To == s.End {
				return nil
			}
			return change(o).Add(tick)
		})
		p.Require(s.given(e), s.AtMost(slack, nil))
		if isIteration(e) {
			p.Require(s.given(e), s.AtMost(nil, l.Before(f, e)))
		}
	}
}
