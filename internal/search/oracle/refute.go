package oracle

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/rational"
)

// Limits on the splits on polynomials along one branch, and on the rounds of squares.
const (
	maxIntegerSplits   = 24
	maxNonlinearSplits = 5
	squareRounds       = 14
)

// Refute returns a witness that f, with the definitions of its symbols, has no solution; or nil.
func (o *Oracle) Refute(f step.Formula) *witness.Witness {
	if f.IsFalse() {
		return &witness.Witness{}
	}
	return o.refute(o.start(f))
}

// Entails reports whether it can show that goal holds wherever given does.
func (o *Oracle) Entails(given, goal step.Formula) bool {
	return o.Refute(step.And(given, o.Not(goal))) != nil
}

func (o *Oracle) refute(n node) *witness.Witness {
	o.poll()
	if n.Absurd {
		return &witness.Witness{}
	}
	v := o.view(n)
	if w := clash(v.facts); w != nil {
		return w
	}
	o.lp.load(v.facts)
	if !o.lp.feasible() {
		return o.lp.sum()
	}
	at := o.model(n)
	if i := o.choose(n, v, at); i >= 0 {
		return o.cases(n, i)
	}
	if !v.satisfied(at) {
		return o.refuteNonlinear(n, v)
	}
	if s, ok := o.fractional(v, at); ok && n.splits < maxIntegerSplits {
		return o.splitOn(n, o.integerSplit(v, at, s))
	}
	return nil
}

// clash finds, without the simplex, the commonest contradiction: the newest fact against its
// opposite.
func clash(facts []Product) *witness.Witness {
	if len(facts) < 2 {
		return nil
	}
	last := facts[len(facts)-1]
	rest, c := last.Poly.Split()
	for _, other := range facts[:len(facts)-1] {
		if len(other.Poly) == 0 || other.Poly[0].Mono != rest[0].Mono {
			continue
		}
		parallel, d := other.Poly.Split()
		sign := c.Add(d).Sign()
		strict := last.Op == step.GT || other.Op == step.GT
		if (sign < 0 || sign == 0 && strict) && opposite(parallel, rest) {
			sum := []witness.Term{{Coeff: "1", Facts: other.Facts}, {Coeff: "1", Facts: last.Facts}}
			return &witness.Witness{Sum: sum}
		}
	}
	return nil
}

// integerSplit returns a polynomial whose sign rules out the fractional value of s. Splitting on
// s alone need not end in an unbounded strip, so every other time it tries a difference.
func (o *Oracle) integerSplit(v view, at values, s symbol) poly {
	if gap := o.fractionalGap(v, at, s); gap != nil {
		return gap.Plus(at.of(gap).Ceil().Neg())
	}
	p := s.Poly()
	for _, fact := range v.facts {
		rest, _ := fact.Poly.Split()
		if len(rest) < 3 || !o.IsInt(rest) {
			continue
		}
		// The terms with a common factor form an integer of their own.
		for _, t := range rest {
			factor := t.Coeff.Abs()
			indivisible := func(u rational.Term) bool { return !u.Coeff.Div(factor).IsInt() }
			part := slices.DeleteFunc(slices.Clone(rest), indivisible).Scale(factor.Inv())
			if len(part) > 1 && !at.of(part).IsInt() {
				p = part
			}
		}
	}
	return p.Plus(at.of(p).Ceil().Neg())
}

func (o *Oracle) cases(n node, i int) *witness.Witness {
	w := &witness.Witness{Cases: &i}
	for j := range n.Cases[i].Args {
		sub := o.refute(n.branch(i, j))
		if sub == nil {
			return nil
		}
		w.Branches = append(w.Branches, sub)
	}
	return w
}

func (o *Oracle) splitOn(n node, p poly) *witness.Witness {
	n.splits++
	w := &witness.Witness{Split: p.Format(o.Name)}
	for _, side := range []formula{o.AtMost(nil, p), o.Below(p, nil)} {
		sub := o.refute(n.with(side))
		if sub == nil {
			return nil
		}
		w.Branches = append(w.Branches, sub)
	}
	return w
}

