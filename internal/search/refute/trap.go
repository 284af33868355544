package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// close looks for a set around the state of v in which trap holds, and for the constants.
func (r *refuter) close(v *visit, trap rule.Trap) *proof.Refutation {
	factors := []number{one}
	if hasWindows(v) {
		factors = append(factors, rational.Frac(1, 1024), rational.Frac(1, 1<<30))
	}
	f := &proof.Refutation{Rule: r.rule, Loop: r.loop.Name, Cuts: r.Cuts, Demons: r.StrategyText()}
	given := trap.Set
	for _, factor := range factors {
		run, ok := writePath(r.Model, f, v, factor)
		if !ok || !r.Discharges(func(l *rule.Ledger) { rule.Trap{Loop: r.loop}.Reached(l, run) }) {
			continue
		}
		for set := range r.sets(v, run, trap) {
			trap.Set = invariant.Both(set, given)
			var fitted rule.Trap
			ok = false
			r.Oracle.Within(model.UsualWork/3, func() { fitted, ok = r.fit(trap, v) })
			if ok && len(trap.G) > 1 {
				run, ok = r.climb(f, v, fitted, factor)
			}
			if ok && r.Discharges(func(l *rule.Ledger) { fitted.Reached(l, run) }) {
				r.describe(f, r.pruned(fitted))
				return f
			}
		}
	}
	return nil
}

// sets yields candidates for the trap's set, the plainest first.
func (r *refuter) sets(v *visit, run step.Run, trap rule.Trap) func(func(rule.Function) bool) {
	return func(yield func(rule.Function) bool) {
		high := rule.Function{}
		for _, g := range trap.G {
			positive := lang.Apply(lang.Gt, g[r.loop], zero)
			high = invariant.Both(high, model.Everywhere(r.loop, positive))
		}
		plain := rule.Function{}
		if trap.G == nil {
			plain[r.loop] = r.loop.Edges[0].Guard
		}
		if !yield(plain) {
			return
		}
		for _, relational := range []bool{false, true} {
			var set rule.Function
			r.Oracle.Within(model.UsualWork/3, func() {
				set = invariant.Infer(invariant.Task{
					System: r.System, Oracle: r.Oracle,
					Given: run.Windows, Entry: []step.Outcome{run.End},
					Edges: r.scope(), Assumed: high, Relational: relational,
				})
			})
			if set != nil && !yield(invariant.Both(plain, set)) || r.level == model.Linear {
				return
			}
		}
		if trap.G != nil {
			return
		}
		if set := r.finiteSet(v); set != nil {
			yield(set)
		}
	}
}

// scope returns the edges under which the set of the trap must be closed.
func (r *refuter) scope() []*step.Edge {
	if r.rule == "petersburg" {
		everything, _ := rule.Everything(r.System, nil)
		return everything.Edges[1:]
	}
	return r.loop.Scope()
}

// maxListed bounds the states of a set that is written out one by one.
const maxListed = 32

// finiteSet lists the states that can follow v, if all are known and they are few.
func (r *refuter) finiteSet(v *visit) rule.Function {
	states, members := []*visit{v}, map[*step.Location][]formula{}
	for i := 0; i < len(states); i++ {
		if !states[i].exact || len(states) > maxListed || len(r.Cuts) > 0 {
			return nil
		}
		var values []formula
		for j, name := range r.Vars {
			if r.Tracked(rational.Var(j), states[i].at) {
				values = append(values, r.Equal(rational.Var(j).Poly(), states[i].env[name]))
			}
		}
		members[states[i].at] = append(members[states[i].at], step.And(values...))
		for _, next := range states[i].next {
			if !slices.Contains(states, next) {
				states = append(states, next)
			}
		}
	}
	set := rule.Function{}
	for _, at := range r.loop.Inside {
		set[at] = r.Cond(step.Or(members[at]...))
	}
	return set
}

// maxPruned bounds the parts of a set that is pruned. Each costs a proof, and gains only brevity.
const maxPruned = 8

// pruned drops the parts of the set that the proof does not need.
func (r *refuter) pruned(trap rule.Trap) rule.Trap {
	parts := invariant.Parts(trap.Set[r.loop])
	for i := len(parts) - 1; i >= 0 && len(parts) <= maxPruned; i-- {
		less := trap
		less.Set = invariant.Both(trap.Set, nil)
		less.Set[r.loop] = nil
		rest := slices.Delete(slices.Clone(parts), i, i+1)
		for _, part := range rest {
			less.Set[r.loop] = invariant.Conjoin(less.Set[r.loop], part)
		}
		r.Oracle.Within(model.BriefWork/4, func() {
			if r.Discharges(less.Demand) {
				trap, parts = less, rest
			}
		})
	}
	return trap
}

func (r *refuter) describe(f *proof.Refutation, trap rule.Trap) {
	f.Set = model.Texts(trap.Set)
	for i, g := range trap.G {
		height := proof.Height{G: model.Texts(g)}
		if trap.Drift != nil {
			height.Drift = model.Texts(trap.Drift[i])
		}
		f.Functions, f.Spread = append(f.Functions, height), trap.Spread.String()
	}
	if trap.Margin.Sign() != 0 {
		f.Margin = trap.Margin.String()
	}
	if trap.Size != nil {
		f.Size = model.Texts(trap.Size)
	}
	if trap.Debt != nil {
		f.Debt = model.Texts(trap.Debt)
	}
	if trap.Clock != nil {
		f.Clock, f.Growth = model.Text(trap.Clock), trap.Growth.String()
	}
}
