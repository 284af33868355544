package soundness_test

import (
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/proof"
)

// estimates demands the conditions of the rules for the tail and the cost on mv, which is any step.
func (m *model) estimates(mv move) {
	for _, s := range m.doc.Tails {
		m.estimate(s, mv)
	}
	if m.doc.Cost != nil {
		m.estimate(*m.doc.Cost, mv)
	}
}

func (m *model) estimate(s proof.Stage, mv move) {
	given := m.values(map[string]string{
		"h": s.At(mv.location()), "epsilon": s.Epsilon, "variance": s.Variance, "rise": s.Rise,
	}, mv.state)
	given["target"] = flag01(mv.at.iterates(mv.edge))
	q := quantities{m, mv, given, func(o arrival) interp.State {
		return interp.State{"next": m.functionAt(s, o), "goesOn": flag01(o.at != m.end), "ticks": o.ticks()}
	}}
	follows := func(o arrival) bool { return o.at != m.end }
	m.steady(mv, s.Epsilon, neverFalls, follows)
	m.steady(mv, s.Rise, neverRises, follows)
	switch s.Rule {
	case "geometric":
		q.geometric()
	case "bennett":
		m.steady(mv, s.Variance, neverRises, follows)
		q.bennett()
	case "chernoff":
		q.before("C1", "target = 0 or h >= 0")
		q.onAverage("C2", "goesOn * exp(goesOn * (next - h))", "mean <= 1 - target * epsilon")
	case "diffusion":
		m.steady(mv, s.Variance, neverFalls, follows)
		q.before("W1", "variance > 0")
		q.always("W1", "next >= 0")
		q.onAverage("W1", "next - h", "mean <= 0")
		q.before("W2", "target = 0 or h >= 1")
		q.onAverage("W2", "min(next - h, 0)^2", "mean >= target * variance")
	case "cost":
		q.before("Q1", "rise >= 0")
		q.always("Q1", "next >= 0")
		q.onAverage("Q2", "next - h + ticks", "mean <= target * rise")
	default:
		panic("the model lacks the rule " + s.Rule)
	}
}

func (q quantities) bennett() {
	const change = "(goesOn * (next - h + 1) - 1)"
	q.before("B3", "variance > 0 and rise > 0 and (target = 0 or h >= 0)")
	if !q.exact {
		return
	}
	q.given["a"] = q.mean("-" + change)
	q.before("B1", "a >= target")
	q.always("B2", change+" + a <= rise")
	q.onAverage("B2", "("+change+" + a)^2", "mean <= variance * a")
}
