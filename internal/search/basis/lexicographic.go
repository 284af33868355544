package basis

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// NewLexicographic works out the graded basis of a loop that has no inner loops, and no one count
// of its rounds. Each branch has its own: the distances to the tests that fall in it. So what a
// branch adds to a later digit is paid for by the digit that it lowers. It returns nil unless some
// branch adds more than a number. With carry, powers pay for the branches that multiply.
func NewLexicographic(m *model.Model, inv rule.Function, loop *step.Location, carry bool) *Graded {
	g := newGraded(m, inv, loop, func(*step.Location) map[*step.Location]poly { return nil })
	g.least, g.limit = 1, 1+maxClimb
	e := loop.Edges[0]
	need, falling := g.digits(e)
	for done := map[rational.Mono]bool{}; len(done) < len(need); {
		for _, t := range need {
			if done[t.Mono] {
				continue
			}
			done[t.Mono] = true
			for i, o := range e.Outcomes {
				if o.To != loop {
					continue
				}
				gains := without(g.productBefore(t.Mono, e, i), t.Mono)
				multiplies := g.multiplies[branch{e, i}]
				if multiplies && len(falling[i]) > 0 {
					g.exponent = union(g.exponent, falling[i])
				}
				if len(falling[i]) > 0 && (!carry || !multiplies) {
					gains = g.Mul(gains, falling[i])
				}
				need = union(need, g.withinLimits(gains, need))
			}
		}
	}
	if need.Degree() < 2 && !g.Endless {
		return nil
	}
	g.need[loop] = need
	return g
}

// maxDigits bounds the distances that are multiplied in pairs, since the terms grow as its square.
const maxDigits = 3

// DigitPairs returns the products of up to two distances that fall in some branch of loop.
func DigitPairs(m *model.Model, inv rule.Function, loop *step.Location) []poly {
	g := newGraded(m, inv, loop, nil)
	digits, _ := g.digits(loop.Edges[0])
	if len(digits) < 2 || len(digits) > maxDigits {
		return nil
	}
	g.need[loop] = g.Mul(digits, digits)
	return g.Terms(loop, 2)
}

// digits returns the distances to the tests of e that some outcome lowers, and those of each.
func (g *Graded) digits(e *step.Edge) (all order, falling []order) {
	falling = make([]order, len(e.Outcomes))
	in, tests := g.Ledger().Given(g.inv, e), g.Tests(e.From)
	for _, test := range tests[:min(len(tests), maxTests)] {
		if test.Op == step.EQ || g.Fixed(test.Poly, e.From) {
			continue
		}
		for _, side := range []formula{test, g.Not(test)} {
			distance, margin := g.Slack(side), number{}
			var lowering []int
			for i, o := range e.Outcomes {
				given, change := step.And(in, o.Cond), g.ValueAfter(distance, o).Sub(distance)
				isReset := !keeps(distance.Add(change), direction(distance))
				falls := step.And(side, g.Below(g.Integrate(change, o.Draws), nil))
				if o.To != e.From || isReset || !g.Oracle.Entails(given, falls) {
					continue
				}
				lowering = append(lowering, i)
				fall := g.Oracle.Suprema(given, []poly{change.Neg()})
				margin = rational.Max(margin, one)
				if fall != nil && fall[0].Finite {
					margin = rational.Max(margin, fall[0].Value)
				}
			}
			if g.IsInt(distance) {
				margin = margin.Sub(one)
			}
			for _, i := range lowering {
				digit := g.number(size{form: direction(distance)})
				g.shifted[direction(distance).Key()] = distance.Plus(margin)
				all, falling[i] = union(all, digit), union(falling[i], digit)
			}
		}
	}
	return all, falling
}

// Digit is the shape of one digit of a lexicographic ranking function: a sum of distances to the
// tests anywhere in the loop.
var Digit = Shape{"a sum of distances", squares, usual, digitTerms, Unsigned}

func digitTerms(m *model.Model, r rule.Region, _ *step.Location) []poly {
	terms := []poly{onePoly}
	for _, at := range r.Loop.Inside {
		ramps, _ := Hinges(m, r.Loop, at)
		terms = append(terms, ramps...)
	}
	terms = model.Distinct(terms)
	return terms[:min(len(terms), 1+maxTests)]
}
