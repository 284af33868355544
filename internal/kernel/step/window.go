package step

import (
	"slices"

	"github.com/surely/surely/rational"
)

// Window names a set of values of a draw by two numbers lo ≤ hi. They are quantiles for the two
// uniform laws, offsets from the mean for normal and laplace, and values for the other laws; a
// window on another discrete law holds the single value lo. "moments" has no windows.
//
// It returns a condition that puts the draw r in the window, and a lower bound on the
// probability of that. Where lo and hi name no such set, the condition is true and the bound 0.
func (s *Space) Window(l *Law, r, lo, hi Poly) (inside Formula, mass Poly) {
	a, b, _ := l.params()
	fits := And(s.Between(nil, lo, hi), s.AtMost(hi, onePoly), s.Below(lo, hi))
	mass = s.Sum(hi, lo.Neg())
	width := s.Sum(b, a.Neg())
	switch l.Name {
	case "uniform":
		inside = s.Between(s.Mul(width, lo), s.Sum(r, a.Neg()), s.Mul(width, hi))
	case "uniform_int": // r = a + ⌊n·u⌋ for u uniform in [0, 1)
		n, offset := width.Plus(one), s.Sum(r, a.Neg())
		inside = And(s.Below(s.Mul(n, lo), offset.Plus(one)), s.Below(offset, s.Mul(n, hi)))
	case "normal", "laplace":
		inside = s.Between(lo, s.Sum(r, a.Neg()), hi)
		fits = s.Below(lo, hi)
		mass = s.Mul(mass, s.density(l, lo, hi))
	case "exponential", "beta", "chi_squared", "rayleigh":
		inside = s.Between(lo, r, hi)
		fits = And(s.Below(lo, hi), s.AtMost(nil, lo), s.Support(l, hi))
		mass = s.Mul(mass, s.density(l, lo, hi))
	default:
		inside = s.Equal(r, lo)
		fits = s.Support(l, lo)
		mass = s.pointMass(l, lo)
	}
	if len(mass) == 0 {
		return True, nil
	}
	fits = And(s.Valid(l), fits)
	yes, _ := s.Indicators(fits)
	return Or(s.Not(fits), inside), s.Mul(yes, mass)
}

// numbers returns the values of polys, if all are numbers.
func numbers(polys ...Poly) (values []rational.Q, ok bool) {
	for _, p := range polys {
		c, isNumber := p.Const()
		if !isNumber {
			return nil, false
		}
		values = append(values, c)
	}
	return values, true
}

// power returns base to the power ⌈x⌉, for x ≥ 0.
func (s *Space) power(base rational.Q, x Poly) Poly {
	return s.Power(rational.Const(base), s.Floor(x.Neg()).Neg())
}

// density returns a lower bound on the density of a valid l on [lo, hi], which lies in its
// support. It rests on e⁻ˣ ≥ (1/3)^⌈x⌉. For beta and chi_squared it takes only numbers.
func (s *Space) density(l *Law, lo, hi Poly) Poly {
	two, third := rational.Int(2), rational.Frac(1, 3)
	shape := l.Args[len(l.Args)-1]
	switch l.Name {
	case "normal": // √(2πv) ≤ 3·(⌊√v⌋ + 1)
		farthest := s.Max(hi, lo.Neg())
		decay := s.power(third, s.Mul(s.Pow(farthest, 2), s.Inverse(shape.Scale(two))))
		return s.Mul(decay, s.Inverse(s.Root(shape).Plus(one))).Scale(third)
	case "laplace":
		decay := s.power(third, s.Mul(s.Max(hi, lo.Neg()), s.Inverse(shape)))
		return s.Mul(decay, s.Inverse(shape.Scale(two)))
	case "exponential":
		return s.Mul(s.power(third, s.Mul(hi, shape)), shape)
	case "rayleigh":
		precision := s.Pow(s.Inverse(shape), 2)
		decay := s.power(third, s.Mul(s.Pow(hi, 2), precision).Scale(two.Inv()))
		return s.Mul(decay, s.Mul(lo, precision))
	}
	v, ok := numbers(lo, hi, l.Args[0], shape)
	if !ok || slices.ContainsFunc(v, func(q rational.Q) bool { return q.Sign() <= 0 }) {
		return nil
	}
	from, to, a, b := v[0], v[1], v[2], v[3]
	if l.Name == "beta" { // B(a, b) ≤ 2/a + 2/b
		unscaled := s.Mul(s.power(from, l.Args[0]), s.power(one.Sub(to), shape))
		return unscaled.Scale(two.Div(a).Add(two.Div(b)).Inv())
	}
	m := a.Div(two).Ceil() // Γ(k/2) ≤ mᵐ·(1 + 2/k)
	least := rational.Min(one, rational.Min(from.Div(two), two.Div(to))).Div(m)
	unscaled := s.Mul(s.power(least, rational.Const(m)), s.power(third, hi.Scale(two.Inv())))
	return unscaled.Scale(two.Add(rational.Int(4).Div(a)).Inv())
}

