package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// Progress is the paper's linear progress function. L1 asks for what linearity is there to give:
// that the changes of H are independent and all have one distribution.
type Progress struct{ H *lang.Expr }

// Demand states L1 to L3.
func (p Progress) Demand(l *Ledger, r Region, _ Target) {
	ends := func(o step.Outcome) bool { return o.To == l.End }
	if len(r.Loop.Inside) > 1 || slices.ContainsFunc(r.Loop.Edges[0].Outcomes, ends) {
		l.refuse("L1", "the loop has inner loops or cuts, or an assume")
		return
	}
	var vars []string
	p.H.Vars(func(v string) { vars = append(vars, v) })
	outcomes := l.Slice(r.Loop, vars)
	h := l.Value(p.H, nil)
	change := func(o step.Outcome) poly { return l.Sum(l.Value(p.H, o.Env), h.Neg()) }

	isChoice := func(s *step.Symbol) bool { return s.Kind == step.Choice }
	isState := func(s *step.Symbol) bool { return s.Kind == step.Variable && r.Loop.Writes[s.Name] }
	heavy := 0          // outcomes whose change may have no mean
	randomOdds := false // whether the probability of an outcome depends on a sample
	for _, o := range outcomes {
		delta := change(o)
		for _, part := range []poly{o.Flag, o.Prob, delta} {
			if l.Mentions(part, isChoice) {
				l.refuse("L1", "a choice affects the change of h")
			}
			if l.Mentions(part, isState) {
				l.refuse("L1", "the change of h depends on the state, "+
					"not only on this iteration's draws")
			}
		}
		if !l.Tame(delta) {
			heavy++
		}
		randomOdds = randomOdds || l.Random(o.Prob)
	}

	// Heavy outcomes can cancel each other in the average, although the step has no mean.
	statement := "E[Δh] <= 0 and E[Δh²] > 0"
	if heavy > 1 {
		statement = "Δh is balanced or falls, outcome against outcome, and E[Δh²] > 0"
		if randomOdds {
			l.refuse("L3", "Δh may have no mean: it may be heavy-tailed in several outcomes, "+
				"and the probabilities of the outcomes depend on a draw")
		}
	}
	e := r.Loop.Edges[0]
	in := l.In(r, e)
	l.demand("L1", "Δh depends only on this iteration's draws", e, in)
	l.demand("L2", "h > 0", e, in, l.above(h, nil))
	l.demand("L3", statement, e, in,
		l.atMost(l.Expect(outcomes, change), nil),
		l.above(l.Expect(outcomes, l.square(change)), nil))
}
