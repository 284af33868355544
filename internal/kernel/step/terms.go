package step

import (
	"slices"

	"github.com/surely/surely/rational"
)

// The functions here name the values that are not polynomials. Each is total, and is computed
// outright where its arguments are numbers.

// Inverse returns 1/a, and 0 where a = 0.
func (s *Space) Inverse(a Poly) Poly {
	if len(a) == 0 {
		return nil
	}
	if c, ok := a.Const(); ok {
		return rational.Const(c.Inv())
	}
	scale := s.Content(a).Inv()
	a = s.Scale(a, scale)
	return s.define(Symbol{Kind: Inverse, Args: []Poly{a}}, func(v Poly) Formula {
		product := s.Equal(s.Mul(v, a), onePoly)
		return Or(
			And(s.Below(nil, a), product),
			And(s.Below(a, nil), product),
			And(s.Equal(a, nil), s.Equal(v, nil)))
	}).Scale(scale)
}

// Floor returns ⌊a⌋. Whole multiples of integer terms move outside the brackets.
func (s *Space) Floor(a Poly) Poly {
	var whole Poly
	for _, t := range a {
		if c := t.Coeff.Floor(); c.Sign() != 0 && s.IsInt(Poly{{Mono: t.Mono, Coeff: one}}) {
			whole = append(whole, rational.Term{Mono: t.Mono, Coeff: c})
		}
	}
	a = s.Sum(a, whole.Neg())
	if a.Degree() == 0 {
		return whole
	}
	floor := s.define(Symbol{Kind: Floor, Int: true, Args: []Poly{a}}, func(v Poly) Formula {
		return And(s.AtMost(v, a), s.Below(a, v.Plus(one)))
	})
	return whole.Add(floor)
}

// Root returns ⌊√a⌋, and 0 where a < 0.
func (s *Space) Root(a Poly) Poly {
	if c, ok := a.Const(); ok {
		s.Spend(16 * a.Cost())
		return rational.Const(c.FloorSqrt())
	}
	return s.define(Symbol{Kind: Root, Int: true, Args: []Poly{a}}, func(v Poly) Formula {
		return And(
			s.AtMost(nil, v),
			s.Below(a, s.Pow(v.Plus(one), 2)),
			Or(
				And(s.Below(a, onePoly), s.Equal(v, nil)),
				And(s.AtMost(onePoly, v), s.AtMost(s.Pow(v, 2), a))))
	})
}

// Positive returns max(a, 0).
func (s *Space) Positive(a Poly) Poly {
	if c, ok := a.Const(); ok {
		return rational.Const(rational.Max(c, rational.Q{}))
	}
	if s.NonNegative(a) {
		return a
	}
	scale := s.Content(a)
	a = s.Scale(a, scale.Inv())
	return s.define(Symbol{Kind: Positive, Int: s.IsInt(a), Args: []Poly{a}}, func(v Poly) Formula {
		return And(s.AtMost(nil, v), s.AtMost(a, v),
			Or(And(s.AtMost(nil, a), s.Equal(v, a)), And(s.Below(a, nil), s.Equal(v, nil))))
	}).Scale(scale)
}

// NonNegative reports whether p is built only from positive numbers, indicators and max(e, 0).
func (s *Space) NonNegative(p Poly) bool {
	return !slices.ContainsFunc(p, func(t rational.Term) bool { return t.Coeff.Sign() < 0 }) &&
		!p.Any(func(v rational.Var) bool {
			return s.Symbols[v].Kind != Positive && s.Symbols[v].Kind != Indicator
		})
}

// Max returns max(a, b).
func (s *Space) Max(a, b Poly) Poly { return s.Sum(b, s.Positive(s.Sum(a, b.Neg()))) }

// Abs returns |a|.
func (s *Space) Abs(a Poly) Poly { return s.Max(a, a.Neg()) }

// Power returns a to the power max(⌊b⌋, 0). A result too large to write out stays a symbol.
func (s *Space) Power(a, b Poly) Poly {
	if c, ok := b.Const(); ok {
		base, isNumber := a.Const()
		n, small := rational.Max(c.Floor(), rational.Q{}).Int()
		r := base.Big()
		bits := n * max(r.Num().BitLen(), r.Denom().BitLen())
		if small && (!isNumber || bits <= rational.MaxBits/2) {
			return s.Pow(a, n)
		}
	}
	return s.define(Symbol{Kind: Power, Int: s.IsInt(a), Args: []Poly{a, b}}, func(v Poly) Formula {
		return And(
			Or(s.AtMost(a, nil), s.Below(nil, v)),
			Or(s.Below(a, onePoly), s.AtMost(onePoly, v)),
			s.powerBounds(a, b, v))
	})
}

// powerBounds returns further facts about the power v of a and b. The second is Bernoulli's.
func (s *Space) powerBounds(a, b, v Poly) Formula {
	if s.Legacy {
		return True
	}
	line := s.Mul(b, a.Sub(onePoly)).Plus(one)
	return And(
		Or(And(s.AtMost(onePoly, b), Or(s.Not(s.Between(nil, a, onePoly)), s.Between(nil, v, a))),
			And(s.Below(b, onePoly), s.Equal(v, onePoly))),
		Or(s.Below(a, nil), s.Below(s.Floor(b), b), s.AtMost(line, v), s.Below(b, nil)))
}

// Indicators returns [f] and [not f], each 1 or 0. They are two symbols with one definition:
// with 1 − [f] for the second, a chain of n tests would multiply out to 2ⁿ terms.
func (s *Space) Indicators(f Formula) (yes, no Poly) {
	switch {
	case f.IsTrue():
		return onePoly, nil
	case f.IsFalse():
		return nil, onePoly
	}
	var args []Poly
	f.Atoms(func(atom Formula) { args = append(args, atom.Poly) })
	yes = s.define(Symbol{Kind: Indicator, Int: true, Args: args, Cond: f}, func(v Poly) Formula {
		not := s.Not(f)
		w := s.Add(Symbol{Kind: Indicator, Int: true, Args: []Poly{v}, Cond: not}).Poly()
		return And(
			s.AtMost(nil, v),
			s.AtMost(nil, w),
			Or(
				And(f, s.Equal(v, onePoly), s.Equal(w, nil)),
				And(not, s.Equal(v, nil), s.Equal(w, onePoly))))
	})
	return yes, (yes[0].Mono.At(0) + 1).Poly() // w is the symbol after v
}
