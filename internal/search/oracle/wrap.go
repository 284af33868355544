package oracle

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/rational"
)

// A position on a ring, such as (i + 1) mod n, wraps round at most once. So its quotient is −1, 0
// or 1, and in each of these cases the position is linear.
const maxWraps = 1

// wrapping returns a quotient that is relevant, and that the facts confine to the wraps of a ring.
func (o *Oracle) wrapping(n node, v view, relevant func(symbol) bool) (s symbol, found bool) {
	for _, s := range slices.Sorted(maps.Keys(v.matters)) {
		eliminated := func(b witness.Binding) bool { return b.Var == s }
		open := o.Symbols[s].Kind == step.Floor && !slices.ContainsFunc(n.Bindings, eliminated)
		if open && relevant(s) && o.confined(v, s.Poly()) && o.confined(v, s.Poly().Neg()) {
			return s, true
		}
	}
	return 0, false
}

// confined reports whether the integer p is at most maxWraps.
func (o *Oracle) confined(v view, p poly) bool {
	beyond := Product{Poly: p.Plus(rational.Int(-maxWraps - 1)), Op: step.GE}
	facts := append(slices.Clone(v.facts), beyond)
	if v.nonlinear != nil {
		facts = o.Products(o.Focus(facts, nil), nil, Plain)
	}
	o.lp.load(facts)
	return !o.lp.feasible()
}

// wraps returns n with each value of a quotient on which an open fact or a wanted polynomial
// depends, or nil if there is no such quotient with few values.
func (o *Oracle) wraps(n node, v view) (cases []node) {
	s, found := o.wrapping(n, v, func(s symbol) bool {
		return slices.ContainsFunc(v.open, func(f formula) bool { return f.Poly.Has(s) }) ||
			slices.ContainsFunc(n.wanted, func(p poly) bool { return p.Has(s) })
	})
	for k := int64(-maxWraps); found && k <= maxWraps; k++ {
		cases = append(cases, n.with(o.Equal(s.Poly(), rational.Const(rational.Int(k)))))
	}
	return cases
}

// splitWraps refutes n by cases on the quotient s: below k, and then from k upwards.
func (o *Oracle) splitWraps(n node, s symbol, k int64) *witness.Witness {
	if k > maxWraps+1 || n.Absurd {
		return o.refute(n)
	}
	p := s.Poly().Plus(rational.Int(-k))
	below := o.refute(n.with(o.Below(p, nil)))
	if below == nil {
		return nil
	}
	above := o.splitWraps(n.with(o.AtMost(nil, p)), s, k+1)
	if above == nil {
		return nil
	}
	return &witness.Witness{Split: p.Format(o.Name), Branches: []*witness.Witness{above, below}}
}

// fractionalGap returns a difference such as ⌊(x + 1)/3⌋ − ⌊x/3⌋, between s and another quotient,
// whose value is not whole; or nil. Unlike s, it has few values.
func (o *Oracle) fractionalGap(v view, at values, s symbol) poly {
	if o.Symbols[s].Kind != step.Floor {
		return nil
	}
	for _, t := range slices.Sorted(maps.Keys(v.matters)) {
		other, gap := o.Symbols[t], s.Poly().Sub(t.Poly())
		if other.Kind != step.Floor {
			continue
		}
		parallel := other.Args[0].Sub(o.Symbols[s].Args[0]).Degree() <= 0
		if parallel && !at.of(gap).IsInt() {
			return gap
		}
	}
	return nil
}
