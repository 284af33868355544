package bound

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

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
			p.Lower(s.sample(s.Start).linear(x).Scale(rational.Int(emphasis)))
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
	only := limits[0]
	itself := len(limits) == 1 && only.per.Equal(onePoly) && s.Fixed(only.value, s.Start)
	if itself && !s.hasQuotient(parts) { // a query gives a quotient in partial fractions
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
			holds := o.To == s.End ||
				s.Usable(p, o.To) && s.entails(reached, s.AtMost(s.ValueAfter(p, o), p))
			return !holds
		})
	})
}
