// Package invariant guesses inductive invariants by abstract interpretation.
//
// The abstract state at a location is an upper bound on each of a list of polynomials (the
// directions), for each cell of a partition, and a congruence for each integer variable. The
// caller must still prove the result: nothing here is trusted.
package invariant

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Task says what to infer.
type Task struct {
	System *step.System
	Oracle *oracle.Oracle
	// Runs begin with the outcomes Entry, in a state that meets Given, and go on along Edges.
	Given step.Formula
	Entry []step.Outcome
	Edges []*step.Edge
	// Assumed is taken for granted on leaving each location. It is not part of the result.
	Assumed rule.Function
	// Relational adds directions in two variables, and keeps the states in which a loop goes on
	// apart from those in which it ends.
	Relational bool
	// Modes, where it has several conditions for a location, gives each bounds of its own.
	Modes map[*step.Location][]*lang.Expr
	// Only, unless nil, lists the variables to look at.
	Only []rational.Var
}

// cell is the part of a location where cond holds.
type cell struct {
	cond       *lang.Expr
	only       *step.Edge // unless nil, the edge whose guard cond is
	directions []direction
	bounds     []oracle.Bound // nil until it is reached
	rises      []int          // how often each bound has risen
}

type analysis struct {
	Task
	cells       map[*step.Location][]*cell
	congruences map[*step.Location]congruences
}

// Limits on how often a bound may rise by itself, and to the next threshold, before it is given up.
const (
	freeRises      = 1
	thresholdRises = 5
)

// Infer returns a condition for each location that Edges leave from.
func Infer(t Task) rule.Function {
	a := &analysis{Task: t, cells: map[*step.Location][]*cell{}}
	a.partition()
	a.congruences = a.inferCongruences()

	dirty := map[*step.Location]bool{}
	rise := func(from *step.Location) func(*step.Location, *cell, []oracle.Bound) {
		return func(to *step.Location, c *cell, bounds []oracle.Bound) {
			back := from != nil && to.IsHead() && to.Holds(from.Node)
			dirty[to] = c.raise(bounds, back) || dirty[to]
		}
	}
	a.post(t.Given, t.Entry, rise(nil))
	for again := true; again; {
		again = false
		for _, from := range a.System.Locations {
			if !dirty[from] {
				continue
			}
			dirty[from], again = false, true
			a.leave(from, func(*step.Edge) bool { return true }, rise(from))
			break // back to the earliest location, so that a loop settles before what follows it
		}
	}
	a.narrow()

	result := rule.Function{}
	for _, at := range a.System.Locations {
		if a.cells[at] != nil {
			result[at] = a.expr(at)
		}
	}
	return result
}

func (a *analysis) partition() {
	choose := newChooser(a.Task)
	for _, e := range a.Edges {
		if at := e.From; a.cells[at] == nil {
			directions := choose.directions(at)
			a.cells[at] = []*cell{{directions: directions}}
			if a.Relational && at.IsHead() {
				a.cells[at] = []*cell{
					{cond: at.Edges[0].Guard, only: at.Edges[0], directions: directions},
					{cond: at.Edges[1].Guard, only: at.Edges[1], directions: directions},
				}
			}
			if modes := a.Modes[at]; len(modes) > 1 {
				a.cells[at] = nil
				for _, cond := range modes {
					a.cells[at] = append(a.cells[at], &cell{cond: cond, directions: directions})
				}
			}
		}
	}
}

type sink func(to *step.Location, c *cell, bounds []oracle.Bound)

// leave follows the chosen edges out of from.
func (a *analysis) leave(from *step.Location, chosen func(*step.Edge) bool, arrive sink) {
	s := a.System
	for _, e := range from.Edges {
		for _, c := range a.cells[from] {
			takes := c.bounds != nil && (c.only == nil || c.only == e)
			if !takes || !chosen(e) || !slices.Contains(a.Edges, e) {
				continue
			}
			given := step.And(c.formula(s.Space), s.Holds(e.Guard, nil))
			if c.only == nil {
				given = step.And(given, s.Holds(c.cond, nil))
			}
			a.post(step.And(given, s.Holds(a.Assumed[from], nil)), e.Outcomes, arrive)
		}
	}
}

