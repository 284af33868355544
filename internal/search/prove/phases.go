package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// Phases removes, one after another, branches of the body that can be taken only finitely often.
func Phases(depth int, rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return phases(m, r, depth, rest)
	}
}

func phases(m *model.Model, r rule.Region, depth int, rest Method) []Stage {
	e, l := r.Loop.Edges[0], m.Ledger()
	cells := m.Cells(e, l.In(r, e))
	if depth == 0 || len(cells) < 2 || len(cells) > basis.MaxCells {
		return nil
	}
	for _, s := range []basis.Shape{basis.Linear, basis.Hinge} {
		for _, cell := range cells {
			var first []Stage
			if !cell.IsTrue() {
				m.Oracle.Within(3*model.BriefWork, func() {
					branch := rule.Target{Edges: r.Loop.Edges[:1], Where: m.Cond(cell)}
					first = ranking(m, r, branch, nil, s)
				})
			}
			if first != nil {
				return then(m, r, first, FirstOf(rest, Phases(depth-1, rest)))
			}
		}
	}
	return nil
}
