package prove

import (
	"math"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// stairCounts are the numbers of stairs to try. More of them see a weaker drift, with more cases.
var stairCounts = []int64{4, 8, 16, 32}

// stairGrain is the denominator of the heights of the stairs.
const stairGrain = 256

// UniformFactors bounds a walk by a factor that is a uniform draw. Its function is the quotient of
// a test's two sides, or the root of that. At the cut after the draw, a staircase in the draw
// bounds the factor by which that function grows, and the checker can integrate a staircase.
func UniformFactors(m *model.Model, r rule.Region) []Stage {
	u, found := soleUniform(m, r.Loop)
	if !found {
		return nil
	}
	for _, count := range stairCounts {
		for _, ratio := range m.Quotients(r.Loop) {
			quotient := m.Quotient(ratio.Over, ratio.Under)
			for _, h := range []poly{quotient, m.Sqrt(quotient)} {
				stairs, mean := u.staircase(m, r.Loop, h, count)
				if stairs == nil {
					continue
				}
				k := rule.Ranking{
					H: rule.Function{
						r.Loop:           m.Expr(h),
						r.Loop.Inside[1]: m.Expr(m.Mul(h, stairs)),
					},
					Epsilon: lang.Number(one.Sub(mean).Mul(rational.Min(ratio.Least, one))),
					Inner:   m.Bounds,
				}
				return confirm(m, r, k, iteration(r.Loop))
			}
		}
	}
	return nil
}

// uniformDraw is a variable that holds a draw from between two numbers.
type uniformDraw struct {
	v      rational.Var
	lo, hi number
}

// soleUniform returns the draw that loop makes before its only cut.
func soleUniform(m *model.Model, loop *step.Location) (u uniformDraw, found bool) {
	outcomes := loop.Edges[0].Outcomes
	if len(loop.Inside) != 2 || !onlyCuts(loop) || len(outcomes) == 0 || len(outcomes[0].Draws) != 1 {
		return u, false
	}
	sample := m.Symbols[outcomes[0].Draws[0]]
	if sample.Law.Name != "uniform" {
		return u, false
	}
	v, _ := m.Lookup(sample.Node.Stmt.Var)
	lo, hasLo := sample.Law.Args[0].Const()
	hi, hasHi := sample.Law.Args[1].Const()
	return uniformDraw{v, lo, hi}, hasLo && hasHi
}

// staircase returns a function of the draw with count stairs, and its mean. Each stair is as high
// as the factor of h at its ends, where the state is large. It returns nil unless the mean is
// below 1.
func (u uniformDraw) staircase(
	m *model.Model, loop *step.Location, h poly, count int64,
) (stairs poly, mean number) {
	large := newProbe(m, oracle.NewPoint(m.Space, nil))
	for v := range large.values {
		large.values[v] = toFloat(model.Horizon)
	}
	next := meanNext(m, map[*step.Location]poly{loop: h}, loop.Inside[1])
	factor := func(draw number) float64 {
		large.values[u.v] = toFloat(draw)
		return large.value(next) / large.value(h)
	}
	width := u.hi.Sub(u.lo).Div(rational.Int(count))
	var before number
	for i := range count {
		from := u.lo.Add(width.Mul(rational.Int(i)))
		top := max(factor(from), factor(from.Add(width)))
		if !(0 <= top && top < float64(count)) {
			return nil, mean
		}
		height := rational.Frac(int64(math.Floor(top*stairGrain))+1, stairGrain)
		reached := onePoly
		if i > 0 {
			reached, _ = m.Indicators(m.AtMost(rational.Const(from), u.v.Poly()))
		}
		stairs, before = stairs.Add(reached.Scale(height.Sub(before))), height
		mean = mean.Add(height.Div(rational.Int(count)))
	}
	if mean.Cmp(one) >= 0 {
		return nil, mean
	}
	return stairs, mean
}
