package model

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// maxGreedy bounds the reference functions that each get a greedy strategy.
const maxGreedy = 2

// maxFixed bounds the strategies that always take the same branches.
const maxFixed = 8

// maxStrategies is the number of strategies beyond which no further values of x := * are tried.
const maxStrategies = 16

// Resolved returns a model for each strategy of one chooser that is worth trying: the greedy ones,
// then those that never look at the state. A demon's strategy also has a value for each x := *.
func (m *Model) Resolved(chooser lang.Kind) (models []*Model) {
	var choices []*step.Node
	for _, n := range m.Nodes {
		// Outside loops, the path of a refutation makes the demon's choices.
		if n.Stmt != nil && n.Stmt.Kind == chooser && (chooser == lang.IfAngel || n.Loop != nil) {
			choices = append(choices, n)
		}
	}
	pickings := []map[string]expr{{}}
	if chooser == lang.IfDemon {
		pickings = m.pickings(maxFixed)
	}
	if len(choices)+len(pickings[0]) == 0 {
		return []*Model{m}
	}
	var strategies []map[string]expr
	for _, picks := range pickings {
		if len(strategies) < maxStrategies {
			strategies = append(strategies, m.branchings(choices, picks)...)
		}
	}
	for _, strategy := range strategies {
		next, err := m.Session.Plan(strategy, false)
		same := func(old *Model) bool { return maps.Equal(old.StrategyText(), next.StrategyText()) }
		if err == nil && !slices.ContainsFunc(models, same) {
			models = append(models, next)
		}
	}
	return models
}

// branchings returns the strategies that add a branch for each of the choices to picks.
func (m *Model) branchings(choices []*step.Node, picks map[string]expr) []map[string]expr {
	if len(choices) == 0 {
		return []map[string]expr{picks}
	}
	var strategies []map[string]expr
	for i := range maxGreedy {
		strategies = append(strategies, m.greedy(choices, picks, func(loop *step.Location) []poly {
			references := m.References(loop)
			return references[min(i, len(references)):]
		}))
	}
	if m.hasModes() {
		strategies = append(strategies, m.greedy(choices, picks, m.prospects(choices[0].Stmt.Kind)))
	}
	either := slices.Repeat([][]expr{{lang.Apply(lang.True), lang.Apply(lang.False)}}, len(choices))
	for _, picked := range Combinations(either, maxFixed) {
		strategy := maps.Clone(picks)
		for i, n := range choices {
			strategy[n.Name] = picked[i]
		}
		strategies = append(strategies, strategy)
	}
	if choices[0].Stmt.Kind == lang.IfDemon {
		strategies = append(strategies, m.greedy(choices, picks, m.staying))
	}
	return strategies
}

// staying returns the indicator of the guard. A demon who is greedy for it answers each draw so
// that the loop goes on.
func (m *Model) staying(loop *step.Location) []poly {
	inside, _ := m.Indicators(m.Profile(loop).Guard)
	return []poly{inside}
}

// greedy returns the strategy that, at each choice, takes the branch after which a reference
// function of the loop is lower on average, or for a demon higher. Later choices are settled first.
// The function is the first of references, if there is any.
func (m *Model) greedy(
	choices []*step.Node, picks map[string]expr, references func(loop *step.Location) []poly,
) map[string]expr {
	strategy := maps.Clone(picks)
	for _, n := range choices {
		strategy[n.Name] = lang.Apply(lang.True)
	}
	for _, n := range slices.Backward(choices[:min(len(choices), maxFixed)]) {
		m.Try(BriefWork, func() {
			if n.Loop == nil {
				return
			}
			functions := references(n.Loop.At)
			if len(functions) == 0 {
				return
			}
			first := m.outlook(n, strategy, lang.Apply(lang.True), m.Expr(functions[0]))
			second := m.outlook(n, strategy, lang.Apply(lang.False), m.Expr(functions[0]))
			if first != nil && second != nil {
				better := lang.Le
				if n.Stmt.Kind == lang.IfDemon {
					better = lang.Ge
				}
				strategy[n.Name] = m.Cond(m.Holds(lang.Apply(better, first, second), nil))
			}
		})
	}
	return strategy
}

// outlook returns the mean of f at the next location, in the state before the choice n, if that
// goes one way. Other choosers take their first branches.
func (m *Model) outlook(n *step.Node, strategy map[string]expr, way, f expr) (mean expr) {
	trial := maps.Clone(strategy)
	for _, other := range m.Nodes {
		if other.Stmt == nil || trial[other.Name] != nil {
			continue
		}
		if other.Stmt.Kind == lang.IfDemon || other.Stmt.Kind == lang.IfAngel {
			trial[other.Name] = lang.Apply(lang.True)
		}
	}
	trial[n.Name] = way
	cuts := append(slices.Clip(m.Cuts), n.Name)
	options := step.Options{Cuts: cuts, Strategy: trial, Keep: m.KeepAll}
	from, err := m.Session.Build(m.Program, options)
	if err != nil {
		return nil
	}
	from.Try(BriefWork, func() {
		outcomes := from.Nodes[n.Index].At.Edges[0].Outcomes
		p := from.Expect(outcomes, func(o step.Outcome) poly {
			if o.To == from.End { // by an assume
				return nil
			}
			return from.Value(f, o.Env)
		})
		if !from.Random(p) {
			mean = from.Expr(p)
		}
	})
	return mean
}

// StrategyText writes the strategy as a certificate holds it.
func (m *Model) StrategyText() map[string]string {
	written := map[string]string{}
	for name, cond := range m.Strategy {
		written[name] = Text(cond)
	}
	return written
}

// Combinations returns up to limit ways to pick one item from each list: all first items, all
// last items, and then the others in counting order.
func Combinations[T any](lists [][]T, limit int) (picks [][]T) {
	total := 1
	for _, list := range lists {
		total = min(total*len(list), 1<<30)
	}
	for n := -1; n < total-1 && len(picks) < limit || len(picks) == 0; n++ {
		pick, rest := make([]T, len(lists)), max(n, 0)
		for i, list := range lists {
			pick[i], rest = list[rest%len(list)], rest/len(list)
			if n == 0 {
				pick[i] = list[len(list)-1]
			}
		}
		picks = append(picks, pick)
	}
	return picks
}
