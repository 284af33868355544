package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Limits on the guesses, which share one allowance of work.
const (
	maxZones  = 4
	maxScales = 4
)

// margin is how far from the exit the narrower zone begins.
const margin = 16

// maxDanger is the most that f may be at the seed. It stands for "less than 1" in a linear query.
var maxDanger = rational.Frac(63, 64)

// Barrier looks for a bound f < 1 on the danger of ever leaving a zone: all of the loop, or the
// part that is some way from the exit. The barrier is then 1 − f in the zone, and 0 outside it.
func Barrier(m *model.Model, loop *step.Location, lv model.Level) (found *proof.Refutation) {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "barrier"}
	r.fit = r.fitBarrier
	if len(r.loop.Inside) > 1 {
		return nil
	}
	zones := [][]poly{{onePoly}}
	for _, d := range r.References(r.loop) {
		if d.Degree() == 1 && len(zones) < maxZones {
			zones = append(zones, []poly{d}, []poly{d.Plus(rational.Int(-margin))})
		}
	}
	for _, heights := range zones {
		r.Oracle.Within(model.UsualWork/2, func() {
			c, _ := r.candidate(heights)
			found = r.pursue(c, reach[model.Piecewise])
		})
		if found != nil {
			break
		}
	}
	return found
}

// fitBarrier replaces the function that marks out the zone of trap by a barrier that is positive at
// seed.
func (r *refuter) fitBarrier(trap rule.Trap, seed *visit) (rule.Trap, bool) {
	e, height := r.loop.Edges[0], r.Value(trap.G[0][r.loop], nil)
	zone := step.And(r.Profile(r.loop).Guard, r.Below(nil, height))
	inside, outside := r.Indicators(zone)
	given := step.And(r.Holds(trap.Set[r.loop], nil), zone)

	scales := []poly{onePoly}
	for _, o := range e.Outcomes {
		for _, v := range o.Prob.Vars() {
			if r.Symbols[v].Kind == step.Inverse && r.Usable(v.Poly(), r.loop) {
				scales = append(scales, r.Inverse(r.Symbols[v].Args[0]))
			}
		}
	}
	variables := basis.VariableTerms(r.Model, r.loop, r.loop)
	for _, v := range variables[1:] {
		scales = append(scales, r.Inverse(v))
	}
	scales = model.Distinct(scales)
	for _, scale := range scales[:min(len(scales), maxScales)] {
		p := r.Problem("barrier, "+r.loop.Name, oracle.Squares)
		f := p.Form(model.Distinct(append(basis.Products(variables, []poly{scale}), onePoly)))
		p.Lower(r.Value(f.Expr, seed.env))
		danger := r.Value(f.Expr, nil)
		p.Require(given, r.AtMost(nil, danger))
		p.Require(given, r.AtMost(r.Expect(e.Outcomes, func(o step.Outcome) poly {
			return r.ValueAfter(inside, o).Mul(r.Value(f.Expr, o.Env)).Add(r.ValueAfter(outside, o))
		}), danger))
		p.Require(step.True, r.AtMost(r.Value(f.Expr, seed.env), rational.Const(maxDanger)))
		if r.Solve(p) {
			barrier := rule.Trap{Loop: r.loop, Set: trap.Set, Barrier: true, Spread: one}
			barrier.G = []rule.Function{{r.loop: r.Expr(inside.Mul(onePoly.Sub(p.Value(f))))}}
			return barrier, r.Discharges(barrier.Demand)
		}
	}
	return trap, false
}
