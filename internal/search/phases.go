package search

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// This file finds proofs in several stages: each function removes a part of the region, and
// hands the rest on.

// walk finishes a region with the paper's rules.
func (m *model) walk(r rule.Region) []stage {
	if found := m.supermartingale(r, linearShape); found != nil {
		return found
	}
	if m.profile(r.Loop).guard.Op == step.OpOr {
		return m.supermartingale(r, hingeShape)
	}
	return nil
}

// escape removes the states from which some outcome ends the loop. From the others no step
// overshoots, however long it is.
func (m *model) escape(r rule.Region) []stage {
	e := r.Loop.Edges[0]
	var exits []formula
	for _, o := range e.Outcomes {
		usual := step.Env{} // with each sample at its mean
		for _, name := range slices.Sorted(maps.Keys(o.Env)) {
			usual[name] = m.Integrate(o.Env[name], o.Draws)
		}
		exit := step.And(o.Cond, m.Not(m.Holds(e.Guard, usual)))
		known := o.To == r.Loop
		exit.Atoms(func(atom formula) { known = known && m.usable(atom.Poly, r.Loop) })
		if known && !slices.ContainsFunc(exits, func(f formula) bool { return f.Key() == exit.Key() }) {
			exits = append(exits, exit)
		}
		if len(exits) > maxCells {
			return nil
		}
	}
	if len(exits) == 0 || len(r.Loop.Inside) > 1 {
		return nil
	}
	return then(r, m.sudden(r, m.Cond(step.Or(exits...))), m.walk)
}

// eventually removes the first iterations, until a counter that only grows has passed a mark.
// Past it another variable may only grow, so it does that up to depth times.
func (m *model) eventually(r rule.Region, depth int, rest func(rule.Region) []stage) []stage {
	if depth == 0 || len(r.Loop.Inside) > 1 {
		return nil
	}
	e, l := r.Loop.Edges[0], m.ledger()
	var counters []poly
	for _, v := range m.variableTerms(r.Loop, r.Loop)[1:] {
		for _, counter := range []poly{v, v.Neg()} {
			var falls []poly
			for _, o := range e.Outcomes {
				falls = append(falls, counter.Sub(m.after(counter, o)))
			}
			bounds := m.oracle.Suprema(l.In(r, e), falls)
			grows := bounds != nil && !slices.ContainsFunc(bounds, func(b oracle.Bound) bool { return !b.Finite || b.Value.Sign() >= 0 })
			if grows && (r.Where[e] == nil || !m.oracle.Entails(l.In(r, e), m.Below(nil, counter))) {
				counters = append(counters, counter)
			}
		}
	}
	for _, bits := range []int{3, 10, 40} {
		mark := rational.Const(rational.Int(2).Pow(bits))
		var stages []stage
		left := r
		for _, counter := range counters {
			early := shape{name: "counter", effort: oracle.Squares, work: usualWork, terms: func(m *model, _ rule.Region, _ *step.Location) []poly {
				below, _ := m.Indicators(m.Below(counter, mark))
				return []poly{m.Positive(mark.Sub(counter)), below}
			}}
			t := rule.Target{Edges: r.Loop.Edges[:1], Where: m.Cond(m.Below(counter, mark))}
			if found := m.ranking(left, t, nil, early); found != nil {
				stages, left = append(stages, found...), left.Without(t)
			}
		}
		found := then(r, stages, func(r rule.Region) []stage {
			if found := rest(r); found != nil {
				return found
			}
			return m.eventually(r, depth-1, rest)
		})
		if found != nil || stages == nil {
			return found
		}
	}
	return nil
}

// peel removes the states that only a first iteration can be in, up to depth times.
func (m *model) peel(r rule.Region, depth int, rest func(rule.Region) []stage) []stage {
	if len(r.Loop.Inside) > 1 || depth == 0 {
		return nil
	}
	e := r.Loop.Edges[0]
	in := m.ledger().In(r, e)
	var news expr
	for _, part := range invariant.Parts(invariant.Image(invariant.Task{System: m.System, Oracle: m.oracle, Given: in, Entry: e.Outcomes, Edges: r.Edges})) {
		if !m.oracle.Entails(in, m.Holds(part, nil)) {
			news = invariant.Conjoin(news, part)
		}
	}
	if news == nil {
		return nil
	}
	t := rule.Target{Edges: r.Edges, Where: lang.Apply(lang.Not, news)}
	return then(r, m.confirm(r, rule.Peel{}, t), func(r rule.Region) []stage {
		if found := rest(r); found != nil {
			return found
		}
		return m.peel(r, depth-1, rest)
	})
}

// phases removes, one after another, branches of the body that can be taken only finitely often.
func (m *model) phases(r rule.Region, depth int) []stage {
	e, l := r.Loop.Edges[0], m.ledger()
	cells := m.cells(e, l.In(r, e))
	if depth == 0 || len(cells) < 2 || len(cells) > maxCells {
		return nil
	}
	for _, s := range []shape{linearShape, hingeShape} {
		for _, cell := range cells {
			var first []stage
			if !cell.IsTrue() {
				m.oracle.Within(3*briefWork, func() { first = m.ranking(r, rule.Target{Edges: r.Loop.Edges[:1], Where: m.Cond(cell)}, nil, s) })
			}
			if first != nil {
				return then(r, first, func(r rule.Region) []stage {
					if found := m.finish(r); found != nil {
						return found
					}
					return m.phases(r, depth-1)
				})
			}
		}
	}
	return nil
}

// inward removes an inner loop's iteration, for a walk that takes its steps there, and then shows
// that the outer loop cannot go round without one.
func (m *model) inward(r rule.Region) []stage {
	for _, e := range r.Edges[1:min(len(r.Edges), maxCells)] {
		if e.From.IsHead() && e == e.From.Edges[0] {
			if found := then(r, m.supermartingaleOn(r, linearShape, []rule.Target{{Edges: []*step.Edge{e}}}), m.finish); found != nil {
				return found
			}
		}
	}
	return nil
}

// finish tries the cheap rules that need only one stage.
func (m *model) finish(r rule.Region) []stage {
	if found := m.ranking(r, iteration(r.Loop), nil, linearShape); found != nil {
		return found
	}
	return m.walk(r)
}

// outside removes a bounded core by a variant, for a loop whose drift towards it needs no more
// than a linear function but fails inside it.
func (m *model) outside(r rule.Region) []stage {
	for _, d := range m.references(r.Loop) {
		for _, bits := range []int{3, 12} {
			core := m.Cond(m.AtMost(d, rational.Const(rational.Int(2).Pow(bits))))
			if far := m.finish(r.Without(rule.Target{Edges: r.Edges, Where: core})); far != nil {
				return then(r, m.core(r, core, d), func(rule.Region) []stage { return far })
			}
		}
	}
	return nil
}
