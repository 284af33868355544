package rule

import (
	"fmt"
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Table gives a number to each state in which an iteration can begin, by the state's key. The
// checker runs one step from each, so its conditions need no witnesses.
type Table struct {
	Values map[string]rational.Q
	// A state with the value v has v ≥ Least, and Charge + E[v'] ≤ Keep·v.
	Least, Charge, Keep rational.Q
	Ticks               bool // whether the step's ticks are charged too
	// P, if positive, replaces the second condition: v' ≤ v − 1 with at least this probability.
	P rational.Q
	// Trap makes the end of the program a fault, and the demon the friend in place of the angel.
	Trap bool
}

// Box gives the least and the greatest value of some integer inputs.
type Box map[string][2]rational.Q

// Starts demands T1, that the box holds every admitted input, and returns those in it.
func (b Box) Starts(l *Ledger) []step.Env {
	starts := []step.Env{{}}
	var goals []Goal
	for _, name := range slices.Sorted(maps.Keys(b)) {
		lo, hi := b[name][0], b[name][1]
		input := l.Value(lang.Name(name), nil)
		if !l.IsInt(input) || !lo.IsInt() {
			l.refuse("T1", "the input "+name+" and its least value must be integers")
		}
		goals = append(goals, Goal{Holds: l.Between(rational.Const(lo), input, rational.Const(hi))})
		var wider []step.Env
		for v := lo; v.Cmp(hi) <= 0; v = v.Add(one) {
			l.Spend(v.Cost() + len(starts)*(200+20*len(b)))
			for _, start := range starts {
				start = maps.Clone(start)
				start[name] = rational.Const(v)
				wider = append(wider, start)
			}
		}
		starts = wider
	}
	e := l.Start.Edges[0]
	l.demand("T1", "the inputs are in their ranges", e, l.Given(nil, e), goals...)
	return slices.DeleteFunc(starts, func(start step.Env) bool {
		return l.Holds(l.Program.Assume, start).IsFalse()
	})
}

// Demand checks T2 in every state that can be reached from a start at n. It returns the largest
// expected value of the first such state, with any ticks before it.
func (t Table) Demand(l *Ledger, n *step.Node, starts []step.Env) (most rational.Q) {
	var todo []step.State
	seen := map[string]bool{}
	runner := step.Runner{
		System: l.System, Ticks: t.Ticks, Friend: lang.IfAngel, Known: map[string]step.Mean{},
	}
	if t.Trap {
		runner.Friend = lang.IfDemon
	}
	runner.Payoff = func(s step.State) step.Mean {
		value, listed := t.Values[s.Key]
		switch {
		case s.Node == l.End.Node && !t.Trap:
			return step.Mean{}
		case s.Node == l.End.Node || !listed:
			return step.Mean{Fault: fmt.Sprintf("the state %.200q is not in the table", s.Key)}
		case !seen[s.Key]:
			seen[s.Key] = true
			todo = append(todo, s)
		}
		return step.Mean{Value: value}
	}
	for _, start := range starts {
		mean := runner.From(n, start)
		if mean.Fault != "" {
			l.refuse("T2", mean.Fault)
		}
		most = rational.Max(most, mean.Value)
	}
	for ; len(todo) > 0 && l.Refused == nil; todo = todo[1:] {
		if fault := t.step(runner, todo[0]); fault != "" {
			l.refuse("T2", fmt.Sprintf("in the state %.200q, %s", todo[0].Key, fault))
		}
	}
	l.demand("T2", "one step from each state keeps to the table", l.Start.Edges[0], step.True)
	return most
}

// step returns what is wrong with the step from s, or "".
func (t Table) step(runner step.Runner, s step.State) string {
	value := t.Values[s.Key]
	runner.Spend(4 * (value.Cost() + t.Keep.Cost() + t.P.Cost()))
	allowed := value.Mul(t.Keep).Sub(t.Charge)
	if t.P.Sign() > 0 {
		lookUp := runner.Payoff
		allowed, runner.Known = one.Sub(t.P), map[string]step.Mean{}
		runner.Payoff = func(next step.State) step.Mean {
			found := lookUp(next)
			unlucky := step.Mean{Fault: found.Fault}
			if next.Node != runner.End.Node && found.Value.Add(one).Cmp(value) > 0 {
				unlucky.Value = one
			}
			return unlucky
		}
	}
	mean := runner.From(s.Node.Then, s.Env)
	switch {
	case value.Cmp(t.Least) < 0:
		return fmt.Sprintf("the value is below %s", t.Least)
	case mean.Fault == "" && mean.Value.Cmp(allowed) > 0:
		return fmt.Sprintf("a mean of %.80s is above %.80s", mean.Value, allowed)
	}
	return mean.Fault
}
