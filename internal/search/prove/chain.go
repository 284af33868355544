package prove

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// maxPower bounds the power of a distance. A chain that moves with a chance of order 1/xⁿ needs up
// to n + 2.
const maxPower = 4

// maxCore bounds the core of a chain, since the bound on the run time is exponential in it.
var maxCore = rational.Int(1 << 10)

// chainShifts are added to a distance. A shift gives more weight to a drift that fades.
var chainShifts = []int64{0, 8, 128}

// power is a function that seems to fall by eps wherever the distance is above core.
type power struct {
	root      poly // the distance, shifted
	exponent  int
	eps, core number
}

// Chain bounds a walk whose steps depend on its distance to the exit, by a power of that distance.
// Near the exit, where the power may rise, a variant bounds the time.
func Chain(m *model.Model, r rule.Region) []Stage {
	e := r.Loop.Edges[0]
	for _, d := range m.LinearDistances(r.Loop) {
		if m.Drift(d, e).Degree() == 0 {
			continue
		}
		in := m.Ledger().In(r, e)
		base, exists := m.Example(in)
		if !exists {
			return nil
		}
		p, falls := fallingPower(m, r, d, m.Landmarks(base, in, d))
		if !falls {
			continue
		}
		if found := rankByPower(m, r, d, p); found != nil {
			return found
		}
	}
	return nil
}

// fallingPower returns the lowest power of d that falls at the far landmarks, with the shift that
// leaves the smallest core.
func fallingPower(
	m *model.Model, r rule.Region, d poly, landmarks []oracle.Point,
) (best power, found bool) {
	for k := 1; k <= maxPower && !found; k++ {
		for _, shift := range chainShifts {
			p := power{root: d.Plus(m.Stride(d, r.Loop).Add(rational.Int(shift - 1))), exponent: k}
			drift := m.Drift(m.Pow(p.root, k), r.Loop.Edges[0])
			if m.Random(drift) {
				return best, false
			}
			if p.fit(d, drift, landmarks) && (!found || p.core.Cmp(best.core) < 0) {
				best, found = p, true
			}
		}
	}
	return best, found
}

// fit finds eps and the core from the drift at the landmarks, and reports whether they can serve.
func (p *power) fit(d, drift poly, landmarks []oracle.Point) bool {
	two := rational.Int(2)
	for _, at := range landmarks {
		if at.Value(drift).Sign() >= 0 {
			p.core = rational.Max(p.core, at.Value(d).Mul(two))
		}
	}
	var least number
	for _, at := range landmarks {
		fall := at.Value(drift).Neg()
		if at.Value(d).Cmp(p.core) >= 0 && (least.Sign() == 0 || fall.Cmp(least) < 0) {
			least = fall
		}
	}
	// A fall that fades like 1/d is still positive at the horizon, but only just.
	if p.core.Cmp(maxCore) > 0 || least.Mul(model.Horizon.FloorSqrt()).Cmp(one) < 0 {
		return false
	}
	p.eps = oracle.Simplest(least.Div(two), least.Mul(rational.Frac(7, 8)))
	return true
}

// rankByPower confirms p, after a variant on its core if it has one.
func rankByPower(m *model.Model, r rule.Region, d poly, p power) []Stage {
	k := rule.Ranking{
		H:       rule.Function{r.Loop: m.Expr(m.Pow(p.root, p.exponent))},
		Epsilon: lang.Number(p.eps),
		Inner:   m.Bounds,
	}
	if p.core.Sign() == 0 {
		return confirm(m, r, k, iteration(r.Loop))
	}
	core := m.AtMost(d, rational.Const(p.core))
	shift, _ := p.root.Sub(d).Const()
	top := p.core.Add(shift)
	k.Rise = lang.Number(top.Add(m.Stride(d, r.Loop)).Pow(p.exponent).Sub(top.Pow(p.exponent)))
	outside := func(m *model.Model, r rule.Region) []Stage {
		return confirm(m, r, k, iteration(r.Loop))
	}
	return then(m, r, removeCore(m, r, m.Cond(core), d), outside)
}
