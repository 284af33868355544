package finite

import (
	"container/heap"
	"math"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

const (
	maxStates = 100_000 // about as many as a certificate has room for
	lowValue  = 64      // up to which a value is small

	// A value is tame up to this multiple of the program's largest number, and this margin.
	tameFactor, tameMargin = 2, 16

	// An effort with nothing for wild values also ends once the height has risen maxRecords times
	// beyond both the program's largest number and leastRecord. An overshoot does so less often.
	maxRecords, leastRecord = 12, 32
)

// at returns the allowance once a value has reached height, where those up to tame are tame.
func (e Effort) at(height, tame float64) int64 {
	switch {
	case height > tame:
		return e.Wild
	case height > lowValue:
		return e.Tame
	}
	return e.Low
}

// magnitude returns the larger of the numerator and the denominator of q, in size.
func magnitude(q number) float64 {
	num, den, small := q.Small()
	if small {
		return float64(max(num, -num, den))
	}
	r := q.Big()
	return math.Ldexp(1, min(max(r.Num().BitLen(), r.Denom().BitLen()), 1000))
}

// explorer builds a graph. It takes the program apart as [step.Runner] does.
type explorer struct {
	*graph
	effort       Effort
	known        map[string]int // nodes, by the key of their state
	frontier     frontier
	states       int
	height, tame float64
	largest      float64 // of the program's numbers
	records      int     // how often the height has risen beyond that
	granted      int64   // the meter at the beginning
	hasAngel     bool    // who may avoid an unknown node
}

// explore returns as much of the graph from starts as the effort allows.
func explore(m *model.Model, starts []step.Env, effort Effort) *graph {
	g := &graph{m: m, nodes: []node{unknownNode: {}, endNode: {kind: end}}}
	g.choices = map[*step.Node]bool{}
	x := &explorer{graph: g, effort: effort, known: map[string]int{}}
	x.survey()
	for _, env := range starts {
		g.starts = append(g.starts, start{env: env})
	}
	m.Oracle.Within(effort.Low, func() {
		x.granted = m.Left
		for i, env := range starts {
			g.starts[i].edge = x.edge(jump(m.Start.Node.Next, env))
		}
		for len(x.frontier) > 0 {
			next, _ := heap.Pop(&x.frontier).(waiting)
			body := x.edge(jump(next.Node.Then, next.Env))
			g.nodes[next.node] = node{state, next.Key, []edge{body}}
		}
		g.work = x.granted - m.Left
	})
	if g.work == 0 {
		g.work = effort.Low
	}
	return g
}

// survey reads from the program how large its values may be expected to be.
func (x *explorer) survey() {
	see := func(e *lang.Expr) {
		isNumber := func(e *lang.Expr) bool { return e.Op == lang.Num }
		switch {
		case isNumber(e):
			x.largest = max(x.largest, magnitude(e.Value))
		case e.Op == lang.Pow && isNumber(e.Args[0]) && isNumber(e.Args[1]):
			power := math.Pow(magnitude(e.Args[0].Value), magnitude(e.Args[1].Value))
			x.largest = max(x.largest, power)
		}
	}
	x.m.Program.Assume.Walk(see)
	lang.Walk(x.m.Program.Body, func(s *lang.Stmt) {
		x.hasAngel = x.hasAngel || s.Kind == lang.IfAngel
		if s.Kind != lang.IfProb {
			s.Expr.Walk(see)
		}
		for i, arg := range s.Args {
			isChance := s.Dist == "bernoulli" || s.Dist == "discrete" && i%2 == 1
			if !isChance {
				arg.Walk(see)
			}
		}
	})
	x.tame = tameFactor*x.largest + tameMargin
}

// jump is the move to n that changes nothing.
func jump(n *step.Node, env step.Env) step.Move {
	return step.Move{Outcome: step.Outcome{Prob: surely, Env: env}, Next: n}
}

// edge runs the program after a move, up to the next node.
func (x *explorer) edge(move step.Move) edge {
	e := edge{weight: one}
	for {
		ticks, known := move.Cost.Const()
		e.ticks = e.ticks.Add(ticks)
		n := move.Next
		switch {
		case !known:
			e.to = x.stuck()
			return e
		case n == x.m.End.Node:
			e.to = endNode
			return e
		case forks(n):
			e.to = x.node(x.m.State(n, move.Env))
			return e
		}
		moves := x.possible(n, move.Env)
		if len(moves) != 1 {
			e.to = x.stuck()
			return e
		}
		move = moves[0]
	}
}

// forks reports whether the graph has nodes for n.
func forks(n *step.Node) bool {
	return n.Head || n.Stmt.Kind == lang.Draw || n.Stmt.Kind == lang.IfProb || isChoice(n)
}

// node returns the node of s. It explores up to the next states, and leaves those for later.
func (x *explorer) node(s step.State) int {
	if i, known := x.known[s.Key]; known {
		return i
	}
	runaway := x.effort.Wild == 0 && x.records > maxRecords
	if runaway || x.granted-x.m.Left > x.effort.at(x.height, x.tame) || x.states > maxStates {
		oracle.GiveUp("there are too many states")
	}
	i := x.expand(s)
	x.known[s.Key] = i
	return i
}

func (x *explorer) expand(s step.State) int {
	moves := x.possible(s.Node, s.Env)
	n := node{kind: chance}
	switch {
	case len(moves) == 0:
		return x.stuck()
	case s.Node.Head && moves[0].Label == "loop":
		return x.postpone(s)
	case len(moves) == 1:
	case s.Node.Stmt.Kind == lang.IfDemon:
		n.kind = demon
	case s.Node.Stmt.Kind == lang.IfAngel:
		n.kind = angel
	}
	for _, move := range moves {
		e := x.edge(move)
		e.weight, _ = move.Prob.Const()
		n.edges = append(n.edges, e)
	}
	if len(n.edges) == 1 && n.edges[0].to == endNode && n.edges[0].ticks.Sign() == 0 {
		return endNode
	}
	x.nodes = append(x.nodes, n)
	return len(x.nodes) - 1
}

// postpone adds a state, which is unknown until its turn comes.
func (x *explorer) postpone(s step.State) int {
	height := 0.0
	for _, value := range s.Env {
		c, isNumber := value.Const()
		if !isNumber {
			return x.stuck()
		}
		height = max(height, magnitude(c))
	}
	x.states++
	if height > max(x.height, x.largest, leastRecord) {
		x.records++
	}
	x.height = max(x.height, height)
	x.nodes = append(x.nodes, node{})
	heap.Push(&x.frontier, waiting{s, len(x.nodes) - 1, height})
	return len(x.nodes) - 1
}

// stuck returns the node for a step that cannot be run. Only an angel could get round it.
func (x *explorer) stuck() int {
	if !x.hasAngel {
		oracle.GiveUp("a step cannot be run on numbers")
	}
	return unknownNode
}

// possible returns the moves from n in env that can happen, or nil unless they are all known.
func (g *graph) possible(n *step.Node, env step.Env) (found []step.Move) {
	m := g.m
	m.Oracle.Tick()
	if isChoice(n) && g.matters(n) {
		first, second := jump(n.Then, env), jump(n.Else, env)
		first.Label, second.Label = "then", "else"
		return []step.Move{first, second}
	}
	moves, needs := m.Moves(n, env)
	for _, need := range needs {
		if !step.Or(m.Not(need.When), need.Holds).IsTrue() {
			return nil
		}
	}
	for _, move := range moves {
		flag, knownFlag := move.Flag.Const()
		prob, knownProb := move.Prob.Const()
		if !knownFlag || !knownProb || len(move.Draws) > 0 || m.Picks(n) {
			return nil
		}
		if flag.Sign() > 0 && prob.Sign() > 0 {
			found = append(found, move)
		}
	}
	return found
}

func isChoice(n *step.Node) bool {
	return n.Stmt.Kind == lang.IfDemon || n.Stmt.Kind == lang.IfAngel
}

// matters reports whether the choice at n can affect a guard. Asking the kernel costs a symbol.
func (g *graph) matters(n *step.Node) bool {
	if _, known := g.choices[n]; !known {
		moves, _ := g.m.Moves(n, nil)
		g.choices[n] = len(moves) > 1
	}
	return g.choices[n]
}

// waiting is a state that is yet to be explored.
type waiting struct {
	step.State
	node   int
	height float64
}

// frontier is a heap with the highest state on top, and of those the latest.
type frontier []waiting

func (f *frontier) Len() int      { return len(*f) }
func (f *frontier) Swap(i, j int) { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }

func (f *frontier) Less(i, j int) bool {
	a, b := (*f)[i], (*f)[j]
	return a.height > b.height || a.height == b.height && a.node > b.node
}

func (f *frontier) Push(item any) {
	w, _ := item.(waiting)
	*f = append(*f, w)
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
