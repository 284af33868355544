package prove

import (
	"iter"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// path is a way through a loop from its head, with symbols for the state and the samples.
type path struct {
	labels  []string  // as in [rule.Retry], with a gap for each window
	draws   []draw    // that are not enumerated
	tests   []formula // that it passes
	factors []poly    // of its probability, apart from the windows
	rounds  int       // of the loop itself
	env     step.Env
	at      *step.Node
}

// draw is a sample on a path.
type draw struct {
	sample rational.Var
	label  int      // the index of its window among the labels
	env    step.Env // in which that window is read
}

// Limits on the paths, which trade the reach of a retry for the time that a failure takes.
const (
	maxRounds  = 6   // of the loop itself
	maxDraws   = 6   // that need a window
	maxLabels  = 500 // of one path, which may be caught in an inner loop
	maxVisited = 600 // branching points in one search
)

// exits returns the paths out of loop that may be possible from a state, the shortest first.
func exits(m *model.Model, loop *step.Location, from probe) iter.Seq[path] {
	return func(yield func(path) bool) {
		waiting := []path{{at: loop.Node}}
		for visited := 0; len(waiting) > 0 && visited < maxVisited; visited++ {
			next := waiting[0].branches(m, loop, from)
			waiting = waiting[1:]
			for _, p := range next {
				switch {
				case p.at != nil:
					waiting = append(waiting, p)
				case p.rounds > 0 && !yield(p):
					return
				}
			}
		}
	}
}

// steps returns the paths that may be possible from a state at the head of loop up to the next
// location. Each is given the further test that goal makes of it.
func steps(
	m *model.Model, loop *step.Location, from probe, goal func(path) formula,
) iter.Seq[path] {
	return func(yield func(path) bool) {
		for waiting := []path{{at: loop.Node}}; len(waiting) > 0; waiting = waiting[1:] {
			for _, p := range waiting[0].step(m, loop, from) {
				if p.at != nil && p.at.At == nil {
					waiting = append(waiting, p)
					continue
				}
				test := goal(p)
				p.tests = slices.Concat(p.tests, test.Conjuncts())
				if p.rounds > 0 && mayHold(m, test, from) && !yield(p) {
					return
				}
			}
		}
	}
}

// branches follows p up to the first point at which it can go on in several ways. A path that has
// left loop is at no node.
func (p path) branches(m *model.Model, loop *step.Location, from probe) []path {
	const maxStraight = 100 // statements, after which other paths get their turn
	ways := []path{p}
	for i := 0; i < maxStraight && len(ways) == 1 && ways[0].at != nil; i++ {
		ways = ways[0].step(m, loop, from)
	}
	return ways
}

// step returns the ways in which p goes on through one statement.
func (p path) step(m *model.Model, loop *step.Location, from probe) (ways []path) {
	moves, needs := m.Moves(p.at, p.env)
	for _, move := range moves {
		test := move.Cond
		for _, need := range needs {
			test = step.And(test, step.Or(m.Not(need.When), need.Holds))
		}
		if !mayHold(m, step.And(test, m.Below(nil, move.Prob)), from) {
			continue
		}
		m.Spend(len(p.labels) / 4)
		q := p
		q.env, q.at = move.Env, move.Next
		q.tests = slices.Concat(p.tests, test.Conjuncts())
		if !move.Prob.Equal(onePoly) {
			q.factors = append(slices.Clip(p.factors), move.Prob)
		}
		if len(move.Draws) > 0 {
			q.draws = append(slices.Clip(p.draws), draw{move.Draws[0], len(p.labels), p.env})
		}
		leaves := p.at == loop.Node && move.Label == "exit"
		if !leaves && (move.Label != "" || len(move.Draws) > 0) {
			q.labels = append(slices.Clip(p.labels), move.Label)
		}
		if leaves || move.Next == m.End.Node {
			q.at = nil
		} else if p.at == loop.Node {
			q.rounds++
		}
		if q.rounds <= maxRounds && len(q.draws) <= maxDraws && len(q.labels) <= maxLabels {
			ways = append(ways, q)
		}
	}
	return ways
}

// mayHold reports whether f holds in a state, as far as it does not depend on a sample. No path can
// count on a demon's branch.
func mayHold(m *model.Model, f formula, at probe) bool {
	for _, part := range f.Conjuncts() {
		sampled := false
		for _, v := range m.Closure(part) {
			sym := m.Symbols[v]
			if sym.Kind == step.Choice && sym.Node.Stmt.Kind != lang.Havoc {
				return false
			}
			sampled = sampled || sym.Kind >= step.Sample
		}
		if !sampled && !at.holds(part) {
			return false
		}
	}
	return true
}

// lastDraw returns the index of the last draw of p on which f depends, or −1.
func (p path) lastDraw(m *model.Model, f formula) int {
	symbols := m.Closure(f)
	for i, d := range slices.Backward(p.draws) {
		if slices.Contains(symbols, d.sample) {
			return i
		}
	}
	return -1
}
