package bound

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// Limits on a template for the whole program. Beyond them, a query would not fit its allowance.
const (
	maxLocations = 12
	maxTerms     = 40 // at one location
	fewTerms     = 4  // at one location of a program with more than maxLocations
)

// leastFunction returns the function of the given terms that meets what demand requires of it, and
// is least at the sample states of the loops. It leaves out the start.
func (s *sharpener) leastFunction(
	list terms, demand func(p *template.Problem, f rule.Function),
) (found values, ok bool) {
	most := maxTerms
	if len(s.Locations) > maxLocations {
		most = fewTerms
	}
	ok = s.attempt(func() bool {
		p := s.Problem("the least potential", oracle.Squares)
		forms, f := map[*step.Location]template.Form{}, rule.Function{}
		var objective poly
		for _, at := range s.Locations[1:] {
			here := list(at)
			if len(here) > most {
				return false
			}
			forms[at] = p.Form(here)
			f[at] = forms[at].Expr
			p.Shrink(forms[at])
			if at.IsHead() && len(s.states(at)) > 0 {
				objective = objective.Add(s.sample(at).linear(s.Value(f[at], nil)))
			}
		}
		p.Lower(objective.Scale(rational.Int(emphasis)))
		demand(p, f)
		if !s.Fit(p) {
			return false
		}
		found = values{}
		for _, at := range s.Locations[1:] {
			found[at] = p.Value(forms[at])
		}
		return true
	})
	return found, ok
}

// requireFloor asks that f is not negative after any step.
func (s *sharpener) requireFloor(p *template.Problem, f rule.Function) {
	for _, e := range s.edges() {
		for _, o := range e.Outcomes {
			p.Require(step.And(s.given(e), s.Reach(o)), s.AtMost(nil, s.Ledger().Next(f, o)))
		}
	}
}

// requireDrift asks that f is not negative after any step, and falls on average by due(e) along
// each edge but the start's.
func (s *sharpener) requireDrift(p *template.Problem, f rule.Function, due func(*step.Edge) poly) {
	s.requireFloor(p, f)
	for _, e := range s.edges()[1:] {
		drift := s.Expect(e.Outcomes, s.Ledger().Change(f, e))
		p.Require(s.given(e), s.AtMost(drift.Add(due(e)), nil))
	}
}

// requireAtLeastOne asks that f is at least 1 where an iteration begins.
func (s *sharpener) requireAtLeastOne(p *template.Problem, f rule.Function) {
	for _, loop := range s.Loops {
		e := loop.Edges[0]
		p.Require(s.given(e), s.AtMost(onePoly, s.Ledger().Before(f, e)))
	}
}

// onIteration returns p if e is an iteration, and else 0.
func onIteration(e *step.Edge, p poly) poly {
	if isIteration(e) {
		return p
	}
	return nil
}

// meanOnEntry returns the mean of f after the start's step.
func (s *sharpener) meanOnEntry(f values) poly { return s.meanAfter(s.Start.Edges[0], f) }

// atStart returns a plain function of the inputs that is at least due.
func (s *sharpener) atStart(due poly) (poly, bool) {
	given := s.known(s.Start)
	if due = s.simplify(given, due); !s.Random(due) {
		return due, true
	}
	list := monomials(due, onePoly)
	for _, v := range s.variables(s.Start) {
		list = append(list, v.Poly(), s.Positive(v.Poly()))
	}
	return s.ceiling(s.usable(s.Start, list), limit{given, due, onePoly})
}

// lowerPotential looks for a lower potential, if some loop changes what the later ones will cost.
func (s *sharpener) lowerPotential() {
	carried := func(loop *step.Location) bool {
		return s.potential[loop] == nil || s.Fixed(s.Value(s.potential[loop], nil), loop)
	}
	changes := slices.ContainsFunc(s.Loops, func(l *step.Location) bool { return !carried(l) })
	if !changes || len(s.Locations) > maxLocations {
		return
	}
	old := rule.Potential{Inv: s.Inv, F: s.potential, Bounds: s.Bounds}
	list := func(at *step.Location) []poly {
		outermost := at
		for loop := at.Node.Loop; loop != nil; loop = loop.Outer {
			outermost = loop.At
		}
		f := s.Ledger().Before(old.F, at.Edges[0])
		due := old.Due(s.Ledger(), outermost.Edges[len(outermost.Edges)-1])
		more := []poly{onePoly}
		for _, v := range s.VariablesOf(formula{Op: step.EQ, Poly: f}) {
			more = append(more, v.Poly(), s.Positive(v.Poly()))
		}
		return s.usable(at, monomials(f, due), more)
	}
	found, ok := s.leastFunction(list, func(p *template.Problem, f rule.Function) {
		l := s.Ledger()
		for _, e := range s.edges()[1:] {
			rule.Potential{Inv: s.Inv, F: f, Bounds: s.Bounds}.DemandOn(l, e)
		}
		p.Meet(l.Obligations...)
	})
	if !ok || len(s.states(s.Start)) == 0 {
		return
	}
	maps.DeleteFunc(found, func(_ *step.Location, p poly) bool { return len(p) == 0 })
	lower, at := rule.Potential{Inv: s.Inv, F: s.Exprs(found), Bounds: s.Bounds}, s.sample(s.Start)
	due := lower.Due(s.Ledger(), s.Start.Edges[0])
	better := !s.Random(due) && at.about(due) < worthwhile*at.about(s.mean())
	demand := func(l *rule.Ledger) { lower.Demand(l) }
	if better && s.attempt(func() bool { return s.Discharges(demand) }) {
		s.potential = lower.F
	}
}
