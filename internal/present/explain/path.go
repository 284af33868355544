package explain

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// path is the path of a refutation, in words.
type path struct {
	start  map[string]rational.Q
	rounds []round
	end    map[string]rational.Q // the values that matter in the trap, where the path fixes them
}

// round is what happens from one loop test to the next, some number of times in a row.
type round struct {
	text  string
	times int
}

var errAstray = errors.New("its labels do not lead to the loop")

// follow walks along the path of f. A statement that cannot affect the trap has no label, so it
// takes the program apart as the checker does.
func follow(prog *lang.Program, f *proof.Refutation) (p path, err error) {
	defer rational.Catch(&err)
	sys, err := system(prog, f)
	if err != nil {
		return p, err
	}
	p.start, p.end = map[string]rational.Q{}, map[string]rational.Q{}
	env := step.Env{}
	for _, name := range sys.Vars {
		env[name] = nil
		if e, err := lang.ParseExpr(f.Start[name], false); err == nil {
			env[name] = sys.Value(e, nil)
		}
		p.start[name], _ = env[name].Const()
	}

	next, stop := iter.Pull(f.Labels)
	defer stop()
	var events []string
	label, more := next()
	at := sys.Start.Node.Next
	for at.Stmt != nil && (more || !at.Head) {
		moves, _ := sys.Moves(at, env)
		move := moves[0]
		if sys.Picks(at) {
			value, err := rational.Parse(label)
			if err != nil {
				return p, errAstray
			}
			move.Env[at.Stmt.Var] = rational.Const(value)
			events = append(events, "the adversary picks "+at.Stmt.Var+" = "+value.String())
			label, more = next()
		} else if len(move.Draws) > 0 || move.Label != "" {
			if len(move.Draws) == 0 {
				i := slices.IndexFunc(moves, func(m step.Move) bool { return m.Label == label })
				if i < 0 {
					return p, errAstray
				}
				move = moves[i]
			}
			if at.Head {
				p.add(events)
				events = nil
			}
			if text := event(sys, at, move, label); text != "" {
				events = append(events, text)
			}
			label, more = next()
		}
		at, env = move.Next, move.Env
	}
	if at.Name != f.Loop {
		return p, errAstray
	}
	p.add(events)
	for v, name := range sys.Vars {
		if value, fixed := env[name].Const(); fixed && sys.Live(at, rational.Var(v)) {
			p.end[name] = value
		}
	}
	return p, nil
}

func system(prog *lang.Program, f *proof.Refutation) (_ *step.System, err error) {
	options := step.Options{Cuts: f.Cuts, Strategy: map[string]*lang.Expr{}}
	for name, play := range f.Demons {
		options.Strategy[name], err = lang.ParseExpr(play, true)
		if err != nil { // at x := * it is a value
			options.Strategy[name], err = lang.ParseExpr(play, false)
		}
		if err != nil && play != "" {
			return nil, err
		}
	}
	kept := map[*step.Location][]string{}
	options.Keep = func(l *step.Location) []string {
		if _, known := kept[l]; !known {
			kept[l] = []string{}
			for _, text := range f.At(l.Name) {
				kept[l] = append(kept[l], lang.Names(text)...)
			}
		}
		return kept[l]
	}
	return step.Build(step.NewSpace(&rational.Meter{Left: proof.MaxWork}), prog, options)
}

// add ends a round.
func (p *path) add(events []string) {
	switch text, last := strings.Join(events, "; "), len(p.rounds)-1; {
	case text == "":
	case last >= 0 && p.rounds[last].text == text:
		p.rounds[last].times++
	default:
		p.rounds = append(p.rounds, round{text, 1})
	}
}

// window says which values of a distribution the ends of a window stand for.
func window(dist, lo, hi string) string {
	switch {
	case dist == "uniform" || dist == "uniform_int":
		return "between the quantiles " + lo + " and " + hi
	case dist == "normal" || dist == "laplace":
		return "between " + lo + " and " + hi + " from its mean"
	case lang.Dists[dist].Continuous:
		return "between " + lo + " and " + hi
	}
	return "as " + lo
}

// event describes a move. An "if" on a condition is not worth a word, since the state decides it.
func event(sys *step.System, at *step.Node, move step.Move, label string) string {
	switch s := at.Stmt; {
	case at.Head && label == "exit":
		return at.Name + " ends"
	case at.Head:
		return at.Name + " iterates"
	case len(move.Draws) > 0:
		lo, hi, _ := strings.Cut(label, "..")
		return s.Var + " is drawn " + window(s.Dist, lo, hi)
	case s.Kind == lang.Draw:
		if value := move.Env[s.Var]; !sys.Random(value) {
			return s.Var + " is drawn as " + value.Format(sys.Name)
		}
		return s.Var + " is drawn as its outcome " + label
	case s.Kind == lang.IfProb:
		return fmt.Sprintf("the coin at line %d gives %q", s.Pos.Line, label)
	case s.Kind == lang.IfDemon:
		return fmt.Sprintf("the adversary takes %q at line %d", label, s.Pos.Line)
	}
	return ""
}
