package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// drifting looks for a trap with functions: ones that rise on average for "repulsing", and one
// that does not fall for "stopping".
func (r *refuter) drifting() (found *proof.Refutation) {
	var sure, doubtful []candidate
	for _, heights := range r.heights() {
		r.oracle.Within(briefWork/2, func() {
			c, inside := r.candidate(heights)
			if r.oracle.Refute(c.promising) != nil {
				return
			}
			if r.oracle.Entails(inside, c.rising) {
				sure = append(sure, c)
			} else {
				doubtful = append(doubtful, c)
			}
		})
	}
	// Where the drift is right throughout, all that is missing is a path, which may be long.
	for _, c := range sure {
		if r.oracle.Within(r.Left*2/3, func() { found = r.pursue(c, reach[r.level]) }); found != nil {
			return found
		}
	}
	for _, c := range doubtful {
		if r.oracle.Within(r.Left/2, func() { found = r.pursue(c, min(reach[r.level], reach[piecewise])) }); found != nil {
			return found
		}
	}
	return nil
}

// candidate is a list of functions for a trap.
type candidate struct {
	heights   []poly
	rising    formula // where their drift is as the rule needs it
	promising formula // where, besides, the guard holds and all are positive
}

func (r *refuter) candidate(heights []poly) (c candidate, inside formula) {
	c.heights, inside = heights, r.profile(r.loop).guard
	for _, g := range heights {
		inside = step.And(inside, r.Below(nil, g))
		switch mean := r.drift(g, r.loop.Edges[0]); {
		case r.rule == "barrier" || r.Random(mean) || len(r.loop.Inside) > 1:
		case r.rule == "repulsing":
			c.rising = step.And(c.rising, r.Below(nil, mean))
		default:
			c.rising = step.And(c.rising, r.AtMost(nil, mean))
		}
	}
	c.promising = step.And(inside, c.rising)
	return c, inside
}

// pursue explores towards large values of the functions, and tries to close promising states into a
// trap. Each seed lies further in than the one before, past whatever spoilt that one.
func (r *refuter) pursue(c candidate, steps int) *proof.Refutation {
	trap := rule.Trap{Loop: r.loop}
	for _, g := range c.heights {
		trap.G = append(trap.G, everywhere(r.loop, r.Expr(g)))
	}
	x := r.explorer(r.starts(r.loop, c.promising, c.rising), r.towards(c.heights))
	for i, seeds, matches, due := 0, 0, 0, 1; seeds < 1+2*min(int(r.level), 1); i++ {
		for i >= len(x.found) && x.turn < steps && x.step() {
		}
		if i >= len(x.found) {
			break
		}
		if v := x.found[i]; v.at == r.loop && r.point(v).Holds(c.promising) {
			if matches++; matches < due {
				continue
			}
			if found := r.close(v, trap); found != nil {
				return found
			}
			seeds, due = seeds+1, 8*int(r.level)*due
		}
	}
	return nil
}

// heights returns lists of functions to try: each distance to the exit, from the exit and from
// each test along it; each variable of a curved guard; and all distances at once.
func (r *refuter) heights() (lists [][]poly) {
	guard := r.profile(r.loop).guard
	usable := func(p poly) bool {
		return !r.fixed(p, r.loop) && !slices.ContainsFunc(r.loop.Inside, func(at *step.Location) bool { return !r.usable(p, at) })
	}
	var directions, all []poly
	guard.Atoms(func(atom formula) {
		if atom.Poly.Degree() == 1 && atom.Op != step.EQ && usable(atom.Poly) {
			all = append(all, r.slack(atom))
		}
		directions = append(directions, r.slack(atom))
		for _, v := range r.Closure(atom) {
			if r.Symbols[v].Kind == step.Variable && (atom.Poly.Degree() > 1 || !atom.Poly.Has(v)) {
				directions = append(directions, v.Poly(), v.Poly().Neg())
			}
		}
	})
	var tests []formula
	for _, at := range r.loop.Inside {
		tests = append(tests, r.tests(at)...)
	}
	if r.level > linear {
		for _, atom := range tests {
			directions = append(directions, r.slack(atom), r.Not(atom).Poly)
		}
	}
	var singles []poly
	for _, d := range distinct(directions) {
		singles = append(singles, d)
		rest, _ := d.Split()
		for _, atom := range tests {
			if parallel, c := atom.Poly.Split(); parallel.Equal(rest) {
				singles = append(singles, rest.Plus(c))
			} else if parallel.Equal(rest.Neg()) {
				singles = append(singles, rest.Plus(c.Neg()))
			}
		}
		if r.level > linear && r.profile(r.loop).nonlinear {
			singles = append(singles, d.Plus(rational.Int(-16)), d.Plus(rational.Int(-256)))
		}
	}
	if inside, _ := r.Indicators(guard); r.level > linear && r.rule == "stopping" { // a counter that is lost at the exit
		for _, v := range r.variableTerms(r.loop, r.loop)[1:] {
			if !slices.Contains(r.Closure(guard), v[0].Mono.At(0)) || len(singles) == 1 {
				singles = append(singles, inside.Mul(v.Plus(one)), inside.Mul(v), inside.Mul(v.Plus(one.Neg())))
			}
		}
	}
	for _, g := range distinct(singles) {
		if usable(g) && len(lists) < 3+6*int(r.level) {
			lists = append(lists, []poly{g})
		}
	}
	if all = distinct(all); r.rule == "repulsing" && len(all) > 1 && guard.Op == step.OpAnd && r.level > linear {
		lists = append(lists, all)
	}
	return lists
}

