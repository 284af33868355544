package finite

import (
	"container/heap"
	"slices"

	"github.com/surely/surely/internal/search/oracle"
)

// entry is the chance of going to a node, or of coming from it.
type entry[T any] struct {
	node int
	p    T
}

// system is the equations value = reward + E[value'] of a Markov chain that is sure to end. Its
// nodes are eliminated in the way of Grassmann, Taksar and Heyman, the least connected first. What
// is kept of that solves the equations for any rewards.
type system[T scalar[T]] struct {
	arithmetic[T]
	g       *graph
	zero    T
	rows    [][]entry[T] // of an eliminated node: among the later ones, given that it is left
	users   [][]entry[T] // of an eliminated node: the later ones that then led to it
	leaving []T          // of an eliminated node: the chance of not coming straight back
	order   []int        // of elimination
	core    []int        // the nodes that are left

	sources [][]int // the nodes with an entry for each, and some that are eliminated
	degree  []int   // how many of those are not eliminated
	place   []int   // of each node in the row at hand, counted from 1
	done    []bool
}

// Elimination stops, if there is another way, where a step would make more than entangled entries
// and more than denseCore nodes are left. They trade fill-in for the risk of slow convergence.
const entangled, denseCore = 400, 200

// newSystem eliminates the chain in which each chooser takes the edge in choice.
func newSystem[T scalar[T]](g *graph, a arithmetic[T], weights [][]T, choice []int) *system[T] {
	size := len(g.nodes)
	s := &system[T]{
		arithmetic: a, g: g, zero: a.of(number{}),
		rows: make([][]entry[T], size), users: make([][]entry[T], size), leaving: make([]T, size),
		sources: make([][]int, size), degree: make([]int, size), place: make([]int, size),
		done: make([]bool, size),
	}
	for _, i := range g.order {
		var row []entry[T]
		for j, e := range g.nodes[i].edges {
			if g.nodes[i].kind < demon || j == choice[i] {
				row = append(row, entry[T]{e.to, weights[i][j]})
			}
		}
		s.add(i, a.of(one), row)
	}
	var queue pivots
	for _, i := range g.order {
		queue = append(queue, pivot{i, s.fill(i)})
	}
	heap.Init(&queue)
	for len(queue) > 0 {
		best := &queue[0]
		switch fill := s.fill(best.node); {
		case fill > best.fill:
			best.fill = fill
			heap.Fix(&queue, 0)
		case a.iterate != nil && fill > entangled && len(queue) > denseCore:
			s.core = slices.DeleteFunc(slices.Clone(g.order), func(i int) bool { return s.done[i] })
			return s
		default:
			s.eliminate(best.node)
			heap.Pop(&queue)
		}
	}
	return s
}

// pay charges for some operations.
func (s *system[T]) pay(operations int) { s.g.m.Spend(1 + operations*s.price/flopsPerUnit) }

func (s *system[T]) fill(i int) int { return s.degree[i] * len(s.rows[i]) }

// add adds a multiple of some entries to the row of node i.
func (s *system[T]) add(i int, factor T, entries []entry[T]) {
	row := s.rows[i]
	s.pay(len(entries) + len(row)/s.price)
	for at, e := range row {
		s.place[e.node] = at + 1
	}
	for _, e := range entries {
		p := factor.Mul(e.p)
		if at := s.place[e.node]; at > 0 {
			row[at-1].p = row[at-1].p.Add(p)
			continue
		}
		row = append(row, entry[T]{e.node, p})
		s.place[e.node] = len(row)
		s.sources[e.node] = append(s.sources[e.node], i)
		s.degree[e.node]++
	}
	for _, e := range row {
		s.place[e.node] = 0
	}
	s.rows[i] = row
}

// eliminate solves the equation of node i for its value, and substitutes that in the others.
func (s *system[T]) eliminate(i int) {
	row := slices.DeleteFunc(s.rows[i], func(e entry[T]) bool { return e.node == i })
	leaving := s.zero
	for _, e := range row {
		leaving = leaving.Add(e.p)
		s.degree[e.node]--
	}
	if leaving.Cmp(s.zero) <= 0 {
		oracle.GiveUp("the chain does not end")
	}
	for at := range row {
		row[at].p = row[at].p.Div(leaving)
	}
	s.rows[i], s.leaving[i], s.done[i] = row, leaving, true
	s.order = append(s.order, i)
	for _, user := range s.sources[i] {
		if s.done[user] {
			continue
		}
		at := slices.IndexFunc(s.rows[user], func(e entry[T]) bool { return e.node == i })
		p := s.rows[user][at].p
		s.rows[user] = slices.Delete(s.rows[user], at, at+1)
		s.users[i] = append(s.users[i], entry[T]{user, p})
		s.add(user, p, row)
	}
	s.sources[i] = nil
}

// solve replaces the reward of each node by its value.
func (s *system[T]) solve(values []T) {
	for _, i := range s.order {
		s.pay(1 + len(s.users[i]) + len(s.rows[i]))
		values[i] = values[i].Div(s.leaving[i])
		for _, user := range s.users[i] {
			values[user.node] = values[user.node].Add(user.p.Mul(values[i]))
		}
	}
	if s.core != nil {
		s.iterate(s, s.core, values)
	}
	for _, i := range slices.Backward(s.order) {
		for _, e := range s.rows[i] {
			values[i] = values[i].Add(e.p.Mul(values[e.node]))
		}
	}
}

// pivot is a node to eliminate, with the entries that this would have made when it was last seen.
type pivot struct{ node, fill int }

// pivots is a heap with the least fill on top.
type pivots []pivot

func (q *pivots) Len() int           { return len(*q) }
func (q *pivots) Less(i, j int) bool { return (*q)[i].fill < (*q)[j].fill }
func (q *pivots) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

func (q *pivots) Push(item any) {
	p, _ := item.(pivot)
	*q = append(*q, p)
}

func (q *pivots) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
