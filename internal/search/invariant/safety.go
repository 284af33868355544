package invariant

import (
	"fmt"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Unsafe returns something that inv does not show to go well; or "".
func Unsafe(m *model.Model, inv rule.Function) string {
	if need, e := Unmet(m, inv); e != nil {
		return Requirement(need)
	}
	return ""
}

// Unmet returns the first need that inv does not show to be met, with its edge; or a nil edge.
func Unmet(m *model.Model, inv rule.Function) (step.Need, *step.Edge) {
	for _, from := range m.Locations {
		for _, e := range from.Edges {
			for _, need := range e.Needs {
				if !m.Oracle.Entails(step.And(m.Ledger().Given(inv, e), need.When), need.Holds) {
					return need, e
				}
			}
		}
	}
	return step.Need{}, nil
}

func Requirement(need step.Need) string {
	return fmt.Sprintf("%s, at line %d, column %d", need.What, need.Pos.Line, need.Pos.Col)
}
