package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// bySigns returns p without the positive parts of what is not negative where given holds.
func bySigns(m *model.Model, given formula, p poly) poly {
	for _, v := range p.Vars() {
		sym := m.Symbols[v]
		if sym.Kind != step.Positive || !m.Oracle.Entails(given, m.AtMost(nil, sym.Args[0])) {
			continue
		}
		value, parts := bySigns(m, given, sym.Args[0]), p.In(v)
		p = nil
		for _, part := range slices.Backward(parts) {
			p = m.Mul(p, value).Add(part)
		}
	}
	return p
}
