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
// mode, rises on average or never changes.
func RepulsingByModes(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "repulsing"}
	r.fit = r.fitRepulsing
	return r.byModes(onePoly, nil)
}

// StoppingByModes looks for a closed class of modes in which a counter, plus a constant for each
// mode, does not fall on average.
func StoppingByModes(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "stopping"}
	r.fit = r.fitStopping
	return r.byModes(nil)
}

// class is a set of modes, by location, that a run does not leave while a counter is positive.
type class struct {
	counter poly
	modes   map[*step.Location][]*model.Mode
	set     rule.Function
}

// byModes tries each closed class of each counter with each least drift.
func (r *refuter) byModes(drifts ...poly) *proof.Refutation {
	if len(r.loop.Inside) == 1 && !r.Control().Divides(r.loop) {
		return nil
	}
	for _, counter := range r.Counters(r.loop) {
		for _, c := range r.classes(counter) {
			for _, drift := range drifts {
				g := r.corrected(c, drift)
				if g == nil {
					continue
				}
				trap, ok := r.fit(rule.Trap{Loop: r.loop, Set: c.set, G: []rule.Function{g}}, nil)
				if !ok {
					continue
				}
				if found := r.enter(trap, counter); found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// classes returns the bottom components of the graph of modes where counter is positive.
func (r *refuter) classes(counter poly) (classes []class) {
	control, far := r.Control(), r.Cond(r.Below(nil, counter))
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
	for _, first := range control.Modes(r.loop) {
		members := closure(first)
		noReturn := func(mode *model.Mode) bool { return !slices.Contains(closure(mode), first) }
		closed := len(next[first]) > 0 && !slices.ContainsFunc(members, outside)
		if taken[first] || !closed || slices.ContainsFunc(members, noReturn) {
			continue
		}
		for _, mode := range members {
			taken[mode] = true
		}
		classes = append(classes, r.class(counter, members))
	}
	return classes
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

func (r *refuter) class(counter poly, members []*model.Mode) class {
	c := class{counter, map[*step.Location][]*model.Mode{}, rule.Function{}}
	for _, mode := range members {
		c.modes[mode.At] = append(c.modes[mode.At], mode)
	}
	assumed := invariant.Assumed(r.Model)
	for _, at := range r.loop.Inside {
		c.set[at] = assumed[at]
		for _, cond := range r.Control().Union(c.modes[at]) {
			c.set[at] = invariant.Conjoin(c.set[at], cond)
		}
	}
	return c
}

// corrected solves the Poisson equation of a class, as inequalities. It returns a multiple of the
// counter plus a correction, whose mean step is at least drift, and which is positive only where
// the counter is. At an inner location the correction may use variables and tests too.
func (r *refuter) corrected(c class, drift poly) rule.Function {
	p := r.Problem("modes, "+r.loop.Name, oracle.Squares)
	scale := p.Form([]poly{onePoly})
	p.Shrink(scale)
	p.Require(step.True, r.AtMost(onePoly, r.Value(scale.Expr, nil)))
	lead := lang.Apply(lang.Mul, scale.Expr, r.Expr(c.counter))
	forms, g := map[*step.Location]template.Form{}, rule.Function{}
	for _, at := range r.loop.Inside {
		terms := append([]poly{onePoly}, basis.Offsets(r.Model, c.modes[at])...)
		if at != r.loop {
			terms = model.Distinct(append(terms, r.innerTerms(c, at)...))
		}
		forms[at] = p.Form(terms)
		p.Shrink(forms[at])
		g[at] = lang.Apply(lang.Add, lead, forms[at].Expr)
	}
	l, far := r.Ledger(), r.Below(nil, c.counter)
	correction := r.Value(forms[r.loop].Expr, nil)
	p.Require(r.Holds(c.set[r.loop], nil), r.AtMost(correction, nil))
	for _, e := range r.loop.Scope() {
		given := step.And(l.Given(c.set, e), far)
		p.Require(given, r.AtMost(drift, r.Expect(e.Outcomes, l.Change(g, e))))
	}
	if !r.Solve(p) {
		return nil
	}
	factor, _ := p.Value(scale).Const()
	for _, at := range r.loop.Inside {
		g[at] = r.Expr(c.counter.Add(p.Value(forms[at]).Scale(factor.Inv())))
	}
	return g
}

// innerTerms returns the variables at an inner location, and the outcomes of the tests there.
func (r *refuter) innerTerms(c class, at *step.Location) []poly {
	terms := basis.VariableTerms(r.Model, r.loop, at)
	far := step.And(r.Holds(c.set[at], nil), r.Below(nil, c.counter))
	for _, atom := range r.Tests(at) {
		if !r.Oracle.Entails(far, atom) && !r.Oracle.Entails(far, r.Not(atom)) {
			terms = append(terms, r.Indicator(model.Part{atom}))
		}
	}
	return terms
}

// enter looks for a path into a trap whose constants are known.
func (r *refuter) enter(trap rule.Trap, counter poly) *proof.Refutation {
	high := r.Below(nil, r.Value(trap.G[0][r.loop], nil))
	inside := step.And(r.Holds(trap.Set[r.loop], nil), high)
	wishes := []formula{inside, r.Below(rational.Const(farOut), counter)}
	x := newExplorer(r.Model, starts(r.Model, r.loop, wishes...), r.towards([]poly{counter}))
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
