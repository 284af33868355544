package prove

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// Wald bounds a loop by a retry, and by a price that covers the inner loops in any one round.
func Wald(m *model.Model, r rule.Region) []Stage {
	var inner []*step.Location
	for _, at := range r.Loop.Inside[1:] {
		if at.IsHead() && m.Bounds[at] == nil {
			return nil
		}
		if at.IsHead() && at.Parent == r.Loop {
			inner = append(inner, at)
		}
	}
	first := Retry(m, r)
	if first == nil || Bound(first) != nil {
		return first
	}
	if found := then(m, r, first, priced(flat)); found != nil {
		return found
	}
	// An inner loop's bound may grow with what the round has drawn, where a retry's would not.
	before, again := maps.Clone(m.Bounds), map[*step.Location][]Stage{}
	var found []Stage
	defer func() {
		if found == nil {
			maps.Copy(m.Bounds, before)
		}
	}()
	for _, loop := range inner {
		if m.Fixed(m.Value(m.Bounds[loop], nil), r.Loop) || isBounded(m, r.Inv, loop) {
			continue
		}
		if stages := Wald(m, rule.Whole(loop, r.Inv)); stages != nil {
			again[loop], m.Bounds[loop] = stages, Bound(stages)
		}
	}
	shapes := []basis.Shape{flat, basis.Linear, basis.Hinge, basis.Polynomial}
	if found = then(m, r, first, priced(shapes...)); found != nil {
		found[0].Inner = again
	}
	return found
}

// isBounded reports whether the bound of loop is at most a number, wherever its invariant holds.
func isBounded(m *model.Model, inv rule.Function, loop *step.Location) bool {
	bounds := m.Oracle.Suprema(m.Holds(inv[loop], nil), []poly{m.Value(m.Bounds[loop], nil)})
	return bounds == nil || bounds[0].Finite
}

// flat is the shape of a function that depends only on the location and on the fees.
var flat = basis.Shape{
	Name:   "constant",
	Effort: oracle.Squares,
	Work:   model.UsualWork,
	Terms:  func(*model.Model, rule.Region, *step.Location) []poly { return []poly{onePoly} },
}

// priced returns the method that finishes a region by a ranking function of one of the shapes,
// which may rise by a bounded amount in the steps that are removed already.
func priced(shapes ...basis.Shape) Method {
	return func(m *model.Model, r rule.Region) (found []Stage) {
		for i := 0; i < len(shapes) && found == nil; i++ {
			m.Oracle.Within(model.UsualWork, func() { found = rising(m, r, shapes[i]) })
		}
		return found
	}
}

func rising(m *model.Model, r rule.Region, s basis.Shape) []Stage {
	p := m.Problem("ranking with a rise, "+s.Name+", "+r.Loop.Name, s.Effort)
	fees := basis.FeeTerms(m, r.Loop, m.Bounds)
	h, ok := basis.NewFunction(m, p, r, s, fees)
	if !ok {
		return nil
	}
	var drifts []poly
	for _, e := range r.Loop.Scope() {
		drifts = append(drifts, m.Expect(e.Outcomes, m.Ledger().Change(h.Exprs, e)))
	}
	constants := m.Parameters(r.Loop, slices.Concat(drifts, fees)...)
	rise := p.Form(model.Distinct(append(constants, m.Constants(r.Loop)...)))
	p.Shrink(rise)
	k := rule.Ranking{H: h.Exprs, Epsilon: lang.Number(one), Inner: m.Bounds, Rise: rise.Expr}
	t := iteration(r.Loop)
	obligations, ok := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
	for _, o := range obligations {
		p.Meet(withoutImplied(r.Whole(), o))
	}
	if !ok || !m.Solve(p) {
		return nil
	}
	k.H, k.Rise = rule.Function{}, m.Expr(p.Value(rise))
	for _, at := range r.Loop.Inside {
		k.H[at] = m.Expr(p.Value(h.Forms[at]))
	}
	return confirm(m, r, k, t)
}
