package bound

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// Limits on a template for the whole program. Beyond them, a query would not fit its allowance.
const (
	maxLocations = 12
	maxTerms     = 40 // at one location
)

// terms gives those of a template at each location.
type terms func(at *step.Location) []poly

// noteTerms adds the terms of the present ranking functions and potential to s.additive.
func (s *sharpener) noteTerms() {
	for _, loop := range s.Loops {
		stages, price := s.Proofs[loop], onePoly
		if k, isRanking := stages[len(stages)-1].Rule.(rule.Ranking); isRanking && k.Rise != nil {
			price = s.Sum(monomials(s.Value(k.Rise, nil), onePoly)...)
		}
		for _, stage := range stages {
			if k, isRanking := stage.Rule.(rule.Ranking); isRanking {
				s.noteRanking(k, price)
			}
			price = onePoly
		}
	}
	for _, at := range s.Locations[1:] {
		if f := s.potential[at]; f != nil {
			s.note(at, s.Value(f, nil))
		}
	}
}

// noteRetries notes the bound of each loop that ends by luck, which is due until it has ended.
func (s *sharpener) noteRetries() {
	for _, loop := range s.Loops {
		_, isRanking := s.Proofs[loop][0].Rule.(rule.Ranking)
		bound := s.Value(s.Bounds[loop], nil)
		if isRanking || !s.Fixed(bound, loop) {
			continue
		}
		bound = s.simplify(s.known(loop), bound)
		inside, _ := s.Indicators(s.Profile(loop).Guard)
		s.note(loop, s.Mul(inside, bound.Plus(one)))
		for _, at := range loop.Inside[1:] {
			s.note(at, bound)
		}
	}
}

// noteRanking notes the rounds that k counts, each at a price.
func (s *sharpener) noteRanking(k rule.Ranking, price poly) {
	perStep := s.Mul(price, s.reciprocal(s.Value(k.Epsilon, nil)))
	for _, at := range s.Locations[1:] {
		if k.H[at] == nil {
			continue
		}
		h := s.Value(k.H[at], nil)
		s.note(at, s.Mul(h, perStep))
		if at.IsHead() && h.Degree() == 1 { // a loop may be entered beyond its exit
			s.note(at, s.Mul(s.Positive(h), perStep))
		}
	}
}

func (s *sharpener) note(at *step.Location, p poly) {
	isLogarithm := func(sym *step.Symbol) bool { return sym.Kind == step.Ln }
	dear := func(t poly) bool { return s.Mentions(t, isLogarithm) && !s.Fixed(t, s.Start) }
	s.additive[at] = s.usable(at, s.additive[at], slices.DeleteFunc(monomials(p), dear))
}

// smoothAdditive are the polynomials that the ranking functions come to far from every bound.
func (s *sharpener) smoothAdditive(at *step.Location) []poly {
	smooth := s.smoothTerms(s.additive[at])
	if isCurved(smooth) { // a product of two bounds on x and n has the term x·n
		linear := slices.DeleteFunc(slices.Clone(smooth), func(t poly) bool { return t.Degree() > 1 })
		smooth = append(smooth, pairs(linear)...)
	}
	return s.usable(at, []poly{onePoly}, smooth)
}

// roughAdditive are the terms of the ranking functions as they are.
func (s *sharpener) roughAdditive(at *step.Location) []poly {
	return s.usable(at, []poly{onePoly}, s.additive[at])
}

