package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// pursueAny looks for a trap with one of the lists of functions.
func (r *refuter) pursueAny(lists [][]poly) (found *proof.Refutation) {
	var sure, doubtful []candidate
	for _, heights := range lists {
		r.Oracle.Within(model.BriefWork/2, func() {
			c, inside := r.candidate(heights)
			if r.Oracle.Refute(c.promising) != nil {
				return
			}
			if r.Oracle.Entails(inside, c.rising) {
				sure = append(sure, c)
			} else {
				doubtful = append(doubtful, c)
			}
		})
	}
	// Where the drift is right throughout, all that is missing is a path, which may be long.
	for _, c := range sure {
		r.Oracle.Within(r.Left*2/3, func() { found = r.pursue(c, reach[r.level]) })
		if found != nil {
			return found
		}
	}
	for _, c := range doubtful {
		r.Oracle.Within(r.Left/2, func() {
			found = r.pursue(c, min(reach[r.level], reach[model.Piecewise]))
		})
		if found != nil {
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

	guides []poly    // what the exploration should raise, if not the heights
	given  rule.Trap // the parts of the trap that are chosen already, such as some of its set
}

func (r *refuter) candidate(heights []poly) (c candidate, inside formula) {
	c.heights, inside = heights, r.Profile(r.loop).Guard
	for _, g := range heights {
		inside = step.And(inside, r.Below(nil, g))
		mean := r.Drift(g, r.loop.Edges[0])
		if r.rising != nil && !r.Random(mean) && r.movesFirst(g) {
			c.rising = step.And(c.rising, r.rising(mean))
		}
	}
	c.promising = step.And(inside, c.rising)
	return c, inside
}

// maxPursued bounds the seeds that each level tries to close, which is the dear part.
var maxPursued = [model.Levels]int{model.Linear: 1, model.Piecewise: 3, model.Relational: 3}

// seedSpacing, times the level, is the factor by which each seed lies further in than the last.
const seedSpacing = 8

// pursue explores towards large values of the functions, and tries to close promising states into a
// trap. Each seed lies further in than the one before, past whatever spoilt that one.
func (r *refuter) pursue(c candidate, steps int) *proof.Refutation {
	trap := c.given
	trap.Loop = r.loop
	for _, g := range c.heights {
		trap.G = append(trap.G, model.Everywhere(r.loop, r.Expr(g)))
	}
	if c.guides == nil {
		c.guides = c.heights
	}
	x := newExplorer(r.Model, starts(r.Model, r.loop, c.promising, c.rising), r.towards(c.guides))
	seeds, matches, due := 0, 0, 1
	for i := 0; seeds < maxPursued[r.level]; i++ {
		for i >= len(x.found) && x.turn < steps && x.step() {
		}
		if i >= len(x.found) {
			break
		}
		v := x.found[i]
		if v.at != r.loop || !pointOf(r.Model, v).Holds(c.promising) {
			continue
		}
		matches++
		if matches < due {
			continue
		}
		if found := r.close(v, trap); found != nil {
			return found
		}
		seeds++
		due *= seedSpacing * int(r.level)
	}
	return nil
}

// heights returns functions to try: each distance to the exit, from the exit and from each test
// along it, and each variable of a curved guard. It also returns the linear distances alone.
func (r *refuter) heights() (singles, distances []poly) {
	guard := r.Profile(r.loop).Guard
	var directions []poly
	guard.Atoms(func(atom formula) {
		if atom.Poly.Degree() == 1 && atom.Op != step.EQ && r.varies(atom.Poly) {
			distances = append(distances, r.Slack(atom))
		}
		directions = append(directions, r.Slack(atom))
		for _, v := range r.Closure(atom) {
			curved := atom.Poly.Degree() > 1 || !atom.Poly.Has(v)
			if r.Symbols[v].Kind == step.Variable && curved {
				directions = append(directions, v.Poly(), v.Poly().Neg())
			}
		}
	})
	var tests []formula
	for _, at := range r.loop.Inside {
		tests = append(tests, r.Tests(at)...)
	}
	if r.level > model.Linear {
		for _, atom := range tests {
			directions = append(directions, r.Slack(atom), r.Not(atom).Poly)
		}
	}
	for _, d := range model.Distinct(directions) {
		singles = append(singles, d)
		rest, _ := d.Split()
		for _, atom := range tests {
			parallel, c := atom.Poly.Split()
			if parallel.Equal(rest) {
				singles = append(singles, rest.Plus(c))
			} else if parallel.Equal(rest.Neg()) {
				singles = append(singles, rest.Plus(c.Neg()))
			}
		}
		if r.level > model.Linear && r.Profile(r.loop).Nonlinear {
			singles = append(singles, d.Plus(rational.Int(-16)), d.Plus(rational.Int(-256)))
		}
	}
	return singles, model.Distinct(distances)
}

// maxHeights bounds the functions that each level tries one by one.
var maxHeights = [model.Levels]int{model.Linear: 3, model.Piecewise: 9, model.Relational: 15}

// oneByOne makes a list of each of the first functions that can serve.
func (r *refuter) oneByOne(singles []poly) (lists [][]poly) {
	for _, g := range model.Distinct(singles) {
		// The guard of a repeat is a flag, which changes only after the test that matters.
		lags := r.afterDraws && !r.movesFirst(g)
		if r.varies(g) && !lags && len(lists) < maxHeights[r.level] {
			lists = append(lists, []poly{g})
		}
	}
	return lists
}

// varies reports whether p is a function of the state throughout the loop, which the loop changes.
func (r *refuter) varies(p poly) bool {
	return !r.Fixed(p, r.loop) && r.UsableInside(p, r.loop)
}
