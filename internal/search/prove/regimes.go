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

// regimeSlopes are the slopes above and below 0 that are tried.
var regimeSlopes = [][2]int64{{1, 1}, {1, 2}, {2, 1}, {1, 4}, {4, 1}}

// Limits on the core. Larger ones serve a weaker drift or a narrower exit, with more paths.
const (
	maxRegimeCore = 16 // its reach on either side of 0
	maxHalvings   = 5  // of one side
)

// Regimes is Foster's criterion for one variable that is scaled, perhaps differently on the two
// sides of 0, and gets noise added. The function is |x| with a slope for each side. At the cut
// after a draw d, it is the value without the noise, plus the steeper slope times (1 + d²)/2 ≥ |d|.
func Regimes(m *model.Model, r rule.Region) []Stage {
	if len(r.Loop.Inside) == 1 || !onlyCuts(r.Loop) || len(m.Constants(r.Loop)) > 1 {
		return nil
	}
	tested := m.VariablesOf(m.Profile(r.Loop).Guard)
	if len(tested) != 1 {
		return nil
	}
	x := tested[0].Poly()
	for _, slopes := range regimeSlopes {
		h := regimeFunction(m, r.Loop, x, slopes)
		if h == nil {
			return nil
		}
		drift := meanNext(m, h, r.Loop).Sub(h[r.Loop])
		lo, hi := turningPoint(m, drift, tested[0], -1), turningPoint(m, drift, tested[0], 1)
		if lo == 0 || hi == 0 {
			continue
		}
		core := rule.Target{Edges: r.Loop.Edges[:1]}
		core.Where = interval(m, x, rational.Int(lo), rational.Int(hi))
		bounds := m.Oracle.Suprema(m.Holds(core.Where, nil), []poly{drift})
		if bounds == nil || !bounds[0].Finite {
			return nil
		}
		k := rule.Ranking{
			H:       m.Exprs(h),
			Epsilon: lang.Number(regimeFall),
			Rise:    lang.Number(bounds[0].Value.Abs().Ceil().Add(one)),
			Inner:   m.Bounds,
		}
		again := func(m *model.Model, r rule.Region) []Stage {
			return confirm(m, r, k, iteration(r.Loop))
		}
		if again(m, r.Without(core)) == nil {
			return nil
		}
		return then(m, r, bySlabs(m, r, x, rational.Int(lo), rational.Int(hi), maxHalvings), again)
	}
	return nil
}

// regimeFall is ε. A smaller one gives a smaller core, and a weaker bound outside it.
var regimeFall = rational.Frac(1, 8)

// regimeFunction returns the function at the head and at the cuts. It returns nil unless each cut
// leads straight to the head, with the draw added to x.
func regimeFunction(
	m *model.Model, loop *step.Location, x poly, slopes [2]int64,
) map[*step.Location]poly {
	size := func(p poly) poly {
		above := m.Positive(p).Scale(rational.Int(slopes[0]))
		return above.Add(m.Positive(p.Neg()).Scale(rational.Int(slopes[1])))
	}
	h := map[*step.Location]poly{loop: size(x)}
	for _, o := range loop.Edges[0].Outcomes {
		if o.To == loop || o.To.Edges == nil || len(o.Draws) != 1 {
			return nil
		}
		draw, _ := m.Lookup(m.Symbols[o.Draws[0]].Node.Stmt.Var)
		noise := m.Mul(draw.Poly(), draw.Poly()).Plus(one)
		added := true
		h[o.To] = m.Expect(o.To.Edges[0].Outcomes, func(last step.Outcome) poly {
			calm := m.ValueAfter(x, last).Sub(draw.Poly())
			added = added && last.To == loop && !calm.Has(draw) && !m.Random(calm)
			return size(calm)
		}).Add(noise.Scale(rational.Frac(max(slopes[0], slopes[1]), 2)))
		if !added || !m.Usable(h[o.To], o.To) {
			return nil
		}
	}
	return h
}

// turningPoint returns the integer on one side of 0 from which drift seems to stay negative, or 0.
func turningPoint(m *model.Model, drift poly, x rational.Var, side int64) (turn int64) {
	at := newProbe(m, oracle.NewPoint(m.Space, nil))
	for distance := int64(maxRegimeCore); distance > 0; distance-- {
		at.values[x] = math.Copysign(float64(distance), float64(side))
		if at.value(drift) > -toFloat(regimeFall) {
			break
		}
		turn = side * distance
	}
	return turn
}

func interval(m *model.Model, x poly, lo, hi number) expr {
	return m.Cond(m.Between(rational.Const(lo), x, rational.Const(hi)))
}

// bySlabs removes the iterations with lo ≤ x ≤ hi by one retry, with a path for each slab of that
// interval. A slab is halved until one window of each draw serves all of it.
func bySlabs(m *model.Model, r rule.Region, x poly, lo, hi number, halvings int) []Stage {
	var all rule.Retry
	least := one
	var cover func(lo, hi number, halvings int) bool
	cover = func(lo, hi number, halvings int) bool {
		where := interval(m, x, lo, hi)
		inside := step.And(m.Ledger().In(r, r.Loop.Edges[0]), m.Holds(where, nil))
		if m.Oracle.Entails(inside, step.False) {
			return true
		}
		if found := retry(m, r, where); found != nil {
			y, _ := found[0].Rule.(rule.Retry)
			chance, isNumber := m.Value(y.P, nil).Const()
			all.Paths, least = append(all.Paths, y.Paths...), rational.Min(least, chance)
			return isNumber
		}
		half := lo.Add(hi).Div(rational.Int(2))
		return halvings > 0 && cover(lo, half, halvings-1) && cover(half, hi, halvings-1)
	}
	if !cover(lo, hi, halvings) {
		return nil
	}
	all.P = lang.Number(least)
	return confirm(m, r, all, rule.Target{Edges: r.Loop.Edges[:1], Where: interval(m, x, lo, hi)})
}
