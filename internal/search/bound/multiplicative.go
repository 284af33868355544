package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// decay is multiplicative drift: g is at least 1 in a loop, and each iteration takes away the
// share eps of it on average.
type decay struct {
	g, eps poly
	all    values // g, and at the locations inside the loop its mean at the end of the round
}

func (s *sharpener) stage(d decay) rule.Geometric {
	return rule.Geometric{H: s.Exprs(d.all), Epsilon: s.Expr(d.eps)}
}

// promising is how many times a loop's bound the count of a decay may be, at the sample state.
// Above 1 it lets through those that only help the tail.
const promising = 1.5

// multiplicative returns the decays of a loop, the best first.
func (s *sharpener) multiplicative(loop *step.Location) []decay {
	if found, done := s.decays[loop]; done || len(s.states(loop)) == 0 {
		return found
	}
	found, hopeful := s.decaysOf(loop)
	if found == nil && hopeful && s.strengthen() && len(s.states(loop)) > 0 {
		found, _ = s.decaysOf(loop)
	}
	s.decays[loop] = found
	return found
}

// decaysOf tries each size that is hopeful: at the sample state, it loses a fair share.
func (s *sharpener) decaysOf(loop *step.Location) (found []decay, hopeful bool) {
	at := s.sample(loop)
	count := func(g poly, eps float64) float64 { return (math.Log(max(at.about(g), 1)) + 1) / eps }
	limit := promising * at.about(s.Value(s.Bounds[loop], nil))
	if price, _ := s.roundPrice(loop, nil); price != nil {
		limit /= 1 + at.about(price)
	}
	var tried []poly
	var sizes []poly
	s.Oracle.Within(queryWork, func() { sizes = s.sizes(loop) })
	for _, g := range sizes {
		s.attempt(func() bool {
			share := -at.about(s.roundDrift(loop, g)) / at.about(g)
			if !(share > 0 && count(g, share) <= limit) {
				return false
			}
			g := s.normalised(loop, g)
			if slices.ContainsFunc(tried, g.Equal) {
				return false
			}
			tried = append(tried, g)
			d, ok := s.decayOf(loop, g)
			if ok {
				found = append(found, d)
			}
			return ok
		})
	}
	slices.SortStableFunc(found, func(a, b decay) int {
		return cmp.Compare(count(a.g, at.about(a.eps)), count(b.g, at.about(b.eps)))
	})
	return found, tried != nil
}

// sizes returns what may shrink by a factor in loop: the distances to its exits, the sides of
// those and their quotients, its ranking function, and the truth of its guard.
func (s *sharpener) sizes(loop *step.Location) []poly {
	guard := s.Profile(loop).Guard
	var list []poly
	for _, distance := range s.References(loop) {
		varying, constant := distance.Split()
		list = append(list, distance, varying)
		var larger, smaller poly
		for _, t := range varying.Plus(constant) {
			if t.Coeff.Sign() > 0 {
				larger = append(larger, t)
			} else {
				smaller = append(smaller, t)
			}
		}
		if !s.Fixed(smaller, loop) && s.roundDrift(loop, smaller).Degree() > 0 {
			quotient := s.Mul(larger, s.Inverse(smaller.Neg()))
			list = append(list, quotient, s.Mul(quotient, distance))
		}
	}
	if len(loop.Inside) > 1 {
		list = append(list, s.behindFlag(loop)...)
	}
	if k, isRanking := s.ranking(loop); isRanking && len(loop.Inside) == 1 {
		list = append(list, s.Value(k.H[loop], nil))
	}
	inside, _ := s.Indicators(guard)
	return model.Distinct(append(list, inside))
}

// behindFlag returns what the body of loop tests, if its guard is a flag, as that of a repeat is.
func (s *sharpener) behindFlag(loop *step.Location) (list []poly) {
	if s.exits(loop) != nil {
		return nil
	}
	for _, at := range loop.Inside {
		for _, test := range s.Tests(at) {
			varying, _ := test.Poly.Split()
			list = append(list, varying)
		}
	}
	return s.usable(loop, list)
}

// normalised returns the multiple of g whose least value in loop is 1, or else g.
func (s *sharpener) normalised(loop *step.Location, g poly) poly {
	least, known := s.infimum(s.given(loop.Edges[0]), g)
	if !known || least.Sign() <= 0 {
		return g
	}
	return g.Scale(least.Inv())
}

// infimum returns a lower bound on p wherever given holds.
func (s *sharpener) infimum(given formula, p poly) (_ number, known bool) {
	if c, isNumber := p.Const(); isNumber {
		return c, true
	}
	bounds := s.Oracle.Suprema(given, []poly{p.Neg()})
	if bounds == nil {
		return number{}, true
	}
	return bounds[0].Value.Neg(), bounds[0].Finite
}

// throughRound extends g from the head of loop to the locations inside, by its mean at the end of
// the round. That takes no account of what an inner loop does to g.
func (s *sharpener) throughRound(loop *step.Location, g poly) values {
	all := values{loop: g}
	for _, at := range slices.Backward(loop.Inside[1:]) {
		if enclosing(at) != loop {
			continue
		}
		e := at.Edges[len(at.Edges)-1]
		mean := s.meanAfter(e, all)
		changes := func(o step.Outcome) bool { return !s.ValueAfter(all[o.To], o).Equal(g) }
		if !slices.ContainsFunc(e.Outcomes, changes) {
			mean = g // without the tests, which a draw before them could not be averaged over
		}
		if !s.Usable(mean, at) || !s.UsableInside(mean, at) {
			oracle.GiveUp("a size has no mean at the end of the round")
		}
		all[at] = mean
		for _, inner := range at.Inside {
			all[inner] = mean
		}
	}
	return all
}

// roundDrift returns the expected change of g in a round of loop.
func (s *sharpener) roundDrift(loop *step.Location, g poly) poly {
	return s.meanAfter(loop.Edges[0], s.throughRound(loop, g)).Sub(g)
}

// decayOf finds the greatest share that g loses. If a step can take g below 0, it stops g there.
func (s *sharpener) decayOf(loop *step.Location, g poly) (decay, bool) {
	all := s.throughRound(loop, g)
	sinks := func(e *step.Edge) bool {
		return slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool {
			reached := step.And(s.given(e), s.Reach(o))
			return !s.entails(reached, s.AtMost(nil, s.ValueAfter(all[o.To], o)))
		})
	}
	if slices.ContainsFunc(loop.Scope(), sinks) {
		g = s.Positive(g)
		all = s.throughRound(loop, g)
	}
	p, l := s.Problem("a multiplicative drift", oracle.Squares), s.Ledger()
	eps := p.Form(s.Parameters(loop, s.roundDrift(loop, g)))
	p.Shrink(eps)
	value := s.sample(loop).linear(s.Value(eps.Expr, nil))
	p.Lower(value.Scale(rational.Int(-emphasis * emphasis)))
	stage := rule.Geometric{H: s.Exprs(all), Epsilon: eps.Expr}
	stage.Demand(l, rule.Whole(loop, s.Inv), iteration(loop))
	p.Meet(l.Obligations...)
	if l.Refused != nil || !s.Fit(p) {
		return decay{}, false
	}
	return decay{g, s.simplify(s.known(loop), p.Value(eps)), all}, true
}
