package prove

import (
	"math"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Limits on the search for a retry. Each trades its reach for the time that a failure takes.
const (
	maxPaths    = 10 // in one stage
	maxExits    = 12 // that are tried from one state
	maxConfined = 2  // choices of windows of one fineness that go to the oracle, for one path
	maxDoubts   = 8  // choices that pass the probes, but not the oracle
)

// Retry shows that a loop ends, if its inner loops do, because from each state some path leads out
// with a probability that stays away from 0.
func Retry(m *model.Model, r rule.Region) []Stage { return retry(m, r, nil) }

// retry removes the iterations of r's loop that start where a condition holds; nil is everywhere.
// It takes a state that no path covers yet, and finds one from there.
func retry(m *model.Model, r rule.Region, where expr) []Stage {
	if !hasLuck(m, r.Loop) {
		return nil
	}
	given := step.And(m.Ledger().In(r, r.Loop.Edges[0]), m.Holds(where, nil))
	at, found := m.Example(given)
	if !found {
		return nil
	}
	s := &luckSearch{Model: m, loop: r.Loop, given: given, probes: probes(m, r.Loop, given, at)}
	var paths []luckyPath
	for open := given; len(paths) < maxPaths; {
		// A state far out comes first, since most loops fail there.
		from, found := s.uncovered(open)
		if !found {
			return s.confirm(r, where, paths)
		}
		lucky, found := s.from(from)
		if !found {
			return nil
		}
		paths, open = append(paths, lucky), step.And(open, m.Not(lucky.domain))
	}
	return nil
}

// hasLuck reports whether anything random happens in loop.
func hasLuck(m *model.Model, loop *step.Location) bool {
	return slices.ContainsFunc(loop.Scope(), func(e *step.Edge) bool {
		return slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool {
			return len(o.Draws) > 0 || !o.Prob.Equal(onePoly)
		})
	})
}

// luckSearch looks for paths out of a loop.
type luckSearch struct {
	*model.Model
	loop   *step.Location
	given  formula // the states to cover
	probes []probe // some of those
	doubts int
}

// luckyPath is a path with windows, which leads out from each state of its domain.
type luckyPath struct {
	labels []string
	domain formula
	chance poly // at most its probability; the loop does not change it
}

// uncovered returns a state that meets open.
func (s *luckSearch) uncovered(open formula) (probe, bool) {
	for _, p := range slices.Backward(s.probes) {
		if p.holds(open) {
			return p, true
		}
	}
	at, found := s.Example(open)
	if !found {
		return probe{}, false
	}
	s.probes = append(s.probes, newProbe(s.Model, at))
	return s.probes[len(s.probes)-1], true
}

// from returns a path that works from a state.
func (s *luckSearch) from(state probe) (luckyPath, bool) {
	tried := 0
	for p := range exits(s.Model, s.loop, state) {
		if lucky, ok := s.confine(p); ok {
			return lucky, true
		}
		tried++
		if tried == maxExits || s.doubts >= maxDoubts {
			break
		}
	}
	return luckyPath{}, false
}

// confine finds windows with which p works in all the states that pass its tests on the state.
func (s *luckSearch) confine(p path) (luckyPath, bool) {
	c := confinement{Model: s.Model, loop: s.loop, path: p, due: make([][]formula, len(p.draws))}
	var onState []formula
	tests := slices.Clone(p.tests)
	for _, factor := range p.factors {
		tests = append(tests, s.Below(nil, factor))
	}
	for _, test := range tests {
		if i := p.lastDraw(s.Model, test); i >= 0 {
			c.due[i] = append(c.due[i], test)
		} else if !s.shown(s.given, test) {
			onState = append(onState, test)
		}
	}
	domain := step.And(onState...)
	c.given = step.And(s.given, domain)
	within := slices.DeleteFunc(slices.Clone(s.probes), func(at probe) bool {
		return !at.holds(domain)
	})
	for _, fine := range fineness {
		tried := 0
		for chosen, inside := range c.choices(nil, within, fine) {
			if lucky, ok := s.weigh(c, chosen, inside); ok {
				lucky.domain = domain
				return lucky, true
			}
			tried++
			if tried == maxConfined || s.doubts >= maxDoubts {
				break
			}
		}
		if len(p.draws) == 0 || s.doubts >= maxDoubts {
			break
		}
	}
	return luckyPath{}, false
}

