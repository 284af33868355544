package step

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Run is a set of runs that follow one path. If, for all samples inside Windows, the Needs hold,
// then the path is possible and has positive probability.
type Run struct {
	End     Outcome // To is the head at which the path stops
	Windows Formula
	Needs   []Need
	Prob    rational.Q // a lower bound on the probability, which may be 0
}

// Replay follows a path from start, which must give every variable a value, and stops at the
// next loop head after its last label. A label is one that [System.Moves] gives, or for a draw
// that is not enumerated a window "lo..hi", or where [System.Picks] a number.
func (y *System) Replay(start Env, labels iter.Seq[string]) (Run, error) {
	run := Run{Prob: one}
	var windows []Formula
	for i, name := range y.Vars {
		if value, given := start[name]; !given || y.Symbols[i].Int && !y.IsInt(value) {
			return run, fmt.Errorf(
				"the start needs a value for %s, and an integer unless it is declared real", name)
		}
	}
	ev := evaluator{Space: y.Space, env: start, needs: &run.Needs}
	ev.need(ev.holds(y.Program.Assume), lang.Pos{}, "the start is admitted")

	next, stop := iter.Pull(labels)
	defer stop()
	label, more := next()
	n, env := y.Start.Node.Next, start
	for n != y.End.Node && (more || !n.Head) {
		moves, needs := y.Moves(n, env)
		move, mass := moves[0], onePoly
		switch {
		case y.Picks(n):
			value, err := y.Parse(label)
			if err != nil || y.IsInt(move.Env[n.Stmt.Var]) && !value.IsInt() {
				return run, fmt.Errorf("the path cannot choose %.40q at %s", label, n.Name)
			}
			move.Env[n.Stmt.Var] = rational.Const(value)
			label, more = next()
		case len(move.Draws) > 0:
			inside, weight, err := y.confine(move.Draws[0], label)
			if err != nil {
				return run, fmt.Errorf("at %s: %w", n.Name, err)
			}
			windows = append(windows, inside)
			mass = weight
			label, more = next()
		case move.Label != "":
			i := slices.IndexFunc(moves, func(m Move) bool { return m.Label == label })
			if i < 0 || n.Stmt.Kind == lang.IfAngel {
				return run, fmt.Errorf("the path cannot choose %.40q at %s", label, n.Name)
			}
			move = moves[i]
			label, more = next()
		}
		if n.Stmt.Kind == lang.IfDemon && y.options.Strategy[n.Name] == nil {
			move.Cond = True // the adversary follows the path
		}
		mass = y.Mul(mass, move.Prob)
		run.Needs = append(run.Needs, needs...)
		ev.need(And(move.Cond, y.Below(nil, mass)), n.Stmt.Pos, "the step is possible")
		if c, isNumber := mass.Const(); isNumber {
			run.Prob = shortened(run.Prob.Mul(c))
		} else {
			run.Prob = rational.Q{}
		}
		n, env = move.Next, move.Env
	}
	run.End = Outcome{Env: env, To: n.At}
	run.Windows = And(windows...)
	return run, nil
}

// Picks reports whether n is an x := * whose value can matter and follows no strategy.
func (y *System) Picks(n *Node) bool {
	return n.Stmt.Kind == lang.Havoc && y.plan.needed[n.Index] && y.options.Strategy[n.Name] == nil
}

// confine is [Space.Window] for the window that label names.
func (y *System) confine(sample rational.Var, label string) (inside Formula, mass Poly, err error) {
	from, to, _ := strings.Cut(label, "..")
	y.Spend(4 * len(label))
	lo, errLo := y.Parse(from)
	hi, errHi := y.Parse(to)
	y.Spend(lo.Cost() + hi.Cost())
	if errLo != nil || errHi != nil {
		return inside, nil, errors.New(`this draw needs a window such as "0..1/2"`)
	}
	law := y.Symbols[sample].Law
	inside, mass = y.Window(law, sample.Poly(), rational.Const(lo), rational.Const(hi))
	return inside, mass, nil
}

// The precision of a path's probability, which trades a sharp bound for a short number.
const (
	exactWords = 3  // a number of this size is not rounded
	pathBits   = 60 // that a larger one keeps, roughly
)

// shortened keeps a long product short: it returns a number from 0 to q.
func shortened(q rational.Q) rational.Q {
	if q.Words() <= exactWords {
		return q
	}
	return down.round(q, pathBits)
}
