package finite

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// kind says what happens at a node.
type kind uint8

const (
	unknown kind = iota // it is not explored, cannot be run on numbers, or goes wrong
	end
	state // an iteration begins; it has one edge
	chance
	demon
	angel
)

// The nodes that every graph has.
const (
	unknownNode = iota
	endNode
)

type node struct {
	kind  kind
	key   string // of a state
	edges []edge
}

// edge is a move, together with the statements after it that leave no choice.
type edge struct {
	to     int
	weight number // its probability at a node of chance, and otherwise 1
	ticks  number
}

type start struct {
	edge
	env step.Env
}

// graph is the game that a program plays. Each of its cycles has a state on it.
type graph struct {
	m      *model.Model
	nodes  []node
	starts []start
	work   int64 // that it took to explore

	choices map[*step.Node]bool // whether each matters, as far as that has been asked

	// Once the angel is known to win:
	plan  *attractor // towards the end
	order []int      // the nodes from which it wins, the nearest to the end first
}

// attractor is the set of nodes from which some players can force a chance of reaching a target.
type attractor struct {
	has   []bool
	order []int // as they joined, each after the nodes that it relies on
	via   []int // the edge by which a node joined
}

// attract returns the attractor of target, for chance and one chooser, outside the excluded nodes.
func (g *graph) attract(target []int, chooser kind, excluded []bool) *attractor {
	type arrival struct{ from, edge int }
	arrivals, missing := make([][]arrival, len(g.nodes)), make([]int, len(g.nodes))
	for i, n := range g.nodes {
		g.m.Spend(1 + len(n.edges))
		for j, e := range n.edges {
			arrivals[e.to] = append(arrivals[e.to], arrival{i, j})
		}
		missing[i] = 1
		if n.kind >= demon && n.kind != chooser {
			missing[i] = len(n.edges)
		}
	}
	a := &attractor{make([]bool, len(g.nodes)), slices.Clone(target), make([]int, len(g.nodes))}
	for _, i := range target {
		a.has[i] = true
	}
	for next := 0; next < len(a.order); next++ {
		for _, in := range arrivals[a.order[next]] {
			missing[in.from]--
			if missing[in.from] == 0 && !a.has[in.from] && (excluded == nil || !excluded[in.from]) {
				a.has[in.from], a.via[in.from] = true, in.edge
				a.order = append(a.order, in.from)
			}
		}
	}
	return a
}

// winning returns the nodes from which the angel ends the run almost surely, with a way to do so;
// or nil if a start is not among them.
func (g *graph) winning() *attractor {
	lost := &attractor{}
	for {
		hope := g.attract([]int{endNode}, angel, lost.has)
		if slices.ContainsFunc(g.starts, func(s start) bool { return !hope.has[s.to] }) {
			return nil
		}
		if len(hope.order)+len(lost.order) == len(g.nodes) {
			return hope
		}
		lost = g.attract(g.where(func(i int) bool { return !hope.has[i] }), demon, nil)
	}
}

// follow confines the game to the nodes of a winning plan.
func (g *graph) follow(plan *attractor) { g.plan, g.order = plan, plan.order[1:] }

func (g *graph) where(test func(i int) bool) (found []int) {
	for i := range g.nodes {
		if test(i) {
			found = append(found, i)
		}
	}
	return found
}

// reachable returns the states that follow the roots, if a chooser takes the edges in choice.
func (g *graph) reachable(roots []int, chooser kind, choice []int) (states []int) {
	seen := make([]bool, len(g.nodes))
	for todo := slices.Clone(roots); len(todo) > 0; todo = todo[1:] {
		i := todo[0]
		if seen[i] {
			continue
		}
		seen[i] = true
		if g.nodes[i].kind == state {
			states = append(states, i)
		}
		for j, e := range g.nodes[i].edges {
			if g.nodes[i].kind != chooser || j == choice[i] {
				todo = append(todo, e.to)
			}
		}
	}
	return states
}

// leastTick returns the least positive cost of an edge, or 0.
func (g *graph) leastTick() (least number) {
	see := func(e edge) {
		if e.ticks.Sign() > 0 && (least.Sign() == 0 || e.ticks.Cmp(least) < 0) {
			least = e.ticks
		}
	}
	for _, n := range g.nodes {
		for _, e := range n.edges {
			see(e)
		}
	}
	for _, s := range g.starts {
		see(s.edge)
	}
	return least
}
