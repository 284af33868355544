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
	"github.com/surely/surely/internal/present/caveat"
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

func (r round) String() string {
	if r.times > 1 {
		return fmt.Sprintf("%d times: %s", r.times, r.text)
	}
	return r.text
}

var errAstray = errors.New("its labels do not lead to the loop")

// follow walks along the path of f. A statement that cannot affect the trap has no label, so it
// takes the program apart as the checker does.
func follow(prog *lang.Program, f *proof.Refutation, line func(string) int) (p path, err error) {
	defer rational.Catch(&err)
	sys, err := system(prog, f)
	if err != nil {
		return p, err
	}
	w := walker{
		System: sys, at: sys.Start.Node.Next, env: startOf(sys, f), line: line, steered: true,
	}
	p.start, p.end = caveat.Start(f), map[string]rational.Q{}
	if p.rounds, err = w.follow(f.Labels); err != nil || w.at.Name != f.Loop {
		return p, errAstray
	}
	for v, name := range sys.Vars {
		if value, fixed := w.env[name].Const(); fixed && sys.Live(w.at, rational.Var(v)) {
			p.end[name] = value
		}
	}
	return p, nil
}

// startOf gives every variable the value from which f starts.
func startOf(sys *step.System, f *proof.Refutation) step.Env {
	env, start := step.Env{}, caveat.Start(f)
	for _, name := range sys.Vars {
		env[name] = rational.Const(start[name])
	}
	return env
}

// walker moves through a program as [step.System.Follow] does, and says what happens.
type walker struct {
	*step.System
	at      *step.Node
	env     step.Env
	line    func(name string) int // of a statement or a loop, as the reader knows it
	steered bool                  // whether the path starts from numbers, and steers the demon
}

// follow goes on to the first loop head after the last label.
func (w *walker) follow(labels iter.Seq[string]) (rounds []round, err error) {
	next, stop := iter.Pull(labels)
	defer stop()
	var events []string
	label, more := next()
	for w.at.Stmt != nil && (more || !w.at.Head) {
		moves, _ := w.Moves(w.at, w.env)
		move := moves[0]
		if w.steered && w.Picks(w.at) {
			value, err := rational.Parse(label)
			if err != nil {
				return nil, errAstray
			}
			move.Env[w.at.Stmt.Var] = rational.Const(value)
			events = append(events, "the adversary picks "+w.at.Stmt.Var+" = "+value.String())
			label, more = next()
		} else if len(move.Draws) > 0 || move.Label != "" {
			if len(move.Draws) == 0 {
				i := slices.IndexFunc(moves, func(m step.Move) bool { return m.Label == label })
				if i < 0 {
					return nil, errAstray
				}
				move = moves[i]
			}
			if w.at.Head {
				rounds, events = withRound(rounds, events), nil
			}
			if text := w.event(move, label); text != "" {
				events = append(events, text)
			}
			label, more = next()
		}
		w.at, w.env = move.Next, move.Env
	}
	return withRound(rounds, events), nil
}

func system(prog *lang.Program, f *proof.Refutation) (_ *step.System, err error) {
	options := step.Options{
		Cuts: f.Cuts, Strategy: map[string]*lang.Expr{}, Concrete: f.Rule == "table",
	}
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

// withRound ends a round.
func withRound(rounds []round, events []string) []round {
	switch text, last := strings.Join(events, "; "), len(rounds)-1; {
	case text == "":
	case last >= 0 && rounds[last].text == text:
		rounds[last].times++
	default:
		rounds = append(rounds, round{text, 1})
	}
	return rounds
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

// event describes a move. From a given start, a test is not worth a word: the state decides it.
func (w *walker) event(move step.Move, label string) string {
	at := w.at
	switch s, line := at.Stmt, w.line(at.Name); {
	case at.Head && label == "exit":
		return at.Name + " ends"
	case at.Head:
		return at.Name + " iterates"
	case len(move.Draws) > 0:
		lo, hi, _ := strings.Cut(label, "..")
		return s.Var + " is drawn " + window(s.Dist, windowEnd(lo), windowEnd(hi))
	case s.Kind == lang.Draw:
		if value := move.Env[s.Var]; !w.Random(value) {
			return s.Var + " is drawn as " + w.Expr(value).String()
		}
		return s.Var + " is drawn as its outcome " + label
	case s.Kind == lang.IfProb:
		return fmt.Sprintf("the coin at line %d gives %q", line, label)
	case s.Kind == lang.IfDemon && w.steered:
		return fmt.Sprintf("the adversary takes %q at line %d", label, line)
	case w.steered:
		return ""
	default:
		return fmt.Sprintf("the test at line %d gives %q", line, label)
	}
}

// windowEnd writes a number, or else an expression from its tree.
func windowEnd(text string) string {
	if _, err := rational.Parse(text); err == nil {
		return text
	}
	return Canonical(text)
}
