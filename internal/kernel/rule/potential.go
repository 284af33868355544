package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
)

// Potential is the rule that adds up the bounds of loops in sequence. F is what is kept in hand
// for the loops that have not been entered yet.
type Potential struct {
	Inv    Function
	F      Function
	Bounds Function // on the expected iterations of each outermost loop
	// Prepaid names loops whose bounds are known at the start, and so need no place in F.
	Prepaid []string
}

// Due returns the expectation, over e, of the potential after it and the bound of the loop that
// it enters.
func (p Potential) Due(l *Ledger, e *step.Edge) poly {
	after := l.Expect(e.Outcomes, func(o step.Outcome) poly { return l.Next(p.F, o) })
	return l.Sum(after, l.Fees(nil, p.Bounds, e))
}

// DemandOn states P1 and P2 for one edge.
func (p Potential) DemandOn(l *Ledger, e *step.Edge) {
	given, f := l.Given(p.Inv, e), l.Before(p.F, e)
	l.demand("P1", "the potential is not negative", e, given, l.atLeast(f, nil))
	l.demand("P2", "the potential pays for what follows", e, given, l.atMost(p.Due(l, e), f))
}

// Demand states P1 and P2 everywhere, and returns a bound on the expected number of iterations
// of the program, in its inputs. If F leaves out the start, it is there exactly what is due.
func (p Potential) Demand(l *Ledger) poly {
	var prepaid poly
	earlier := &step.Location{Writes: map[string]bool{}} // all that comes before the node at hand
	for _, n := range l.Nodes[:l.End.Node.Index] {
		earlier.Writes[n.Stmt.Var] = true
		l.Spend(len(p.Prepaid) / 16)
		if p.Bounds[n.At] != nil && slices.Contains(p.Prepaid, n.Name) {
			prepaid = l.Sum(prepaid, l.constant(earlier, "the prepaid bound", p.Bounds[n.At]))
			p.Bounds[n.At] = zero
		}
	}
	for _, from := range l.Locations[1:] {
		for _, e := range from.Edges {
			p.DemandOn(l, e)
		}
	}
	start := l.Start.Edges[0]
	if p.F[l.Start] != nil {
		p.DemandOn(l, start)
		return l.Sum(prepaid, l.Before(p.F, start))
	}
	due := p.Due(l, start)
	if l.Random(due) {
		l.refuse("P2", "what is due at the start depends on a draw or a choice, "+
			"so it needs a potential")
	}
	return l.Sum(prepaid, due)
}
