package refute

import (
	"container/heap"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// visit is a concrete state at a loop's head or at the end, and how it was reached.
type visit struct {
	at     *step.Location
	env    step.Env
	parent *visit
	labels []label // from the parent
	next   []*visit
	score  number
	done   bool // whether next is known
	exact  bool // whether next holds all that can follow
}

// label is a step of a path: a name, or for a draw that is not enumerated, the low end of a window.
type label struct {
	name   string
	window *model.Span
}

// explorer searches the concrete states of a program. It takes in turn the oldest state, which
// finds short paths, and the one with the best score, which finds distant ones.
type explorer struct {
	*model.Model
	score  func(*visit) number // lower is better
	seen   map[string]*visit
	found  []*visit
	oldest int
	best   byScore
	turn   int
	rare   bool // whether draws fall in the windows of rareWindows
}

type byScore []*visit

func (h byScore) Len() int { return len(h) }

func (h byScore) Less(i, j int) bool { return h[i].score.Cmp(h[j].score) < 0 }

func (h byScore) Swap(i, j int) { h[i], h[j] = h[j], h[i] }

func (h *byScore) Push(v any) { *h = append(*h, v.(*visit)) }

func (h *byScore) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func newExplorer(m *model.Model, starts []step.Env, score func(*visit) number) *explorer {
	x := &explorer{Model: m, score: score, seen: map[string]*visit{}}
	x.begin(starts)
	return x
}

// begin runs the program from each of starts up to its first loop.
func (x *explorer) begin(starts []step.Env) {
	for _, env := range starts {
		x.expand(&visit{at: x.Start, env: env})
	}
}

// resume goes on from a state that another explorer found.
func (x *explorer) resume(v *visit) {
	again := *v
	again.done, again.next = false, nil
	x.arrive(&again)
}

// oldestEvery is how often the oldest state gets a turn. It trades distant states for short paths.
const oldestEvery = 4

// step expands one more state, and reports whether there was one.
func (x *explorer) step() bool {
	x.turn++
	if x.turn%oldestEvery != 0 && x.score != nil {
		for len(x.best) > 0 {
			if v, _ := heap.Pop(&x.best).(*visit); !v.done {
				x.expand(v)
				return true
			}
		}
	}
	for ; x.oldest < len(x.found); x.oldest++ {
		if v := x.found[x.oldest]; !v.done {
			x.expand(v)
			return true
		}
	}
	return false
}

// maxWays bounds the partial runs that are followed through one iteration.
const maxWays = 48

// expand follows v up to the next heads.
func (x *explorer) expand(v *visit) {
	type way struct {
		node   *step.Node
		env    step.Env
		labels []label
	}
	v.done = true
	if v.at == x.End {
		return
	}
	ways, first := []way{{v.at.Node, v.env, nil}}, true
	if v.at == x.Start {
		ways[0].node, first = v.at.Node.Next, false
	}
	complete := true
	defer func() { v.exact = complete && len(ways) == 0 }()
	for ; len(ways) > 0; first = false {
		var next []way
		seen := map[string]bool{}
		for _, w := range ways {
			if !first && (w.node.Head || w.node == x.End.Node) {
				reached := &visit{at: w.node.At, env: w.env, parent: v, labels: w.labels}
				v.next = append(v.next, x.arrive(reached))
				continue
			}
			moves, labels := x.moves(w.node, w.env, &complete)
			for i, move := range moves {
				if len(ways) > 1 && len(moves) > 1 {
					key := x.key(move.Next, move.Env)
					if seen[key] {
						continue
					}
					seen[key] = true
				}
				path := append(slices.Clip(w.labels), labels[i]...)
				next = append(next, way{move.Next, move.Env, path})
			}
		}
		ways = next
		if len(ways) > maxWays {
			ways, complete = append(ways[:maxWays/2], ways[len(ways)-maxWays/2:]...), false
		}
	}
}

// moves returns the moves of positive probability at n, each with its label if it needs one. It
// clears *complete if it leaves any out.
func (x *explorer) moves(
	n *step.Node, env step.Env, complete *bool,
) (possible []step.Move, labels [][]label) {
	moves, needs := x.Moves(n, env)
	undefined := slices.ContainsFunc(needs, x.mayFail)
	if undefined || n.Stmt.Kind == lang.IfAngel && moves[0].Label != "" {
		*complete = false
		return nil, nil
	}
	if x.Picks(n) {
		*complete = false
		return x.picks(n, moves[0], env)
	}
	for _, move := range moves {
		switch {
		case len(move.Draws) > 0:
			*complete = false
			law := x.Symbols[move.Draws[0]].Law
			for _, window := range x.windows(n, law, env) {
				drawn := move
				drawn.Env = maps.Clone(move.Env)
				drawn.Env[n.Stmt.Var] = rational.Const(lowest(law, window))
				possible = append(possible, drawn)
				labels = append(labels, []label{{window: &window}})
			}
		case len(move.Prob) == 0 || move.Cond.IsFalse():
		case move.Label == "":
			possible, labels = append(possible, move), append(labels, nil)
		default:
			possible, labels = append(possible, move), append(labels, []label{{name: move.Label}})
		}
	}
	return possible, labels
}

// mayFail reports whether a need of a concrete step is not known to be met. One about an irrational
// number, such as exp(-1) ≤ 1, is decided by an enclosure.
func (x *explorer) mayFail(need step.Need) bool {
	if need.When.IsFalse() {
		return false
	}
	fails, _ := x.Indicators(step.And(need.When, x.Not(need.Holds)))
	near, known := x.Enclose(fails)
	return !known || near.Hi.Sign() > 0
}

// picks returns move with each value that the demon is offered for the x := * at n.
func (x *explorer) picks(
	n *step.Node, move step.Move, env step.Env,
) (possible []step.Move, labels [][]label) {
	for _, offer := range x.Offers(n) {
		value, isNumber := x.Value(offer, env).Const()
		if !isNumber {
			continue
		}
		move.Env = maps.Clone(move.Env)
		move.Env[n.Stmt.Var] = rational.Const(value)
		possible = append(possible, move)
		labels = append(labels, []label{{name: value.String()}})
	}
	return possible, labels
}

func (x *explorer) key(n *step.Node, env step.Env) string {
	var key strings.Builder
	key.WriteString(n.Name)
	for i, name := range x.Vars {
		x.Spend(1)
		if x.Live(n, rational.Var(i)) {
			value, _ := env[name].Const()
			x.Spend(value.Words() * value.Words())
			key.WriteString(" " + value.String())
		}
	}
	return key.String()
}

// arrive returns the visit with the state of v, which is v itself if that is new.
func (x *explorer) arrive(v *visit) *visit {
	key := x.key(v.at.Node, v.env)
	if old := x.seen[key]; old != nil {
		return old
	}
	x.seen[key], x.found = v, append(x.found, v)
	if x.score != nil && v.at != x.End {
		v.score = x.score(v)
		heap.Push(&x.best, v)
	}
	return v
}

// pointOf returns the state of v.
func pointOf(m *model.Model, v *visit) oracle.Point {
	values := map[rational.Var]number{}
	for i, name := range m.Vars {
		values[rational.Var(i)], _ = v.env[name].Const()
	}
	return oracle.NewPoint(m.Space, values)
}