// fitTrap finds the drifts and the spread of a trap whose set and functions are chosen.
func (r *refuter) fitTrap(trap rule.Trap, seed *visit) (rule.Trap, bool) {
	if r.rule == "barrier" {
		return r.fitBarrier(trap, seed)
	}
	if trap.G == nil {
		return trap, r.holds(trap.Demand)
	}
	// The conditions without the moments are those of any trap with these functions.
	trap.Spread, trap.Drift = one, slices.Repeat([]rule.Function{{}}, len(trap.G))
	obligations, _ := r.demands(trap.Demand)
	var means []rule.Obligation
	for _, o := range obligations {
		if o.Condition == "N3" {
			means = append(means, o)
		}
		if o.Condition != "N4" && !r.met(o) {
			return trap, false
		}
	}
	if r.rule == "stopping" {
		trap.Drift = nil
		return r.fitSpread(trap)
	}
	for _, exact := range []bool{false, true} {
		if trap.Drift = r.drifts(trap, means, exact); trap.Drift == nil {
			continue
		}
		if fitted, ok := r.fitSpread(trap); ok {
			return fitted, true
		}
	}
	if trap.Drift == nil || len(trap.G) > 1 || len(r.loop.Inside) > 1 {
		return trap, false
	}
	for _, clock := range r.variableTerms(r.loop, r.loop)[1:] {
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
		if exact && (mean.Degree() == 0 && len(means) == 1 || !r.usable(mean, at)) {
			return nil
		} else if exact {
			drifts[which][at] = r.Expr(mean)
			continue
		}
		value := one
		if bounds := r.oracle.Suprema(o.Given, []poly{mean.Neg()}); bounds != nil {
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

// fitSpread finds the least spread, and growth, that meet N4 and N5.
func (r *refuter) fitSpread(trap rule.Trap) (rule.Trap, bool) {
	trap.Spread, trap.Growth = one, number{}
	obligations, ok := r.demands(trap.Demand)
	p := r.problem("spread", oracle.Ladder)
	spread, growth := p.Form([]poly{onePoly}), p.Form([]poly{onePoly})
	p.Shrink(spread)
	p.Shrink(growth)
	for _, o := range obligations {
		for i, g := range o.Goals {
			switch given := step.And(o.Given, g.When); {
			case o.Condition == "N4":
				p.Require(given, r.AtMost(g.Left, g.Right.Mul(r.Value(spread.Expr, nil))))
			case o.Condition == "N5" && i >= len(o.Goals)-len(o.Edge.Outcomes):
				p.Require(given, r.AtMost(g.Left, g.Right.Add(o.Goals[0].Left.Mul(r.Value(growth.Expr, nil)))))
			case o.Condition == "N5":
				p.Require(given, g.Holds)
			}
		}
	}
	if !ok || !r.fit(p) {
		return trap, false
	}
	least, _ := p.Value(spread).Const()
	rate, _ := p.Value(growth).Const()
	trap.Spread, trap.Growth = rational.Max(least.Ceil(), one), rational.Max(rate.Ceil(), number{})
	return trap, r.holds(trap.Demand)
}

// climb extends the path to v until every function is high enough for all to stay positive together.
func (r *refuter) climb(f *proof.Refutation, v *visit, trap rule.Trap, factor number) (step.Run, bool) {
	var heights []poly
	for _, g := range trap.G {
		heights = append(heights, r.Value(g[r.loop], nil))
	}
	x := r.explorer(nil, r.towards(heights))
	x.resume(v)
	level := trap.Spread.Mul(rational.Int(int64(len(heights) - 1)))
	for i := 0; i < len(x.found) || x.turn < reach[relational] && x.step(); {
		for ; i < len(x.found); i++ {
			if high := x.found[i]; high.at == r.loop && high.score.Neg().Cmp(level) > 0 {
				return r.path(f, high, factor)
			}
		}
	}
	return step.Run{}, false
}
