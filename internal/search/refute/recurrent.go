package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// maxSeeds bounds the states from which a set is grown.
const maxSeeds = 4

// maxOutcomes bounds the iterations whose outcomes are read for a state that stays in the loop.
const maxOutcomes = 16

// maxEscape bounds the steps towards the exit that may rule a seed out before it is closed.
const maxEscape = 64

// Recurrent grows sets from the states that are not seen to lead out of the loop.
func Recurrent(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	return recurrent(m, loop, lv, false)
}

// RarelyRecurrent is [Recurrent] for a trap that only a draw in a narrow window leads to.
func RarelyRecurrent(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	isSample := func(s *step.Symbol) bool { return s.Kind == step.Sample }
	if !slices.ContainsFunc(m.Symbols, isSample) {
		return nil
	}
	return recurrent(m, loop, lv, true)
}

func recurrent(m *model.Model, loop *step.Location, lv model.Level, rare bool) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "recurrent"}
	r.fit = r.fitNothing
	if r.alwaysEscapes() {
		return nil
	}
	e, guard := r.loop.Edges[0], r.Profile(r.loop).Guard
	var stays, stands []formula
	for _, o := range e.Outcomes {
		if o.To == r.loop && len(e.Outcomes) <= maxOutcomes {
			stay, known := step.Or(r.Not(r.Reach(o)), r.Holds(e.Guard, o.Env)), true
			stay.Atoms(func(atom formula) { known = known && r.Usable(atom.Poly, r.loop) })
			if known {
				stays = append(stays, stay)
			}
			if o.Prob.Degree() > 0 && r.Usable(o.Prob, r.loop) {
				stands = append(stands, r.Equal(o.Prob, onePoly))
			}
		}
	}
	wishes := append(stands, step.And(stays...), step.True)
	x := newExplorer(r.Model, nil, r.towards(nil))
	x.rare = rare
	x.begin(starts(r.Model, r.loop, wishes...))
	r.Oracle.Within(r.Left/3, func() {
		for x.turn < reach[r.level] && x.step() {
		}
	})

	var seeds []*visit
	leaving := leavers(x.found, r.loop)
	for _, v := range x.found {
		if v.at == r.loop && v.done && !leaving[v] && pointOf(r.Model, v).Holds(guard) {
			seeds = append(seeds, v)
		}
	}
	for _, seed := range spaced(seeds) {
		if r.escapes(seed) {
			continue
		}
		if found := r.close(seed, rule.Trap{Loop: r.loop}); found != nil {
			return found
		}
	}
	return nil
}

// alwaysEscapes reports whether some outcome, which can happen in every state, takes a fixed step
// towards an exit. Enough of those lead out of the loop from anywhere, so no set is closed.
func (r *refuter) alwaysEscapes() bool {
	tests := r.Profile(r.loop).Guard.Conjuncts()
	return slices.ContainsFunc(r.loop.Edges[0].Outcomes, func(o step.Outcome) bool {
		chance, fixed := o.Prob.Const()
		possible := o.To == r.loop && o.Cond.IsTrue() && fixed && chance.Sign() > 0
		return possible && slices.ContainsFunc(tests, func(test formula) bool {
			if test.Op != step.GE && test.Op != step.GT || !r.Usable(test.Poly, r.loop) {
				return false
			}
			change, isNumber := r.ValueAfter(test.Poly, o).Sub(test.Poly).Const()
			return isNumber && change.Sign() < 0
		})
	})
}

// spaced returns a few of the seeds, ever further apart. The last one comes second, since a run
// may take many iterations to settle.
func spaced(seeds []*visit) (few []*visit) {
	for i := 0; i < len(seeds)-1 && len(few) < maxSeeds; i = 3*i + 1 {
		few = append(few, seeds[i])
	}
	return slices.Insert(few, min(len(few), 1), seeds[max(len(seeds)-1, 0):]...)
}

// leavers returns the visits from which a state outside loop is known to be reachable.
func leavers(visits []*visit, loop *step.Location) map[*visit]bool {
	before, leaving := map[*visit][]*visit{}, map[*visit]bool{}
	var queue []*visit
	for _, v := range visits {
		for _, next := range v.next {
			before[next] = append(before[next], v)
		}
		if !loop.Holds(v.at.Node) {
			leaving[v], queue = true, append(queue, v)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, v := range before[queue[0]] {
			if !leaving[v] {
				leaving[v], queue = true, append(queue, v)
			}
		}
	}
	return leaving
}

// escapes reports whether heading straight for the exit soon leads from v out of the loop.
func (r *refuter) escapes(v *visit) bool {
	x := newExplorer(r.Model, nil, r.nearness())
	x.resume(v)
	for seen := 0; x.turn < maxEscape && x.step(); seen = len(x.found) {
		outside := func(w *visit) bool { return !r.loop.Holds(w.at.Node) }
		if slices.ContainsFunc(x.found[seen:], outside) {
			return true
		}
	}
	return false
}
