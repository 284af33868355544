package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// maxEdges bounds the edges of a loop that is taken apart. The queries grow as its square.
const maxEdges = 16

// EdgeByEdge removes, one after another, the edges of a loop that can be taken only finitely often,
// until no cycle through the head is left. This is a lexicographic ranking function whose order
// follows the program's branches.
func EdgeByEdge(m *model.Model, r rule.Region) (stages []Stage) {
	if len(r.Loop.Inside) == 1 || len(r.Edges) > maxEdges {
		return nil
	}
	for !r.Done(m.Space) {
		found := rareEdge(m, r)
		if found == nil {
			return nil
		}
		stages = append(stages, found...)
		r = r.Without(found[0].Target)
	}
	return stages
}

// rareEdge finds a stage that removes one edge of r.
func rareEdge(m *model.Model, r rule.Region) (found []Stage) {
	for _, s := range []basis.Shape{basis.Linear, basis.Digit} {
		for _, e := range r.Edges {
			m.Oracle.Within(3*model.BriefWork, func() {
				found = ranking(m, r, rule.Target{Edges: []*step.Edge{e}}, nil, s)
			})
			if found != nil {
				return found
			}
		}
	}
	return nil
}
