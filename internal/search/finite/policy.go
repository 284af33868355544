package finite

import "slices"

// game finds expected total rewards by policy iteration, in one kind of number.
type game[T scalar[T]] struct {
	*graph
	arithmetic[T]
	weights [][]T // of the edges
	ticks   [][]T // of the edges, if they are charged
	rewards []T   // of the nodes
	values  []T

	// A chooser switches only for more than the value times the factor, plus the tolerance.
	factor, tolerance T

	choice []int      // the edge that each chooser takes; the angel's end every run
	chain  *system[T] // under choice, unless nil
}

// newGame begins with the edges in choice, and a reward for each state.
func newGame[T scalar[T]](g *graph, a arithmetic[T], choice []int, reward number) *game[T] {
	y := &game[T]{graph: g, arithmetic: a, choice: slices.Clone(choice), tolerance: a.of(number{})}
	y.factor = a.of(one)
	y.weights = y.perEdge(func(e edge) number { return e.weight })
	y.rewards = slices.Repeat([]T{a.of(number{})}, len(g.nodes))
	each := a.of(reward)
	for _, i := range g.order {
		if g.nodes[i].kind == state {
			y.rewards[i] = each
		}
	}
	return y
}

func (y *game[T]) perEdge(of func(edge) number) [][]T {
	all := make([][]T, len(y.nodes))
	for _, i := range y.order {
		for _, e := range y.nodes[i].edges {
			all[i] = append(all[i], y.of(of(e)))
		}
	}
	return all
}

// maxSwitches bounds the rounds of policy iteration, which rounding errors could keep going.
const maxSwitches = 100

// play finds the values against the worst demon, for the angel's choices as they are.
func (y *game[T]) play() {
	for range maxSwitches {
		y.evaluate()
		if !y.improve(demon) {
			return
		}
	}
}

// playBest also finds the angel's best choices.
func (y *game[T]) playBest() {
	y.play()
	for round := 0; round < maxSwitches && y.improve(angel); round++ {
		y.play()
	}
}

// evaluate finds the values under the choices as they are.
func (y *game[T]) evaluate() {
	if y.chain == nil {
		y.chain = newSystem(y.graph, y.arithmetic, y.weights, y.choice)
	}
	y.values = slices.Clone(y.rewards)
	for i, ticks := range y.ticks {
		for j, tick := range ticks {
			if y.nodes[i].kind < demon || j == y.choice[i] {
				y.values[i] = y.values[i].Add(y.weights[i][j].Mul(tick))
			}
		}
	}
	y.chain.solve(y.values)
}

// improve lets a chooser switch wherever that gains, and reports whether it did. Once one switch is
// made the values are updated on the way, so that its news travels far in one round.
func (y *game[T]) improve(chooser kind) (switched bool) {
	visit := func(i int) {
		if y.nodes[i].kind == chooser && y.prefersOther(i) {
			y.choice[i], switched = 1-y.choice[i], true
		}
		if switched {
			y.values[i] = y.rewards[i].Add(y.ahead(i))
		}
	}
	y.m.Spend(len(y.order) * y.price / 2)
	for _, i := range y.order {
		visit(i)
	}
	if !switched {
		return false
	}
	for _, i := range slices.Backward(y.order) {
		visit(i)
	}
	y.chain = nil
	return true
}

func (y *game[T]) prefersOther(i int) bool {
	now, other := y.along(i, y.choice[i]), y.along(i, 1-y.choice[i])
	if y.nodes[i].kind == demon {
		return other.Cmp(now.Mul(y.factor).Add(y.tolerance)) > 0
	}
	wins := y.plan.has[y.nodes[i].edges[1-y.choice[i]].to]
	return wins && now.Cmp(other.Mul(y.factor).Add(y.tolerance)) > 0
}

// along returns the value of taking edge j of node i.
func (y *game[T]) along(i, j int) T {
	value := y.values[y.nodes[i].edges[j].to]
	if y.ticks != nil {
		return value.Add(y.ticks[i][j])
	}
	return value
}

// ahead returns the value that follows node i.
func (y *game[T]) ahead(i int) T {
	if y.nodes[i].kind == angel {
		return y.along(i, y.choice[i])
	}
	sum := y.weights[i][0].Mul(y.along(i, 0))
	for j := 1; j < len(y.weights[i]); j++ {
		value := y.weights[i][j].Mul(y.along(i, j))
		if y.nodes[i].kind == chance {
			sum = sum.Add(value)
		} else if value.Cmp(sum) > 0 {
			sum = value
		}
	}
	return sum
}

// exact returns the values of the states.
func (y *game[T]) exact() []number {
	values := make([]number, len(y.nodes))
	for _, i := range y.order {
		if y.nodes[i].kind == state {
			values[i] = y.values[i].Exact()
		}
	}
	return values
}