// hiddenBound returns a bound p ≥ 0 on a variable of a product that follows from the facts but is
// not one of them. Splitting on it makes it one, so that it can be a factor.
func (o *Oracle) hiddenBound(n node, v view, facts []Product) poly {
	o.lp.load(facts)
	for _, s := range slices.Sorted(maps.Keys(v.nonlinear)) {
		for _, p := range []poly{s.Poly(), s.Poly().Neg()} {
			if n.lemmas >= 2*maxNonlinearSplits {
				return nil
			}
			if b := o.supremum(p); b.Finite {
				bound := p.Neg().Plus(b.Value)
				if !o.simplify(n, v, o.AtMost(nil, bound)).IsTrue() {
					return bound
				}
			}
		}
	}
	return nil
}

// unorderedLogarithms returns the difference of two logarithms of the same value, if no fact gives
// its sign. Their relation has it only in a product, so it takes a split to make it a factor.
func (o *Oracle) unorderedLogarithms(n node, v view) poly {
	var logarithms []symbol
	for _, s := range slices.Sorted(maps.Keys(v.nonlinear)) {
		if o.Symbols[s].Kind != step.Ln || n.lemmas >= maxNonlinearSplits {
			continue
		}
		for _, other := range logarithms {
			same := n.Reduce(o.Equal(o.Symbols[s].Args[0], o.Symbols[other].Args[0])).IsTrue()
			gap := s.Poly().Sub(other.Poly())
			if same && o.simplify(n, v, o.AtMost(nil, gap)).Op >= step.GE {
				return gap
			}
		}
		logarithms = append(logarithms, s)
	}
	return nil
}

// refuteNonlinear climbs from products of facts, through squares, to splitting the range of a
// variable.
func (o *Oracle) refuteNonlinear(n node, v view) *witness.Witness {
	facts := o.Focus(v.facts, nil)
	if w := o.refuteByMultiples(facts); w != nil {
		return w
	}
	o.lp.load(o.Products(facts, nil, Plain))
	if !o.lp.feasible() {
		return o.lp.sum()
	}
	inProduct := func(s symbol) bool { return v.nonlinear[s] && n.lemmas < maxNonlinearSplits }
	if s, found := o.wrapping(n, v, inProduct); found {
		n.lemmas++
		return o.splitWraps(n, s, -maxWraps)
	}
	if gap := o.unorderedLogarithms(n, v); gap != nil {
		n.splits, n.lemmas = n.splits-1, n.lemmas+1
		return o.splitOn(n, gap)
	}
	if o.find(n, 2) != nil {
		return nil
	}
	for _, effort := range []Effort{Squares, Near, Ladder, Dense} {
		if effort == Near && len(v.cases) > 0 {
			return o.cases(n, v.cases[len(v.cases)-1])
		} else if effort == Near {
			if p := o.hiddenBound(n, v, facts); p != nil {
				n.splits, n.lemmas = n.splits-1, n.lemmas+1
				return o.splitOn(n, p)
			}
		}
		o.lp.load(o.Products(facts, nil, effort))
		for round := 0; ; round++ {
			if !o.lp.feasible() {
				return o.lp.sum()
			}
			if effort <= Near || round == squareRounds || !o.addViolatedSquares(facts) {
				break
			}
		}
	}
	if n.splits >= maxNonlinearSplits || !o.lp.feasible() {
		return nil
	}
	at := o.model(n)
	if s, ok := o.fractional(v, at); ok {
		return o.splitOn(n, s.Poly().Plus(at[s].Ceil().Neg()))
	}
	vars := slices.Sorted(maps.Keys(v.nonlinear))
	for _, s := range vars {
		if sign(facts, s) == 0 {
			return o.splitOn(n, s.Poly())
		}
	}
	s := vars[n.splits%len(vars)]
	return o.splitOn(n, s.Poly().Plus(at[s].Floor().Add(one).Neg()))
}
