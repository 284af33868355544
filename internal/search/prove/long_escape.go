package prove

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// LongEscape is [Escape] for steps whose length a uniform draw decides. It removes the states from
// which the longest step ends the loop. That step is unlikely, but from there two long ones do.
func LongEscape(rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		e, samples := r.Loop.Edges[0], m.Profile(r.Loop).Samples
		applies := len(samples) == 1 && samples[0].Stmt.Dist == "uniform"
		if !applies || len(r.Loop.Inside) > 1 || len(e.Outcomes) > basis.MaxCells {
			return nil
		}
		in := m.Ledger().In(r, e)
		var may, must []formula // where the longest step ends the loop, and where the shortest does
		for _, o := range e.Outcomes {
			if o.To != r.Loop || len(o.Draws) != 1 {
				continue
			}
			ends := m.Symbols[o.Draws[0]].Law.Args
			low, high := exitAt(m, e, o, ends[0]), exitAt(m, e, o, ends[1])
			if m.Oracle.Entails(step.And(in, high), low) {
				low, high = high, low
			}
			if m.Oracle.Refute(step.And(in, high)) == nil {
				may, must = append(may, high), append(must, low)
			}
		}
		known := len(may) > 0
		step.Or(may...).Atoms(func(atom formula) { known = known && m.Usable(atom.Poly, r.Loop) })
		if !known {
			return nil
		}
		t := rule.Target{Edges: r.Edges, Where: m.Cond(step.Or(may...))}
		h := rule.Function{r.Loop: lang.Apply(lang.Bracket, m.Cond(m.Not(step.Or(must...))))}
		for _, w := range extremeWindows(m, r.Loop, extremes) {
			var found []Stage
			m.Oracle.Within(model.UsualWork/2, func() { found = finishVariant(m, r, t, h, w) })
			if found != nil {
				return then(m, r, found, rest)
			}
		}
		return nil
	}
}

// exitAt returns the condition that o ends the loop when its one sample has a given value.
func exitAt(m *model.Model, e *step.Edge, o step.Outcome, sample poly) formula {
	drawn, after := step.Env{m.Name(o.Draws[0]): sample}, step.Env{}
	for _, name := range slices.Sorted(maps.Keys(o.Env)) {
		after[name] = m.Value(m.Expr(o.Env[name]), drawn)
	}
	return step.And(o.Cond, m.Not(m.Holds(e.Guard, after)))
}
