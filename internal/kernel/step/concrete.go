package step

import (
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// State is a point of control with the values that can still matter there. A variable that is
// left out has its value as an input.
type State struct {
	Node *Node
	Env  Env
	Key  string // such as "loop1 x=1 y=-2"
}

// State returns the state at n in env.
func (y *System) State(n *Node, env Env) State {
	y.Spend(20 + 4*len(env))
	env = y.forget(y.plan, n, env)
	parts := []string{n.Name}
	for _, name := range slices.Sorted(maps.Keys(env)) {
		value := env[name].Format(y.Name)
		y.Spend(env[name].Cost() + len(name+value))
		parts = append(parts, name+"="+value)
	}
	return State{n, env, strings.Join(parts, " ")}
}

// Mean is an expectation. If Fault is not empty it counts as infinite, and Fault says why.
type Mean struct {
	Value rational.Q
	Fault string
}

func (a Mean) below(b Mean) bool {
	return a.Fault == "" && (b.Fault != "" || a.Value.Cmp(b.Value) < 0)
}

// Runner runs a program from a concrete state until an iteration begins or the program ends.
type Runner struct {
	*System
	Payoff func(State) Mean // of the state in which it stops
	Ticks  bool             // whether the ticks on the way add to the payoff
	Friend lang.Kind        // the chooser who wants a low payoff; the other wants a high one
	Known  map[string]Mean  // by the key of a state, what has been worked out
}

// From returns the expected payoff from n in env.
func (r Runner) From(n *Node, env Env) Mean {
	if n == r.End.Node {
		return r.Payoff(r.State(n, env))
	}
	forks := n.Stmt.Kind >= lang.Draw && n.Stmt.Kind != lang.IfCond
	if !forks {
		return r.statement(State{Node: n, Env: env})
	}
	s := r.State(n, env)
	mean, known := r.Known[s.Key]
	if !known {
		mean = r.statement(s)
		r.Known[s.Key] = mean
	}
	return mean
}

func (r Runner) statement(s State) (mean Mean) {
	n := s.Node
	if n.Stmt.Kind == lang.IfDemon || n.Stmt.Kind == lang.IfAngel {
		first, second := r.From(n.Then, s.Env), r.From(n.Else, s.Env)
		if first.below(second) == (n.Stmt.Kind == r.Friend) {
			return first
		}
		return second
	}
	moves, needs := r.Moves(n, s.Env)
	for _, need := range needs {
		if !Or(r.Not(need.When), need.Holds).IsTrue() {
			return Mean{Fault: "it is not sure at " + n.Name + " that " + need.What}
		}
	}
	if n.Head && moves[0].Cond.IsTrue() {
		return r.Payoff(s)
	}
	for _, m := range moves {
		if !r.Ticks {
			m.Cost = nil
		}
		weight, knownWeight := r.Mul(m.Flag, m.Prob).Const()
		cost, knownCost := m.Cost.Const()
		if !knownWeight || !knownCost {
			return Mean{Fault: n.Name + " depends on a value that is not known"}
		}
		if weight.Sign() == 0 {
			continue
		}
		after := r.From(m.Next, m.Env)
		if after.Fault != "" {
			return after
		}
		r.Spend(2 * (mean.Value.Cost() + after.Value.Cost() + weight.Cost() + cost.Cost()))
		mean.Value = mean.Value.Add(weight.Mul(after.Value.Add(cost)))
	}
	return mean
}
