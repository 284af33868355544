package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// weights are the factors c in c·g + 1, which is what a decaying g becomes if more is to come after
// its loop. It keeps the share c/(c + 1) of the decay, and starts c times as high.
var weights = []int64{2, 8}

// bases are those of the powers that stand for counters, the least first.
var bases = []number{
	rational.Frac(65, 64), rational.Frac(17, 16), rational.Frac(5, 4), rational.Frac(3, 2),
	rational.Int(2), rational.Int(4),
}

// maxShare caps the share that a product loses in an iteration, so that a round can pay for it.
var maxShare = rational.Frac(3, 4)

// product adds the tails of a sequence or a nest with a multiplicative drift in some loop. Its
// function is a product, with a factor for each loop that is still to run.
func (s *sharpener) product() {
	var shares []poly
	for _, loop := range s.Loops {
		if decays := s.multiplicative(loop); decays != nil && s.isSize(loop, decays[0]) {
			if !s.Fixed(decays[0].eps, s.Start) {
				return
			}
			shares = append(shares, decays[0].eps)
		}
	}
	if shares == nil || len(s.Locations) == 2 || len(s.Locations) > maxLocations {
		return
	}
	if decays := s.multiplicative(s.Loops[0]); decays != nil && len(s.Loops[0].Inside) > 1 {
		s.slowedDecay(s.Loops[0], decays[0])
		return
	}
	for _, weight := range weights {
		if s.addProduct(shares, weight, true) {
			return
		}
	}
	for _, weight := range weights {
		if !s.addProduct(shares, weight, false) {
			return
		}
	}
}

// addProduct adds the product whose decaying factors have a weight c. If clipped, they are
// max(c·g, 1), which keeps the whole decay if no step divides g by more than c.
func (s *sharpener) addProduct(shares []poly, weight int64, clipped bool) bool {
	c := rational.Int(weight)
	p := productOf{s, values{}, c, clipped, rational.Const(maxShare)}
	built := s.attempt(func() bool {
		for _, share := range shares {
			if !clipped {
				share = share.Scale(c.Div(c.Add(one)))
			}
			p.limit(share)
		}
		return p.block(nil)
	})
	return built && s.addGeometric(p.g, p.eps)
}

// isSize reports whether d is more than a flag, which the clocks have dealt with.
func (s *sharpener) isSize(loop *step.Location, d decay) bool {
	return s.tails == nil || s.sample(loop).about(d.g) > 1
}

// productOf is a product in the making.
type productOf struct {
	*sharpener
	g       values
	weight  number
	clipped bool
	eps     poly
}

// limit lowers the share that the product loses to at most share.
func (p *productOf) limit(share poly) {
	p.eps = p.simplify(p.assumed(), p.Max(p.eps.Neg(), share.Neg()).Neg())
}

// block fills in the locations directly inside parent, which is nil for the program, from the last
// to the first. The function is 1 where the block ends.
func (p *productOf) block(parent *step.Location) bool {
	for _, at := range slices.Backward(p.Locations[1:]) {
		if enclosing(at) != parent {
			continue
		}
		after := p.after(at.Edges[len(at.Edges)-1], parent)
		if !at.IsHead() {
			p.g[at] = after
		}
		if p.Random(after) || at.IsHead() && !p.loop(at, after) {
			return false
		}
	}
	return true
}

// enclosing returns the loop around a location, or nil.
func enclosing(at *step.Location) *step.Location {
	if at.IsHead() || at.Node.Loop == nil {
		return at.Parent
	}
	return at.Node.Loop.At
}

// after returns the mean of the product after e, within the block of parent.
func (p *productOf) after(e *step.Edge, parent *step.Location) poly {
	return p.Expect(e.Outcomes, func(o step.Outcome) poly {
		if o.To == parent || o.To == p.End {
			return onePoly
		}
		return p.ValueAfter(p.g[o.To], o)
	})
}

// loop fills in the locations of a loop, after which the product is to be at least after.
func (p *productOf) loop(loop *step.Location, after poly) bool {
	if !p.Fixed(after, loop) {
		return false
	}
	ok := true
	switch decays := p.multiplicative(loop); {
	case decays != nil && len(loop.Inside) == 1 && p.clipped:
		g, e := p.Max(decays[0].g.Scale(p.weight), onePoly), loop.Edges[0]
		next := p.meanAfter(e, values{loop: g})
		kept := p.Mul(g, onePoly.Sub(p.eps))
		p.g[loop], ok = g, !p.Random(next) && p.entails(p.given(e), p.AtMost(next, kept))
	case decays != nil && len(loop.Inside) == 1:
		p.g[loop] = p.floored(loop, decays[0].g).Scale(p.weight).Plus(one)
	case len(loop.Inside) == 1:
		ok = p.counter(loop)
	default:
		ok = p.rounds(loop)
	}
	for _, at := range loop.Inside {
		p.g[at] = p.Mul(p.g[at], after)
	}
	return ok
}

// counter gives a loop whose distance to the exit moves by whole steps a power of that distance,
// with the least base that keeps up with the other loops, or else the best.
func (p *productOf) counter(loop *step.Location) bool {
	exits, at := p.exits(loop), p.sample(p.Start)
	if len(exits) == 0 || !p.IsInt(exits[0]) {
		return false
	}
	var best poly
	for _, base := range bases {
		share := onePoly
		for _, o := range loop.Edges[0].Outcomes {
			steps, known := p.steps(exits[0], o)
			if !known || !p.Fixed(p.Mul(o.Flag, o.Prob), p.Start) {
				return false
			}
			// Near the exit, a longer fall counts as one step.
			factor := base.Inv()
			if steps >= 0 {
				factor = base.Pow(steps)
			}
			share = share.Sub(p.Mul(o.Flag, o.Prob).Scale(factor))
		}
		if at.about(share) > math.Max(at.about(best), 0) && at.about(best) < at.about(p.eps) {
			best, p.g[loop] = share, p.Power(rational.Const(base), exits[0])
		}
	}
	p.limit(best)
	return best != nil
}

// rounds gives a loop that counts its rounds the factor of one round, to the power of those left.
func (p *productOf) rounds(loop *step.Location) bool {
	left, counts := p.roundsLeft(loop)
	if !counts || !p.block(loop) {
		return false
	}
	e := loop.Edges[0]
	round := p.simplify(p.given(e), p.after(e, loop))
	if !p.Fixed(round, loop) {
		most, bounded := p.constantCeiling(one, []limit{{p.given(e), round, onePoly}})
		if round = most; !bounded {
			return false
		}
	}
	share, isNumber := p.eps.Const()
	if !isNumber {
		share = maxShare
	}
	base := p.simplify(p.assumed(), p.Max(round, onePoly)).Scale(one.Sub(share).Inv())
	p.g[loop] = onePoly
	for _, at := range loop.Inside {
		p.g[at] = p.Mul(p.g[at], p.Power(base, left[at]))
	}
	return true
}
