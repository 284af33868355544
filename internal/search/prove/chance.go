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
	if plain.Degree() == 0 {
		return plain, s.shown(given, s.AtMost(plain, factor))
	}
	line := withoutPowers(s.Model, plain)
	guesses := slices.Concat(s.numbersBelow(plain, at), corners(s.Model, s.loop, given, plain),
		corners(s.Model, s.loop, given, line), []poly{line, plain})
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

// numbersBelow returns powers of 2 just below factor at the probes.
func (s *luckSearch) numbersBelow(factor poly, at []probe) (guesses []poly) {
	least := 1.0
	for _, p := range at {
		least = min(least, p.value(factor))
	}
	fades := s.Fixed(factor, s.loop) && least < 4.0/farAway // as an input grows, it seems
	if fades || !(least > roundOff) {
		return nil
	}
	_, bits := math.Frexp(least)
	for _, fewer := range []int{1, 3} {
		guesses = append(guesses, rational.Const(rational.Frac(1, 1<<(fewer-bits))))
	}
	return guesses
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
	for _, v := range p.Vars() {
		if sym := m.Symbols[v]; sym.Kind == step.Power {
			line, parts := m.Mul(sym.Args[1], sym.Args[0].Sub(onePoly)).Plus(one), p.In(v)
			for k, part := range parts {
				parts[k] = m.Mul(part, m.Pow(line, k))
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
