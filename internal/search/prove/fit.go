package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// withoutImplied drops the goals of R3 about arriving at an inner location, where R1 demands as
// much.
func withoutImplied(r rule.Region, o rule.Obligation) rule.Obligation {
	if o.Condition == "R3" && len(r.Where) == 0 && len(r.Edges) == len(r.Loop.Scope()) {
		all := o.Goals
		o.Goals = nil
		for i, g := range all {
			if o.Edge.Outcomes[i].To == r.Loop {
				o.Goals = append(o.Goals, g)
			}
		}
	}
	return o
}

// ceiling finds a small combination of terms that is at least the left side of each goal.
func ceiling(m *model.Model, terms []poly, obligations ...rule.Obligation) (poly, bool) {
	p := m.Problem("a bound", oracle.Ladder)
	bound := p.Form(terms)
	p.Shrink(bound)
	for _, o := range obligations {
		for _, g := range o.Goals {
			p.Require(step.And(o.Given, g.When), m.AtMost(g.Left, m.Value(bound.Expr, nil)))
		}
	}
	if !m.Fit(p) {
		return nil, false
	}
	return p.Value(bound), true
}
