package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// Stopping refutes a finite expected run time by optional stopping: it looks for a trap in which a
// function with moderate steps does not fall on average.
func Stopping(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	return (&refuter{Model: m, loop: loop, level: lv}).seekStopping()
}

func (r *refuter) seekStopping() *proof.Refutation {
	r.rule = "stopping"
	r.rising = func(mean poly) formula { return r.AtMost(nil, mean) }
	r.fit = r.fitStopping
	singles, _ := r.heights()
	return r.pursueAny(r.oneByOne(r.withLostCounters(singles)))
}

// withLostCounters adds to singles the counters whose value is lost at the exit.
func (r *refuter) withLostCounters(singles []poly) []poly {
	if r.level == model.Linear {
		return singles
	}
	guard := r.Profile(r.loop).Guard
	inside, _ := r.Indicators(guard)
	for _, v := range basis.VariableTerms(r.Model, r.loop, r.loop)[1:] {
		tested := slices.Contains(r.Closure(guard), v[0].Mono.At(0))
		if !tested || len(singles) == 1 {
			above, below := v.Plus(one), v.Plus(one.Neg())
			singles = append(singles, inside.Mul(above), inside.Mul(v), inside.Mul(below))
		}
	}
	return singles
}

// fitStopping finds the spread.
func (r *refuter) fitStopping(trap rule.Trap, _ *visit) (rule.Trap, bool) {
	if _, ok := r.means(trap); !ok {
		return trap, false
	}
	return r.fitSpread(trap)
}
