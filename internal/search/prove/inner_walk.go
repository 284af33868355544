package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// InnerWalk removes an inner loop's iteration, for a walk that takes its steps there, and then
// shows that the outer loop cannot go round without one.
func InnerWalk(rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		for _, e := range r.Edges[1:min(len(r.Edges), basis.MaxCells)] {
			if e.From.IsHead() && e == e.From.Edges[0] {
				inner := []rule.Target{{Edges: []*step.Edge{e}}}
				first := supermartingaleOn(m, r, basis.Linear, inner)
				if found := then(m, r, first, rest); found != nil {
					return found
				}
			}
		}
		return nil
	}
}
