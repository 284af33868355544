package rule

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Trap is the one rule behind every refutation. It describes the states of a loop in which Set
// holds and each function of G is positive: there the guard holds, and a run can only get out
// if some g falls to zero.
//
//   - With no G the trap is a recurrent set, and no run gets out.
//   - With a Drift each g is repulsing, and some runs never get out.
//   - A Barrier g is bounded above and does not fall on average, and some runs never get out.
//   - With a Margin g outruns its own noise, and some runs never get out.
//   - With a Debt, g is what each round adds to the work to come, whose mean is then infinite.
//   - Otherwise g does not fall on average, and getting out takes infinite expected time.
type Trap struct {
	Loop    *step.Location
	Set     Function
	G       []Function
	Drift   []Function // one for each g, or nil
	Barrier bool
	Spread  rational.Q
	// Clock, unless nil, lets the spread grow like the square of the drift, provided that the
	// drift grows no faster than Clock to the power Growth.
	Clock  *lang.Expr
	Growth rational.Q
	Margin rational.Q
	Size   Function // unless nil, bounds g, and has the moments that g would otherwise need
	Debt   Function // on all locations of the program, as Set then is
}

// Endless reports whether the trap refutes AST, and not only PAST.
func (p Trap) Endless() bool {
	return p.Barrier || p.Margin.Sign() != 0 || len(p.Drift) == len(p.G)
}

// inside returns the conditions for being in the trap at a location: that its set holds, and that
// each g is above level.
func (p Trap) inside(
	l *Ledger, at *step.Location, env func(*lang.Expr) step.Env, level rational.Q,
) (set, high formula) {
	if at == l.End && len(p.G) > 0 { // by an assume; every g is 0 there
		return step.False, step.False
	} else if at == l.End {
		return step.False, step.True
	}
	above := make([]formula, len(p.G))
	for i, g := range p.G {
		above[i] = l.Below(rational.Const(level), l.Value(g[at], env(g[at])))
	}
	return l.Holds(p.Set[at], env(p.Set[at])), step.And(above...)
}

// Demand states N1 to N5, which do not depend on how the trap is reached.
func (p Trap) Demand(l *Ledger) {
	if p.Spread.Sign() <= 0 && len(p.G) > 0 {
		l.refuse("N4", "the spread must be positive")
	}
	if len(p.Drift) != len(p.G) && (len(p.G) != 1 || len(p.Drift) != 0) {
		l.refuse("N3", "the rule takes exactly one function")
	}
	if p.Clock != nil && (len(p.Drift) != 1 || len(p.Loop.Inside) > 1 || p.Growth.Sign() < 0) {
		l.refuse("N5", "a clock needs one repulsing function, a growth of at least 0, "+
			"and no inner loops or cuts")
	}
	if l.Refused != nil {
		return
	}
	if p.Debt != nil {
		p.petersburg(l)
		return
	}
	before := func(*lang.Expr) step.Env { return nil }
	for _, e := range p.Loop.Scope() {
		in := step.And(p.inside(l, e.From, before, rational.Q{}))
		if e.From == p.Loop {
			l.demand("N1", "the guard holds in the trap", e, in, Goal{Holds: l.Holds(e.Guard, nil)})
		}
		in = step.And(in, l.Holds(e.Guard, nil))
		l.defined(e, in)
		kept := l.always(e, func(o step.Outcome) Goal {
			after := func(x *lang.Expr) step.Env { return l.After(o, x) }
			set, high := p.inside(l, o.To, after, rational.Q{})
			return Goal{When: high, Holds: set}
		})
		l.demand("N2", "the set holds after the step, unless a g has fallen to 0", e, in, kept...)
		for i := range p.G {
			p.moments(l, e, in, i)
		}
	}
}

// moments states N3 to N5 for function i.
func (p Trap) moments(l *Ledger, e *step.Edge, in formula, i int) {
	change := l.Change(p.G[i], e)
	mean := l.Expect(e.Outcomes, change)
	spread := rational.Const(p.Spread)
	switch {
	case p.Margin.Sign() != 0:
		p.lamperti(l, e, in)
	case p.Drift != nil:
		p.repulsing(l, e, in, i, mean)
	case p.Barrier:
		l.demand("N3", "E[Δg] >= 0", e, in, l.atLeast(mean, nil))
		capped := l.always(e, func(o step.Outcome) Goal {
			return l.atMost(l.Next(p.G[i], o), spread)
		})
		l.demand("N4", "g <= spread after the step", e, in, capped...)
	case p.Size == nil:
		l.demand("N3", "E[Δg] >= 0", e, in, l.atLeast(mean, nil))
		l.demand("N4", "E[Δg²] <= spread·(1 + g)", e, in, p.modest(l, e, p.G[i]))
	default:
		l.demand("N3", "E[Δg] >= 0", e, in, l.atLeast(mean, nil))
		capped := l.always(e, func(o step.Outcome) Goal {
			return l.atMost(l.Next(p.G[i], o), l.Next(p.Size, o))
		})
		slow := l.atMost(l.Expect(e.Outcomes, l.Change(p.Size, e)), spread)
		l.demand("N4", "g' <= size', E[Δsize] <= spread and E[Δsize²] <= spread·(1 + size)", e, in,
			append(capped, slow, p.modest(l, e, p.Size))...)
	}
}

