package finite

import (
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

// refute returns a closed set of states with a path into it, or nil.
func (g *graph) refute(effort Effort) *proof.Refutation {
	exits := g.where(func(i int) bool { return g.nodes[i].kind <= end })
	mayLeave := g.attract(exits, angel, nil).has
	from, path, entry := g.shortestPath(func(i int) bool {
		return g.nodes[i].kind == state && !mayLeave[i]
	})
	if from == nil {
		return nil
	}
	given := input.State{}
	for name, value := range from {
		given[name], _ = value.Const()
	}
	inputs, admitted := input.Admitted(g.m.Program, given)
	if !admitted {
		return nil
	}
	// A refutation gives every input a value, which then shows in the keys of its states.
	f := &proof.Refutation{Rule: "table", Start: map[string]string{}}
	whole, unset := maps.Clone(from), false
	for i, name := range g.m.Vars {
		if value, isInput := inputs[name]; isInput {
			f.Start[name] = value.String()
		}
		if _, set := from[name]; !set && g.m.Tracked(rational.Var(i), g.m.Start) {
			whole[name], unset = rational.Const(inputs[name]), true
		}
	}
	if unset {
		return explore(g.m, []step.Env{whole}, effort).refute(effort)
	}
	stay := make([]int, len(g.nodes))
	for i, n := range g.nodes {
		stay[i] = slices.IndexFunc(n.edges, func(e edge) bool { return !mayLeave[e.to] })
	}
	for _, i := range g.reachable([]int{entry}, demon, stay) {
		f.States = append(f.States, g.nodes[i].key)
	}
	f.Loop, _, _ = strings.Cut(g.nodes[entry].key, " ")
	f.Path = g.legs(from, path)
	return f
}

// shortestPath returns a start, the edges to take from it, and the node that they lead to, which is
// a goal. A path cannot speak for an angel, so it avoids them. The start is nil if there is none.
func (g *graph) shortestPath(goal func(i int) bool) (from step.Env, path []int, at int) {
	type arrival struct{ from, edge int } // from is -1 at a start
	arrivals := map[int]arrival{}
	var todo []int
	reach := func(i int, by arrival) {
		if _, seen := arrivals[i]; !seen && g.nodes[i].kind != angel {
			arrivals[i], todo = by, append(todo, i)
		}
	}
	for i, s := range g.starts {
		reach(s.to, arrival{-1, i})
	}
	for ; len(todo) > 0 && !goal(todo[0]); todo = todo[1:] {
		for j, e := range g.nodes[todo[0]].edges {
			reach(e.to, arrival{todo[0], j})
		}
	}
	if len(todo) == 0 {
		return nil, nil, 0
	}
	by := arrivals[todo[0]]
	for ; by.from >= 0; by = arrivals[by.from] {
		path = append(path, by.edge)
	}
	slices.Reverse(path)
	return g.starts[by.edge].env, path, todo[0]
}

// legs runs the program along a path of edges, and writes its labels, one leg for each iteration.
func (g *graph) legs(env step.Env, path []int) (legs []proof.Leg) {
	var labels []string
	for n := g.m.Start.Node.Next; ; {
		if n.Head && labels != nil {
			leg, last := strings.Join(labels, " "), len(legs)-1
			if last >= 0 && legs[last].Labels == leg {
				legs[last].Times++
			} else {
				legs = append(legs, proof.Leg{Labels: leg, Times: 1})
			}
			labels = nil
		}
		if n.Head && len(path) == 0 {
			return legs
		}
		moves := g.possible(n, env)
		move := moves[0]
		if forks(n) {
			move, path = moves[path[0]], path[1:]
		}
		if move.Label != "" {
			labels = append(labels, move.Label)
		}
		n, env = move.Next, move.Env
	}
}
