package basis

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// maxFees bounds the terms of the inner loops' bounds that enter a template.
const maxFees = 8

// FeeTerms returns the terms of the bounds that loop pays on entering its inner loops.
func FeeTerms(m *model.Model, loop *step.Location, inner rule.Function) (terms []poly) {
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			if !e.Enters(o) || o.To.Parent != loop || inner[o.To] == nil {
				continue
			}
			for _, t := range m.Value(inner[o.To], o.Env) {
				term := model.Monomial(t.Mono)
				indicator := func(s *step.Symbol) bool { return s.Kind == step.Indicator }
				if m.Fixed(term, loop) || !m.Mentions(term, indicator) {
					terms = append(terms, term)
				}
			}
		}
	}
	terms = model.Distinct(terms)
	if len(terms) > maxFees {
		return nil
	}
	return terms
}

// nestedTerms count the iterations that a loop has left. Each is to be multiplied by a fee.
func nestedTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	terms := []poly{onePoly}
	for _, d := range m.Distances(m.Profile(r.Loop).Guard, r.Loop) {
		if at == r.Loop {
			terms = append(terms, m.Positive(d))
		} else {
			terms = append(terms, d)
		}
	}
	return terms
}

// worstFees returns 1 and the fees as they will be in the last iteration, when the loop's counter
// has reached its limit. It returns nothing if all fees are numbers.
func worstFees(m *model.Model, loop *step.Location, fees []poly) []poly {
	last := step.Env{}
	for _, d := range m.Distances(m.Profile(loop).Guard, loop) {
		for _, v := range d.Vars() {
			parts := d.In(v)
			isLinear := len(parts) == 2 && parts[1].Degree() <= 0
			if !isLinear || m.Derived(v) || !loop.Writes[m.Name(v)] {
				continue
			}
			if slope, _ := parts[1].Const(); m.Fixed(parts[0], loop) {
				last[m.Name(v)] = parts[0].Scale(slope.Neg().Inv())
			}
		}
	}
	worst := []poly{onePoly}
	for _, fee := range fees {
		atLast := m.Value(m.Expr(fee), last)
		atFirst := m.Value(m.Expr(fee), firstValues(m, loop))
		for _, variant := range []poly{atLast, atFirst, fee} {
			if variant.Degree() > 0 && (m.Fixed(variant, loop) || len(worst) == 1) {
				worst = append(worst, variant)
			}
		}
	}
	worst = model.Distinct(worst)
	if len(worst) == 1 {
		return nil
	}
	return worst
}

// firstValues returns the numbers that the variables of loop are set to just before it.
func firstValues(m *model.Model, loop *step.Location) step.Env {
	first := step.Env{}
	for i := loop.Node.Index - 2; i >= 0 && m.Nodes[i].Stmt.Kind == lang.Assign; i-- {
		if stmt := m.Nodes[i].Stmt; loop.Writes[stmt.Var] && lang.IsConstant(stmt.Expr) {
			first[stmt.Var] = m.Value(stmt.Expr, nil)
		}
	}
	return first
}

// Products returns each of a times each of b, unless those are too many.
func Products(a, b []rational.Poly) (all []poly) {
	for _, p := range a {
		for _, q := range b {
			all = append(all, p.Mul(q))
		}
	}
	if len(all) > maxTerms {
		return nil
	}
	return slices.Clip(all)
}
