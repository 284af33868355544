package textbook

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// span is a closed interval. A nil end is infinite.
type span struct{ lo, hi *rational.Q }

func point(q rational.Q) span { return span{&q, &q} }

func (s span) atLeast(q rational.Q) bool { return s.lo != nil && s.lo.Cmp(q) >= 0 }
func (s span) isPositive() bool          { return s.lo != nil && s.lo.Sign() > 0 }

// avoidsZero reports whether s keeps a distance from 0.
func (s span) avoidsZero() bool { return s.isPositive() || s.negated().isPositive() }

// through applies f to both ends.
func (s span) through(f func(rational.Q) rational.Q) (image span) {
	if s.lo != nil {
		image.lo = new(f(*s.lo))
	}
	if s.hi != nil {
		image.hi = new(f(*s.hi))
	}
	return image
}

func (s span) negated() span { return span{s.hi, s.lo}.through(rational.Q.Neg) }

// nonNegative returns the span of max(x, 0).
func (s span) nonNegative() span {
	s = s.through(func(q rational.Q) rational.Q { return rational.Max(q, rational.Q{}) })
	if s.lo == nil {
		s.lo = new(rational.Q)
	}
	return s
}

// both returns f(x, y), or nil if one of them is.
func both(x, y *rational.Q, f func(x, y rational.Q) rational.Q) *rational.Q {
	if x == nil || y == nil {
		return nil
	}
	return new(f(*x, *y))
}

func (s span) plus(t span) span {
	return span{both(s.lo, t.lo, rational.Q.Add), both(s.hi, t.hi, rational.Q.Add)}
}

// times takes each side apart into max(x, 0) − max(−x, 0).
func (s span) times(t span) span {
	part := func(x, y span) span {
		x, y = x.nonNegative(), y.nonNegative()
		if x.hi != nil && x.hi.Sign() == 0 || y.hi != nil && y.hi.Sign() == 0 {
			return point(rational.Q{})
		}
		return span{both(x.lo, y.lo, rational.Q.Mul), both(x.hi, y.hi, rational.Q.Mul)}
	}
	alike := part(s, t).plus(part(s.negated(), t.negated()))
	unlike := part(s.negated(), t).plus(part(s, t.negated()))
	return alike.plus(unlike.negated())
}

// inverse returns the span of 1/x, which is 0 where x is.
func (s span) inverse() (image span) {
	switch {
	case s.isPositive() && s.hi != nil:
		return span{s.hi, s.lo}.through(rational.Q.Inv)
	case s.isPositive():
		return span{new(rational.Q), new(s.lo.Inv())}
	case s.atLeast(rational.Q{}):
		image.lo = new(rational.Q)
	}
	return image
}

// fact says that a polynomial is not negative at any admitted input, or if strict, is positive.
type fact struct {
	poly
	strict bool
}

// assume notes the comparisons of which cond is the conjunction.
func (a *algebra) assume(cond *lang.Expr) {
	switch {
	case cond == nil:
	case cond.Op == lang.And:
		a.assume(cond.Args[0])
		a.assume(cond.Args[1])
	case cond.Op >= lang.Lt && cond.Op != lang.Ne:
		a.facts = append(a.facts, a.comparison(cond)...)
	}
}

// comparison returns the facts that together say cond, which is not an inequation.
func (a *algebra) comparison(cond *lang.Expr) []fact {
	gap := a.Sum(a.value(cond.Args[0]), a.value(cond.Args[1]).Neg())
	switch cond.Op {
	case lang.Eq:
		return []fact{{gap, false}, {gap.Neg(), false}}
	case lang.Lt, lang.Le:
		gap = gap.Neg()
	}
	strict := cond.Op == lang.Lt || cond.Op == lang.Gt
	if strict && a.isInt(gap) {
		return []fact{{gap.Sub(onePoly), false}}
	}
	return []fact{{gap, strict}}
}

// narrowingRounds is the length of the longest chain, such as 1 ≤ k ≤ n, that gives a bound.
const narrowingRounds = 3

// narrow gives the atoms of the facts the spans that follow from those.
func (a *algebra) narrow() {
	for range narrowingRounds {
		for _, f := range a.facts {
			for i, t := range f.poly {
				if t.Mono.Degree() == 1 {
					a.limit(t, a.enclose(slices.Concat(f.poly[:i], f.poly[i+1:])))
				}
			}
		}
	}
	for v, x := range a.atoms {
		x.nonZero = a.nonZero(rational.Var(v).Poly())
	}
}

