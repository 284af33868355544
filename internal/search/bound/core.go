package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

const (
	maxCore   = 32   // states with a value of their own: each is a case of every condition
	horizon   = 64   // states whose steps are read, and taken to stand for all further ones
	coreScale = 20   // the ε of a ranking function with whole values; rounding adds 1 to it
	coreBases = 20   // that are tried for a tail: 2, 3/2, 5/4 and so on
	nearBest  = 0.75 // of the best share, for which a lower base is preferred
	coreShare = 0.9  // of its share that a tail keeps; the rest pays for rounding
)

// chain is a loop on one counter, which drifts to the exit once it is outside a finite core. Its
// functions are a formula outside the core, and inside it a table that is found in floating point.
type chain struct {
	distance poly
	hops     [][]hop // from each distance up to the horizon
	core     int     // the greatest distance in the core
	speed    float64 // the least outside it
}

type hop struct {
	to   int
	prob float64
}

// chain returns loop as one, if its proof needs a variant for the core.
func (s *sharpener) chain(loop *step.Location) (c chain, ok bool) {
	_, isVariant := s.Proofs[loop][0].Rule.(rule.Variant)
	exits := s.exits(loop)
	if !isVariant || len(loop.Inside) > 1 || len(exits) != 1 || !s.IsInt(exits[0]) {
		return c, false
	}
	varying, offset := exits[0].Split()
	if len(varying) != 1 || varying.Degree() != 1 || varying.Any(s.Derived) {
		return c, false
	}
	c = chain{distance: exits[0], hops: make([][]hop, horizon+1)}
	speeds := make([]float64, horizon+1)
	for d := 1; d <= horizon; d++ {
		value := rational.Int(int64(d)).Sub(offset).Div(varying[0].Coeff)
		env := step.Env{s.Name(varying.Vars()[0]): rational.Const(value)}
		for _, o := range loop.Edges[0].Outcomes {
			prob, isNumber := s.Value(s.Expr(s.Mul(o.Flag, o.Prob)), env).Const()
			next, known := s.Value(s.Expr(s.ValueAfter(c.distance, o)), env).Const()
			to, small := next.Int()
			if !isNumber || !known || !small {
				return c, false
			}
			c.hops[d] = append(c.hops[d], hop{to, float(prob)})
			speeds[d] += float(prob) * float64(d-to)
		}
	}
	for c.core = 1; c.core <= maxCore; c.core++ {
		if c.speed = slices.Min(speeds[c.core+1:]); c.speed > speeds[horizon]/2 {
			return c, c.speed > 0
		}
	}
	return c, false
}

// solve returns the values in the core at which keep·f = mean of f + cost, where f is 0 at the exit
// and outside beyond the core. It reports whether they are positive, and the rest need no more.
func (c chain) solve(keep, cost float64, outside func(d int) float64) (f []float64, ok bool) {
	rows := make([][]float64, c.core+1) // the column 0 is the right side
	for d := 1; d <= c.core; d++ {
		rows[d] = make([]float64, c.core+1)
		rows[d][0], rows[d][d] = cost, keep
		for _, h := range c.hops[d] {
			if h.to > c.core {
				rows[d][0] += h.prob * outside(h.to)
			} else if h.to > 0 {
				rows[d][h.to] -= h.prob
			}
		}
	}
	for d := 1; d <= c.core; d++ {
		if !(rows[d][d] > 0) {
			return nil, false
		}
		for other := 1; other <= c.core; other++ {
			factor := rows[other][d] / rows[d][d]
			for j := 0; other != d && factor != 0 && j <= c.core; j++ {
				rows[other][j] -= factor * rows[d][j]
			}
		}
	}
	f = make([]float64, c.core+1)
	for d := 1; d <= c.core; d++ {
		f[d] = rows[d][0] / rows[d][d]
	}
	for d := c.core + 1; d <= horizon; d++ {
		mean := cost
		for _, h := range c.hops[d] {
			if h.to > c.core {
				mean += h.prob * outside(h.to)
			} else {
				mean += h.prob * f[max(h.to, 0)]
			}
		}
		if !(mean <= keep*outside(d)) {
			return nil, false
		}
	}
	return f, slices.Min(f[1:]) > 0
}

// staircase returns the function that is 0 at the exit, has the rounded values of table from the
// distance 1 on, and then stays level.
func (s *sharpener) staircase(c chain, table []float64) poly {
	var stairs []poly
	for d := 1; d < len(table); d++ {
		reached, _ := s.Indicators(s.AtMost(rational.Const(rational.Int(int64(d))), c.distance))
		stairs = append(stairs, reached.Scale(whole(math.Round(table[d])-math.Round(table[d-1]))))
	}
	return s.Sum(stairs...)
}

// beyond returns the distance from the first state outside the core.
func (c chain) beyond() poly { return c.distance.Plus(rational.Int(int64(-c.core - 1))) }

// maxWhole bounds the values of a table, so that floating point has them to the last digit.
const maxWhole = 1e13

func whole(x float64) number { return rational.Int(int64(min(x, maxWhole))) }

// chainRanking returns nearly the least ranking function that is linear outside the core.
func (s *sharpener) chainRanking(loop *step.Location, c chain) (_ rule.Ranking, ok bool) {
	const cost = coreScale + 1
	slope := math.Floor(cost/c.speed) + 1
	solve := func(lift float64) ([]float64, bool) {
		return c.solve(1, cost, func(d int) float64 { return lift + slope*float64(d) })
	}
	lift := math.Ceil(threshold(0, maxWhole, func(lift float64) bool {
		_, ok := solve(lift)
		return ok
	}))
	table, ok := solve(lift)
	if !ok {
		return rule.Ranking{}, false
	}
	table = append(table, lift+slope*float64(c.core+1))
	h := s.staircase(c, table).Add(s.Positive(c.beyond()).Scale(whole(slope)))
	eps := rational.Const(rational.Int(coreScale))
	return rule.Ranking{H: s.Exprs(values{loop: h}), Epsilon: s.Expr(eps)}, true
}

// chainTail adds the tail of a function that is a power outside the core.
func (s *sharpener) chainTail(loop *step.Location, c chain) {
	solve := func(base number, share float64) ([]float64, bool) {
		return c.solve(1-share, 0, func(d int) float64 {
			return math.Pow(float(base), float64(d-c.core-1))
		})
	}
	bases, shares := make([]number, coreBases), make([]float64, coreBases)
	for i := range bases {
		base := one.Add(rational.Frac(1, 1<<(coreBases-1-i)))
		bases[i] = base
		shares[i] = 0.99 * threshold(0, 1, func(share float64) bool {
			_, ok := solve(base, share)
			return !ok
		})
	}
	best := slices.Max(shares)
	i := slices.IndexFunc(shares, func(share float64) bool { return share >= nearBest*best })
	table, ok := solve(bases[i], shares[i])
	if !ok {
		return
	}
	// Rounded to whole numbers, the values keep their share if they are this large.
	least := min(slices.Min(table[1:]), 1)
	scale := math.Ceil(2 / ((1 - coreShare) * shares[i] * least))
	for d := range table {
		table[d] *= scale
	}
	growth := s.Power(rational.Const(bases[i]), c.beyond()).Sub(onePoly)
	g := s.staircase(c, append(table, scale)).Add(growth.Scale(whole(scale)))
	g = g.Scale(whole(scale * least).Inv())
	s.addGeometric(values{loop: g}, rational.Const(roundUp(coreShare*shares[i])))
}
