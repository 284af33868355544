package finite

import (
	"math"
	"slices"
	"strconv"

	"github.com/surely/surely/rational"
)

const (
	rarity     = 1e-12     // the probability at whose quantile tails are compared
	maxPowers  = 512       // of the inverse iteration
	tailWork   = 2_000_000 // after which it stops, once it has had leastPower
	leastPower = 2
	sweeps     = 16    // that lower a function
	progress   = 0.998 // by which doubling the power must shorten the quantile, to go on
	spare      = 0.998 // the share of ε that is kept, each time that room is made for errors
)

// tailColumn returns a function g ≥ 1 with E[g'] ≤ (1 − ε)·g, and ε.
func (g *graph) tailColumn(time column) (tail column, epsilon number) {
	found := false
	g.m.Oracle.Within(attemptWork, func() {
		values, rate := g.decay(time)
		tail, epsilon = time, decimal(rate*spare, 4)
		tail.values = make([]number, len(g.nodes))
		digits := 4 - int(math.Floor(math.Log10(float64(rate))))
		for _, i := range time.states {
			tail.values[i] = decimal(values[i], digits)
		}
		mean, keep := g.means(tail, false), one.Sub(epsilon)
		found = epsilon.Sign() > 0 && !slices.ContainsFunc(tail.states, func(i int) bool {
			return mean(g.nodes[i].edges[0]).Cmp(keep.Mul(tail.values[i])) > 0
		})
	})
	if found {
		return tail, epsilon
	}
	// The time falls by 1 on average, so by at least this share.
	return time, rational.Max(largest(time.values), rational.Int(2)).Ceil().Inv()
}

// decimal returns x with so many digits after the first, or 0 if it is not finite.
func decimal(x double, digits int) number {
	q, _ := rational.Parse(strconv.FormatFloat(float64(x), 'e', min(max(digits, 0), 17), 64))
	return q
}

// decay approaches the Perron eigenvector by inverse iteration. If h is the expected sum of g, then
// E[h'] = h − g, so ε is the least g/h. It returns the h with the shortest quantile.
func (g *graph) decay(time column) (best []double, epsilon double) {
	y := newGame(g, doubles, time.choice, one)
	y.factor += toDouble(indifference) / toDouble(rational.Max(largest(time.values), one))
	before, shortest := g.m.Left, math.Inf(1)
	for power := 1; power <= maxPowers; power++ {
		y.play()
		rate, least := double(spare), double(math.Inf(1))
		for _, i := range time.states {
			rate, least = min(rate, y.rewards[i]/y.values[i]), min(least, y.values[i])
		}
		for _, i := range g.order {
			y.values[i] /= least
		}
		for _, i := range time.states {
			y.rewards[i] = y.values[i]
		}
		if isPowerOfTwo := power&(power-1) == 0; !isPowerOfTwo {
			continue
		}
		rate *= spare
		quantile := lower(y, rate)
		gains := quantile < shortest*progress
		if quantile < shortest {
			best, epsilon, shortest = y.values, rate, quantile
		}
		if !gains || power >= leastPower && before-g.m.Left > tailWork {
			break
		}
	}
	if best == nil {
		return y.values, spare
	}
	return best, epsilon
}

// lower brings the values of y down towards the least that lose the share ε in each iteration, and
// returns the quantile that they then give.
func lower(y *game[double], epsilon double) (quantile float64) {
	for range sweeps {
		y.m.Spend(len(y.order) / 2)
		for _, i := range y.order {
			y.values[i] = y.ahead(i)
			if y.nodes[i].kind == state {
				y.values[i] = max(y.values[i]/(1-epsilon), 1)
			}
		}
	}
	first := double(1)
	for _, s := range y.starts {
		first = max(first, y.values[s.to])
	}
	return math.Log(float64(first)/rarity) / -math.Log1p(float64(-epsilon))
}
