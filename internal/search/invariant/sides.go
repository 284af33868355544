package invariant

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Sides adds to inv that a loop which runs while a != b keeps a on the side of b where it began.
// It looks only at differences that are not linear, since [ByModes] finds the others.
func Sides(m *model.Model, inv rule.Function) rule.Function {
	guesses := map[*step.Location][]*lang.Expr{}
	for _, loop := range m.Loops {
		for _, part := range Parts(loop.Edges[0].Guard) {
			if part.Op != lang.Ne {
				continue
			}
			gap := m.Value(part.Args[0], nil).Sub(m.Value(part.Args[1], nil))
			if gap.Degree() < 2 {
				continue
			}
			for _, first := range onEntry(m, loop, gap) {
				above := step.Or(m.Below(first, nil), m.AtMost(nil, gap))
				below := step.Or(m.Below(nil, first), m.AtMost(gap, nil))
				for _, at := range loop.Inside {
					guesses[at] = append(guesses[at], m.Cond(above), m.Cond(below))
				}
			}
		}
	}
	return withNews(m, inv, func(at *step.Location) []*lang.Expr { return guesses[at] })
}

// onEntry returns the values of p on entering loop, as far as they are constants of the loop.
func onEntry(m *model.Model, loop *step.Location, p rational.Poly) (values []rational.Poly) {
	for _, from := range m.Locations {
		for _, e := range from.Edges {
			for _, o := range e.Outcomes {
				if o.To != loop || !e.Enters(o) {
					continue
				}
				written := step.Env{}
				for name := range loop.Writes {
					if value, set := o.Env[name]; set {
						written[name] = value
					}
				}
				first := m.Value(m.Expr(p), written)
				if m.Fixed(first, loop) && m.UsableInside(first, loop) {
					values = append(values, first)
				}
			}
		}
	}
	return model.Distinct(values)
}
