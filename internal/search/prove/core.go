package prove

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// BoundedCore removes a bounded core by a variant, for a loop whose drift towards it needs no more
// than a linear function but fails inside it.
func BoundedCore(rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		for _, d := range m.References(r.Loop) {
			for _, bits := range coreBits {
				core := m.Cond(m.AtMost(d, rational.Const(rational.Int(2).Pow(bits))))
				if far := rest(m, r.Without(rule.Target{Edges: r.Edges, Where: core})); far != nil {
					return then(m, r, removeCore(m, r, core, d), already(far))
				}
			}
		}
		return nil
	}
}

// removeCore removes the part of r where a condition holds, by luck. The sizes are large only
// outside that part.
func removeCore(m *model.Model, r rule.Region, where expr, sizes ...poly) (found []Stage) {
	for _, method := range []func(){
		func() { found = sudden(m, r, where) },
		func() { found = descent(m, r, where, sizes...) },
		func() { found = retry(m, r, where) },
		func() { found = variant(m, r, where, sizes...) },
	} {
		if found == nil {
			m.Oracle.Within(model.UsualWork, method)
		}
	}
	return found
}

// coreBits are the sizes of the cores to try. A small core is easier to leave, and a large one
// lets the drift set in later.
var coreBits = []int{3, 12}
