package basis

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// size is a quantity that is never negative: the positive part of a form, or the count of a loop.
type size struct {
	form poly           // with content 1 and no constant term
	loop *step.Location // unless nil, the size is this loop's count
}

// order is a sum of products of sizes, which says how large a value is up to a constant factor. Its
// variables number the sizes, and its coefficients mean nothing. Each product stands for its
// divisors too.
type order = poly

// maxSizes bounds the sizes of one closure. Each doubles the cases of a query, or worse.
const maxSizes = 24

// sizes works out the orders of values, before and after steps.
type sizes struct {
	*model.Model
	loop       *step.Location
	inv        rule.Function
	list       []size
	moves      map[move]order
	counts     Counts
	rough      func(poly) bool // as in [Cost]
	multiplies map[branch]bool // the branches in which a size grows by a factor
	factors    order           // those factors

	// Endless says that a size may grow by a factor, which no polynomial need pay for.
	Endless bool
}

// Counts gives a function on a loop that is not negative and falls on average in each round. It
// gives nil if it knows none.
type Counts func(loop *step.Location) map[*step.Location]poly

// branch names an outcome of an edge.
type branch struct {
	edge    *step.Edge
	outcome int
}

// move names a size after a branch.
type move struct {
	size rational.Var
	branch
}

// number returns the order that is just z.
func (s *sizes) number(z size) order {
	i := slices.IndexFunc(s.list, func(other size) bool {
		return other.loop == z.loop && other.form.Equal(z.form)
	})
	if i < 0 {
		i, s.list = len(s.list), append(s.list, z)
	}
	if i >= maxSizes {
		oracle.GiveUp("too many sizes")
	}
	return rational.Var(i).Poly()
}

// direction returns p without its constant term and its content.
func direction(p poly) poly {
	rest, _ := p.Split()
	if len(rest) == 0 {
		return nil
	}
	return rest.Scale(rest.Content().Inv())
}

// union returns the order of a sum.
func union(orders ...order) order {
	all := rational.Collect(slices.Concat(orders...))
	for i := range all {
		all[i].Coeff = one
	}
	return all
}

// above returns the order of the positive part of p, as it is on an edge where given holds.
func (s *sizes) above(p poly, given formula) order {
	var linear poly
	var parts []order
	for _, t := range p {
		switch {
		case t.Mono.Degree() == 0:
			if t.Coeff.Sign() > 0 {
				parts = append(parts, onePoly)
			}
		case t.Mono.Degree() == 1 && !s.Derived(t.Mono.At(0)):
			linear = append(linear, t)
		default:
			parts = append(parts, s.product(t.Mono, t.Coeff.Sign(), given))
		}
	}
	return union(append(parts, s.part(linear, given))...)
}

// part returns the order of the positive part of a form that is not taken apart further.
func (s *sizes) part(form poly, given formula) order {
	if len(form) == 0 {
		return nil
	}
	switch bound := s.Oracle.Suprema(given, []poly{form}); {
	case bound == nil || bound[0].Finite && bound[0].Value.Sign() <= 0:
		return nil
	case bound[0].Finite:
		return onePoly
	}
	if len(form) > 1 && s.isRough(form) { // only the terms with a draw need a square
		return union(s.part(form[:1], given), s.part(form[1:], given))
	}
	form = direction(form)
	if base := s.base(form); base != nil {
		return union(s.number(size{form: base}), s.part(form.Sub(base), given))
	}
	return s.number(size{form: form})
}

func (s *sizes) isRough(form poly) bool { return s.rough != nil && s.rough(s.Positive(form)) }

// base returns a known size that a new form only adds constants of the loop to, or nil. Without it,
// x + y, x + 2y and so on would all be sizes.
func (s *sizes) base(form poly) poly {
	known := func(z size) bool { return z.form.Equal(form) }
	if !s.loop.IsHead() || slices.ContainsFunc(s.list, known) {
		return nil
	}
	for _, z := range s.list {
		moves := z.loop == nil && !s.Fixed(z.form, s.loop)
		if moves && keeps(form, z.form) && s.Fixed(form.Sub(z.form), s.loop) {
			return z.form
		}
	}
	return nil
}

// keeps reports whether p has each monomial of form, with the same sign.
func keeps(p, form poly) bool {
	return !slices.ContainsFunc(form, func(t rational.Term) bool {
		return !slices.ContainsFunc(p, func(u rational.Term) bool {
			return u.Mono == t.Mono && u.Coeff.Sign() == t.Coeff.Sign()
		})
	})
}

// product returns the order of the positive part of sign times a monomial.
func (s *sizes) product(mono rational.Mono, sign int, given formula) order {
	positive, negative := onePoly, order(nil)
	for i := range mono.Degree() {
		v := mono.At(i)
		up, down := s.factor(v, 1, given), s.factor(v, -1, given)
		if i+1 < mono.Degree() && mono.At(i+1) == v && (i == 0 || mono.At(i-1) != v) {
			// A power of v has no product of its two parts, one of which is always 0.
			_, k := mono.Without(v)
			up, down = s.Pow(up, k), s.Pow(down, k)
			if k%2 == 0 {
				up, down = union(up, down), nil
			}
		} else if i > 0 && mono.At(i-1) == v {
			continue
		}
		positive, negative = union(s.Mul(positive, up), s.Mul(negative, down)),
			union(s.Mul(positive, down), s.Mul(negative, up))
	}
	if sign < 0 {
		return negative
	}
	return positive
}