// post bounds each direction after the outcomes. Outcomes under the same condition share one
// program.
func (a *analysis) post(given step.Formula, outcomes []step.Outcome, arrive sink) {
	type arrival struct {
		to   *step.Location
		cell *cell
		from int
	}
	type group struct {
		cond     step.Formula
		polys    []rational.Poly
		arrivals []arrival
	}
	s := a.System
	var groups []*group
	byCond := map[string]*group{}
	for _, o := range outcomes {
		for _, c := range a.cells[o.To] {
			cond := step.And(o.Cond, s.Holds(c.cond, o.Env))
			if o.Prob.Degree() > 0 {
				cond = step.And(cond, s.Below(nil, o.Prob), nonZeroFactors(s.Space, o.Prob))
			}
			key := cond.Key()
			if byCond[key] == nil {
				byCond[key] = &group{cond: cond, polys: []rational.Poly{nil}}
				groups = append(groups, byCond[key])
			}
			g := byCond[key]
			g.arrivals = append(g.arrivals, arrival{o.To, c, len(g.polys)})
			for _, d := range c.directions {
				g.polys = append(g.polys, s.Value(d.expr, o.Env))
			}
		}
	}
	type target struct {
		to   *step.Location
		cell *cell
	}
	var order []target
	joined := map[*cell][]oracle.Bound{}
	for _, g := range groups {
		bounds := a.Oracle.Suprema(step.And(given, g.cond), g.polys)
		for i := 0; bounds != nil && i < len(g.arrivals); i++ {
			r := g.arrivals[i]
			if joined[r.cell] == nil {
				order = append(order, target{r.to, r.cell})
			}
			joined[r.cell] = join(joined[r.cell], bounds[r.from:r.from+len(r.cell.directions)])
		}
	}
	for _, t := range order {
		arrive(t.to, t.cell, joined[t.cell])
	}
}

// nonZeroFactors returns what a linear program does not see in a product that is not zero: no
// integer variable that is a factor of it is zero.
func nonZeroFactors(s *step.Space, p rational.Poly) step.Formula {
	var facts []step.Formula
	for _, v := range p.Vars() {
		if sym := s.Symbols[v]; sym.Kind == step.Variable && sym.Int && len(p.In(v)[0]) == 0 {
			facts = append(facts, s.Not(s.Equal(v.Poly(), nil)))
		}
	}
	return step.And(facts...)
}

// join returns the weaker bound in each direction. A nil list is the empty set.
func join(old, more []oracle.Bound) []oracle.Bound {
	joined := append([]oracle.Bound{}, more...)
	for i := range old {
		joined[i] = joined[i].Join(old[i])
	}
	return joined
}

// raise joins bounds into c, and widens those that keep rising around a loop.
func (c *cell) raise(bounds []oracle.Bound, back bool) (changed bool) {
	if c.bounds == nil {
		c.bounds, c.rises = bounds, make([]int, len(bounds))
		return true
	}
	for i, b := range join(c.bounds, bounds) {
		if b.Equal(c.bounds[i]) {
			continue
		}
		if back {
			c.rises[i]++
		}
		if back && c.rises[i] > freeRises {
			above := slices.IndexFunc(c.directions[i].thresholds, func(t oracle.Bound) bool {
				return t.Join(b).Equal(t)
			})
			b = (oracle.Bound{})
			if above >= 0 && c.rises[i] <= freeRises+thresholdRises {
				b = c.directions[i].thresholds[above]
			}
		}
		c.bounds[i], changed = b, true
	}
	return changed
}

// narrow takes back what widening gave away, by computing each location once more from the others.
func (a *analysis) narrow() {
	widened := false
	for _, cells := range a.cells {
		for _, c := range cells {
			widened = widened || slices.ContainsFunc(c.rises, func(n int) bool {
				return n > freeRises
			})
		}
	}
	if !widened {
		return
	}
	fresh := map[*cell][]oracle.Bound{}
	note := func(_ *step.Location, c *cell, bounds []oracle.Bound) {
		fresh[c] = join(fresh[c], bounds)
	}
	goesBack := func(e *step.Edge) bool {
		return slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool {
			return o.To.Node.Index <= e.From.Node.Index
		})
	}
	a.post(a.Given, a.Entry, note)
	for _, from := range a.System.Locations {
		if a.cells[from] != nil {
			a.leave(from, goesBack, note)
		}
	}
	for _, from := range a.System.Locations {
		for _, c := range a.cells[from] {
			c.bounds = fresh[c]
		}
		if a.cells[from] != nil {
			a.leave(from, func(e *step.Edge) bool { return !goesBack(e) }, note)
		}
	}
}

// Image returns bounds that hold at the head after every step of a loop without inner locations.
func Image(t Task) *lang.Expr {
	a := &analysis{Task: t, cells: map[*step.Location][]*cell{}}
	a.partition()
	a.post(t.Given, t.Entry, func(_ *step.Location, c *cell, bounds []oracle.Bound) {
		c.raise(bounds, false)
	})
	return a.expr(t.Edges[0].From)
}
