package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Steer bounds a retry around a counted loop, in which luck is needed in every pass. A round is on
// course while luck can still make it the last. The variant counts the passes that are left, and a
// whole round more for a round that is off course.
func Steer(m *model.Model, r rule.Region) (found []Stage) {
	s := newSteering(m, r)
	if s == nil {
		return nil
	}
	for _, goal := range s.goals() {
		tried := map[string]bool{}
		for _, relax := range []func(formula) formula{s.withinReach, s.held, s.onLine} {
			course := mapAtoms(goal, relax)
			if tried[course.Key()] || !s.startsOn(course) {
				continue
			}
			tried[course.Key()] = true
			for _, w := range s.windows() {
				m.Oracle.Within(model.UsualWork/2, func() { found = s.along(course, w) })
				if found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// steering is a loop around one counted loop.
type steering struct {
	*model.Model
	region rule.Region
	inner  *step.Location
	entry  step.Outcome // into the inner loop
	left   poly         // the passes that are left
	length poly         // the same on entry, which is the same in each round
}

func newSteering(m *model.Model, r rule.Region) *steering {
	if len(r.Loop.Inside) != 2 || !r.Loop.Inside[1].IsHead() {
		return nil
	}
	inner, first := r.Loop.Inside[1], r.Loop.Edges[0]
	i := slices.IndexFunc(first.Outcomes, first.Enters)
	if i < 0 {
		return nil
	}
	s := &steering{Model: m, region: r, inner: inner, entry: first.Outcomes[i]}
	for _, atom := range m.Profile(inner).Guard.Conjuncts() {
		if atom.Op != step.GE && atom.Op != step.GT || m.Fixed(atom.Poly, inner) {
			continue
		}
		if length := m.ValueAfter(m.Slack(atom), s.entry); m.Fixed(length, r.Loop) {
			s.left = bySigns(m, m.Holds(r.Inv[inner], nil), m.Positive(m.Slack(atom)))
			s.length = bySigns(m, m.Holds(r.Inv[r.Loop], nil), m.Positive(length))
			return s
		}
	}
	return nil
}

// goals returns the conditions at the end of the inner loop under which the round can be the last,
// if the inner loop has a say in them.
func (s *steering) goals() (goals []formula) {
	known := func(atom formula) formula {
		if !s.Usable(atom.Poly, s.inner) {
			return step.True
		}
		return atom
	}
	out := s.inner.Edges[1]
	for _, o := range out.Outcomes {
		goal := o.Cond
		if o.To == s.region.Loop {
			goal = step.And(goal, s.Not(s.Holds(o.To.Edges[0].Guard, o.Env)))
		}
		goal = mapAtoms(goal, known)
		steered := slices.ContainsFunc(s.VariablesOf(goal), func(v rational.Var) bool {
			return !s.Fixed(v.Poly(), s.inner)
		})
		if steered && s.Oracle.Refute(step.And(s.Ledger().In(s.region, out), goal)) == nil {
			goals = append(goals, goal)
		}
	}
	return goals
}

// mapAtoms returns f with each atom replaced by what change makes of it.
func mapAtoms(f formula, change func(formula) formula) formula {
	if f.Op >= step.GE {
		return change(f)
	}
	args := make([]formula, len(f.Args))
	for i, arg := range f.Args {
		args[i] = mapAtoms(arg, change)
	}
	if f.Op == step.OpAnd {
		return step.And(args...)
	}
	return step.Or(args...)
}

// held is the course on which an atom of the goal holds all along.
func (*steering) held(atom formula) formula { return atom }

// withinReach is the course on which the passes that are left can still make an atom true, if each
// moves it by one of some numbers.
func (s *steering) withinReach(atom formula) formula {
	var steps []number
	for _, o := range s.inner.Edges[0].Outcomes {
		if change, isNumber := s.ValueAfter(atom.Poly, o).Sub(atom.Poly).Const(); isNumber {
			steps = append(steps, change)
		}
	}
	if steps == nil {
		return atom
	}
	least, most := slices.MinFunc(steps, number.Cmp), slices.MaxFunc(steps, number.Cmp)
	lowest, highest := atom.Poly.Add(s.left.Scale(least)), atom.Poly.Add(s.left.Scale(most))
	if atom.Op != step.EQ {
		return s.signedAs(atom, highest)
	}
	var period number
	for _, change := range steps {
		period = rational.GCD(period, change.Sub(least))
	}
	reach := s.Between(lowest, nil, highest)
	if period.Cmp(one) <= 0 {
		return reach
	}
	periods := highest.Scale(period.Inv())
	return step.And(reach, s.Equal(s.Floor(periods), periods))
}

// onLine is the course on which each pass takes no more than its share of an atom's room.
func (s *steering) onLine(atom formula) formula {
	start := s.ValueAfter(atom.Poly, s.entry)
	if s.Fixed(atom.Poly, s.inner) || !s.Fixed(start, s.region.Loop) {
		return atom
	}
	return s.signedAs(atom, s.Mul(atom.Poly, s.shares()).Sub(s.Mul(start, s.left)))
}

// shares is the number of parts into which onLine divides the room. It is never 0.
func (s *steering) shares() poly { return s.length.Plus(one) }

// signedAs returns the condition that p compares with 0 as the polynomial of atom does.
func (s *steering) signedAs(atom formula, p poly) formula {
	switch atom.Op {
	case step.EQ:
		return s.Equal(p, nil)
	case step.GT:
		return s.Below(nil, p)
	}
	return s.AtMost(nil, p)
}

// startsOn reports whether a round can start on course from every state.
func (s *steering) startsOn(course formula) bool {
	first, text := s.region.Loop.Edges[0], s.Cond(course)
	var starts []formula
	for _, o := range first.Outcomes {
		if len(o.Draws) > 0 || !first.Enters(o) {
			starts = append(starts, o.Cond)
		} else {
			starts = append(starts, step.And(o.Cond, s.Holds(text, o.Env)))
		}
	}
	return s.Oracle.Entails(s.Ledger().In(s.region, first), step.Or(starts...))
}

// windows returns the usual windows of the draws, and those that narrow as the passes grow many.
func (s *steering) windows() []windows {
	if len(s.Profile(s.region.Loop).Samples) == 0 {
		return []windows{nil}
	}
	width := s.Inverse(s.shares()).Scale(rational.Frac(1, 2))
	from := func(lo poly) [2]expr { return [2]expr{s.Expr(lo), s.Expr(lo.Add(width))} }
	choices := func(law *step.Law) [][2]expr {
		if law.Name != "uniform" {
			return extremes(law)
		}
		half := rational.Const(rational.Frac(1, 2))
		return append([][2]expr{from(half), from(nil), from(onePoly.Sub(width))}, extremes(law)...)
	}
	return extremeWindows(s.Model, s.region.Loop, choices)
}

// along confirms the variant of a course.
func (s *steering) along(course formula, w windows) []Stage {
	r, t := s.region, rule.Target{Edges: s.region.Edges}
	round, left := s.length.Plus(rational.Int(2)), s.left
	if guard := s.Profile(s.inner).Guard; guard.Op == step.OpAnd { // a break uses up the passes
		goesOn, _ := s.Indicators(guard)
		left = s.Mul(left, goesOn)
	}
	_, lost := s.Indicators(course)
	v := rule.Variant{
		H: rule.Function{
			r.Loop:  s.Expr(round.Sub(onePoly)),
			s.inner: s.Expr(left.Add(s.Mul(lost, round))),
		},
		Max: s.Expr(round.Add(s.length)), P: lang.Number(one), Windows: w,
	}
	obligations, _ := s.Demands(func(l *rule.Ledger) { v.Demand(l, r, t) })
	chances := slices.DeleteFunc(obligations, func(o rule.Obligation) bool {
		return o.Condition != "V2"
	})
	for _, o := range chances {
		if _, unlucky := s.Example(step.And(o.Given, s.AtMost(o.Goals[0].Left, nil))); unlucky {
			return nil
		}
	}
	for _, p := range s.chances(chances) {
		v.P = s.Expr(p)
		if found := confirm(s.Model, r, v, t); found != nil {
			return found
		}
	}
	return nil
}

// maxChances bounds the chances that depend on inputs and are tried alone.
const maxChances = 3

// chances returns guesses at the least chance of a lucky step: that of the rarest outcome, with
// each factor that depends on inputs, and with all of them.
func (s *steering) chances(obligations []rule.Obligation) (guesses []poly) {
	rarest, factors := one, []poly(nil)
	for _, o := range obligations {
		for _, t := range o.Goals[0].Left {
			rarest = rational.Min(rarest, t.Coeff.Abs())
		}
		for _, outcome := range o.Edge.Outcomes {
			factors = append(factors, outcome.Prob)
		}
		if len(s.Profile(s.region.Loop).Samples) > 0 {
			factors = append(factors, s.Parameters(s.region.Loop, o.Goals[0].Left)...)
		}
	}
	factors = slices.DeleteFunc(model.Distinct(factors), func(p poly) bool {
		return p.Degree() == 0 || !s.Fixed(p, s.region.Loop)
	})
	least := rational.Const(rarest)
	guesses, all := []poly{least}, least
	for _, p := range factors[:min(len(factors), maxChances)] {
		guesses, all = append(guesses, s.Mul(least, p)), s.Mul(all, p)
	}
	return model.Distinct(append(guesses, all))
}
