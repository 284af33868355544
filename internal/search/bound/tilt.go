package bound

import (
	"math"
	"slices"
)

// tilt finds the weights of the clocks for Chernoff's bound, in floating point and with the
// program's constants as in one state.
type tilt struct {
	cells  []tiltCell
	clocks int
}

type tiltCell struct {
	clock     int // that counts the cell's edge, or −1
	iteration bool
	terms     []func(weights []float64) float64 // each move's share of E[exp(Δ)]
	unit      float64                           // by how much the clock falls
}

func newTilt(cells []cell, clocks []clock, at state, unit float64) tilt {
	t := tilt{clocks: len(clocks)}
	for _, c := range cells {
		counts := func(k clock) bool { return slices.Contains(k.edges, c.edge) }
		cell := tiltCell{slices.IndexFunc(clocks, counts), isIteration(c.edge), nil, unit}
		for _, m := range c.moves {
			cell.terms = append(cell.terms, m.share(at, cell.iteration))
		}
		t.cells = append(t.cells, cell)
	}
	return t
}

// share returns the part of E[exp(Δ)] that the checker can grant m, as a function of the weights.
func (m move) share(at state, iteration bool) func(weights []float64) float64 {
	weigh := func(polys []poly) func([]float64) float64 {
		factors := make([]float64, len(polys))
		for i, p := range polys {
			factors[i] = at.about(p)
		}
		return func(weights []float64) (sum float64) {
			for i, w := range weights {
				sum += w * factors[i]
			}
			return sum
		}
	}
	prob, shift := at.about(m.prob), weigh(m.shifts)
	var draws []func([]float64) float64
	for _, d := range m.draws {
		a, b := at.about(d.law.Args[0]), at.about(d.law.Args[len(d.law.Args)-1])
		slope, mean := weigh(d.slopes), generating[d.law.Name].about
		draws = append(draws, func(w []float64) float64 { return mean(a, b, slope(w)) })
	}
	return func(weights []float64) float64 {
		power := math.Exp(shift(weights))
		if !m.plain && !iteration { // no number is named to compare the power with
			power = 1 / (1 - shift(weights))
		}
		for _, mean := range draws {
			if power > 0 {
				power *= mean(weights)
			}
		}
		if !(power >= 0) {
			return math.Inf(1)
		}
		return prob * power
	}
}

// weights returns the least that reach a rate. If rounded, each has a few digits only.
func (t tilt) weights(rate float64, rounded bool) (weights []float64, ok bool) {
	weights = make([]float64, t.clocks)
	for range maxRounds {
		settled := true
		for _, c := range t.cells {
			lack := c.lack(weights, rate)
			if lack <= rate*slack {
				continue
			}
			if c.clock < 0 || !(weights[c.clock]*c.unit+lack < maxWeight) {
				return nil, false
			}
			settled = false
			weights[c.clock] += lack / c.unit
			if rounded {
				weights[c.clock] = float(roundUp(weights[c.clock]))
			}
		}
		if settled {
			return weights, true
		}
	}
	return nil, false
}

// slack is the share of its rate by which an iteration may fall short.
const slack = 0.004

// lack returns by how much ln E[exp(Δ)] is too large.
func (c tiltCell) lack(weights []float64, rate float64) float64 {
	mean := 0.0
	for _, term := range c.terms {
		mean += term(weights)
	}
	switch {
	case c.iteration:
		return math.Log(mean) + rate
	case c.clock >= 0: // no shortfall is allowed here
		return math.Log(mean) + 2*rate*slack + margin
	}
	return math.Log(mean)
}

// greatestRate returns nearly the greatest rate that some weights reach, or 0.
func (t tilt) greatestRate() float64 {
	reached := func(rate float64) bool {
		_, ok := t.weights(rate, false)
		return ok
	}
	lo := maxRate
	for !reached(lo) {
		if lo /= 4; lo < 1e-9 {
			return 0
		}
	}
	for factor := 2.0; factor > 1.02 && lo < maxRate; factor = math.Sqrt(factor) {
		if reached(lo * factor) {
			lo *= factor
		}
	}
	return lo
}
