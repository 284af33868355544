package oracle

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Product is a consequence of facts: their product, times a square and, for an equation, any
// polynomial.
type Product struct {
	Poly          rational.Poly
	Op            step.Op
	Facts         []int
	Square, Times rational.Poly
}

// Effort says how many products to form.
type Effort int

// Each effort adds to the one before.
const (
	Plain   Effort = iota // products of facts and squares of variables that divide what is at hand
	Squares               // the squares that complete the quadratic facts, and (v ± 1)²
	Near                  // (v − t)² for a few small t
	Ladder                // (v − t)² for t of every order of magnitude
	Dense                 // every monomial up to the degree at hand
)

// maxProducts bounds the products of each kind.
const maxProducts = 300

// shape is a set of monomials that is closed under taking divisors.
type shape map[mono]bool

func (s shape) add(m mono) {
	if s[m] {
		return
	}
	s[m] = true
	if len(s) > 10*maxProducts {
		GiveUp("too many monomials")
	}
	for i := range m.Degree() {
		s.add(m[:2*i] + m[2*i+2:])
	}
}

func (s shape) holds(p poly) bool {
	return !slices.ContainsFunc(p, func(t rational.Term) bool { return !s[t.Mono] })
}

func (s shape) holdsProduct(p, q poly) bool {
	for _, a := range p {
		for _, b := range q {
			if !s[a.Mono.Mul(b.Mono)] {
				return false
			}
		}
	}
	return true
}

// roots returns the monomials other than 1 whose squares are in s, lowest degree first.
func (s shape) roots() (roots []mono) {
	for m := range s {
		if m != "" && 2*m.Degree() <= rational.MaxDegree && s[m.Mul(m)] {
			roots = append(roots, m)
		}
	}
	slices.SortFunc(roots, func(a, b mono) int {
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return slices.Compare([]byte(a), []byte(b))
	})
	return roots
}

// shapeOf returns the divisors of the nonlinear monomials of facts and goal.
func shapeOf(facts []Product, goal poly, dense bool) shape {
	s, degree := shape{"": true}, 0
	for _, fact := range append(slices.Clip(facts), Product{Poly: goal}) {
		for _, t := range fact.Poly {
			if t.Mono.Degree() > 1 {
				s.add(t.Mono)
				degree = max(degree, t.Mono.Degree())
			}
		}
	}
	if !dense {
		return s
	}
	var vars []mono
	for _, fact := range facts {
		if fact.Poly.Any(func(v symbol) bool { return s[v.Mono()] }) {
			for _, v := range fact.Poly.Vars() {
				vars = append(vars, v.Mono())
			}
		}
	}
	layer := map[mono]bool{"": true}
	for d := 0; d < degree && len(layer)*len(vars) < 4*maxProducts; d++ {
		next := map[mono]bool{}
		for m := range layer {
			for _, v := range vars {
				next[m.Mul(v)] = true
			}
		}
		layer = next
		if len(layer) <= maxProducts/3 {
			maps.Copy(s, layer)
		}
	}
	return s
}

// sign returns 1 or −1 if a fact on v alone fixes its sign, and else 0.
func sign(facts []Product, v symbol) int {
	for _, fact := range facts {
		rest, c := fact.Poly.Split()
		alone := len(rest) == 1 && rest[0].Mono.Degree() == 1 && rest[0].Mono.At(0) == v
		if alone && c.Sign() <= 0 {
			return rest[0].Coeff.Sign()
		}
	}
	return 0
}

func (o *Oracle) multiply(a, b Product) Product {
	either := func(p, q poly) poly {
		if p == nil || q == nil {
			return append(slices.Clip(p), q...)
		}
		return p.Mul(q)
	}
	p := Product{
		Poly:   o.Mul(a.Poly, b.Poly),
		Op:     step.GE,
		Facts:  slices.Concat(a.Facts, b.Facts),
		Square: either(a.Square, b.Square),
		Times:  either(a.Times, b.Times),
	}
	if a.Op == step.EQ || b.Op == step.EQ {
		p.Op = step.EQ
	} else if a.Op == step.GT && b.Op == step.GT {
		p.Op = step.GT
	}
	return p
}

func (o *Oracle) square(p poly) Product {
	return Product{Poly: o.Mul(p, p), Op: step.GE, Square: p}
}

// Products returns facts and consequences of them that may help to bound goal. Squares are
// also taken from parts, which are polynomials that the goal is a combination of.
func (o *Oracle) Products(
	facts []Product, goal rational.Poly, effort Effort, parts ...rational.Poly,
) []Product {
	s := shapeOf(facts, goal, effort == Dense)
	if len(s) == 1 {
		return facts
	}
	o.Spend(4 * len(s))
	all := slices.Clone(facts)
	var factors []Product
	for _, fact := range facts {
		if s.holds(fact.Poly) && fact.Op != step.EQ {
			factors = append(factors, fact)
		} else if fact.Op == step.EQ {
			all = append(all, o.multiples(fact, s)...)
		}
	}
	for _, m := range s.roots() {
		if m.Degree() == 1 && sign(facts, m.At(0)) == 0 {
			factors = append(factors, o.square(monoPoly(m)))
			all = append(all, factors[len(factors)-1])
		}
	}
	higher := o.powerProducts(factors, s)
	all = append(all, higher...)
	if effort == Plain {
		return all
	}

	squares := o.shiftedSquares(facts, goal, parts, s, effort)
	all = append(all, squares...)
	limit := len(all) + maxProducts
	for _, p := range slices.Concat(factors, higher) {
		for _, q := range squares {
			o.Spend(1)
			if len(all) < limit && s.holdsProduct(p.Poly, q.Poly) {
				all = append(all, o.multiply(p, q))
			}
		}
	}
	return all
}

// powerProducts returns the products of two or more factors that stay within s, the shortest first.
func (o *Oracle) powerProducts(factors []Product, s shape) (found []Product) {
	type partial struct {
		Product
		last int
	}
	var queue []partial
	for i, f := range factors {
		queue = append(queue, partial{f, i})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for i := queue[0].last; i < len(factors) && len(found) < maxProducts; i++ {
			o.Spend(2)
			if s.holdsProduct(queue[0].Poly, factors[i].Poly) {
				p := o.multiply(queue[0].Product, factors[i])
				found, queue = append(found, p), append(queue, partial{p, i})
			}
		}
	}
	return found
}

// multiples returns an equation times each monomial that keeps it within s.
func (o *Oracle) multiples(equation Product, s shape) (found []Product) {
	for _, m := range slices.Sorted(maps.Keys(s)) {
		if p := monoPoly(m); m != "" && s.holdsProduct(equation.Poly, p) {
			found = append(found, o.multiply(equation, Product{Poly: p, Times: p}))
		}
	}
	return found
}