// factor returns the order of the positive part of sign times a symbol.
func (s *sizes) factor(v rational.Var, sign int64, given formula) order {
	sym, signed := s.Symbols[v], v.Poly().Scale(rational.Int(sign))
	switch {
	case sign < 0 && s.NonNegative(v.Poly()):
		return nil
	case sym.Kind == step.Positive:
		return s.above(sym.Args[0], given)
	case sym.Kind == step.Floor:
		return union(onePoly, s.above(sym.Args[0].Scale(rational.Int(sign)), given))
	case sym.Kind == step.Sample:
		parts := []order{onePoly}
		for _, arg := range sym.Law.Args {
			parts = append(parts, s.above(arg.Scale(rational.Int(sign)), given))
		}
		return union(parts...)
	case s.isPower(v.Poly()):
		exponent, _ := sym.Args[1].Split() // a constant in it is only a factor
		return s.number(size{form: s.Power(sym.Args[0], exponent)})
	case sym.Kind == step.Choice:
		return s.chosen(signed, given)
	case sym.Kind == step.Indicator || s.Random(signed):
		return onePoly
	}
	return s.part(signed, given)
}

// isPower reports whether p is a number above 1 to the power of something that the loop changes.
func (s *sizes) isPower(p poly) bool {
	if len(p) != 1 || p.Degree() != 1 {
		return false
	}
	sym := s.Symbols[p[0].Mono.At(0)]
	if sym.Kind != step.Power || s.Random(p) || !s.loop.IsHead() || s.Fixed(p, s.loop) {
		return false
	}
	base, isNumber := sym.Args[0].Const()
	return isNumber && base.Cmp(one) > 0
}

// chosen returns the order of a demon's value, by the assumptions that bound it.
func (s *sizes) chosen(value poly, given formula) order {
	for _, fact := range given.Conjuncts() {
		parts := fact.Poly.In(value[0].Mono.At(0))
		if len(parts) != 2 || s.Random(parts[0]) {
			continue
		}
		if slope, _ := parts[1].Const(); slope.Sign() == -value[0].Coeff.Sign() {
			return union(onePoly, s.above(parts[0], given))
		}
	}
	return onePoly
}

// before returns an order at the start of e that bounds the size z after one of its outcomes.
func (s *sizes) before(z rational.Var, e *step.Edge, outcome int) order {
	key := move{z, branch{e, outcome}}
	found, known := s.moves[key]
	if !known {
		found = s.moved(s.list[z], key.branch)
		s.moves[key] = found
	}
	return found
}

// productBefore is before for a product of sizes.
func (s *sizes) productBefore(product rational.Mono, e *step.Edge, outcome int) order {
	earlier := onePoly
	for i := range product.Degree() {
		earlier = union(s.Mul(earlier, s.before(product.At(i), e, outcome)))
	}
	return earlier
}

func (s *sizes) moved(z size, b branch) order {
	e, o := b.edge, b.edge.Outcomes[b.outcome]
	given := step.And(s.Ledger().Given(s.inv, e), o.Cond)
	if z.loop != nil && z.loop.Holds(e.From.Node) {
		return s.number(z)
	} else if z.loop != nil {
		return union(onePoly, s.above(s.ValueAfter(s.counts(z.loop)[z.loop], o), given))
	}
	after := s.ValueAfter(z.form, o)
	self := s.number(z)
	if !keeps(after, z.form) {
		whole := s.above(after, given)
		s.noteFactors(whole, self, b, 2)
		if s.isPower(z.form) && !s.Oracle.Entails(given, s.AtMost(after, z.form)) {
			s.noteFactors(whole, self, b, 1)
		}
		return whole
	}
	if e.From.IsHead() && e != e.From.Edges[0] && s.part(z.form, given).Degree() <= 0 {
		return union(onePoly, s.above(after.Sub(z.form), given)) // the exit bounds it
	}
	gain := after.Sub(z.form)
	shrinks := direction(gain.Neg()).Equal(z.form)
	if shrinks {
		_, constant := gain.Split()
		gain = rational.Const(constant)
	}
	rise := s.above(gain, given)
	s.noteFactors(rise, self, b, 1)
	return union(self, rise)
}

// noteFactors notes that b multiplies the size self, if that is a factor in one of the products of
// gain that have at least a given degree.
func (s *sizes) noteFactors(gain, self order, b branch, degree int) {
	for _, t := range gain {
		if rest, k := t.Mono.Without(self[0].Mono.At(0)); k > 0 && t.Mono.Degree() >= degree {
			s.Endless, s.multiplies[b] = true, true
			s.factors = union(s.factors, model.Monomial(rest))
		}
	}
}
