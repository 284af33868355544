package prove

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// floor returns a positive lower bound on factor that the loop does not lower: a number if the
// probes suggest one, or else the factor at a corner, or else as it is.
func (s *luckSearch) floor(given formula, factor poly, at []probe) (poly, bool) {
	if c, isNumber := factor.Const(); isNumber {
		return factor, c.Sign() > 0
	}
	plain := withTestsPassed(s.Model, factor)
	if tooSmall(s.Model, plain) {
		return nil, false
	}
	if plain.Degree() == 0 {
		return plain, s.shown(given, s.AtMost(plain, factor))
	}
	line := withoutPowers(s.Model, plain)
	extremes := corners(s.Model, s.loop, given, line)
	exact := slices.DeleteFunc(slices.Clone(extremes), func(p poly) bool { return p.Degree() > 0 })
	symbolic := slices.Concat(extremes, corners(s.Model, s.loop, given, plain),
		[]poly{grain(s.Model, s.loop, plain), withTopExponents(s.Model, given, plain)})
	if s.steady {
		symbolic = append(symbolic, line, plain)
	}
	if s.Fixed(plain, s.loop) {
		symbolic = []poly{plain}
	}
	numbers, fades := numbersBelow(plain, at)
	guesses := slices.Concat(exact, numbers, symbolic)
	if fades {
		guesses = slices.Concat(exact, symbolic, numbers)
	}
	for i, guess := range guesses {
		guesses[i] = cancelled(s.Model, guess)
	}
	for _, guess := range model.Distinct(guesses) {
		wrong := func(p probe) bool {
			value := p.value(guess)
			return value < 0 || value > p.value(factor)*(1+1e-9)
		}
		if slices.ContainsFunc(at, wrong) || !s.neverFalls(guess) {
			continue
		}
		if s.shown(given, step.And(s.Below(nil, guess), s.AtMost(guess, factor))) {
			return guess, true
		}
	}
	return nil, false
}

// numbersBelow returns powers of 2 just below factor at the probes, and whether they are so small
// that factor may fade further out.
func numbersBelow(factor poly, at []probe) (guesses []poly, fades bool) {
	least := 1.0
	for _, p := range at {
		least = min(least, p.value(factor))
	}
	if !(least > roundOff) {
		return nil, true
	}
	_, bits := math.Frexp(least)
	for _, fewer := range []int{1, 3} {
		guesses = append(guesses, rational.Const(rational.Frac(1, 1<<(fewer-bits))))
	}
	return guesses, least < 4.0/farAway
}

// grain returns the least positive value of a quotient of integers p: one over those of its
// divisors that loop does not change.
func grain(m *model.Model, loop *step.Location, p poly) poly {
	least := rational.Const(p.Content())
	for _, v := range p.Vars() {
		if m.Symbols[v].Kind == step.Inverse && m.Fixed(v.Poly(), loop) {
			least = m.Mul(least, m.Pow(v.Poly(), len(p.In(v))-1))
		}
	}
	return least
}

// neverFalls reports whether p is a function of the state that no step of the loop lowers.
func (s *luckSearch) neverFalls(p poly) bool {
	if !s.UsableInside(p, s.loop) {
		return false
	}
	for _, e := range s.loop.Scope() {
		for i := 0; i < len(e.Outcomes) && !s.Fixed(p, s.loop); i++ {
			o := e.Outcomes[i]
			taken := step.And(s.Ledger().Given(s.inv, e), s.Reach(o))
			if o.To == s.loop {
				taken = step.And(taken, s.Holds(s.loop.Edges[0].Guard, o.Env))
			}
			if !s.shown(taken, s.AtMost(p, s.ValueAfter(p, o))) {
				return false
			}
		}
	}
	return true
}

// tooSmall reports whether p has a power of numbers that is too long for a certificate.
func tooSmall(m *model.Model, p poly) bool {
	return m.Mentions(p, func(s *step.Symbol) bool {
		return s.Kind == step.Power && s.Args[0].Degree() <= 0 && s.Args[1].Degree() <= 0
	})
}

// withTestsPassed returns p with 1 for each indicator.
func withTestsPassed(m *model.Model, p poly) poly {
	for _, v := range p.Vars() {
		if m.Symbols[v].Kind == step.Indicator {
			p = m.Sum(p.In(v)...)
		}
	}
	return p
}

// withoutPowers returns p with each power replaced by the line below it, after Bernoulli.
func withoutPowers(m *model.Model, p poly) poly {
	return replacePowers(m, p, func(base, exponent poly) poly {
		return m.Mul(exponent, base.Sub(onePoly)).Plus(one)
	})
}

// withTopExponents returns p with each exponent at the greatest number that given allows, or nil.
// The checker compares a power only with another power, so a term that is always 0 is added to that
// number, which keeps the new power from being worked out.
func withTopExponents(m *model.Model, given formula, p poly) poly {
	raised := replacePowers(m, p, func(base, exponent poly) poly {
		top := m.Oracle.Suprema(given, []poly{exponent})
		if top == nil || !top[0].Finite {
			return nil
		}
		return m.Power(base, m.Positive(exponent.Neg()).Plus(top[0].Value.Ceil()))
	})
	if raised.Equal(p) {
		return nil
	}
	return raised
}

func replacePowers(m *model.Model, p poly, by func(base, exponent poly) poly) poly {
	for _, v := range p.Vars() {
		if sym := m.Symbols[v]; sym.Kind == step.Power {
			value, parts := by(sym.Args[0], sym.Args[1]), p.In(v)
			for k, part := range parts {
				parts[k] = m.Mul(part, m.Pow(value, k))
			}
			p = m.Sum(parts...)
		}
	}
	return p
}

// cancelled returns p with x/x taken for 1, for each variable x.
func cancelled(m *model.Model, p poly) poly {
	for _, v := range p.Vars() {
		sym := m.Symbols[v]
		if sym.Kind != step.Inverse || len(sym.Args[0].Vars()) != 1 {
			continue
		}
		x := sym.Args[0].Vars()[0]
		if !sym.Args[0].Equal(x.Poly()) {
			continue
		}
		var terms []poly
		for down, part := range p.In(v) {
			for up, rest := range part.In(x) {
				left := m.Mul(m.Pow(x.Poly(), max(up-down, 0)), m.Pow(v.Poly(), max(down-up, 0)))
				terms = append(terms, m.Mul(rest, left))
			}
		}
		p = m.Sum(terms...)
	}
	return p
}

// leastOf returns the least of the chances of paths.
func leastOf(m *model.Model, paths []luckyPath) poly {
	var chances []poly
	for _, p := range paths {
		chances = append(chances, p.chance)
	}
	chances = model.Distinct(chances)
	slices.SortStableFunc(chances, func(a, b poly) int { return a.Degree() - b.Degree() })
	least := chances[0]
	for _, other := range chances[1:] {
		least = m.Max(least.Neg(), other.Neg()).Neg()
	}
	return least
}
