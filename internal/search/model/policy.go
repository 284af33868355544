package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// patience is the weight of the next step's prospects. Close to 1, the best choice for the
// discounted sum is also the best in the long run; but the numbers get longer.
var patience = rational.Frac(255, 256)

// prospects returns, for a loop with modes, its counter plus what a chooser can still make of each
// mode. Being greedy for that function is an optimal policy of the control's decision process, also
// where a step that looks bad leads to a better mode.
func (m *Model) prospects(chooser lang.Kind) func(loop *step.Location) []poly {
	known := map[*step.Location][]poly{}
	return func(loop *step.Location) []poly {
		if _, done := known[loop]; !done && len(loop.Inside) == 1 && m.Control().Divides(loop) {
			known[loop] = nil // should the work run out
			known[loop] = m.solveProspects(loop, chooser)
		}
		return known[loop]
	}
}

// solveProspects finds the least f with f ≥ E[gain + patience·f'] for every choice, which is the
// linear program of a discounted decision process. A demon gains what the counter does.
func (m *Model) solveProspects(loop *step.Location, chooser lang.Kind) []poly {
	counters, c := m.Counters(loop), m.Control()
	if len(counters) == 0 {
		return nil
	}
	sign := one
	if chooser == lang.IfAngel {
		sign = one.Neg()
	}
	var indicators []poly
	var reachable []formula
	for _, part := range c.Parts(c.Modes(loop)) {
		indicators = append(indicators, m.Indicator(part))
		reachable = append(reachable, part.Holds())
	}
	p, e := m.Problem("policy", oracle.Plain), loop.Edges[0]
	f := p.Form(indicators)
	gained := m.Scale(counters[0], sign)
	outlook := m.Expect(e.Outcomes, func(o step.Outcome) poly {
		if o.To == m.End {
			return nil
		}
		later := m.Scale(m.Value(f.Expr, o.Env), patience)
		return m.Sum(m.ValueAfter(gained, o), gained.Neg(), later)
	})
	far := m.Below(nil, counters[0])
	p.Require(step.And(far, step.Or(reachable...)), m.AtMost(outlook, m.Value(f.Expr, nil)))
	p.LowerAll(f)
	if !m.Fit(p) {
		return nil
	}
	return []poly{counters[0].Add(m.Scale(p.Value(f), patience.Mul(sign)))}
}

// hasModes reports whether the control divides some loop.
func (m *Model) hasModes() (found bool) {
	m.Try(controlWork, func() { found = slices.ContainsFunc(m.Loops, m.Control().Divides) })
	return found
}
