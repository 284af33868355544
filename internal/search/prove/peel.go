package prove

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
)

// Peel removes the states that only a first iteration can be in, up to depth times.
func Peel(depth int, rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return peel(m, r, depth, rest)
	}
}

func peel(m *model.Model, r rule.Region, depth int, rest Method) []Stage {
	if len(r.Loop.Inside) > 1 || depth == 0 {
		return nil
	}
	e := r.Loop.Edges[0]
	in := m.Ledger().In(r, e)
	var news expr
	image := invariant.Image(invariant.Task{
		System: m.System, Oracle: m.Oracle, Given: in, Entry: e.Outcomes, Edges: r.Edges,
	})
	for _, part := range invariant.Parts(image) {
		if !m.Oracle.Entails(in, m.Holds(part, nil)) {
			news = invariant.Conjoin(news, part)
		}
	}
	if news == nil {
		return nil
	}
	t := rule.Target{Edges: r.Edges, Where: lang.Apply(lang.Not, news)}
	return then(m, r, confirm(m, r, rule.Peel{}, t), FirstOf(rest, Peel(depth-1, rest)))
}