// shown reports whether the oracle is quick to show that goal follows from given.
func (s *luckSearch) shown(given, goal formula) (shown bool) {
	if slices.ContainsFunc(s.probes, func(at probe) bool {
		return !s.sampled(goal) && at.holds(given) && !at.holds(goal)
	}) {
		return false
	}
	s.Oracle.Within(2*model.BriefWork, func() { shown = s.Oracle.Entails(given, goal) })
	return shown
}

func (s *luckSearch) sampled(f formula) bool {
	return slices.ContainsFunc(s.Closure(f), func(v rational.Var) bool {
		return s.Symbols[v].Kind >= step.Sample
	})
}

// weigh shows that a path passes its tests in the chosen windows, and bounds its probability.
func (s *luckSearch) weigh(c confinement, chosen []window, inside []probe) (luckyPath, bool) {
	lucky := luckyPath{labels: slices.Clone(c.path.labels), chance: onePoly}
	given, factors := c.given, slices.Clone(c.path.factors)
	for i, d := range c.path.draws {
		w := chosen[i]
		within, mass := s.Window(s.Symbols[d.sample].Law, d.sample.Poly(), w[0], w[1])
		if len(mass) == 0 {
			return lucky, false
		}
		if within.Op == step.OpOr { // the last case is the one in which the window fits
			within = within.Args[len(within.Args)-1]
		}
		given, factors = step.And(given, within), append(factors, mass)
		text := model.Text(s.Expr(w[0])) + ".." + model.Text(s.Expr(w[1]))
		lucky.labels[d.label] = strings.ReplaceAll(text, " ", "")
	}
	for _, test := range slices.Concat(c.due...) {
		if !s.shown(given, test) {
			s.doubts++
			return lucky, false
		}
	}
	for _, factor := range factors {
		least, ok := s.floor(given, factor, inside)
		if !ok {
			s.doubts++
			return lucky, false
		}
		lucky.chance = s.Mul(lucky.chance, least)
	}
	return lucky, true
}

// floor returns a positive lower bound on factor that the loop does not change: a number if the
// probes suggest one, or else the factor at a corner.
func (s *luckSearch) floor(given formula, factor poly, at []probe) (poly, bool) {
	if c, isNumber := factor.Const(); isNumber {
		return factor, c.Sign() > 0
	}
	plain := withTestsPassed(s.Model, factor)
	if plain.Degree() == 0 {
		return plain, s.shown(given, s.AtMost(plain, factor))
	}
	least := math.Inf(1)
	for _, p := range at {
		least = min(least, p.value(factor))
	}
	var guesses []poly
	if _, bits := math.Frexp(least); least > roundOff && least <= 1 {
		for _, fewer := range []int{1, 3} {
			guesses = append(guesses, rational.Const(rational.Frac(1, 1<<(fewer-bits))))
		}
	}
	if s.Fixed(plain, s.loop) && least < 4.0/farAway { // it seems to fall as an input grows
		guesses = nil
	}
	for _, guess := range append(guesses, corners(s.Model, s.loop, given, plain)...) {
		above := func(p probe) bool { return p.value(guess) > p.value(factor)+roundOff }
		if slices.ContainsFunc(at, above) {
			continue
		}
		if s.shown(given, step.And(s.Below(nil, guess), s.AtMost(guess, factor))) {
			return guess, true
		}
	}
	return nil, false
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

// confirm returns the stage with the given paths.
func (s *luckSearch) confirm(r rule.Region, where expr, paths []luckyPath) []Stage {
	var y rule.Retry
	var chances []poly
	least := one
	for _, p := range paths {
		y.Paths = append(y.Paths, p.labels)
		if c, isNumber := p.chance.Const(); isNumber {
			least = rational.Min(least, c)
		} else {
			chances = append(chances, p.chance)
		}
	}
	if least.Cmp(one) < 0 || chances == nil {
		chances = append(chances, rational.Const(least))
	}
	chance := chances[0]
	for _, other := range model.Distinct(chances)[1:] {
		chance = s.Max(chance.Neg(), other.Neg()).Neg()
	}
	y.P = s.Expr(chance)
	return confirm(s.Model, r, y, rule.Target{Edges: r.Loop.Edges[:1], Where: where})
}