// limit narrows the atom of t, given that t + rest ≥ 0.
func (a *algebra) limit(t rational.Term, rest span) {
	if rest.hi == nil {
		return
	}
	x, end := a.atoms[t.Mono.At(0)], rest.hi.Neg().Div(t.Coeff.Abs())
	if x.isInt {
		end = end.Ceil()
	}
	if t.Coeff.Sign() > 0 && !x.span.atLeast(end) {
		x.span.lo = &end
	} else if t.Coeff.Sign() < 0 && !x.span.negated().atLeast(end) {
		x.span.hi = new(end.Neg())
	}
}

// enclose is interval arithmetic.
func (a *algebra) enclose(p poly) span {
	sum := point(rational.Q{})
	for _, t := range p {
		product := point(t.Coeff)
		factors(t.Mono, func(v rational.Var, k int) {
			power := point(one)
			for range k {
				power = power.times(a.atoms[v].span)
			}
			if k%2 == 0 {
				power = power.nonNegative()
			}
			product = product.times(power)
			a.Spend(10 * k)
		})
		sum = sum.plus(product)
		a.Spend(2 * t.Coeff.Cost())
	}
	return sum
}

// span encloses p, and also looks for its sign among the facts.
func (a *algebra) span(p poly) span {
	s := a.enclose(p)
	if !s.atLeast(rational.Q{}) && a.nonNegative(p) {
		s.lo = new(rational.Q)
	}
	return s
}

func (a *algebra) nonNegative(p poly) bool { return a.follows(fact{p, false}) }
func (a *algebra) positive(p poly) bool    { return a.follows(fact{p, true}) }
func (a *algebra) nonZero(p poly) bool {
	return len(p) == 1 && a.neverZero(p[0]) || a.positive(p) || a.positive(p.Neg())
}

func (a *algebra) neverZero(t rational.Term) bool {
	return !poly{t}.Any(func(v rational.Var) bool {
		return !a.atoms[v].nonZero && !a.atoms[v].span.avoidsZero()
	})
}

// follows reports whether goal holds by the spans, perhaps with a multiple of one fact.
func (a *algebra) follows(goal fact) bool {
	if a.isPlain(goal) {
		return true
	}
	for _, f := range a.facts {
		a.Spend(len(f.poly) * len(goal.poly))
		for _, t := range goal.poly {
			alike := func(u rational.Term) bool {
				return u.Mono == t.Mono && u.Mono != "" && u.Coeff.Sign() == t.Coeff.Sign()
			}
			i := slices.IndexFunc(f.poly, alike)
			if i < 0 {
				continue
			}
			rest := a.Sum(goal.poly, a.Scale(f.poly, t.Coeff.Div(f.poly[i].Coeff).Neg()))
			if a.isPlain(fact{rest, goal.strict && !f.strict}) {
				return true
			}
		}
	}
	return false
}

func (a *algebra) isPlain(goal fact) bool {
	s := a.enclose(goal.poly)
	if !goal.strict || s.isPositive() {
		return s.atLeast(rational.Q{})
	}
	mayBeNegative := func(t rational.Term) bool { return !a.enclose(poly{t}).atLeast(rational.Q{}) }
	return !slices.ContainsFunc(goal.poly, mayBeNegative) &&
		slices.ContainsFunc(goal.poly, a.neverZero)
}

// decide reports whether cond plainly holds at all admitted inputs, and whether at none.
func (a *algebra) decide(cond *lang.Expr) (holds, fails bool) {
	switch cond.Op {
	case lang.True, lang.False:
		return cond.Op == lang.True, cond.Op == lang.False
	case lang.Not:
		fails, holds = a.decide(cond.Args[0])
		return holds, fails
	case lang.Ne:
		fails, holds = a.decide(lang.Apply(lang.Eq, cond.Args...))
		return holds, fails
	case lang.And, lang.Or:
		holds, fails = a.decide(cond.Args[0])
		alsoHolds, alsoFails := a.decide(cond.Args[1])
		if cond.Op == lang.And {
			return holds && alsoHolds, fails || alsoFails
		}
		return holds || alsoHolds, fails && alsoFails
	}
	holds = true
	for _, f := range a.comparison(cond) {
		holds = holds && a.follows(f)
		fails = fails || a.follows(fact{f.Neg(), !f.strict})
	}
	return holds, fails
}
