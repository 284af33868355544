package basis

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Doubling suits a loop whose steps towards the exit multiply a variable, and so get rarer. It has
// that variable, and the value that it will have at the exit.
var Doubling = Shape{Name: "exponential", Effort: squares, Work: usual, Terms: doublingTerms}

func doublingTerms(m *model.Model, r rule.Region, _ *step.Location) (terms []poly) {
	for _, d := range m.LinearDistances(r.Loop) {
		for _, o := range r.Loop.Edges[0].Outcomes {
			for _, v := range o.Prob.Vars() {
				for _, w := range m.VariablesOf(formula{Op: step.EQ, Poly: v.Poly()}) {
					parts := o.Env[m.Name(w)].In(w)
					if len(parts) != 2 || !m.IsInt(d) {
						continue
					}
					factor, isNumber := parts[1].Const()
					if isNumber && factor.Cmp(one) > 0 {
						growth := m.Power(parts[1], d)
						terms = append(terms, onePoly, w.Poly(), growth, m.Mul(w.Poly(), growth))
					}
				}
			}
		}
	}
	return model.Distinct(terms)
}
