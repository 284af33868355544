package textbook

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/rational"
)

// maxProducts is the length of the longest order that says more than the bound does.
const maxProducts = 12

// factor is a quantity that counts as at least 1.
type factor struct {
	base    string // an input, a divisor, or a power as it is written
	inverse bool   // whether it is about 1/base
	level   int    // 1 for a number to the power base, 0 for base, -1 for its logarithm, and so on
}

// product gives each factor its exponent, or at level 1 the number that is raised.
type product map[factor]rational.Q

// order is a sum of products, none of which outgrows another. It is never changed in place.
type order []product

var constant = order{{}}

func single(f factor, exponent rational.Q) order { return order{{f: exponent}} }

func (o order) plus(more order) order {
	for _, p := range more {
		if !slices.ContainsFunc(o, p.within) {
			o = slices.DeleteFunc(slices.Clone(o), func(q product) bool { return q.within(p) })
			o = append(o, p)
		}
	}
	return o
}

func (o order) times(other order) (sum order) {
	for _, p := range o {
		for _, q := range other {
			sum = sum.plus(order{p.times(q)})
		}
	}
	return sum
}

func (p product) times(q product) product {
	p = maps.Clone(p)
	for f, k := range q {
		if _, shared := p[f]; shared && f.level == 1 {
			p[f] = p[f].Mul(k)
		} else {
			p[f] = p[f].Add(k)
		}
	}
	return p
}

// root returns an order of the square root of o.
func (o order) root() (sum order) {
	for _, p := range o {
		p = maps.Clone(p)
		for f, k := range p {
			if f.level < 1 {
				p[f] = k.Mul(rational.Frac(1, 2))
			}
		}
		sum = sum.plus(order{p})
	}
	return sum
}

// within reports whether p is at most a constant times q. For each base, the highest level at which
// they differ decides.
func (p product) within(q product) bool {
	for f, k := range p {
		madeUp := q[f].Cmp(k) >= 0
		for g, l := range q {
			isHigher := g.base == f.base && g.inverse == f.inverse && g.level > f.level
			madeUp = madeUp || isHigher && l.Cmp(p[g]) > 0
		}
		if !madeUp {
			return false
		}
	}
	return true
}

func (o order) String() string {
	o = slices.SortedFunc(slices.Values(o), func(p, q product) int {
		return cmp.Or(q.degree().Cmp(p.degree()), strings.Compare(p.String(), q.String()))
	})
	parts := make([]string, len(o))
	for i, p := range o {
		parts[i] = p.String()
	}
	return strings.Join(parts, " + ")
}

func (p product) degree() (sum rational.Q) {
	for f, k := range p {
		if f.level >= 0 {
			sum = sum.Add(k)
		}
	}
	return sum
}

// String writes powers of the inputs first, then exponentials, logarithms and divisors.
func (p product) String() string {
	rank := func(f factor) int { return max(f.level, -2*f.level) }
	sorted := slices.SortedFunc(maps.Keys(p), func(f, g factor) int {
		return cmp.Or(rank(f)-rank(g), p[g].Cmp(p[f]), strings.Compare(f.text(one), g.text(one)))
	})
	var above, below []string
	for _, f := range sorted {
		if f.inverse && f.level == 0 {
			below = append(below, f.text(p[f]))
		} else {
			above = append(above, f.text(p[f]))
		}
	}
	text := cmp.Or(strings.Join(above, " "), "1")
	if below == nil {
		return text
	}
	if strings.Contains(text, " ") {
		text = "(" + text + ")"
	}
	if len(below) > 1 {
		return text + "/(" + strings.Join(below, " ") + ")"
	}
	return text + "/" + below[0]
}

// text writes f with the exponent k. For a divisor it leaves out the division.
func (f factor) text(k rational.Q) string {
	number := k.String()
	if !k.IsInt() {
		number = "(" + number + ")"
	}
	if f.level == 1 {
		return number + "^" + f.base
	}
	text := f.base
	if f.level < 0 && f.inverse {
		text = strings.Repeat("log ", -f.level-1) + "log(1/" + text + ")"
	} else {
		text = strings.Repeat("log ", -f.level) + text
	}
	switch {
	case k.Equal(one):
		return text
	case k.Equal(rational.Frac(1, 2)):
		return "sqrt(" + text + ")"
	case f.level < 0 || !f.inverse && strings.Contains(text, "^"):
		return "(" + text + ")^" + number
	}
	return text + "^" + number
}
