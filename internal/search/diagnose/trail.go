package diagnose

import (
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// maxConditions is the length of a path condition at which a trail is fixed to one solution. It
// trades the inputs that are covered for the depth that is reached.
const maxConditions = 24

// trail is the runs that take one path through the program, with symbols for inputs and draws.
type trail struct {
	node       *step.Node
	start, env step.Env
	cond       formula // under which the path is admitted, defined and possible
	continuous bool    // whether it passes a continuous draw
}

// follow takes the paths of the program, shortest first, until found accepts a trail or the
// allowance of work runs out. The trails do not mention the symbols of the program's variables,
// so those are free to stand for the state in a question about one.
func follow(m *model.Model, found func(t trail, needs []step.Need) bool) {
	start := step.Env{}
	for i, name := range m.Vars {
		start[name] = m.Add(step.Symbol{Kind: step.Variable, Int: m.Symbols[i].Int}).Poly()
	}
	admitted := m.Holds(m.Program.Assume, start)
	queue := []trail{{node: m.Start.Node.Next, start: start, env: start, cond: admitted}}
	seen := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if t.node == m.End.Node {
			continue
		}
		if t.node.Head {
			key := trailKey(m, t)
			if seen[key] {
				continue
			}
			seen[key] = true
		}
		moves, needs := m.Moves(t.node, t.env)
		if found(t, needs) {
			return
		}
		// An angel without a strategy may steer clear of whatever lies ahead.
		if t.node.Stmt.Kind == lang.IfAngel && m.Strategy[t.node.Name] == nil && len(moves) > 1 {
			continue
		}
		for _, move := range moves {
			if next, possible := extend(m, t, move, needs); possible {
				queue = append(queue, next)
			}
		}
	}
}

func trailKey(m *model.Model, t trail) string {
	var key strings.Builder
	key.WriteString(t.node.Name + t.cond.Key())
	for i, name := range m.Vars {
		if m.Live(t.node, rational.Var(i)) {
			m.Spend(1 + t.env[name].Cost())
			key.WriteString(" " + t.env[name].Key())
		}
	}
	return key.String()
}

// extend returns t after a move, unless no run is known to make it.
func extend(m *model.Model, t trail, move step.Move, needs []step.Need) (trail, bool) {
	added := m.Below(nil, move.Prob)
	if t.node.Stmt.Kind != lang.IfDemon {
		added = step.And(added, move.Cond)
	}
	for _, need := range needs {
		added = step.And(added, step.Or(m.Not(need.When), need.Holds))
	}
	for _, sample := range move.Draws {
		law := m.Symbols[sample].Law
		added = step.And(added, fillsSupport(m, law))
		t.continuous = t.continuous || lang.Dists[law.Name].Continuous
	}
	t.node, t.env = move.Next, move.Env
	if added.IsTrue() || added.IsFalse() {
		return t, added.IsTrue()
	}
	added = m.Ledger().Beyond(t.cond)(added)
	if added.IsTrue() {
		return t, true
	}
	t.cond = step.And(t.cond, added)
	at, possible := m.Example(t.cond)
	if possible && len(t.cond.Conjuncts()) > maxConditions {
		t.start, t.env, t.cond = pinned(t.start, at), pinned(t.env, at), step.True
	}
	return t, possible
}

// fillsSupport returns a condition under which a valid law can take every value of its support.
func fillsSupport(m *model.Model, law *step.Law) formula {
	switch p := law.Args[len(law.Args)-1]; law.Name {
	case "geometric", "two_sided_geometric", "binomial":
		return step.And(m.Below(nil, p), m.Below(p, onePoly))
	case "moments": // nothing is known of its values
		return step.False
	}
	return step.True
}

func pinned(env step.Env, at oracle.Point) step.Env {
	numbers := step.Env{}
	for _, name := range slices.Sorted(maps.Keys(env)) {
		numbers[name] = rational.Const(at.Value(env[name]))
	}
	return numbers
}

// valuesAt returns the values of the named variables of env at a point.
func valuesAt(at oracle.Point, env step.Env, names []string) map[string]number {
	values := map[string]number{}
	for _, name := range names {
		values[name] = at.Value(env[name])
	}
	return values
}

// inputsAt returns the inputs of the run of t that a solution of its condition picks.
func inputsAt(m *model.Model, at oracle.Point, t trail) map[string]number {
	return valuesAt(at, t.start, input.Variables(m.Program))
}
