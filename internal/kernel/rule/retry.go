package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Retry is the rule for a loop that each round may end. From each step of the target, one of the
// Paths leads out of the loop, through any inner loops, with probability at least P.
type Retry struct {
	Paths [][]string // labels, from the test of the guard onwards
	P     *lang.Expr
}

// Demand states Y1.
func (y Retry) Demand(l *Ledger, r Region, t Target) {
	p, e := l.steady(r, "p", y.P, rising), r.Loop.Edges[0]
	given := []formula{l.inTarget(r, t, e)}
	var ways []formula
	for _, path := range y.Paths {
		run, err := l.Follow(r.Loop.Node, nil, slices.Values(path), false)
		if err != nil {
			l.refuse("Y1", err.Error())
			return
		}
		given = append(given, run.Windows)
		ways = append(ways, l.escapes(r.Loop, run, p))
	}
	l.demand("Y1", "p > 0, and a path leaves the loop with probability at least p",
		e, step.And(given...), l.above(p, nil), Goal{Holds: step.Or(ways...)})
}

// escapes returns the condition that run is possible, has a probability of at least p, and leaves
// loop.
func (l *Ledger) escapes(loop *step.Location, run step.Run, p poly) formula {
	chance := rational.Const(run.Prob)
	for _, factor := range run.Factors {
		chance = l.Mul(chance, factor)
	}
	parts := []formula{l.AtMost(p, chance)}
	for _, need := range run.Needs {
		parts = append(parts, step.Or(l.Not(need.When), need.Holds))
	}
	switch at := run.End.To; {
	case at == loop:
		parts = append(parts, l.Not(l.Holds(loop.Edges[0].Guard, run.End.Env)))
	case loop.Holds(at.Node):
		return step.False
	}
	return step.And(parts...)
}

// Count allows 1/p tries, each with as many iterations as the longest path has.
func (y Retry) Count(r Region) *lang.Expr {
	longest := 1
	for _, path := range y.Paths {
		iterations := slices.DeleteFunc(slices.Clone(path), func(s string) bool {
			return s != "loop"
		})
		longest = max(longest, len(iterations))
	}
	return lang.Fill("spent + n * max(1/p, 0)",
		names{"spent": r.Spent, "n": lang.Number(rational.Int(int64(longest))), "p": y.P})
}
