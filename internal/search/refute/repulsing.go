package refute

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Repulsing looks for a trap in which some functions rise on average, away from the exit.
func Repulsing(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	return (&refuter{Model: m, loop: loop, level: lv}).seekRepulsing()
}

func (r *refuter) seekRepulsing() *proof.Refutation {
	r.rule = "repulsing"
	r.rising = func(mean poly) formula { return r.Below(nil, mean) }
	r.fit = r.fitRepulsing
	singles, distances := r.heights()
	lists := r.oneByOne(singles)
	if len(distances) > 1 && r.Profile(r.loop).Guard.Op == step.OpAnd && r.level > model.Linear {
		lists = append(lists, distances)
	}
	return r.pursueAny(lists)
}

// fitRepulsing finds the drifts and the spread, if need be with a clock.
func (r *refuter) fitRepulsing(trap rule.Trap, _ *visit) (rule.Trap, bool) {
	means, ok := r.means(trap)
	if !ok {
		return trap, false
	}
	for _, exact := range []bool{false, true} {
		trap.Drift = r.drifts(trap, means, exact)
		if trap.Drift == nil {
			continue
		}
		if fitted, ok := r.fitSpread(trap); ok {
			return fitted, true
		}
	}
	if trap.Drift == nil || len(trap.G) > 1 || len(r.loop.Inside) > 1 {
		return trap, false
	}
	for _, clock := range basis.VariableTerms(r.Model, r.loop, r.loop)[1:] {
		trap.Clock = r.Expr(clock)
		if fitted, ok := r.fitSpread(trap); ok {
			return fitted, true
		}
	}
	return trap, false
}

// drifts returns the mean step of each function at each location, or unless exact, its least value.
func (r *refuter) drifts(trap rule.Trap, means []rule.Obligation, exact bool) []rule.Function {
	drifts, least := make([]rule.Function, len(trap.G)), map[[2]int]number{}
	for i, o := range means {
		which, at, mean := i%len(trap.G), o.Edge.From, o.Goals[0].Left
		if drifts[which] == nil {
			drifts[which] = rule.Function{}
		}
		if exact && (mean.Degree() == 0 && len(means) == 1 || !r.Usable(mean, at)) {
			return nil
		} else if exact {
			drifts[which][at] = r.Expr(mean)
			continue
		}
		value := one
		if bounds := r.Oracle.Suprema(o.Given, []poly{mean.Neg()}); bounds != nil {
			value = rational.Max(bounds[0].Value.Neg(), number{})
		}
		key := [2]int{which, at.Node.Index}
		if old, seen := least[key]; seen {
			value = rational.Min(value, old)
		}
		least[key], drifts[which][at] = value, lang.Number(value)
	}
	return drifts
}

// climb extends the path to v until every function is high enough for all to stay positive
// together.
func (r *refuter) climb(
	f *proof.Refutation, v *visit, trap rule.Trap, factor number,
) (step.Run, bool) {
	var heights []poly
	for _, g := range trap.G {
		heights = append(heights, r.Value(g[r.loop], nil))
	}
	x := newExplorer(r.Model, nil, r.towards(heights))
	x.resume(v)
	level := trap.Spread.Mul(rational.Int(int64(len(heights) - 1)))
	for i := 0; i < len(x.found) || x.turn < reach[model.Relational] && x.step(); {
		for ; i < len(x.found); i++ {
			if high := x.found[i]; high.at == r.loop && high.score.Neg().Cmp(level) > 0 {
				return writePath(r.Model, f, high, factor)
			}
		}
	}
	return step.Run{}, false
}
