package invariant

import (
	"maps"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/model"
)

// Reachable adds to inv that a run is in one of the modes that it can reach, where that is news.
func Reachable(m *model.Model, inv rule.Function) rule.Function {
	c, more, news := m.Control(), maps.Clone(inv), false
	for _, at := range m.Locations[1:] {
		for _, cond := range c.Union(c.Modes(at)) {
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
