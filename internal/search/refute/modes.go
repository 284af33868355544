package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// RepulsingByModes looks for a closed class of modes in which a counter, plus a constant for each
// mode, rises on average or never changes. Where the loop has several exits, each counter must.
func RepulsingByModes(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "repulsing"}
	r.fit = r.fitRepulsing
	counters := r.modalCounters()
	lists := slices.Collect(slices.Chunk(counters, 1))
	if len(counters) > 1 && r.Profile(loop).Guard.Op == step.OpAnd {
		lists = append(lists, counters)
	}
	return r.byModes(lists, onePoly, nil)
}

// StoppingByModes looks for a closed class of modes in which a counter, plus a constant for each
// mode, does not fall on average.
func StoppingByModes(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "stopping"}
	r.fit = r.fitStopping
	return r.byModes(slices.Collect(slices.Chunk(r.modalCounters(), 1)), nil)
}

// modalCounters returns the counters of a loop that has features or inner locations.
func (r *refuter) modalCounters() []poly {
	if len(r.loop.Inside) == 1 && !r.Control().Reads(r.loop) {
		return nil
	}
	return r.Counters(r.loop)
}

// class is a set of modes, by location, that a run does not leave while it is far out.
type class struct {
	far   formula // that the counters are positive
	modes map[*step.Location][]*model.Mode
	set   rule.Function
}

