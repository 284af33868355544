package basis

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Terms returns the terms up to a degree at a location, or nil if they are too many.
func (g *Graded) Terms(at *step.Location, degree int) (terms []poly) {
	products := map[rational.Mono]bool{}
	var add func(rational.Mono)
	add = func(product rational.Mono) {
		if !products[product] {
			g.Spend(1)
			products[product] = true
			for i := range product.Degree() {
				add(product[:2*i] + product[2*i+2:])
			}
		}
	}
	add("")
	for _, t := range g.need[at] {
		add(t.Mono)
	}
	values := map[rational.Var]poly{}
	for _, z := range g.need[at].Vars() {
		values[z] = g.value(g.list[z], at)
	}
	for _, product := range slices.Sorted(maps.Keys(products)) {
		if product.Degree() > degree {
			continue
		}
		term := onePoly
		for i := range product.Degree() {
			term = g.Mul(term, values[product.At(i)])
		}
		if g.Usable(term, at) {
			terms = append(terms, term)
		}
	}
	if terms = model.Distinct(terms); len(terms) > maxGraded {
		return nil
	}
	return g.byFlag(terms, at)
}

// byFlag gives each value of a flag in the guard of an inner loop its own copy of the terms. Such a
// flag stands for a break, after which other variables hold the sizes.
func (g *Graded) byFlag(terms []poly, at *step.Location) []poly {
	if at == g.loop || !at.IsHead() {
		return terms
	}
	for _, v := range g.VariablesOf(g.Profile(at).Guard) {
		flag := v.Poly()
		isBit := g.Between(nil, flag, onePoly)
		if g.IsInt(flag) && g.Oracle.Entails(g.Holds(g.inv[at], nil), isBit) {
			var both []poly
			for _, term := range terms {
				both = append(both, g.Mul(term, flag), g.Mul(term, onePoly.Sub(flag)))
			}
			return both
		}
	}
	return terms
}

// value returns a size at a location. It has no cases where the invariant bounds it from below.
func (g *Graded) value(z size, at *step.Location) poly {
	form := g.form(z, at)
	if form.Degree() <= 0 {
		return onePoly
	}
	form = form.Scale(form.Content().Inv())
	known := g.Holds(g.inv[at], nil)
	if g.NonNegative(form) || form.Degree() > 1 && g.Oracle.Entails(known, g.AtMost(nil, form)) {
		return form
	}
	low := g.Oracle.Suprema(known, []poly{form.Neg()})
	switch {
	case low != nil && low[0].Finite:
		return form.Plus(rational.Max(low[0].Value, number{}))
	case g.isRough(form):
		return g.Pow(form, 2)
	}
	return g.Positive(form)
}

// form returns what z is the positive part of at a location.
func (g *Graded) form(z size, at *step.Location) poly {
	if z.loop != nil {
		return g.counts(z.loop)[at]
	}
	// A form that is also a count must be the same term, or the query has the cases of both.
	for loop := at.Node.Loop; loop != nil; loop = loop.Outer {
		if count := g.Profile(loop.At).Count[at]; direction(count).Equal(z.form) {
			return count
		}
	}
	if shifted := g.shifted[z.form.Key()]; shifted != nil {
		return shifted
	}
	return z.form
}

// Powers returns the terms at a location, and each times a base to the power of the count of the
// steps that multiply.
func (g *Graded) Powers(at *step.Location, degree int, base poly) []poly {
	var count poly
	for _, z := range g.exponent.Vars() {
		count = count.Add(g.form(g.list[z], at))
	}
	terms := g.Terms(at, degree)
	if !g.IsInt(count) {
		count = g.Floor(count)
	}
	power := g.Power(base, count)
	for _, term := range slices.Clone(terms) {
		terms = append(terms, g.Mul(term, power))
	}
	return model.Distinct(terms)
}

// powerBases are the numbers whose powers may pay for a size that grows by a factor. A small one
// gives the better bound.
var powerBases = []int64{2, 3, 10, 100}

// Bases returns the bases to try in [Graded.Powers]: numbers, or the constants by which the loop
// multiplies a size.
func (g *Graded) Bases() (bases []poly) {
	if g.exponent.Degree() <= 0 {
		return nil
	}
	var factor poly
	for _, t := range without(g.factors, "") {
		product := onePoly
		for i := range t.Mono.Degree() {
			product = g.Mul(product, g.value(g.list[t.Mono.At(i)], g.loop))
		}
		factor = factor.Add(product)
	}
	switch {
	case !g.Fixed(factor, g.loop):
		return nil
	case len(factor) > 0:
		return []poly{factor.Plus(one), factor.Plus(one).Scale(rational.Int(2))}
	}
	for _, base := range powerBases {
		bases = append(bases, rational.Const(rational.Int(base)))
	}
	return bases
}
