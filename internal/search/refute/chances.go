package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// minFading is how often the chance of the exit must be seen to fall before a trap is sought.
const minFading = 6

// wait is a loop that may end in any round, with a chance that fades.
type wait struct {
	*refuter
	alive  poly   // 1 where the guard holds, and 0 elsewhere
	scales []poly // the quotients, powers and exponentials in the chance
	chance poly
	late   oracle.Point // the state with the least chance that was seen
}

// SummableChances looks for a barrier in a wait whose chances have a finite sum. The danger that is
// left is then of the order of a factor of the chance, of a counter, or of one over a counter.
func SummableChances(m *model.Model, loop *step.Location, _ model.Level) *proof.Refutation {
	return inWait(m, loop, "barrier", func(w *wait) *proof.Refutation {
		w.fit = w.fitNothing
		return w.pursueEach(w.barriers(), rule.Trap{Barrier: true, Spread: one})
	})
}

// HarmonicChances refutes a finite mean of a wait whose chance is at most one over a counter. That
// counter, which is lost at the exit, does not fall on average.
func HarmonicChances(m *model.Model, loop *step.Location, _ model.Level) *proof.Refutation {
	return inWait(m, loop, "stopping", func(w *wait) *proof.Refutation {
		w.fit = w.fitStopping
		return w.pursueEach(w.lostCounters(), rule.Trap{})
	})
}

// inWait looks for a trap, if loop is a wait. Where the checker could not integrate a branch on a
// draw, it first cuts the loop after its draws.
func inWait(
	m *model.Model, loop *step.Location, name string, seek func(*wait) *proof.Refutation,
) *proof.Refutation {
	w := newWait(m, loop, name)
	if w == nil {
		return nil
	}
	if !slices.ContainsFunc(loop.Edges[0].Outcomes, w.opaque) {
		return seek(w)
	}
	return withCuts(m, loop, func(m *model.Model, loop *step.Location) *proof.Refutation {
		if w := newWait(m, loop, name); w != nil {
			return seek(w)
		}
		return nil
	})
}

// newWait returns nil unless loop is a wait.
func newWait(m *model.Model, loop *step.Location, name string) *wait {
	if hasInnerLoop(loop) || !mayFade(m, loop) {
		return nil
	}
	w := &wait{refuter: &refuter{Model: m, loop: loop, level: model.Piecewise, rule: name}}
	fades := false
	m.Oracle.Within(model.UsualWork/2, func() {
		w.alive = w.truth(w.Profile(loop).Guard)
		w.chance = onePoly.Sub(w.pullBack(w.alive)[loop])
		for _, v := range w.Closure(formula{Op: step.EQ, Poly: w.chance}) {
			if isScale(w.Symbols[v]) && !w.Fixed(v.Poly(), loop) {
				w.scales = append(w.scales, v.Poly())
			}
		}
		fades = w.scales != nil && w.Usable(w.chance, loop) && w.fades()
	})
	if !fades {
		return nil
	}
	return w
}

func isScale(s *step.Symbol) bool {
	return s.Kind == step.Inverse || s.Kind == step.Power || s.Kind == step.Exp
}

// mayFade reports whether loop has a draw that is not enumerated, or a scale in a probability.
func mayFade(m *model.Model, loop *step.Location) bool {
	return slices.ContainsFunc(loop.Edges[0].Outcomes, func(o step.Outcome) bool {
		return len(o.Draws) > 0 || m.Mentions(o.Prob, isScale)
	})
}

// fades reports whether the chance is seen to fall again and again without reaching 0.
func (w *wait) fades() bool {
	guard := w.Profile(w.loop).Guard
	x := newExplorer(w.Model, starts(w.Model, w.loop, step.True), w.towards(w.guides()))
	least, falls := one, 0
	for i := 0; i < len(x.found) || x.turn < reach[model.Linear] && x.step(); {
		for ; i < len(x.found); i++ {
			at := pointOf(w.Model, x.found[i])
			if x.found[i].at != w.loop || !at.Holds(guard) {
				continue
			}
			if chance := at.Value(w.chance); chance.Sign() > 0 && chance.Cmp(least) < 0 {
				least, w.late = chance, at
				falls++
			}
			if falls == minFading {
				return true
			}
		}
	}
	return false
}

// guides lead to the states in which the loop goes on, and is least likely to end.
func (w *wait) guides() []poly { return []poly{w.Mul(w.alive, onePoly.Sub(w.chance))} }

// pursueEach tries each function at the head in a trap of the given form.
func (w *wait) pursueEach(functions []poly, form rule.Trap) (found *proof.Refutation) {
	fit := w.fit
	for _, g := range functions {
		extended := w.throughout(g)
		if extended == nil {
			continue
		}
		w.fit = func(trap rule.Trap, seed *visit) (rule.Trap, bool) {
			trap.G = []rule.Function{extended}
			return fit(trap, seed)
		}
		c := candidate{
			heights:   []poly{onePoly},
			guides:    w.guides(),
			promising: step.And(w.Profile(w.loop).Guard, w.Below(nil, g)),
			given:     form,
		}
		w.Oracle.Within(w.Left*2/3, func() { found = w.pursue(c, reach[model.Piecewise]) })
		if found != nil {
			return found
		}
	}
	return nil
}

// counters returns the variables on which the scales depend, and that the loop changes.
func (w *wait) counters() (counters []poly) {
	for _, v := range w.VariablesOf(formula{Op: step.EQ, Poly: w.Sum(w.scales...)}) {
		if !w.Fixed(v.Poly(), w.loop) {
			counters = append(counters, v.Poly())
		}
	}
	return counters
}

// headrooms are how many times too large a bound on the danger is taken. A large one allows for the
// weak facts about exp, and asks for a longer path.
var headrooms = []number{rational.Int(2), rational.Int(8)}

// barriers returns functions 1 − c·s for which c·s falls by more than the chance, in a late round.
func (w *wait) barriers() (barriers []poly) {
	scales := slices.Clone(w.scales)
	for _, counter := range w.counters() {
		scales = append(scales, w.Inverse(counter), counter)
	}
	scales = model.Distinct(scales)
	for _, headroom := range headrooms {
		for _, scale := range scales {
			kept := w.Mul(onePoly.Sub(w.chance), scale)
			fall := w.late.Value(kept.Sub(w.pullBack(w.Mul(w.alive, scale))[w.loop]))
			if fall.Sign() <= 0 {
				continue
			}
			factor := w.late.Value(w.chance).Div(fall).Mul(headroom).Ceil()
			barriers = append(barriers, w.Mul(w.alive, onePoly.Sub(scale.Scale(factor))))
		}
	}
	return model.Distinct(barriers)
}

// lostCounters returns each denominator or counter that, with a shift, does not fall on average.
func (w *wait) lostCounters() (functions []poly) {
	var sizes []poly
	for _, scale := range w.scales {
		if sym := w.Symbols[scale[0].Mono.At(0)]; sym.Kind == step.Inverse {
			sizes = append(sizes, sym.Args[0])
		}
	}
	for _, size := range model.Distinct(append(sizes, w.counters()...)) {
		for _, shift := range []int64{0, -1, -2} {
			g := w.Mul(w.alive, size.Plus(rational.Int(shift)))
			if w.late.Value(w.pullBack(g)[w.loop].Sub(g)).Sign() >= 0 {
				functions = append(functions, g)
				break
			}
		}
	}
	return functions
}
