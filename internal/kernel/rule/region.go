package rule

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Region is a set of steps of one loop: some of its edges, each under a condition. A proof of
// termination is a list of stages. It starts from all steps, and keeps it true that almost every
// run which iterates for ever takes, from some time on, only steps of the region.
type Region struct {
	Loop  *step.Location
	Inv   Function
	Edges []*step.Edge
	Where map[*step.Edge]*lang.Expr // nil for everywhere
	// Spent, unless nil, bounds the expected number of a visit's steps that are not in the region,
	// by the state in which the visit begins.
	Spent *lang.Expr
	all   []*step.Edge
}

// Target is the part of a region that a stage removes: the given edges, where a condition holds.
type Target struct {
	Edges []*step.Edge
	Where *lang.Expr // nil for everywhere
}

// Stage is a rule which shows that a run that stays in a region takes only finitely many steps of
// a target.
type Stage interface {
	Demand(l *Ledger, r Region, t Target)
}

// Counter is a stage that can also say how many.
type Counter interface {
	// Count returns r.Spent plus a bound on the expected number of a visit's steps that the stage
	// takes out of r. It is nil if there is no bound, and is never negative. It holds r.Spent only
	// once, or the expression would double with each stage.
	Count(r Region) *lang.Expr
}

// Whole returns all the steps of loop.
func Whole(loop *step.Location, inv Function) Region {
	return Region{Loop: loop, Inv: inv, all: loop.Scope()}.Whole()
}

// Everything returns all the steps of the program, as if it were a loop entered at its start, and
// its iterations as a target.
func Everything(sys *step.System, inv Function) (Region, Target) {
	r, t := Region{Loop: sys.Start, Inv: inv}, Target{}
	for _, from := range sys.Locations {
		r.all = append(r.all, from.Edges...)
		if from.IsHead() {
			t.Edges = append(t.Edges, from.Edges[0])
		}
	}
	return r.Whole(), t
}

// Whole returns r as it was before the first stage.
func (r Region) Whole() Region {
	r.Edges, r.Where, r.Spent = r.all, map[*step.Edge]*lang.Expr{}, zero
	return r
}

// IsWhole reports whether no stage has taken anything from r.
func (r Region) IsWhole() bool { return len(r.Where) == 0 && len(r.Edges) == len(r.all) }

// After returns what the stage s leaves of r. If all iterations of the loop and of its inner loops
// have then been counted, it also returns a bound on their expected number.
func (r Region) After(s Stage, t Target) (rest Region, bound *lang.Expr) {
	rest = r.Without(t)
	if counter, counts := s.(Counter); counts {
		rest.Spent = counter.Count(r)
	}
	ranking, isRanking := s.(Ranking)
	if len(rest.Edges) == 0 || isRanking && ranking.Inner != nil {
		bound = rest.Spent
	}
	return rest, bound
}

// Without returns r less t.
func (r Region) Without(t Target) Region {
	r.Spent = nil
	if t.Where == nil {
		r.Edges = slices.DeleteFunc(slices.Clone(r.Edges), t.has)
		return r
	}
	r.Where = maps.Clone(r.Where)
	for _, e := range t.Edges {
		rest := lang.Apply(lang.Not, t.Where)
		if r.Where[e] != nil {
			rest = lang.Apply(lang.And, r.Where[e], rest)
		}
		r.Where[e] = rest
	}
	return r
}

// Done reports whether no cycle through the head is left. If the inner loops terminate, the loop
// then does.
func (r Region) Done(s *step.Space) bool {
	reached := map[*step.Location]bool{}
	for todo := []*step.Location{r.Loop}; len(todo) > 0; todo = todo[1:] {
		s.Spend(len(r.Edges))
		for _, e := range r.Edges {
			if e.From != todo[0] {
				continue
			}
			for _, o := range e.Outcomes {
				if !reached[o.To] {
					reached[o.To] = true
					todo = append(todo, o.To)
				}
			}
		}
	}
	return !reached[r.Loop]
}

func (r Region) has(e *step.Edge) bool { return slices.Contains(r.Edges, e) }
func (t Target) has(e *step.Edge) bool { return slices.Contains(t.Edges, e) }

// Covers reports whether r is all of its loop and t takes every iteration out of it.
func (t Target) Covers(r Region) bool {
	return t.Where == nil && r.IsWhole() && t.has(r.Loop.Edges[0])
}

// In returns the condition that e is a step of r.
func (l *Ledger) In(r Region, e *step.Edge) formula {
	l.Spend(len(r.Edges))
	return step.And(l.Given(r.Inv, e), l.Holds(r.Where[e], nil))
}

// inTarget returns the condition that e is a step of r and of t.
func (l *Ledger) inTarget(r Region, t Target, e *step.Edge) formula {
	if !t.has(e) {
		return step.False
	}
	return step.And(l.In(r, e), l.Holds(t.Where, nil))
}

// atLeastOn returns the goal that f ≥ least at the start of e, if e is a step of t.
func (l *Ledger) atLeastOn(t Target, e *step.Edge, f Function, least poly) (goal Goal) {
	if t.has(e) {
		goal = l.atLeast(l.Before(f, e), least)
		goal.When = l.Holds(t.Where, nil)
	}
	return goal
}

// follows returns the conditions that the step after o is in r, and that it is in both r and t.
func (l *Ledger) follows(r Region, t Target, o step.Outcome) (inRegion, inTarget formula) {
	inRegion, inTarget = step.False, step.False
	for _, e := range o.To.Edges {
		l.Spend(len(r.Edges))
		if !r.has(e) {
			continue
		}
		taken := step.And(l.holdsNext(e.Guard, o), l.holdsNext(r.Where[e], o))
		inRegion = step.Or(inRegion, taken)
		if t.has(e) {
			inTarget = step.Or(inTarget, step.And(taken, l.holdsNext(t.Where, o)))
		}
	}
	return inRegion, inTarget
}
