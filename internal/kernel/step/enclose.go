package step

import (
	"slices"

	"github.com/surely/surely/rational"
)

// Interval holds the numbers from Lo to Hi.
type Interval struct{ Lo, Hi rational.Q }

// direction is the way in which a result may err.
type direction bool

const (
	down direction = false
	up   direction = true
)

// The precision of enclosures, which trades sharp bounds for short numbers.
const (
	workingBits = 128
	maxPlaces   = 2000   // binary places; a smaller number is rounded to 0, or to the last place
	maxExponent = 10_000 // of e; a larger power has too many digits
	squarings   = 64     // exp and ln are approached through powers and roots of the order 2⁶⁴
)

// round returns q, or if it is long a neighbour with about that many significant bits.
func (d direction) round(q rational.Q, bits int) rational.Q {
	r := q.Big()
	if r.Denom().BitLen() <= bits {
		return q
	}
	places := min(bits+max(r.Denom().BitLen()-r.Num().BitLen(), 0), maxPlaces)
	scale := rational.Int(2).Pow(places)
	if d == up {
		scale = scale.Neg()
	}
	return q.Mul(scale).Floor().Div(scale)
}

// Enclose returns an interval around p, if p depends on no variable, draw or choice.
func (s *Space) Enclose(p Poly) (sum Interval, ok bool) {
	defer rational.Catch(new(error)) // a number that is too long has no enclosure
	for _, t := range p {
		term := Interval{t.Coeff, t.Coeff}
		for i := range t.Mono.Degree() {
			factor, ok := s.encloseSymbol(s.Symbols[t.Mono.At(i)])
			if !ok {
				return sum, false
			}
			term = s.corners(term, factor, func(a, b rational.Q, _ direction) rational.Q {
				return a.Mul(b)
			})
		}
		s.Spend(sum.Lo.Cost() + sum.Hi.Cost() + t.Coeff.Cost())
		sum = Interval{sum.Lo.Add(term.Lo), sum.Hi.Add(term.Hi)}
	}
	return sum, true
}

// corners encloses a function that is monotone in each argument, whatever the other is.
func (s *Space) corners(a, b Interval, f func(a, b rational.Q, d direction) rational.Q) Interval {
	var lows, highs []rational.Q
	for _, x := range slices.CompactFunc([]rational.Q{a.Lo, a.Hi}, rational.Q.Equal) {
		for _, y := range slices.CompactFunc([]rational.Q{b.Lo, b.Hi}, rational.Q.Equal) {
			s.Spend(8 * (x.Cost() + y.Cost()))
			lows = append(lows, down.round(f(x, y, down), workingBits))
			highs = append(highs, up.round(f(x, y, up), workingBits))
		}
	}
	return Interval{slices.MinFunc(lows, rational.Q.Cmp), slices.MaxFunc(highs, rational.Q.Cmp)}
}

func (s *Space) encloseSymbol(sym *Symbol) (_ Interval, ok bool) {
	s.Spend(10)
	if sym.Kind <= Unknown || sym.Kind >= Sample {
		return Interval{}, false
	}
	if sym.Kind == Indicator {
		return s.encloseTruth(sym.Cond)
	}
	var args [2]Interval
	for i, arg := range sym.Args {
		if args[i], ok = s.Enclose(arg); !ok {
			return Interval{}, false
		}
	}
	lo, hi := args[0].Lo, args[0].Hi
	switch {
	case sym.Kind == Inverse && lo.Sign()*hi.Sign() <= 0,
		sym.Kind == Ln && lo.Sign() <= 0,
		sym.Kind == Power && lo.Sign() < 0,
		sym.Kind == Exp && hi.Cmp(rational.Int(maxExponent)) > 0:
		return Interval{}, false
	}
	return s.corners(args[0], args[1], func(a, b rational.Q, d direction) rational.Q {
		return s.approach(sym.Kind, a, b, d)
	}), true
}

// encloseTruth encloses [f]. "And" is a least value, and "or" a greatest.
func (s *Space) encloseTruth(f Formula) (truth Interval, ok bool) {
	if f.Op >= GE {
		value, ok := s.Enclose(f.Poly)
		lo, hi := value.Lo.Sign(), value.Hi.Sign()
		surely := f.Op == GT && lo > 0 || f.Op == GE && lo >= 0 || f.Op == EQ && lo == 0 && hi == 0
		never := hi < 0 || f.Op == GT && hi == 0 || f.Op == EQ && lo > 0
		if surely {
			truth.Lo = one
		}
		if !never {
			truth.Hi = one
		}
		return truth, ok
	}
	join := rational.Max
	if f.Op == OpAnd {
		truth, join = Interval{one, one}, rational.Min
	}
	for _, arg := range f.Args {
		part, ok := s.encloseTruth(arg)
		if !ok {
			return truth, false
		}
		truth = Interval{join(truth.Lo, part.Lo), join(truth.Hi, part.Hi)}
	}
	return truth, true
}

// approach bounds the function kind of a and b from one side.
func (s *Space) approach(kind Kind, a, b rational.Q, d direction) rational.Q {
	n := rational.Int(2).Pow(squarings)
	switch kind {
	case Inverse:
		return a.Inv()
	case Floor:
		return a.Floor()
	case Root:
		return a.FloorSqrt()
	case Positive:
		return rational.Max(a, rational.Q{})
	case Power:
		return s.roundedPower(a, b.Floor(), d)
	case Sqrt:
		return s.roundedRoot(rational.Max(a, rational.Q{}), d)
	case Exp: // (1 + a/n)ⁿ ≤ eᵃ ≤ (1 − a/n)⁻ⁿ; at −maxExponent the left side is rounded to 0
		a = rational.Max(a, rational.Int(-maxExponent))
		if d == up {
			return s.roundedPower(n.Div(n.Sub(a)), n, d)
		}
		return s.roundedPower(n.Add(a).Div(n), n, d)
	}
	if a.Cmp(one) < 0 {
		return s.approach(Ln, a.Inv(), b, !d).Neg()
	}
	for range squarings { // with r the n-th root of a, n·(1 − 1/r) ≤ ln a ≤ n·(r − 1)
		a = s.roundedRoot(a, d)
	}
	if d == up {
		return n.Mul(a.Sub(one))
	}
	return n.Mul(one.Sub(a.Inv()))
}

// roundedPower bounds a ≥ 0 to the power max(n, 0), for an integer n.
func (s *Space) roundedPower(a, n rational.Q, d direction) rational.Q {
	if n.Sign() <= 0 {
		return one
	}
	half := n.Div(rational.Int(2))
	power := s.roundedPower(a, half.Floor(), d).Pow(2)
	if !half.IsInt() {
		power = power.Mul(a)
	}
	s.Spend(2 * (power.Cost() + n.Cost()))
	return d.round(power, workingBits)
}

// roundedRoot bounds the root of a ≥ 0, to workingBits binary places.
func (s *Space) roundedRoot(a rational.Q, d direction) rational.Q {
	s.Spend(4 * a.Cost())
	scale := rational.Int(2).Pow(workingBits)
	root := a.Mul(scale.Pow(2)).FloorSqrt()
	if d == up {
		root = root.Add(one)
	}
	return root.Div(scale)
}

// boundBits is the precision of a bound that is not exact.
const boundBits = 40

// Above returns p if it is a number, or else a short number above it.
func (s *Space) Above(p Poly) (_ rational.Q, ok bool) {
	if exact, isNumber := p.Const(); isNumber {
		return exact, true
	}
	near, ok := s.Enclose(p)
	return up.round(near.Hi, boundBits), ok
}
