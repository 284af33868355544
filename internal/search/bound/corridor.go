package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Tolerances that let the bases of a corridor's powers be short fractions.
const (
	rootLeeway = 0.01 // of 1 − ρ, by which the mean may grow
	tiltLeeway = 0.05 // of the share that the drift takes, which the tail may lose
)

// corridor is a walk with a drift between two walls. No step takes its distances below 0.
type corridor struct {
	ahead, behind poly // the distances to the wall that it drifts to, and to the other
	strides       []stride
}

// stride is a change of the distance ahead, with its chance.
type stride struct {
	steps int
	prob  number
}

// corridor returns loop as one, if it takes the same small steps from every state.
func (s *sharpener) corridor(loop *step.Location) (c corridor, ok bool) {
	exits := s.exits(loop)
	if len(loop.Inside) > 1 || len(exits) != 2 || !s.IsInt(exits[0]) {
		return c, false
	}
	lowest, highest := -1, 1
	for _, o := range loop.Edges[0].Outcomes {
		steps, known := s.steps(exits[0], o)
		prob, isNumber := s.Mul(o.Flag, o.Prob).Const()
		if !known || !isNumber || max(steps, -steps) > maxStride {
			return c, false
		}
		c.strides = append(c.strides, stride{steps, prob})
		lowest, highest = min(lowest, steps), max(highest, steps)
	}
	c.ahead = exits[0].Plus(rational.Int(int64(-lowest - 1)))
	c.behind = exits[1].Plus(rational.Int(int64(highest - 1)))
	if c.moment(1, one).Sign() > 0 {
		c.ahead, c.behind = c.behind, c.ahead
		for i := range c.strides {
			c.strides[i].steps *= -1
		}
	}
	retreats := slices.ContainsFunc(c.strides, func(m stride) bool { return m.steps > 0 })
	return c, retreats && c.speed().Sign() > 0 && s.Fixed(c.ahead.Add(c.behind), loop)
}

// speed returns by how much the wall ahead comes nearer on average.
func (c corridor) speed() number { return c.moment(1, one).Neg() }

// moment returns the mean of δᵏ·b^δ over the strides δ.
func (c corridor) moment(k int, b number) (sum number) {
	for _, m := range c.strides {
		factor := b.Pow(max(m.steps, 0)).Div(b.Pow(max(-m.steps, 0)))
		sum = sum.Add(m.prob.Mul(factor).Mul(rational.Int(int64(m.steps)).Pow(k)))
	}
	return sum
}

// about is moment in floating point.
func (c corridor) about(k int, b float64) (sum float64) {
	for _, m := range c.strides {
		steps := float64(m.steps)
		sum += float(m.prob) * math.Pow(steps, float64(k)) * math.Pow(b, steps)
	}
	return sum
}

// corridorRanking returns the time to the wall ahead, times about the chance to miss the other:
// ahead·(1 − ρ^behind), where 1/ρ is the base whose power is a martingale.
func (s *sharpener) corridorRanking(loop *step.Location, c corridor) rule.Ranking {
	root := threshold(1, maxBase, func(b float64) bool { return c.about(0, b) > 1 })
	base := simplest(root-1e-9, root+rootLeeway*(root-1))
	missed := onePoly.Sub(s.Power(rational.Const(base.Inv()), c.behind))
	return rule.Ranking{
		H:       s.Exprs(values{loop: s.Mul(c.ahead, missed)}),
		Epsilon: s.Expr(rational.Const(c.speed())),
	}
}

// corridorTail adds the tail of b^ahead·ahead·behind. The power takes away the drift and earns a
// share for it. The walk is then fair, so the parabola earns a share for the width.
func (s *sharpener) corridorTail(loop *step.Location, c corridor) {
	tilted := func(mean float64) float64 {
		return threshold(1, maxBase, func(b float64) bool { return c.about(1, b) > mean })
	}
	allowed := tiltLeeway * (1 - c.about(0, tilted(0)))
	base := simplest(tilted(-allowed), tilted(allowed))
	share := one.Sub(c.moment(0, base)).Sub(c.moment(1, base).Abs())

	s.strengthen()
	width := s.Pow(c.ahead.Add(c.behind), 2)
	eps := s.Inverse(width).Scale(c.moment(2, base).Mul(rational.Int(4))).Plus(share)
	ahead := s.simplify(s.known(loop), s.Positive(c.ahead))
	behind := s.simplify(s.known(loop), s.Positive(c.behind))
	g := s.Mul(s.Power(rational.Const(base), c.ahead), s.Mul(ahead, behind))
	height := s.Mul(s.Mul(c.ahead, c.behind), s.Inverse(width)).Scale(rational.Int(4))
	top := lang.Apply(lang.Le, s.Expr(height), lang.Number(one))
	add := func() bool { return s.addGeometric(values{loop: g}, eps) }
	if width.Degree() > 0 {
		s.withLemma(loop, top, add)
	} else {
		add()
	}
}

// maxBase bounds the bases of powers that are sought by bisection.
const maxBase = 1e4

// threshold returns the least x between lo and hi from which on holds is true, or else hi.
func threshold(lo, hi float64, holds func(float64) bool) float64 {
	for range 60 {
		if mid := (lo + hi) / 2; holds(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return hi
}

// simplest returns the fraction with the least denominator between about lo and hi.
func simplest(lo, hi float64) number {
	const grain = 1 << 40
	near := func(x float64) number { return rational.Frac(int64(x*grain), grain) }
	return oracle.Simplest(near(lo), near(hi))
}
