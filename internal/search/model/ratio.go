package model

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Ratio is a test of the guard read as Over/Under ≥ Least, for a loop that moves that quotient
// by constant factors. Its logarithm is then an ordinary walk.
type Ratio struct {
	Over, Under poly   // each without a numeric factor
	Least       number // positive
	Shrink      number // the least factor, or 1
	Exact       bool   // whether no step also adds or rounds
}

// Ratios returns the ratios of a loop without inner locations.
func (m *Model) Ratios(loop *step.Location) (ratios []Ratio) {
	if len(loop.Inside) > 1 {
		return nil
	}
	for _, r := range m.Quotients(loop) {
		if m.measure(&r, loop) {
			ratios = append(ratios, r)
		}
	}
	return ratios
}

// CentredRatios returns the ratios of a loop with a step a·x + b, each measured from the fixed
// point of such a step. From there the step is an exact factor.
func (m *Model) CentredRatios(loop *step.Location) (ratios []Ratio) {
	if len(loop.Inside) > 1 {
		return nil
	}
	for _, r := range m.Quotients(loop) {
		for _, o := range loop.Edges[0].Outcomes {
			next := m.ValueAfter(r.Over, o)
			if len(ratios) == maxCentres || len(next) != 2 || r.Under.Degree() > 0 {
				continue
			}
			factor := next[0].Coeff
			added, isAffine := next.Sub(r.Over.Scale(factor)).Const()
			if !isAffine || factor.Equal(one) {
				continue
			}
			shift := added.Div(factor.Sub(one))
			centred := Ratio{Over: r.Over.Plus(shift), Under: r.Under, Least: r.Least.Add(shift)}
			unit := centred.Over.Content().Inv()
			centred.Over, centred.Least = centred.Over.Scale(unit), centred.Least.Mul(unit)
			if centred.Least.Sign() > 0 && m.measure(&centred, loop) {
				ratios = append(ratios, centred)
			}
		}
	}
	return ratios
}

// maxCentres bounds the fixed points that are tried, since each costs queries with logarithms.
const maxCentres = 2

// Quotients reads the tests of loop's guard as ratios, however the loop moves them.
func (m *Model) Quotients(loop *step.Location) (ratios []Ratio) {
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
		if atom.Op == step.EQ || len(over) == 0 || len(under) == 0 {
			return
		}
		ratios = append(ratios, Ratio{
			Over:  over.Scale(over.Content().Inv()),
			Under: under.Scale(under.Content().Inv()),
			Least: under.Content().Div(over.Content()),
		})
	})
	return ratios
}

// measure finds the factors by which the outcomes multiply r where its variables are large. It
// reports whether all are positive, and some are exact and differ from 1.
func (m *Model) measure(r *Ratio, loop *step.Location) (scaled bool) {
	large := map[rational.Var]number{}
	for i := range m.Vars {
		large[rational.Var(i)] = Horizon
	}
	at := oracle.NewPoint(m.Space, large)
	r.Shrink, r.Exact = one, true
	for _, o := range loop.Edges[0].Outcomes {
		over, under := m.ValueAfter(r.Over, o), m.ValueAfter(r.Under, o)
		if m.Random(over) || m.Random(under) {
			return false
		}
		up, down := at.Value(over).Mul(at.Value(r.Under)), at.Value(under).Mul(at.Value(r.Over))
		if up.Sign() <= 0 || down.Sign() <= 0 {
			return false
		}
		exact := over.Equal(r.Over.Scale(over.Content())) &&
			under.Equal(r.Under.Scale(under.Content()))
		factor := up.Div(down)
		scaled = scaled || exact && !factor.Equal(one)
		r.Shrink, r.Exact = rational.Min(r.Shrink, factor), r.Exact && exact
	}
	return scaled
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