// pointMass returns a lower bound on the probability of the integer at, which lies in the
// support of l. It is exact except for poisson and "moments".
func (s *Space) pointMass(l *Law, at Poly) Poly {
	a, b, c := l.params()
	value, isNumber := at.Const()
	k, small := value.Abs().Int()
	choose := func(n Poly, j int) Poly {
		return s.Mul(s.product(n, -1, j), s.Inverse(s.product(onePoly, 1, j)))
	}
	switch {
	case !isNumber || !small:
	case l.Name == "uniform_int":
		return s.Inverse(s.Sum(b, a.Neg(), onePoly))
	case l.Name == "geometric":
		return s.Mul(a, s.Pow(onePoly.Sub(a), k-1))
	case l.Name == "two_sided_geometric":
		return s.Mul(a, s.Pow(onePoly.Sub(a), k-1)).Scale(rational.Frac(1, 2))
	case l.Name == "binomial":
		return s.Mul(s.Mul(choose(a, k), s.Pow(b, k)), s.Power(onePoly.Sub(b), a.Sub(at)))
	case l.Name == "poisson":
		unscaled := s.Mul(s.Pow(a, k), s.Inverse(s.product(onePoly, 1, k)))
		return s.Mul(unscaled, s.power(rational.Frac(1, 3), a))
	case l.Name == "hypergeometric":
		size, fixed := c.Const()
		if n, small := size.Int(); fixed && small {
			return s.Mul(s.Mul(choose(b, k), choose(a.Sub(b), n-k)), s.Inverse(choose(a, n)))
		}
	}
	return nil
}

// A named finite law is expanded into at most MaxEnumerated values, and only while that gives at
// most MaxExpanded outcomes. From a concrete state, the limit is MaxTabulated values.
const (
	MaxEnumerated = 128
	MaxExpanded   = 2048
	MaxTabulated  = 100_000
)

// enumerate returns the values of a valid l and their probabilities, if its parameters are
// numbers and there are at most so many.
func (s *Space) enumerate(l *Law, most int) (values, probs []Poly) {
	v, ok := numbers(l.Args...)
	var lo, hi rational.Q
	switch {
	case !ok:
		return nil, nil
	case l.Name == "uniform_int":
		lo, hi = v[0], v[1]
	case l.Name == "binomial":
		hi = v[0]
	case l.Name == "hypergeometric":
		hi = v[2]
	default:
		return nil, nil
	}
	count, small := hi.Sub(lo).Add(one).Int()
	if !small || count > most {
		return nil, nil
	}
	for i := range count {
		if value := number(i).Plus(lo); s.Support(l, value).IsTrue() {
			values = append(values, value)
			probs = append(probs, s.pointMass(l, number(i)))
		}
	}
	return values, probs
}
