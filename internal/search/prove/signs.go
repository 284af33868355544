package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// bySigns returns p without the positive parts of what is not negative where given holds.
func bySigns(m *model.Model, given formula, p poly) poly {
	for _, v := range p.Vars() {
		sym := m.Symbols[v]
		if sym.Kind != step.Positive || !m.Oracle.Entails(given, m.AtMost(nil, sym.Args[0])) {
			continue
		}
		p = substitute(m, p, v, bySigns(m, given, sym.Args[0]))
	}
	return p
}

// substitute returns p with value for each factor v.
func substitute(m *model.Model, p poly, v rational.Var, value poly) (result poly) {
	for _, part := range slices.Backward(p.In(v)) {
		result = m.Mul(result, value).Add(part)
	}
	return result
}
