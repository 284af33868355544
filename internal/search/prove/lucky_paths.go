package prove

import (
	"iter"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Limits on the search for lucky paths. Each trades its reach for the time that a failure takes.
const (
	maxPaths    = 10 // in one stage
	maxExits    = 12 // that are tried from one state
	maxConfined = 2  // choices of windows of one fineness that go to the oracle, for one path
	maxDoubts   = 8  // choices that pass the probes, but not the oracle
)

// hasLuck reports whether anything random happens in loop.
func hasLuck(m *model.Model, loop *step.Location) bool {
	return slices.ContainsFunc(loop.Scope(), func(e *step.Edge) bool {
		return slices.ContainsFunc(e.Outcomes, func(o step.Outcome) bool {
			return len(o.Draws) > 0 || !o.Prob.Equal(onePoly)
		})
	})
}

// luckSearch looks for paths through a loop that the draws take with a chance away from 0.
type luckSearch struct {
	*model.Model
	loop   *step.Location
	inv    rule.Function
	given  formula // the states to cover
	probes []probe // some of those
	doubts int
	steady bool // whether a chance may depend on what the loop changes, if it never falls
	far    bool // whether the states reach as far as some function of the constants
}

// newLuckSearch begins a search from the iterations in r that start where a condition holds. It
// returns nil if there is nothing to search.
func newLuckSearch(m *model.Model, r rule.Region, where expr) *luckSearch {
	if !hasLuck(m, r.Loop) {
		return nil
	}
	given := step.And(m.Ledger().In(r, r.Loop.Edges[0]), m.Holds(where, nil))
	at, found := m.Example(given)
	if !found {
		return nil
	}
	return &luckSearch{
		Model: m, loop: r.Loop, inv: r.Inv, given: given, probes: probes(m, r.Loop, given, at),
	}
}

// luckyPath is a path with windows, which can be taken from each state of its domain.
type luckyPath struct {
	labels  []string
	windows windows
	domain  formula
	chance  poly // at most its probability; the loop does not lower it
}

// cover returns paths whose domains together hold all the states, or nil. It takes a state that no
// path covers yet, and picks one of those that ways gives from there.
func (s *luckSearch) cover(ways func(probe) iter.Seq[path]) (paths []luckyPath) {
	s.doubts = 0
	for open := s.given; len(paths) < maxPaths; {
		from, found := s.uncovered(open)
		if !found {
			return paths
		}
		lucky, found := s.first(ways(from))
		if !found {
			return nil
		}
		paths, open = append(paths, lucky), step.And(open, s.Not(lucky.domain))
	}
	return nil
}

// uncovered returns a state that meets open. One far out comes first, since most loops fail there.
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

// first returns the first of paths that works.
func (s *luckSearch) first(paths iter.Seq[path]) (luckyPath, bool) {
	tried := 0
	for p := range paths {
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
	c.far = s.far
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
	lucky := luckyPath{labels: slices.Clone(c.path.labels), windows: windows{}, chance: onePoly}
	given, factors := c.given, slices.Clone(c.path.factors)
	for i, d := range c.path.draws {
		w := chosen[i]
		within, mass := fitted(s.Model, d.sample, w)
		if len(mass) == 0 {
			return lucky, false
		}
		given, factors = step.And(given, within), append(factors, mass)
		lo, hi := s.Expr(w[0]), s.Expr(w[1])
		lucky.windows[s.Symbols[d.sample].Node] = [2]expr{lo, hi}
		lucky.labels[d.label] = strings.ReplaceAll(lo.String()+".."+hi.String(), " ", "")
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
