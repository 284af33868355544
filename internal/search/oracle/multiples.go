package oracle

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
)

// maxMultiples bounds the multiples of facts in one linear program.
const maxMultiples = 700

// refuteByMultiples multiplies facts by monomials of known sign. That is interval arithmetic, and
// reaches degrees at which the products of all facts are too many. It is meant for facts in which
// exp, ln or a power is a factor, to be replaced by one of its bounds.
func (o *Oracle) refuteByMultiples(facts []Product) *witness.Witness {
	if !slices.ContainsFunc(facts, func(f Product) bool { return o.hasCurvedFactor(f.Poly) }) {
		return nil
	}
	s := shapeOf(facts, nil, false)
	o.lp.load(o.signedMultiples(facts, facts, s))
	if !o.lp.feasible() {
		return o.lp.sum()
	}
	o.widen(s, facts)
	linear := slices.DeleteFunc(slices.Clone(facts), func(f Product) bool {
		return f.Poly.Degree() > 1 || f.Poly.Any(o.curved)
	})
	bases := slices.Clone(facts)
	for i, f := range linear {
		for _, g := range linear[:i] {
			if len(f.Poly.Vars())+len(g.Poly.Vars()) > 2 && s.holdsProduct(f.Poly, g.Poly) {
				bases = append(bases, o.multiply(f, g))
			}
		}
	}
	o.lp.load(o.signedMultiples(bases, facts, s))
	if !o.lp.feasible() {
		return o.lp.sum()
	}
	return nil
}

// curved reports whether v is a function that is known only by bounds.
func (o *Oracle) curved(v symbol) bool {
	kind := o.Symbols[v].Kind
	return kind == step.Exp || kind == step.Ln || kind == step.Power
}

// hasCurvedFactor reports whether p has a degree above 2, and a curved symbol in some product.
func (o *Oracle) hasCurvedFactor(p poly) bool {
	for _, t := range p {
		if p.Degree() > 2 && t.Mono.Degree() > 1 && monoPoly(t.Mono).Any(o.curved) {
			return true
		}
	}
	return false
}

// widen adds to s the monomials that arise when one fact cancels a curved term of another.
func (o *Oracle) widen(s shape, facts []Product) {
	for _, f := range facts {
		for _, g := range facts {
			o.Spend(len(f.Poly) * len(g.Poly))
			for _, t := range g.Poly {
				for _, u := range f.Poly {
					times, divides := quotient(u.Mono, t.Mono)
					cancels := divides && t.Coeff.Sign() != u.Coeff.Sign()
					if !cancels || !monoPoly(t.Mono).Any(o.curved) || len(s) > maxProducts {
						continue
					}
					for _, other := range g.Poly {
						s.add(other.Mono.Mul(times))
					}
				}
			}
		}
	}
}

// signedMultiples returns bases, and their multiples that stay within s. For each symbol of a
// multiplier it takes the fact that gives the symbol's sign.
func (o *Oracle) signedMultiples(bases, facts []Product, s shape) []Product {
	signs := map[symbol]Product{}
	for i, fact := range facts {
		if v := fact.Poly[0].Mono.At(0); sign(facts[i:i+1], v) != 0 {
			signs[v] = fact
		}
	}
	monos := slices.Sorted(maps.Keys(s))
	slices.SortStableFunc(monos, func(a, b mono) int { return len(a) - len(b) })
	all := slices.Clone(bases)
	multipliers := map[mono]Product{"": {Poly: onePoly, Op: step.GT}}
	for _, m := range monos[1:] {
		rest, known := multipliers[m[2:]]
		factor, signed := signs[m.At(0)]
		if !known || !signed {
			continue
		}
		multipliers[m] = o.multiply(rest, factor)
		for _, base := range bases {
			o.Spend(1)
			if len(all) < maxMultiples && s.holdsProduct(base.Poly, monoPoly(m)) {
				all = append(all, o.multiply(base, multipliers[m]))
			}
		}
	}
	return all
}