// modest returns the goal E[Δf²] ≤ spread·(1 + f).
func (p Trap) modest(l *Ledger, e *step.Edge, f Function) Goal {
	noise := l.Expect(e.Outcomes, l.square(l.Change(f, e)))
	return l.atMost(noise, l.Scale(l.Before(f, e).Plus(one), p.Spread))
}

// lamperti states N3 and N4 for the height h = g + spread.
func (p Trap) lamperti(l *Ledger, e *step.Edge, in formula) {
	if p.Margin.Sign() < 0 || p.Margin.Cmp(one) > 0 {
		l.refuse("N3", "the margin must lie between 0 and 1")
	}
	h, change := l.Before(p.G[0], e).Plus(p.Spread), l.Change(p.G[0], e)
	deficit := l.Expect(e.Outcomes, func(o step.Outcome) poly {
		return l.Mul(change(o), l.Sum(l.Scale(change(o), p.Margin.Add(one)), h.Neg(), h.Neg()))
	})
	l.demand("N3", "2h·E[Δg] >= (1 + margin)·E[Δg²], where h = g + spread", e, in,
		l.atMost(deficit, nil))

	deepest := l.Scale(h, p.Margin.Div(rational.Int(-8)))
	shallow := l.always(e, func(o step.Outcome) Goal { return l.atLeast(change(o), deepest) })
	l.demand("N4", "Δg >= -margin·h/8", e, in, shallow...)
}

// repulsing states N3 to N5 for function i, whose change has the given mean.
func (p Trap) repulsing(l *Ledger, e *step.Edge, in formula, i int, mean poly) {
	change := l.Change(p.G[i], e)
	drift := l.Before(p.Drift[i], e)
	deviation := func(o step.Outcome) poly { return l.Sum(change(o), drift.Neg()) }
	noise := l.Expect(e.Outcomes, l.square(deviation))
	l.demand("N3", "E[Δg] >= drift >= 0", e, in, l.atLeast(mean, drift), l.atLeast(drift, nil))
	if p.Clock == nil {
		l.demand("N4", "E[(Δg - drift)²] <= spread·drift", e, in,
			l.atMost(noise, l.Scale(drift, p.Spread)))
		return
	}
	clock := Function{p.Loop: p.Clock}
	now := l.Before(clock, e)
	l.demand("N4", "E[(Δg - drift)²] <= spread·drift²", e, in,
		l.atMost(noise, l.Scale(l.Pow(drift, 2), p.Spread)))
	signs := []Goal{l.above(drift, nil), l.atLeast(now, nil)}
	ticks := l.always(e, func(o step.Outcome) Goal {
		return l.atLeast(l.Next(clock, o), now.Plus(one))
	})
	slow := l.always(e, func(o step.Outcome) Goal {
		product := l.Mul(l.Next(p.Drift[i], o), l.Next(clock, o))
		return l.atMost(product, l.Mul(drift, now.Plus(p.Growth)))
	})
	l.demand("N5", "drift > 0, clock >= 0, Δclock >= 1 and Δ(drift·clock) <= growth·drift", e, in,
		slices.Concat(signs, ticks, slow)...)
}

// Reached demands N0: that run is possible, and ends far enough inside the trap. For an endless
// trap it returns a lower bound on the probability of running for ever, which may be 0.
func (p Trap) Reached(l *Ledger, run step.Run) rational.Q {
	if run.End.To != p.Loop {
		l.refuse("N0", "the path does not end at the head of "+p.Loop.Name)
		return rational.Q{}
	}
	env := func(x *lang.Expr) step.Env { return l.After(run.End, x) }
	level := p.Spread.Mul(rational.Int(int64(len(p.G) - 1)))
	arrives := Goal{Holds: step.And(p.inside(l, p.Loop, env, level))}
	l.demand("N0", "the path has positive probability and ends in the trap",
		l.Start.Edges[0], run.Windows, append(needs(run.Needs), arrives)...)

	hasFigure := p.Endless() && p.Clock == nil && p.Margin.Sign() == 0
	stay := one
	if run.Factors != nil {
		run.Prob = rational.Q{}
	}
	for _, g := range p.G {
		height, known := l.Next(g, run.End).Const()
		if !known || height.Sign() <= 0 || !hasFigure || l.Refused != nil {
			return rational.Q{}
		}
		l.Spend(4 * (stay.Cost() + height.Cost() + p.Spread.Cost()))
		stay = stay.Sub(p.Spread.Div(height.Add(p.Spread)))
		if p.Barrier {
			stay = height.Div(p.Spread)
		}
	}
	return run.Prob.Mul(stay)
}
