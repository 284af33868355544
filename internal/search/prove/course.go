package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// course gives, at the head of each inner loop, a condition under which luck can win the round.
type course map[*step.Location]formula

// courses returns the guesses at a course on which a round can start. Each relaxes the atoms of a
// goal in one way.
func (s *steering) courses(wins poly) (list []course) {
	relaxations := []func(*step.Location, formula) formula{s.withinReach, held, s.onLine}
	tried := map[string]bool{}
	for _, goal := range s.goals(wins) {
		for _, relax := range relaxations {
			c, key := course{}, ""
			for _, at := range s.inner {
				c[at] = mapAtoms(goal, func(atom formula) formula {
					if !s.Usable(atom.Poly, at) {
						return step.True
					}
					return relax(at, atom)
				})
				key += c[at].Key()
			}
			if !tried[key] && s.startsOn(c) {
				list = append(list, c)
			}
			tried[key] = true
		}
	}
	return list
}

// goals returns the conditions at the end of the last inner loop under which the round can be won,
// if an inner loop has a say in them. A win lowers wins, or if that is nil, ends the loop.
func (s *steering) goals(wins poly) (goals []formula) {
	loop, last := s.region.Loop, s.inner[0]
	for _, at := range s.inner {
		if at.Parent == loop {
			last = at
		}
	}
	steered := func(v rational.Var) bool {
		moves := func(at *step.Location) bool { return !s.Fixed(v.Poly(), at) }
		return slices.ContainsFunc(s.inner, moves)
	}
	out := last.Edges[1]
	for _, o := range out.Outcomes {
		goal := o.Cond
		if wins != nil {
			goal = step.And(goal, s.Below(s.ValueAfter(wins, o), wins))
		} else if o.To == loop {
			goal = step.And(goal, s.Not(s.Holds(loop.Edges[0].Guard, o.Env)))
		}
		reached := step.And(s.Ledger().In(s.region, out), goal)
		if slices.ContainsFunc(s.VariablesOf(goal), steered) && s.Oracle.Refute(reached) == nil {
			goals = append(goals, goal)
		}
	}
	return goals
}

// startsOn reports whether a round may start on course from every state.
func (s *steering) startsOn(c course) bool {
	first := s.region.Loop.Edges[0]
	var starts []formula
	for _, o := range first.Outcomes {
		if len(o.Draws) > 0 || !first.Enters(o) {
			starts = append(starts, o.Cond)
		} else {
			starts = append(starts, step.And(o.Cond, s.Holds(s.Cond(c[o.To]), o.Env)))
		}
	}
	return s.Oracle.Entails(s.Ledger().In(s.region, first), step.Or(starts...))
}

// held is the course on which an atom of the goal holds all along.
func held(_ *step.Location, atom formula) formula { return atom }

// withinReach is the course on which the passes that are left, in loop and in those after it, can
// still make an atom true. Each moves it by one of some numbers.
func (s *steering) withinReach(loop *step.Location, atom formula) formula {
	lowest, highest := atom.Poly, atom.Poly
	var period number
	for _, at := range s.inner[slices.Index(s.inner, loop):] {
		var steps []number
		for _, o := range at.Edges[0].Outcomes {
			if change, isNumber := s.ValueAfter(atom.Poly, o).Sub(atom.Poly).Const(); isNumber {
				steps = append(steps, change)
			}
		}
		if steps == nil {
			continue
		}
		left := s.passes[at].length
		if at == loop {
			left = s.passes[at].left
		}
		least, most := slices.MinFunc(steps, number.Cmp), slices.MaxFunc(steps, number.Cmp)
		lowest, highest = lowest.Add(left.Scale(least)), highest.Add(left.Scale(most))
		for _, change := range steps {
			period = rational.GCD(period, change.Sub(least))
		}
	}
	if atom.Op != step.EQ {
		return s.signedAs(atom, highest)
	}
	reach := s.Between(lowest, nil, highest)
	if period.Cmp(one) <= 0 {
		return reach
	}
	periods := highest.Scale(period.Inv())
	return step.And(reach, s.Equal(s.Floor(periods), periods))
}

// onLine is the course on which each pass of loop takes no more than its share of an atom's room.
func (s *steering) onLine(loop *step.Location, atom formula) formula {
	room := s.ValueAfter(atom.Poly, s.passes[loop].entry)
	if s.Fixed(atom.Poly, loop) || !s.Fixed(room, s.region.Loop) {
		return atom
	}
	kept := s.Mul(room, s.passes[loop].left)
	return s.signedAs(atom, s.Mul(atom.Poly, s.shares(loop)).Sub(kept))
}

// shares is the number of parts into which onLine divides the room. It is never 0.
func (s *steering) shares(loop *step.Location) poly { return s.passes[loop].length.Plus(one) }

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
