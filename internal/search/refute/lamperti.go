package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// margins are the shares by which a drift may beat the noise. A small one needs long numbers.
var margins = []number{rational.Frac(1, 4), rational.Frac(1, 256)}

// minEscaping is the number of dimensions from which a walk without drift escapes.
const minEscaping = 3

// Lamperti looks for a trap in which a drift that fades with the distance still beats the noise.
// Steps that grow with the distance wait for the last level: a barrier often serves them, and it
// also bounds the chance of running for ever.
func Lamperti(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "lamperti"}
	r.fit = r.fitNothing
	for _, d := range r.radii() {
		if r.leaps(d) != (lv == model.Relational) {
			continue
		}
		drift, noise := r.Drift(d, loop.Edges[0]), r.Comovement(d, d, loop)
		if len(drift) == 0 || drift.Degree()+noise.Degree() == 0 {
			continue
		}
		g := r.guessing(d)
		for _, margin := range margins {
			// So high that every step is shallow, also that of a square.
			spread := r.Stride(d, loop).Mul(rational.Int(8)).Div(margin).Pow(2)
			for _, mark := range marks {
				height := d.Plus(rational.Int(-mark))
				c := candidate{
					heights:   []poly{height},
					promising: step.And(r.Profile(loop).Guard, r.Below(nil, height)),
					given:     rule.Trap{Margin: margin, Spread: spread},
				}
				pull := r.Mul(height.Plus(spread), drift).Scale(rational.Int(2))
				g.try(c, pull.Sub(noise.Scale(margin.Add(one))))
			}
		}
		if g.found != nil {
			return g.found
		}
	}
	return nil
}

// leaps reports whether the steps of d can be of the order of d itself.
func (r *refuter) leaps(d poly) bool {
	return slices.ContainsFunc(r.loop.Edges[0].Outcomes, func(o step.Outcome) bool {
		change := r.ValueAfter(d, o).Sub(d)
		return change.Degree() >= d.Degree() && change.Any(d.Has)
	})
}

// radii returns the distances to the exit, and the sum of the squares of the guard's variables if
// there are enough of them to escape.
func (r *refuter) radii() (radii []poly) {
	if len(r.loop.Inside) > 1 {
		return nil
	}
	singles, _ := r.heights()
	for _, list := range r.oneByOne(singles) {
		if !list[0].Any(r.Derived) && len(radii) < model.MaxReferences {
			radii = append(radii, list[0])
		}
	}
	var round poly
	for _, v := range r.VariablesOf(r.Profile(r.loop).Guard) {
		if r.varies(v.Poly()) {
			round = round.Add(r.Pow(v.Poly(), 2))
		}
	}
	if len(round) >= minEscaping {
		return append([]poly{round}, radii...)
	}
	return radii
}

// fitNothing confirms a trap that has no constant left to find.
func (r *refuter) fitNothing(trap rule.Trap, _ *visit) (rule.Trap, bool) {
	return trap, r.Discharges(trap.Demand)
}
