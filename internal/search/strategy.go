package search

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// maxFixed bounds the strategies that always take the same branches.
const maxFixed = 8

// resolved returns a model for each strategy of one chooser that is worth trying: the greedy ones,
// then those that never look at the state.
func (m *model) resolved(chooser lang.Kind) (models []*model) {
	var choices []*step.Node
	for _, n := range m.Nodes {
		// Outside loops, the path of a refutation makes the demon's choices.
		if n.Stmt != nil && n.Stmt.Kind == chooser && (chooser == lang.IfAngel || n.Loop != nil) {
			choices = append(choices, n)
		}
	}
	if len(choices) == 0 {
		return []*model{m}
	}
	var strategies []map[string]expr
	for reference := range 2 {
		strategies = append(strategies, m.greedy(choices, reference))
	}
	either := slices.Repeat([][]expr{{lang.Apply(lang.True), lang.Apply(lang.False)}}, len(choices))
	for _, picked := range combinations(either, maxFixed) {
		strategy := map[string]expr{}
		for i, n := range choices {
			strategy[n.Name] = picked[i]
		}
		strategies = append(strategies, strategy)
	}
	for _, strategy := range strategies {
		next, err := m.search.plan(strategy, false)
		if err == nil && !slices.ContainsFunc(models, func(old *model) bool { return maps.Equal(old.strategyText(), next.strategyText()) }) {
			models = append(models, next)
		}
	}
	return models
}

// greedy returns the strategy that, at each choice, takes the branch after which a reference
// function of the loop is lower on average, or for a demon higher. Later choices are settled first.
func (m *model) greedy(choices []*step.Node, reference int) map[string]expr {
	strategy := map[string]expr{}
	for _, n := range choices {
		strategy[n.Name] = lang.Apply(lang.True)
	}
	for _, n := range slices.Backward(choices[:min(len(choices), maxFixed)]) {
		m.try(briefWork, func() {
			if n.Loop == nil {
				return
			}
			references := m.references(n.Loop.At)
			if reference >= len(references) {
				return
			}
			first := m.outlook(n, strategy, lang.True, m.Expr(references[reference]))
			second := m.outlook(n, strategy, lang.False, m.Expr(references[reference]))
			if first != nil && second != nil {
				better := map[lang.Kind]lang.Op{lang.IfAngel: lang.Le, lang.IfDemon: lang.Ge}[n.Stmt.Kind]
				strategy[n.Name] = m.Cond(m.Holds(lang.Apply(better, first, second), nil))
			}
		})
	}
	return strategy
}

// outlook returns the mean of f at the next location, in the state before the choice n, if that
// goes one way. Other choosers take their first branches.
func (m *model) outlook(n *step.Node, strategy map[string]expr, way lang.Op, f expr) (mean expr) {
	trial := maps.Clone(strategy)
	for _, other := range m.Nodes {
		if other.Stmt != nil && trial[other.Name] == nil && (other.Stmt.Kind == lang.IfDemon || other.Stmt.Kind == lang.IfAngel) {
			trial[other.Name] = lang.Apply(lang.True)
		}
	}
	trial[n.Name] = lang.Apply(way)
	from, err := m.search.build(m.Program, step.Options{Cuts: append(slices.Clip(m.cuts), n.Name), Strategy: trial, Keep: m.keepAll})
	if err != nil {
		return nil
	}
	from.try(briefWork, func() {
		p := from.Expect(from.Nodes[n.Index].At.Edges[0].Outcomes, func(o step.Outcome) poly { return from.Value(f, o.Env) })
		if !from.Random(p) {
			mean = from.Expr(p)
		}
	})
	return mean
}

func (m *model) strategyText() map[string]string {
	written := map[string]string{}
	for name, cond := range m.strategy {
		written[name] = text(cond)
	}
	return written
}
