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
// then the path is possible. Its probability is at least the least value of Prob times the Factors.
type Run struct {
	End     Outcome // To is the head at which the path stops, or the end
	Windows Formula
	Needs   []Need
	Prob    rational.Q
	Factors []Poly // those that are not numbers
}

// Replay follows a path from start, which must give every variable a value. It steers the demon.
func (y *System) Replay(start Env, labels iter.Seq[string]) (Run, error) {
	for i, name := range y.Vars {
		if value, given := start[name]; !given || y.Symbols[i].Int && !y.IsInt(value) {
			return Run{}, fmt.Errorf(
				"the start needs a value for %s, and an integer unless it is declared real", name)
		}
	}
	var needs []Need
	ev := evaluator{Space: y.Space, env: start, needs: &needs}
	ev.need(ev.holds(y.Program.Assume), lang.Pos{}, "the start is admitted")
	run, err := y.Follow(y.Start.Node.Next, start, labels, true)
	run.Needs = append(needs, run.Needs...)
	return run, err
}

// Follow follows a path from n, and stops at the next loop head after its last label. A label is
// one that [System.Moves] gives, or for a draw that is not enumerated a window "lo..hi".
// If steered is set, a demon without a strategy follows the path, and where [System.Picks] the
// label is a number. Otherwise every such choice is hostile.
func (y *System) Follow(n *Node, env Env, labels iter.Seq[string], steered bool) (Run, error) {
	run := Run{Prob: one}
	var windows []Formula
	ev := evaluator{Space: y.Space, needs: &run.Needs}
	next, stop := iter.Pull(labels)
	defer stop()
	label, more := next()
	for n != y.End.Node && (more || !n.Head) {
		moves, needs := y.Moves(n, env)
		move, mass := moves[0], onePoly
		switch {
		case steered && y.Picks(n):
			value, err := y.Parse(label)
			if err != nil || y.IsInt(move.Env[n.Stmt.Var]) && !value.IsInt() {
				return run, fmt.Errorf("the path cannot choose %.40q at %s", label, n.Name)
			}
			move.Env[n.Stmt.Var] = rational.Const(value)
			label, more = next()
		case len(move.Draws) > 0:
			inside, weight, err := y.confine(move.Draws[0], label, env)
			if err != nil {
				return run, fmt.Errorf("at %s: %w", n.Name, err)
			}
			windows = append(windows, inside)
			mass = weight
			label, more = next()
		case move.Label != "":
			i := slices.IndexFunc(moves, func(m Move) bool { return m.Label == label })
			if i < 0 || steered && n.Stmt.Kind == lang.IfAngel {
				return run, fmt.Errorf("the path cannot choose %.40q at %s", label, n.Name)
			}
			move = moves[i]
			label, more = next()
		}
		if steered && n.Stmt.Kind == lang.IfDemon && y.options.Strategy[n.Name] == nil {
			move.Cond = True
		}
		mass = y.Mul(mass, move.Prob)
		run.Needs = append(run.Needs, needs...)
		ev.need(And(move.Cond, y.Below(nil, mass)), n.Stmt.Pos, "the step is possible")
		if c, isNumber := mass.Const(); isNumber {
			run.Prob = shortened(run.Prob.Mul(c))
		} else {
			run.Factors = append(run.Factors, mass)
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

// confine is [Space.Window] for the window that label names in env.
func (y *System) confine(sample rational.Var, label string, env Env) (Formula, Poly, error) {
	from, to, _ := strings.Cut(label, "..")
	y.Spend(4 * len(label))
	lo, readLo := y.windowEnd(from, env)
	hi, readHi := y.windowEnd(to, env)
	y.Spend(lo.Cost() + hi.Cost())
	if !readLo || !readHi {
		return True, nil, errors.New(`this draw needs a window such as "0..1/2"`)
	}
	inside, mass := y.Window(y.Symbols[sample].Law, sample.Poly(), lo, hi)
	return inside, mass, nil
}

// windowEnd reads a number, or an expression in the program's variables.
func (y *System) windowEnd(text string, env Env) (_ Poly, ok bool) {
	if q, err := y.Parse(text); err == nil {
		return rational.Const(q), true
	}
	e, err := lang.ParseExpr(text, false)
	ok = err == nil && !y.Legacy
	e.Vars(func(name string) {
		v, known := y.Lookup(name)
		ok = ok && known && y.Symbols[v].Kind == Variable
	})
	if !ok {
		return nil, false
	}
	y.Spend(e.Cost())
	return y.Value(e, env), true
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
