package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// powers are those of a decaying function that are tried. A higher one starts higher, but may fall
// faster.
var powers = []int{2, 4}

// geometric adds the tails of a program whose only loop has a multiplicative drift, and reports
// whether there is one.
func (s *sharpener) geometric() bool {
	loop := s.Loops[0]
	if len(s.Loops) > 1 || len(loop.Inside) != len(s.Locations)-1 {
		return false
	}
	decays := s.multiplicative(loop)
	if len(decays) == 0 || !s.addDecay(loop, decays[0]) {
		return false
	}
	for _, power := range powers {
		if !s.attempt(func() bool { return s.addPower(loop, s.Pow(decays[0].g, power)) }) {
			break
		}
	}
	return true
}

// caution is the part of its rate at the sample state that a function is guessed to have in all.
const caution = 0.95

// addPower adds the tail of g if that falls faster than those so far. A query for the best share
// cannot square a floor, so failing that, the share is guessed.
func (s *sharpener) addPower(loop *step.Location, g poly) bool {
	at := s.sample(loop)
	hope := min(-math.Log1p(at.about(s.roundDrift(loop, g))/at.about(g)), maxRate)
	if !(hope > faster*s.rate) {
		return false
	}
	d, ok := s.decayOf(loop, g)
	if !ok {
		share := simplest(-math.Expm1(-caution*caution*hope), -math.Expm1(-caution*hope))
		d = decay{g, rational.Const(share), s.throughRound(loop, g)}
	}
	return s.rateOf(d.eps) >= faster*s.rate && s.addDecay(loop, d)
}

func (s *sharpener) addDecay(loop *step.Location, d decay) bool {
	g := values{}
	for _, at := range loop.Inside {
		g[at] = s.floored(at, d.all[at])
	}
	return s.addGeometric(g, d.eps)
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
	untracked := func(at *step.Location) bool { return !s.Usable(eps, at) }
	if !ok || slices.ContainsFunc(s.Locations[1:], untracked) {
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
	g, ok := s.timeLeft(h)
	if !ok {
		return
	}
	var limits []limit
	for _, loop := range s.Loops {
		given := s.given(loop.Edges[0])
		if !s.entails(given, s.AtMost(onePoly, g[loop])) {
			for _, at := range s.Locations[1:] {
				g[at] = g[at].Plus(one)
			}
			break
		}
	}
	for _, loop := range s.Loops {
		given := s.given(loop.Edges[0])
		limits = append(limits, limit{given, s.summit(s.simplify(given, g[loop])), onePoly})
	}
	most, ok := s.constantCeiling(one, limits)
	if !ok && s.strengthen() {
		s.boundedTime(h)
		return
	}
	if eps := s.reciprocal(most); ok && s.rateOf(eps) > faster*s.rate {
		s.addGeometric(g, eps)
	}
}

// summit returns the greatest value of p if it is a parabola that opens downwards, in the only
// variable of it that the program writes. Otherwise it returns p.
func (s *sharpener) summit(p poly) poly {
	for _, v := range p.Vars() {
		parts := p.In(v)
		if s.Fixed(v.Poly(), s.Start) || len(parts) != 3 {
			continue
		}
		if a, isNumber := parts[2].Const(); isNumber && a.Sign() < 0 {
			top := parts[0].Sub(s.Pow(parts[1], 2).Scale(a.Mul(rational.Int(4)).Inv()))
			if s.Fixed(top, s.Start) {
				return top
			}
		}
	}
	return p
}

// timeLeft returns a function like h that falls by 1 in each iteration, and is never negative.
func (s *sharpener) timeLeft(h values) (values, bool) {
	loop := s.Loops[0]
	if _, isRanking := s.ranking(loop); isRanking && len(s.Locations) == 2 {
		return values{loop: s.floored(loop, h[loop])}, true
	}
	demand := func(p *template.Problem, f rule.Function) {
		s.requireDrift(p, f, func(e *step.Edge) poly { return onIteration(e, onePoly) })
	}
	if g, ok := s.leastFunction(s.smoothAdditive, demand); ok {
		return g, true
	}
	return s.leastFunction(s.roughAdditive, demand)
}

// slowedRounds is the number of shares that are tried for a decay with inner loops.
const slowedRounds = 5

// slowedDecay adds the tail of a nest whose rounds have a multiplicative drift. Its function is the
// decaying one times a template for the time left in the round, and bisection finds the share.
func (s *sharpener) slowedDecay(loop *step.Location, d decay) {
	list := func(at *step.Location) []poly {
		inner := slices.DeleteFunc(s.roughAdditive(at), func(t poly) bool {
			return !at.IsHead() || at == loop || s.Fixed(t, at)
		})
		size := s.floored(at, d.all[at])
		return s.usable(at, basis.Products([]poly{onePoly, size}, append(inner, onePoly)))
	}
	var best values
	var reached poly
	lo, hi := number{}, one
	for range slowedRounds {
		share := lo.Add(hi).Div(rational.Int(2))
		eps := d.eps.Scale(share)
		g, ok := s.leastFunction(list, func(p *template.Problem, f rule.Function) {
			s.requireAtLeastOne(p, f)
			s.requireDrift(p, f, func(e *step.Edge) poly {
				return onIteration(e, s.Mul(eps, s.Ledger().Before(f, e)))
			})
		})
		if ok {
			best, reached, lo = g, eps, share
		} else {
			hi = share
		}
	}
	if best != nil {
		s.addGeometric(best, reached)
	}
}
