package prove

import (
	"iter"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// Foregone bounds a loop in which the draws at the start of a round decide whether it is the last,
// however long its inner loops then take. No path of fixed length leads through those. So it counts
// the steps of a round that is won, then the rounds up to one that is won, and then their price.
func Foregone(m *model.Model, r rule.Region) []Stage {
	won, foregone := winning(m, r.Loop)
	if !foregone {
		return nil
	}
	start, lucky := winningStart(m, r, won)
	if !lucky {
		return nil
	}
	last := rule.Target{Edges: r.Edges[1:], Where: m.Cond(won)}
	return then(m, r, ranking(m, r, last, nil, whileWon(won)),
		func(m *model.Model, r rule.Region) []Stage {
			rounds := confirm(m, r, start, iteration(r.Loop))
			return then(m, r, rounds, priced(flat, basis.Linear, basis.Hinge))
		})
}

// winning returns the condition, on variables that no inner loop changes, under which the end of
// a round is sure to end loop.
func winning(m *model.Model, loop *step.Location) (won formula, ok bool) {
	won = settled(m, loop, m.Not(losing(m, loop)))
	return won, !won.IsTrue() && !won.IsFalse()
}

// losing returns the condition under which the end of a round leads to another one.
func losing(m *model.Model, loop *step.Location) formula {
	var losses []formula
	for _, e := range loop.Scope()[1:] {
		for _, o := range e.Outcomes {
			if o.To == loop {
				losses = append(losses, step.And(o.Cond, m.Holds(loop.Edges[0].Guard, o.Env)))
			}
		}
	}
	return step.Or(losses...)
}

// settled strengthens f to a condition on what is known before the inner loops of loop, and kept by
// them. It leaves out the flag of the guard itself, which is the same in every round.
func settled(m *model.Model, loop *step.Location, f formula) formula {
	if f.Op >= step.GE {
		open := func(at *step.Location) bool {
			return !m.Usable(f.Poly, at) || at.IsHead() && !m.Fixed(f.Poly, at)
		}
		drawn := false
		for _, v := range m.VariablesOf(f) {
			drawn = drawn || slices.ContainsFunc(loop.Edges[0].Outcomes, func(o step.Outcome) bool {
				_, written := o.Env[m.Name(v)]
				return written
			})
		}
		if !drawn || slices.ContainsFunc(loop.Inside[1:], open) {
			return step.False
		}
		return f
	}
	args := make([]formula, len(f.Args))
	for i, arg := range f.Args {
		args[i] = settled(m, loop, arg)
	}
	if f.Op == step.OpAnd {
		return step.And(args...)
	}
	return step.Or(args...)
}

// winningStart returns the variant which says that an iteration has a chance to start a round that
// is won.
func winningStart(m *model.Model, r rule.Region, won formula) (rule.Variant, bool) {
	s := newLuckSearch(m, r, nil)
	if s == nil {
		return rule.Variant{}, false
	}
	wins := func(p path) formula {
		if p.at == r.Loop.Node {
			return m.Not(m.Holds(r.Loop.Edges[0].Guard, p.env))
		}
		return m.Holds(m.Cond(won), p.env)
	}
	paths := s.cover(func(from probe) iter.Seq[path] { return steps(m, r.Loop, from, wins) })
	if paths == nil {
		return rule.Variant{}, false
	}
	return variantAlong(m, r.Loop, zero, zero, paths), true
}

// whileWon is the shape of a function that counts down only in a round that is won.
func whileWon(won formula) basis.Shape {
	terms := func(m *model.Model, r rule.Region, at *step.Location) []poly {
		constants := m.Constants(r.Loop)
		for _, c := range constants[1:] {
			constants = append(constants, m.Positive(c))
		}
		if at == r.Loop {
			inside, _ := m.Indicators(m.Profile(at).Guard)
			return basis.Products(constants, []poly{inside})
		}
		yes, no := m.Indicators(won)
		ramps, _ := basis.Hinges(m, at, at)
		counts := slices.Concat(basis.VariableTerms(m, r.Loop, at), constants, ramps)
		return append(basis.Products(counts, []poly{yes}), basis.Products(constants, []poly{no})...)
	}
	return basis.Shape{Name: "in a round that is won", Effort: oracle.Squares, Terms: terms}
}
