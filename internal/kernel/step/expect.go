package step

import (
	"slices"

	"github.com/surely/surely/rational"
)

// Expect returns the expectation of value(outcome) over outcomes, as far as moments give it. The
// caller must know that this expectation exists, since infinite parts may cancel in the result.
//
// A sample that has no usable moment, such as r in max(r, 0), stays in the result. The result
// is then a random variable with the right expectation, so a bound that holds for every value
// of the sample holds for the expectation too. Choices stay in it in the same way.
func (s *Space) Expect(outcomes []Outcome, value func(Outcome) Poly) Poly {
	parts := make([]Poly, len(outcomes))
	for i, o := range outcomes {
		weight := s.Mul(o.Flag, o.Prob)
		parts[i] = s.Mul(weight, value(o))
		if s.Tame(weight) {
			parts[i] = s.Integrate(parts[i], o.Draws)
		}
	}
	return s.Sum(parts...)
}

// Integrate replaces powers of draws by their moments, the latest draw first, in each term that
// is integrable and whose other factors do not depend on that draw.
func (s *Space) Integrate(p Poly, draws []rational.Var) Poly {
	for _, r := range slices.Backward(draws) {
		s.Spend(1 + 2*p.Weight())
		var plain Poly
		var others []Poly
		for _, t := range p {
			term := Poly{t}
			switch {
			case s.wild(t):
				others = append(others, term)
			case s.depends(term, r):
				others = append(others, s.truncated(t, r))
			default:
				plain = append(plain, t)
			}
		}
		parts := plain.In(r)
		for k := 1; k < len(parts); k++ {
			if len(parts[k]) > 0 {
				parts[k] = s.Mul(parts[k], s.Moment(s.Symbols[r].Law, k))
			}
		}
		p = s.Sum(append(parts, others...)...)
	}
	return p
}

// depends reports whether some symbol of p depends on the earlier draw r.
func (s *Space) depends(p Poly, r rational.Var) bool {
	return p.Any(func(v rational.Var) bool {
		_, found := slices.BinarySearch(s.Symbols[v].Draws, r)
		return found
	})
}

// truncated returns the expectation of t over a uniform draw r, if the factors that depend on r
// are tests or terms max(e, 0) that are linear in r. Those confine r to an interval, on which it
// is uniform again and a polynomial is left. Otherwise it returns t.
func (s *Space) truncated(t rational.Term, r rational.Var) Poly {
	law, whole := s.Symbols[r].Law, s.Symbols[r].Int
	if law.Name != "uniform" && law.Name != "uniform_int" {
		return Poly{t}
	}
	lo, hi := law.Args[0], law.Args[1]
	integrand := rational.Const(t.Coeff)
	for i := range t.Mono.Degree() {
		v := t.Mono.At(i)
		sym := s.Symbols[v]
		test := sym.Cond
		switch {
		case !s.depends(v.Poly(), r):
			integrand = s.Mul(integrand, v.Poly())
			continue
		case sym.Kind == Positive:
			test = Formula{Op: GE, Poly: sym.Args[0]}
			integrand = s.Mul(integrand, sym.Args[0])
		}
		parts := test.Poly.In(r)
		linear := len(parts) == 2 && parts[1].Degree() == 0 && !s.depends(parts[0], r)
		if !linear {
			return Poly{t}
		}
		slope, _ := parts[1].Const()
		edge := s.Scale(parts[0], slope.Neg().Inv())
		if whole && (test.Op == GT || !s.IsInt(edge)) {
			return Poly{t}
		}
		if slope.Sign() > 0 || test.Op == EQ {
			lo = s.Max(edge, lo)
		}
		if slope.Sign() < 0 || test.Op == EQ {
			hi = s.Max(edge.Neg(), hi.Neg()).Neg()
		}
	}
	var ends Poly // an interval of integers holds one more than its length
	if whole {
		ends = onePoly
	}
	length := s.Positive(s.Sum(hi, lo.Neg(), ends))
	share := s.Mul(length, s.Inverse(s.Sum(law.Args[1], law.Args[0].Neg(), ends)))
	parts := integrand.In(r)
	for k, part := range parts {
		parts[k] = s.Mul(part, s.Moment(&Law{law.Name, []Poly{lo, hi}}, k))
	}
	if mean := s.Mul(s.Sum(parts...), share); s.Tame(mean) {
		return mean
	}
	return Poly{t}
}

// Tame reports whether p is sure to have a finite expectation.
func (s *Space) Tame(p Poly) bool { return !slices.ContainsFunc(p, s.wild) }

// wild reports whether t might have no expectation.
func (s *Space) wild(t rational.Term) bool {
	return Poly{t}.Any(func(v rational.Var) bool {
		sym := s.Symbols[v]
		if sym.Kind == Sample && sym.Law.Name == "moments" {
			if _, k := t.Mono.Without(v); k > 2 {
				return true
			}
		}
		return sym.wild
	})
}

// Random reports whether p still depends on a draw or a choice, or on [RootHalfPi],
// which has no expression either.
func (s *Space) Random(p Poly) bool {
	return s.Mentions(p, func(sym *Symbol) bool { return sym.Kind >= Sample })
}

// Reach returns a condition that holds whenever o happens.
func (s *Space) Reach(o Outcome) Formula {
	s.Spend(2 * len(o.Cond.Args))
	return And(o.Cond, s.Below(nil, o.Prob))
}
