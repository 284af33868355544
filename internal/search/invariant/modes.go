package invariant

import (
	"maps"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Reachable adds to inv that a run is in one of the modes that it can reach.
func Reachable(m *model.Model, inv rule.Function) rule.Function {
	c := m.Control()
	return withNews(m, inv, func(at *step.Location) []*lang.Expr { return c.Union(c.Modes(at)) })
}

// withNews adds to inv those of the guesses that it does not imply, as far as they are inductive.
func withNews(
	m *model.Model, inv rule.Function, guesses func(*step.Location) []*lang.Expr,
) rule.Function {
	more, news := maps.Clone(inv), false
	for _, at := range m.Locations[1:] {
		for _, cond := range guesses(at) {
			if !m.Oracle.Entails(m.Holds(more[at], nil), m.Holds(cond, nil)) {
				more[at], news = Conjoin(more[at], cond), true
			}
		}
	}
	if !news {
		return inv
	}
	return Inductive(m, more)
}

// maxCells bounds the modes of a location that get bounds of their own. Each adds a disjunction to
// every obligation.
const maxCells = 6

// ByModes adds to inv the bounds that hold in one mode of a location, but not in all.
func ByModes(m *model.Model, inv rule.Function) rule.Function {
	c, modes := m.Control(), map[*step.Location][]*lang.Expr{}
	var edges []*step.Edge
	for _, at := range m.Locations[1:] {
		edges = append(edges, at.Edges...)
		parts := c.Parts(c.Modes(at))
		for i := 0; len(parts) > 1 && len(parts) <= maxCells && i < len(parts); i++ {
			modes[at] = append(modes[at], m.Cond(parts[i].Holds()))
		}
	}
	if len(modes) == 0 {
		return inv
	}
	guessed := Infer(Task{
		System: m.System, Oracle: m.Oracle,
		Given: m.Holds(m.Program.Assume, nil), Entry: m.Start.Edges[0].Outcomes,
		Edges: edges, Assumed: inv, Modes: modes,
	})
	return withNews(m, inv, func(at *step.Location) []*lang.Expr { return Parts(guessed[at]) })
}
