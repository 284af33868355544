package model

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Ratio is a test of the guard read as Over/Under ≥ Least, for a loop that moves that quotient only
// by constant factors. Its logarithm is then an ordinary walk.
type Ratio struct {
	Over, Under poly   // each without a numeric factor
	Least       number // positive
	Shrink      number // the least factor, or 1
}

// Ratios returns the ratios of a loop without inner locations.
func (m *Model) Ratios(loop *step.Location) (ratios []Ratio) {
	m.Profile(loop).Guard.Atoms(func(atom formula) {
		var over, under poly
		for _, t := range atom.Poly {
			if t.Coeff.Sign() > 0 {
				over = append(over, t)
			} else {
				under = append(under, rational.Term{Mono: t.Mono, Coeff: t.Coeff.Neg()})
			}
		}
		if m.IsInt(atom.Poly) && len(over) == 1 && len(under) == 2 && under[1].Mono == "" {
			under = under[:1] // a > b is written a − b − 1 ≥ 0
		}
		if atom.Op == step.EQ || len(over) == 0 || len(under) == 0 || len(loop.Inside) > 1 {
			return
		}
		r := Ratio{
			Over:  over.Scale(over.Content().Inv()),
			Under: under.Scale(under.Content().Inv()),
			Least: under.Content().Div(over.Content()),
		}
		var scaled bool
		if r.Shrink, scaled = m.leastFactor(r, loop); scaled {
			ratios = append(ratios, r)
		}
	})
	return ratios
}

// leastFactor reports whether every outcome multiplies r by a positive number, and not always by 1.
func (m *Model) leastFactor(r Ratio, loop *step.Location) (least number, scaled bool) {
	least = one
	for _, o := range loop.Edges[0].Outcomes {
		over, under := m.ValueAfter(r.Over, o), m.ValueAfter(r.Under, o)
		if len(over) == 0 || len(under) == 0 {
			return one, false
		}
		up, down := over.Content(), under.Content()
		if !over.Equal(r.Over.Scale(up)) || !under.Equal(r.Under.Scale(down)) {
			return one, false
		}
		least, scaled = rational.Min(least, up.Div(down)), scaled || !up.Equal(down)
	}
	return least, scaled
}

// Quotient returns a/b.
func (m *Model) Quotient(a, b poly) poly { return m.Mul(a, m.Inverse(b)) }

// PrimeFrom returns the least prime that is at least q. The logarithm of a prime is one symbol,
// which the checker can compare with another logarithm; that of a product is a sum of several.
func (m *Model) PrimeFrom(q number) number {
	p := q.Ceil()
	for !p.Big().Num().ProbablyPrime(0) {
		m.Spend(p.Cost() * p.Cost() * p.Cost())
		p = p.Add(one)
	}
	return p
}
