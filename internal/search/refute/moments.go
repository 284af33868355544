package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// means checks what any trap with the functions of trap must meet, and returns the obligations
// about their mean steps.
func (r *refuter) means(trap rule.Trap) (means []rule.Obligation, ok bool) {
	trap.Spread = one
	trap.Drift = slices.Repeat([]rule.Function{{}}, len(trap.G))
	obligations, _ := r.Demands(trap.Demand)
	for _, o := range obligations {
		if o.Condition == "N3" {
			means = append(means, o)
		}
		if o.Condition != "N4" && !r.Met(o) {
			return nil, false
		}
	}
	return means, true
}

// fitSpread finds the least spread, and growth, that meet N4 and N5.
func (r *refuter) fitSpread(trap rule.Trap) (rule.Trap, bool) {
	trap.Spread, trap.Growth = one, number{}
	obligations, ok := r.Demands(trap.Demand)
	p := r.Problem("spread", oracle.Ladder)
	spread, growth := p.Form([]poly{onePoly}), p.Form([]poly{onePoly})
	p.Shrink(spread)
	p.Shrink(growth)
	for _, o := range obligations {
		for i, g := range o.Goals {
			switch given := step.And(o.Given, g.When); {
			case o.Condition == "N4" && trap.Size != nil && i < len(o.Edge.Outcomes): // g' ≤ size'
			case o.Condition == "N4":
				p.Require(given, r.AtMost(g.Left, g.Right.Mul(r.Value(spread.Expr, nil))))
			case o.Condition == "N5" && i >= len(o.Goals)-len(o.Edge.Outcomes):
				allowed := o.Goals[0].Left.Mul(r.Value(growth.Expr, nil))
				p.Require(given, r.AtMost(g.Left, g.Right.Add(allowed)))
			case o.Condition == "N5":
				p.Require(given, g.Holds)
			}
		}
	}
	if !ok || !r.Fit(p) {
		return trap, false
	}
	least, _ := p.Value(spread).Const()
	rate, _ := p.Value(growth).Const()
	trap.Spread, trap.Growth = rational.Max(least.Ceil(), one), rational.Max(rate.Ceil(), number{})
	return trap, r.Discharges(trap.Demand)
}
