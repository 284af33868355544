package step

import "github.com/surely/surely/rational"

// The functions here name values that need not be rational. Their definitions do not fix them:
// they are true inequalities, which docs/rules/functions.md proves.

// Sqrt returns √a, and 0 where a < 0.
func (s *Space) Sqrt(a Poly) Poly {
	if c, ok := a.Const(); ok {
		s.Spend(16 * a.Cost())
		den := rational.GCD(c, one).Inv()
		root := c.Mul(den).FloorSqrt().Div(den.FloorSqrt())
		if c.Sign() < 0 || root.Mul(root).Equal(c) {
			return rational.Const(root)
		}
	}
	return s.irrational(Sqrt, a, func(v Poly) Formula {
		return And(s.AtMost(nil, v), Or(
			And(s.Below(nil, a), s.Below(nil, v), s.Equal(s.Pow(v, 2), a)),
			And(s.AtMost(a, nil), s.Equal(v, nil))))
	})
}

// Exp returns eᵃ.
func (s *Space) Exp(a Poly) Poly {
	if len(a) == 0 {
		return onePoly
	}
	return s.irrational(Exp, a, func(v Poly) Formula {
		return And(
			s.Below(nil, v),
			s.AtMost(a.Plus(one), v),
			s.AtMost(s.Mul(v, onePoly.Sub(a)), onePoly),
			Or(s.AtMost(nil, a), s.Below(v, onePoly)))
	})
}

// maxFactor is the largest factor that is taken out of the logarithm of a number.
const maxFactor = 100

// Ln returns the natural logarithm of a, and 0 where a ≤ 0. Positive factors that are numbers come
// out as terms of their own, so that ln(4x) − ln(x/2) is 3·ln(2) where x > 0.
func (s *Space) Ln(a Poly) Poly {
	positive, _ := s.Indicators(s.Below(nil, a))
	if len(positive) == 0 {
		return nil
	}
	scale := s.Content(a)
	den := rational.GCD(scale, one).Inv()
	factors := s.Sum(s.lnOfInteger(scale.Mul(den)), s.lnOfInteger(den).Neg())
	return s.Sum(s.Mul(positive, factors), s.ln(s.Scale(a, scale.Inv())))
}

// lnOfInteger returns the logarithm of n ≥ 1, as a sum over its small prime factors and the rest.
func (s *Space) lnOfInteger(n rational.Q) (sum Poly) {
	for d := rational.Int(2); d.Cmp(rational.Min(n, rational.Int(maxFactor))) <= 0; {
		s.Spend(n.Cost())
		if quotient := n.Div(d); quotient.IsInt() {
			sum, n = s.Sum(sum, s.ln(rational.Const(d))), quotient
		} else {
			d = d.Add(one)
		}
	}
	return s.Sum(sum, s.ln(rational.Const(n)))
}

func (s *Space) ln(a Poly) Poly {
	if a.Equal(onePoly) {
		return nil
	}
	return s.irrational(Ln, a, func(v Poly) Formula {
		excess := a.Sub(onePoly)
		bounds := And(s.AtMost(v, excess), s.AtMost(excess, s.Mul(a, v)))
		return Or(
			And(s.AtMost(onePoly, a), s.AtMost(nil, v), bounds),
			And(s.Below(nil, a), s.Below(a, onePoly), bounds),
			And(s.AtMost(a, nil), s.Equal(v, nil)))
	})
}

// definitionBits is the precision of the numbers in a definition. It keeps witnesses short.
const definitionBits = 24

// irrational defines a function of a. If a is a number, the definition also encloses its value.
func (s *Space) irrational(kind Kind, a Poly, def func(Poly) Formula) Poly {
	return s.define(Symbol{Kind: kind, Args: []Poly{a}}, func(v Poly) Formula {
		near, known := s.Enclose(v)
		if !known {
			return def(v)
		}
		lo, hi := down.round(near.Lo, definitionBits), up.round(near.Hi, definitionBits)
		return And(def(v), s.Between(rational.Const(lo), v, rational.Const(hi)))
	})
}

func (s *Space) rootHalfPi() Poly {
	return s.define(Symbol{Kind: RootHalfPi}, func(v Poly) Formula { // 1.2533141373…
		lo, hi := rational.Frac(12533141, 1e7), rational.Frac(12533142, 1e7)
		return s.Between(rational.Const(lo), v, rational.Const(hi))
	})
}

// relation returns what the value of v says of the value of w, if both are the same function:
// the graph of exp lies above each of its tangents, and that of ln below.
func (s *Space) relation(v, w rational.Var) Formula {
	first, second := s.Symbols[v], s.Symbols[w]
	a, b := first.Args[0], second.Args[0]
	s.Spend(10 + a.Cost())
	switch {
	case first.Kind != second.Kind:
		return True
	case first.Kind == Power && a.Equal(b):
		return s.growth(a, first.Args[1], second.Args[1], v.Poly(), w.Poly())
	case first.Kind == Power || a.Degree()+b.Degree() == 0:
		return True
	case first.Kind == Exp:
		return s.AtMost(s.Mul(v.Poly(), s.Sum(onePoly, b, a.Neg())), w.Poly())
	}
	tangent := s.AtMost(s.Mul(a, w.Poly().Sub(v.Poly())), b.Sub(a))
	return Or(s.AtMost(a, nil), s.AtMost(b, nil), tangent)
}

// growth relates v and w, the powers of base with the exponents m and n, where m ≤ n.
func (s *Space) growth(base, m, n, v, w Poly) Formula {
	gap, isNumber := s.Sum(n, m.Neg()).Const()
	if steps, small := gap.Int(); isNumber && small && steps > 0 && steps <= rational.MaxDegree {
		return Or(s.Below(m, nil), s.Equal(w, s.Mul(v, s.Pow(base, steps))))
	}
	return Or(s.Below(n, m), s.Below(base, nil),
		And(s.AtMost(onePoly, base), s.AtMost(v, w)),
		And(s.Below(base, onePoly), s.AtMost(w, v)))
}
