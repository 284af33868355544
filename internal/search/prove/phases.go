package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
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
	if depth == 0 {
		return nil
	}
	branches := branchesOf(m, r)
	for _, s := range []basis.Shape{basis.Linear, basis.Digit, basis.Hinge} {
		for _, branch := range branches {
			var first []Stage
			m.Oracle.Within(3*model.BriefWork, func() { first = ranking(m, r, branch, nil, s) })
			if first != nil {
				return then(m, r, first, FirstOf(rest, Phases(depth-1, rest)))
			}
		}
	}
	return nil
}

// branchesOf returns the branches of the loop's own body that the state decides between, unless
// they are too many.
func branchesOf(m *model.Model, r rule.Region) (branches []rule.Target) {
	for _, e := range r.Edges {
		isExit := e.From.Parent == r.Loop && e != e.From.Edges[0]
		if e.From.Node.Loop != r.Loop.Node && !isExit {
			continue
		}
		cells := m.Cells(e, m.Ledger().In(r, e))
		for _, cell := range cells {
			if len(cells) > 1 && !cell.IsTrue() {
				branch := rule.Target{Edges: []*step.Edge{e}, Where: m.Cond(cell)}
				branches = append(branches, branch)
			}
		}
	}
	if len(branches) > basis.MaxCells {
		return nil
	}
	return branches
}
