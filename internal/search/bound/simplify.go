package bound

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// substitute returns p with value(v) for each symbol v.
func (s *sharpener) substitute(p poly, value func(rational.Var) poly) poly {
	known := map[rational.Var]poly{}
	for _, v := range p.Vars() {
		known[v] = value(v)
	}
	terms := make([]poly, len(p))
	for i, t := range p {
		terms[i] = rational.Const(t.Coeff)
		for j := range t.Mono.Degree() {
			terms[i] = s.Mul(terms[i], known[t.Mono.At(j)])
		}
	}
	return s.Sum(terms...)
}

// simplify returns a plainer polynomial that equals p wherever given holds.
func (s *sharpener) simplify(given formula, p poly) poly {
	decided := func(v rational.Var) poly { return s.decide(given, v) }
	return s.cancel(given, s.substitute(p, func(v rational.Var) poly {
		sym := s.Symbols[v]
		arg := func(i int) poly { return s.simplify(given, sym.Args[i]) }
		switch sym.Kind {
		case step.Positive:
			return s.substitute(s.Positive(arg(0)), decided)
		case step.Ln:
			return s.substitute(s.Ln(arg(0)), decided)
		case step.Inverse:
			return s.reciprocal(arg(0))
		case step.Floor:
			return s.Floor(arg(0))
		case step.Power:
			return s.Power(arg(0), arg(1))
		default:
			return decided(v)
		}
	}))
}

// decide returns the symbol v, or what it comes to if given settles its cases.
func (s *sharpener) decide(given formula, v rational.Var) poly {
	sym := s.Symbols[v]
	var holds, fails formula
	var value poly
	switch sym.Kind {
	case step.Positive:
		value = sym.Args[0]
		holds, fails = s.AtMost(nil, value), s.AtMost(value, nil)
	case step.Indicator:
		value, holds, fails = onePoly, sym.Cond, s.Not(sym.Cond)
	default:
		return v.Poly()
	}
	switch {
	case s.entails(given, holds):
		return value
	case s.entails(given, fails):
		return nil
	}
	return v.Poly()
}

// reciprocal returns 1/p, factor by factor if p is a product.
func (s *sharpener) reciprocal(p poly) poly {
	if len(p) != 1 {
		return s.Inverse(p)
	}
	inverted := s.substitute(model.Monomial(p[0].Mono), func(v rational.Var) poly {
		if sym := s.Symbols[v]; sym.Kind == step.Inverse {
			return sym.Args[0]
		}
		return s.Inverse(v.Poly())
	})
	return inverted.Scale(p[0].Coeff.Inv())
}

// cancel takes a·(1/a) out of p, where given shows that a is not 0.
func (s *sharpener) cancel(given formula, p poly) poly {
	for _, v := range p.Vars() {
		if s.Symbols[v].Kind != step.Inverse {
			continue
		}
		divisor, parts := s.Symbols[v].Args[0], p.In(v)
		for k := len(parts) - 1; k > 0; k-- {
			quotient, rest := s.divide(parts[k], divisor)
			plainer := len(quotient) > 0 && (len(rest) == 0 || len(divisor) == 1)
			if plainer && s.entails(given, s.Not(s.Equal(divisor, nil))) {
				parts[k], parts[k-1] = rest, parts[k-1].Add(quotient)
			}
		}
		for k, part := range parts {
			parts[k] = s.Mul(part, s.Pow(v.Poly(), k))
		}
		p = s.Sum(parts...)
	}
	return p
}

// divide returns a quotient and a rest with p = quotient·divisor + rest.
func (s *sharpener) divide(p, divisor poly) (quotient, rest poly) {
	lead := divisor[0]
	for len(p) > 0 {
		mono, divides := without(p[0].Mono, lead.Mono)
		if !divides {
			rest, p = rest.Add(p[:1]), p[1:]
			continue
		}
		term := poly{{Mono: mono, Coeff: p[0].Coeff.Div(lead.Coeff)}}
		quotient, p = quotient.Add(term), p.Sub(s.Mul(term, divisor))
	}
	return quotient, rest
}

// without returns m divided by factor, if that divides it.
func without(m, factor rational.Mono) (_ rational.Mono, divides bool) {
	for i := range factor.Degree() {
		v := factor.At(i)
		rest, power := m.Without(v)
		if power == 0 {
			return "", false
		}
		for m = rest; power > 1; power-- {
			m = m.Mul(v.Mono())
		}
	}
	return m, true
}

// smooth returns p as it is far from every bound: with a for max(a, 0), and 1 for each test.
func (s *sharpener) smooth(p poly) poly {
	return s.substitute(p, func(v rational.Var) poly {
		switch sym := s.Symbols[v]; sym.Kind {
		case step.Positive:
			return s.smooth(sym.Args[0])
		case step.Indicator:
			return onePoly
		default:
			return v.Poly()
		}
	})
}

// monomials returns those of polys, without their coefficients.
func monomials(polys ...poly) (terms []poly) {
	for _, t := range slices.Concat(polys...) {
		terms = append(terms, model.Monomial(t.Mono))
	}
	return model.Distinct(terms)
}

// divisors returns the monomials of polys, and all that divide them.
func divisors(polys ...poly) []poly {
	terms := monomials(polys...)
	for i := 0; i < len(terms); i++ { //nolint:intrange // the list grows
		mono := terms[i][0].Mono
		for j := range mono.Degree() {
			smaller, _ := without(mono, mono.At(j).Mono())
			if term := model.Monomial(smaller); !slices.ContainsFunc(terms, term.Equal) {
				terms = append(terms, term)
			}
		}
	}
	return terms
}

// maxPaired bounds the terms, with the constant, that are multiplied in pairs.
const maxPaired = 5

// pairs returns the products of two terms, unless those are too many.
func pairs(terms []poly) []poly {
	if len(terms) > maxPaired {
		return nil
	}
	return basis.Products(terms, terms)
}

func isNonlinear(p poly) bool { return p.Degree() > 1 }

func isCurved(terms []poly) bool { return slices.ContainsFunc(terms, isNonlinear) }

// usable returns the distinct terms that are functions of the state at a location.
func (s *sharpener) usable(at *step.Location, terms ...[]poly) []poly {
	all := model.Distinct(slices.Concat(terms...))
	return slices.DeleteFunc(all, func(t poly) bool { return !s.Usable(t, at) })
}
