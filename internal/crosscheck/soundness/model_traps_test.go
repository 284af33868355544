package soundness_test

import (
	"slices"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/proof"
)

func (m *model) refutation(a arrival) []arrival {
	f := m.doc.Refutation
	high := func(a arrival) bool {
		return !slices.ContainsFunc(f.Functions, func(h proof.Height) bool { return m.value(h.G[a.at.name], a.state).Sign() <= 0 })
	}
	if a.at != nil && a.at.stmt == nil {
		return nil
	}
	if f.Rule == "petersburg" {
		return m.petersburg(a)
	}
	if a.at == nil || !slices.Contains(a.at.loops, f.Loop) || !m.holds(f.Set[a.at.name], a.state) || !high(a) {
		next, _, _ := m.step(a.at, a.state)
		return next
	}
	mv := m.take(a)
	if m.require("N1", a, mv.edge != f.Loop+".exit"); m.fault != nil {
		return nil
	}
	for _, o := range mv.outcomes {
		m.require("N2", a, !high(o) || o.at != m.end && m.holds(f.Set[o.at.name], o.state))
	}
	for _, h := range f.Functions {
		m.height(h, mv)
	}
	return mv.outcomes
}

// height demands N3 to N5 of one function of a trap.
func (m *model) height(h proof.Height, mv move) {
	f, at := m.doc.Refutation, mv.at.name
	given := m.values(map[string]string{
		"g": h.G[at], "d": h.Drift[at], "c": f.Clock, "size": f.Size[at],
		"spread": f.Spread, "growth": f.Growth, "margin": f.Margin,
	}, mv.state)
	q := quantities{m, mv, given, func(o arrival) interp.State {
		to := o.at.name
		return m.values(map[string]string{
			"next": h.G[to], "nextD": h.Drift[to], "nextC": f.Clock, "nextSize": f.Size[to],
		}, o.state)
	}}
	q.before("N3", "d >= 0 and spread > 0")
	q.onAverage("N3", "next - g", "mean >= d")
	switch {
	case f.Rule == "lamperti":
		q.before("N3", "margin > 0 and margin <= 1")
		q.onAverage("N3", "(1 + margin) * (next - g)^2 - 2 * (g + spread) * (next - g)", "mean <= 0")
		q.always("N4", "next - g >= -margin * (g + spread) / 8")
	case f.Rule == "stopping" && f.Size != nil:
		q.always("N4", "next <= nextSize")
		q.onAverage("N4", "nextSize - size", "mean <= spread")
		q.onAverage("N4", "(nextSize - size)^2", "mean <= spread * (1 + size)")
	case f.Rule == "stopping":
		q.onAverage("N4", "(next - g)^2", "mean <= spread * (1 + g)")
	case f.Rule == "barrier":
		q.always("N4", "next <= spread")
	case f.Rule != "repulsing":
		panic("the model lacks the rule " + f.Rule)
	case f.Clock == "":
		q.onAverage("N4", "(next - g - d)^2", "mean <= spread * d")
	default:
		q.onAverage("N4", "(next - g - d)^2", "mean <= spread * d^2")
		q.always("N5", "d > 0 and c >= 0 and growth >= 0 and nextC >= c + 1 and nextD * nextC <= d * (c + growth)")
	}
}

// petersburg demands S1 to S4 on the step from a, which may lie anywhere in the program.
func (m *model) petersburg(a arrival) []arrival {
	f := m.doc.Refutation
	if a.at == nil || !m.holds(f.Set[a.at.name], a.state) {
		next, _, _ := m.step(a.at, a.state)
		return next
	}
	mv, g := m.take(a), f.Functions[0].G
	given := m.values(map[string]string{"g": g[a.at.name], "debt": f.Debt[a.at.name], "spread": f.Spread}, a.state)
	q := quantities{m, mv, given, func(o arrival) interp.State {
		after := m.values(map[string]string{"next": g[o.at.name], "nextDebt": f.Debt[o.at.name]}, o.state)
		return after.With("kept", flag01(m.holds(f.Set[o.at.name], o.state)))
	}}
	q.before("S1", "g >= 0 and debt >= 0 and spread > 0")
	q.always("S1", "kept = 1")
	inner := slices.Index(a.at.loops, f.Loop) + 1
	if inner > 0 && inner < len(a.at.loops) && m.inLoop(a.at.loops[inner], a) {
		q.always("S2", "next >= g")
	}
	q.onAverage("S2", "next - g", "mean >= 0")
	q.onAverage("S3", "max(debt - nextDebt, 0)", "mean <= spread")
	if mv.edge == f.Loop {
		q.onAverage("S4", "max(nextDebt - debt, 0)", "mean >= g")
	}
	return mv.outcomes
}