// byModes tries each closed class of each list of counters, with each least drift.
func (r *refuter) byModes(lists [][]poly, drifts ...poly) *proof.Refutation {
	var inv rule.Function
	for _, counters := range lists {
		far := r.above(counters, number{})
		for _, members := range r.components(r.Cond(far)) {
			if inv == nil {
				inv = r.invariants()
			}
			c := r.class(far, members, inv)
			for _, drift := range drifts {
				if found := r.trapIn(c, counters, drift); found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// invariants returns what a trap may take for granted: at the first level only what is assumed.
func (r *refuter) invariants() rule.Function {
	if r.level == model.Linear {
		return invariant.Assumed(r.Model)
	}
	return invariant.Strengthen(r.Model, invariant.Assumed(r.Model), false, nil)
}

// above returns the condition that each of polys exceeds a level.
func (r *refuter) above(polys []poly, level number) (all formula) {
	for _, p := range polys {
		all = step.And(all, r.Below(rational.Const(level), p))
	}
	return all
}

// trapIn looks for a reachable trap in a class, with one function for each of the counters.
func (r *refuter) trapIn(c class, counters []poly, drift poly) *proof.Refutation {
	trap := rule.Trap{Loop: r.loop, Set: c.set}
	for _, counter := range counters {
		g, least := r.corrected(c, counter, drift)
		if g == nil {
			return nil
		}
		trap.G = append(trap.G, g)
		if len(least) > 0 {
			trap.Drift = append(trap.Drift, model.Everywhere(r.loop, r.Expr(least)))
		}
	}
	var ok bool
	if trap.Drift == nil {
		trap, ok = r.fit(trap, nil)
	} else {
		trap, ok = r.fitSpread(trap)
	}
	if !ok {
		return nil
	}
	return r.enter(r.pruned(trap), counters)
}

// components returns the bottom components of the graph of modes where far holds, without those
// beyond the exit.
func (r *refuter) components(far *lang.Expr) (components [][]*model.Mode) {
	next := map[*model.Mode][]*model.Mode{}
	closure := func(from *model.Mode) []*model.Mode {
		reached := []*model.Mode{from}
		for i := 0; i < len(reached) && r.loop.Holds(reached[i].At.Node); i++ {
			mode := reached[i]
			if _, known := next[mode]; !known {
				next[mode] = r.successors(mode, far)
			}
			for _, to := range next[mode] {
				r.Spend(1 + len(reached)/8)
				if !slices.Contains(reached, to) {
					reached = append(reached, to)
				}
			}
		}
		return reached
	}
	outside := func(mode *model.Mode) bool { return !r.loop.Holds(mode.At.Node) }
	taken := map[*model.Mode]bool{}
	for _, first := range r.Control().Modes(r.loop) {
		members := closure(first)
		noReturn := func(mode *model.Mode) bool { return !slices.Contains(closure(mode), first) }
		closed := len(next[first]) > 0 && !slices.ContainsFunc(members, outside)
		if taken[first] || !closed || slices.ContainsFunc(members, noReturn) {
			continue
		}
		for _, mode := range members {
			taken[mode] = true
		}
		components = append(components, members)
	}
	return components
}

// successors returns the modes that may follow mode where far holds, those beyond the exit too.
func (r *refuter) successors(mode *model.Mode, far *lang.Expr) (next []*model.Mode) {
	for _, e := range mode.At.Edges {
		if e == r.loop.Edges[1] && r.Control().Allows(mode, lang.Apply(lang.And, far, e.Guard)) {
			return []*model.Mode{{At: r.End}}
		}
		if e != r.loop.Edges[1] {
			next = append(next, r.Control().Next(mode, e, far)...)
		}
	}
	return next
}

func (r *refuter) class(far formula, members []*model.Mode, inv rule.Function) class {
	c := class{far, map[*step.Location][]*model.Mode{}, rule.Function{}}
	for _, mode := range members {
		c.modes[mode.At] = append(c.modes[mode.At], mode)
	}
	for _, at := range r.loop.Inside {
		for _, cond := range r.Control().Union(c.modes[at]) {
			c.set[at] = invariant.Conjoin(c.set[at], cond)
		}
		c.set = invariant.Both(c.set, rule.Function{at: inv[at]})
	}
	return c
}

// corrected solves the Poisson equation of a class, as inequalities. It returns the counter plus a
// correction, which is positive only where the counter is, and a lower bound on its mean step. That
// bound is a positive multiple of drift.
func (r *refuter) corrected(c class, counter, drift poly) (rule.Function, poly) {
	p := r.Problem("modes, "+r.loop.Name, oracle.Squares)
	scale := p.Form([]poly{onePoly})
	p.Shrink(scale)
	p.Require(step.True, r.AtMost(onePoly, r.Value(scale.Expr, nil)))
	lead := lang.Apply(lang.Mul, scale.Expr, r.Expr(counter))
	forms, g := map[*step.Location]template.Form{}, rule.Function{}
	for _, at := range r.loop.Inside {
		forms[at] = p.Form(r.corrections(c, counter, at))
		p.Shrink(forms[at])
		g[at] = lang.Apply(lang.Add, lead, forms[at].Expr)
	}
	l := r.Ledger()
	correction := r.Value(forms[r.loop].Expr, nil)
	p.Require(r.Holds(c.set[r.loop], nil), r.AtMost(correction, nil))
	for _, e := range r.loop.Scope() {
		given := step.And(l.Given(c.set, e), c.far)
		p.Require(given, r.AtMost(drift, r.Expect(e.Outcomes, l.Change(g, e))))
	}
	if !r.Solve(p) {
		return nil, nil
	}
	factor, _ := p.Value(scale).Const()
	for _, at := range r.loop.Inside {
		g[at] = r.Expr(counter.Add(p.Value(forms[at]).Scale(factor.Inv())))
	}
	return g, drift.Scale(factor.Inv())
}

// corrections returns the terms that may be added to a counter at a location: its modes, the other
// variables, and inside the body the outcomes of the tests.
func (r *refuter) corrections(c class, counter poly, at *step.Location) []poly {
	terms := slices.DeleteFunc(basis.VariableTerms(r.Model, r.loop, at), func(v poly) bool {
		return at == r.loop && v.Any(counter.Has) || v.Any(r.Control().IsFlag)
	})
	terms = append(terms, basis.Offsets(r.Model, c.modes[at])...)
	if at == r.loop {
		return terms
	}
	given := step.And(r.Holds(c.set[at], nil), c.far)
	for _, atom := range r.Tests(at) {
		if !r.Oracle.Entails(given, atom) && !r.Oracle.Entails(given, r.Not(atom)) {
			terms = append(terms, r.Indicator(model.Part{atom}))
		}
	}
	return model.Distinct(terms)
}

// enter looks for a path into a trap whose constants are known.
func (r *refuter) enter(trap rule.Trap, counters []poly) *proof.Refutation {
	var heights []poly
	for _, g := range trap.G {
		heights = append(heights, r.Value(g[r.loop], nil))
	}
	level := trap.Spread.Mul(rational.Int(int64(len(heights) - 1)))
	inside := step.And(r.Holds(trap.Set[r.loop], nil), r.above(heights, level))
	wishes := []formula{inside, r.above(counters, level.Add(farOut))}
	x := newExplorer(r.Model, starts(r.Model, r.loop, wishes...), r.towards(counters))
	f := &proof.Refutation{Rule: r.rule, Loop: r.loop.Name, Cuts: r.Cuts, Demons: r.StrategyText()}
	for i := 0; i < len(x.found) || x.turn < reach[model.Piecewise] && x.step(); {
		for ; i < len(x.found); i++ {
			v := x.found[i]
			if v.at != r.loop || !pointOf(r.Model, v).Holds(inside) {
				continue
			}
			run, ok := writePath(r.Model, f, v, one)
			if ok && r.Discharges(func(l *rule.Ledger) { trap.Reached(l, run) }) {
				r.describe(f, trap)
				return f
			}
		}
	}
	return nil
}

// farOut is a value of a counter that leaves room for the steps on the way into a class.
var farOut = rational.Int(64)