// leastFunction returns the function of the given terms that meets what demand requires of it, and
// is least at the sample states of the loops. It leaves out the start.
func (s *sharpener) leastFunction(
	list terms, demand func(p *template.Problem, f rule.Function),
) (found values, ok bool) {
	ok = len(s.Locations) <= maxLocations && s.attempt(func() bool {
		p := s.Problem("the least potential", oracle.Squares)
		forms, f := map[*step.Location]template.Form{}, rule.Function{}
		var objective poly
		for _, at := range s.Locations[1:] {
			here := list(at)
			if len(here) > maxTerms {
				return false
			}
			forms[at] = p.Form(here)
			f[at] = forms[at].Expr
			p.Shrink(forms[at])
			if at.IsHead() && len(s.states(at)) > 0 {
				objective = objective.Add(s.states(at)[0].linear(s.Value(f[at], nil)))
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

// limit says that value ≤ x·per wherever given holds, for an x that is to be found.
type limit struct {
	given      formula
	value, per poly
}

// ceiling returns the combination of terms that meets the limits, and is least at the sample input.
func (s *sharpener) ceiling(list []poly, limits ...limit) (found poly, ok bool) {
	efforts := []oracle.Effort{oracle.Squares}
	if isCurved(list) {
		efforts = append(efforts, oracle.Dense)
	}
	ok = len(s.states(s.Start)) > 0 && slices.ContainsFunc(efforts, func(e oracle.Effort) bool {
		return s.attempt(func() bool {
			p := s.Problem("a ceiling", e)
			form := p.Form(list)
			x := s.Value(form.Expr, nil)
			p.Shrink(form)
			p.Lower(s.states(s.Start)[0].linear(x).Scale(rational.Int(emphasis)))
			for _, l := range limits {
				p.Require(l.given, s.AtMost(l.value, s.Mul(x, l.per)))
			}
			solved := s.Fit(p)
			if solved {
				found = p.Value(form)
			}
			return solved
		})
	})
	return found, ok
}

// constantCeiling returns the least function of the program's constants that meets the limits,
// and is at least floor.
func (s *sharpener) constantCeiling(floor number, limits []limit) (poly, bool) {
	greatest, plain := floor, true
	var parts []poly
	for _, l := range limits {
		value, isNumber := l.value.Const()
		per, perNumber := l.per.Const()
		plain = plain && isNumber && perNumber && (per.Sign() > 0 || value.Sign() <= 0)
		if plain && per.Sign() > 0 {
			greatest = rational.Max(greatest, value.Div(per))
		}
		parts = append(parts, s.smooth(l.value))
	}
	if plain {
		return rational.Const(greatest), true
	}
	if only := limits[0]; len(limits) == 1 && only.per.Equal(onePoly) && s.Fixed(only.value, s.Start) {
		s.assumeEverywhere()
		return s.simplify(s.assumed(), s.Max(only.value, rational.Const(floor))), true
	}
	if !s.hasQuotient(parts) {
		if found, ok := s.ceiling([]poly{onePoly}, append(limits, limit{per: onePoly})...); ok {
			greatest, _ = found.Const()
			return rational.Const(rational.Max(greatest, floor)), true
		}
	}
	list := s.constantTerms(parts)
	if len(list) == 1 && !s.hasQuotient(parts) {
		return nil, false
	}
	s.assumeEverywhere()
	found, ok := s.ceiling(list, append(limits, limit{s.assumed(), nil, onePoly})...)
	if ok && !s.entails(s.assumed(), s.AtMost(rational.Const(floor), found)) {
		found = found.Plus(floor)
	}
	return found, ok
}

func (s *sharpener) hasQuotient(polys []poly) bool {
	return slices.ContainsFunc(polys, func(p poly) bool {
		return p.Any(func(v rational.Var) bool { return s.Symbols[v].Kind == step.Inverse })
	})
}

// constantTerms returns monomials in the program's constants that may bound polys: their own
// constant factors, and those times a constant for each factor that varies.
func (s *sharpener) constantTerms(polys []poly) []poly {
	var constants, sizes []poly
	for _, v := range s.variables(s.Start) {
		if s.neverRises(v.Poly()) {
			sizes = append(sizes, s.simplify(s.assumed(), s.Positive(v.Poly())))
		}
		if s.Fixed(v.Poly(), s.Start) {
			constants = append(constants, v.Poly())
		}
	}
	growth := [][]poly{{onePoly}, slices.Concat(sizes, constants), pairs(constants)}
	for _, size := range sizes {
		if !s.Fixed(size, s.Start) {
			growth[2] = append(growth[2], s.Pow(size, 2))
		}
	}
	list := []poly{onePoly}
	for _, term := range monomials(polys...) {
		factor, varying := onePoly, 0
		for i := range term.Degree() {
			if v := term[0].Mono.At(i).Poly(); s.Fixed(v, s.Start) {
				factor = factor.Mul(v)
			} else {
				varying++
			}
		}
		list = append(list, factor)
		for _, c := range growth[min(varying, 2)] {
			list = append(list, factor.Mul(c))
		}
	}
	list = s.usable(s.Start, divisors(model.Distinct(list)...))
	return list[:min(len(list), maxTerms)]
}

// neverRises reports whether p is a constant, or is tracked everywhere and rises in no step.
func (s *sharpener) neverRises(p poly) bool {
	return s.Fixed(p, s.Start) || !slices.ContainsFunc(s.edges(), func(e *step.Edge) bool {
		return slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool {
			reached := step.And(s.given(e), s.Reach(o))
			return o.To != s.End &&
				!(s.Usable(p, o.To) && s.entails(reached, s.AtMost(s.ValueAfter(p, o), p)))
		})
	})
}

// lowerPotential looks for a lower potential, if some loop changes what the later ones will cost.
func (s *sharpener) lowerPotential() {
	carried := func(loop *step.Location) bool {
		return s.potential[loop] == nil || s.Fixed(s.Value(s.potential[loop], nil), loop)
	}
	if !slices.ContainsFunc(s.Loops, func(l *step.Location) bool { return !carried(l) }) {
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
	lower, at := rule.Potential{Inv: s.Inv, F: s.Exprs(found), Bounds: s.Bounds}, s.states(s.Start)[0]
	due := lower.Due(s.Ledger(), s.Start.Edges[0])
	better := !s.Random(due) && at.about(due) < worthwhile*at.about(s.mean())
	demand := func(l *rule.Ledger) { lower.Demand(l) }
	if better && s.attempt(func() bool { return s.Discharges(demand) }) {
		s.potential = lower.F
	}
}
