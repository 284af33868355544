package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// An edge is exact but multiplies paths out; a cut needs a function of its own but keeps the
// size linear. So a body is left whole while it is within the wide limits, and one that is not is
// cut into pieces within the narrow ones.
type width struct{ outcomes, conditions int }

var (
	wide   = width{outcomes: step.MaxExpanded, conditions: 12}
	narrow = width{outcomes: 8, conditions: 1}
)

// Plan builds the model for a strategy, choosing its cuts. With afterDraws it also cuts between
// a draw that is not enumerated and whatever follows, at the branches of a demon who can also set
// a variable at will, and after a coin whose chance may fade.
func (s *Session) Plan(strategy map[string]expr, afterDraws bool) (*Model, error) {
	var cuts []string
	crowded := map[string]bool{} // the loops, or "" for the rest, that need the narrow limits
	for {
		var next string
		answers := map[*step.Node]bool{} // the branches that get a cut
		watch := func(n *step.Node, arriving []step.Outcome) {
			if afterDraws && n.Stmt.Kind == lang.IfDemon && n.Loop != nil && forgets(n.Loop.Stmt) {
				answers[n.Then], answers[n.Else] = true, true
			}
			if afterDraws && fades(n) {
				answers[n.Then], answers[n.Else] = true, true
				answers[n.Next] = answers[n.Next] || n.Stmt.Kind == lang.Draw
			}
			switch scope := scopeOf(n); {
			case n.At != nil:
				return
			case !crowded[scope] && !wide.admits(n, arriving):
				crowded[scope] = true
			case crowded[scope] && !narrow.admits(n, arriving),
				separates(n, afterDraws) && slices.ContainsFunc(arriving, holdsSample),
				answers[n]:
				next = n.Name
			default:
				return
			}
			panic(replan)
		}
		m, err := s.Build(s.Program, step.Options{Cuts: cuts, Strategy: strategy, Watch: watch})
		abandoned := err == replan //nolint:errorlint // this very value, never wrapped
		if !abandoned && (err != nil || !markCrowded(m, crowded)) {
			return m, err
		}
		if next != "" {
			cuts = append(cuts, next)
		}
		if len(cuts) > maxCuts || !s.Running() {
			return nil, &rational.LimitError{Cause: "the program has too many branches in a row"}
		}
	}
}

// Limits on the cuts of a program, and on the outcomes that are left of an edge after merging.
const (
	maxCuts     = 200
	maxOutcomes = 400
)

// separates reports whether a sample must be stored in the state before n.
func separates(n *step.Node, afterDraws bool) bool {
	return n.Stmt.Kind == lang.While || afterDraws && n.Stmt.Kind != lang.Draw
}

// forgets reports whether a loop holds an x := *. Only a lexicographic order on its branches can
// show that it ends, since no function of x is bounded.
func forgets(loop *lang.Stmt) (found bool) {
	lang.Walk(loop.Then, func(s *lang.Stmt) { found = found || s.Kind == lang.Havoc })
	return found
}

// fades reports whether n tosses a coin whose chance has a divisor that its loop counts up.
func fades(n *step.Node) (found bool) {
	var chance expr
	switch {
	case n.Loop == nil:
		return false
	case n.Stmt.Kind == lang.IfProb:
		chance = n.Stmt.Expr
	case n.Stmt.Dist == "bernoulli":
		chance = n.Stmt.Args[0]
	default:
		return false
	}
	clocks := map[string]bool{}
	for _, s := range n.Loop.Stmt.Then {
		clocks[s.Var] = s.Kind == lang.Assign && s.Expr.Op == lang.Add
	}
	chance.Walk(func(e expr) {
		if e.Op == lang.Div {
			e.Args[1].Vars(func(name string) { found = found || clocks[name] })
		}
	})
	return found
}

func scopeOf(n *step.Node) string {
	if n.Loop == nil {
		return ""
	}
	return n.Loop.Name
}

// markCrowded marks the scopes of the edges with too many outcomes, and reports whether any is new.
func markCrowded(m *Model, crowded map[string]bool) (changed bool) {
	for _, at := range m.Locations {
		if scope := scopeOf(at.Node); len(at.Edges[0].Outcomes) > maxOutcomes && !crowded[scope] {
			crowded[scope], changed = true, true
		}
	}
	return changed
}

// replan is how the watcher abandons a build.
var replan = &rational.LimitError{Cause: "the program needs another cut"}

func (w width) admits(n *step.Node, arriving []step.Outcome) bool {
	if n.Stmt.Kind < lang.Draw || n.Stmt.Kind == lang.While || len(arriving) == 1 {
		return true
	}
	conditions := map[string]bool{}
	for _, o := range arriving {
		conditions[o.Flag.Key()] = true
	}
	// A test on the value of a finite draw has one way for each, and does not multiply them.
	ways := 1
	switch n.Stmt.Dist {
	case "discrete":
		ways = len(n.Stmt.Args) / 2
	case "uniform_int", "binomial", "hypergeometric":
		ways = enumerated(n.Stmt)
		if len(arriving)*ways > step.MaxExpanded {
			ways = 1
		}
	case "bernoulli":
		ways = 2
	}
	if n.Stmt.Kind > lang.IfCond {
		ways = 2
	}
	return len(arriving)*ways <= w.outcomes && len(conditions) <= w.conditions
}

// enumerated estimates the number of outcomes of a named finite draw.
func enumerated(stmt *lang.Stmt) int {
	var args []number
	for _, arg := range stmt.Args {
		typ, err := lang.NewTyping(nil).Of(arg)
		if err != nil || !typ.Constant {
			return 1
		}
		args = append(args, typ.Value)
	}
	size := map[string]number{
		"uniform_int":    args[1].Sub(args[0]),
		"binomial":       args[0],
		"hypergeometric": args[len(args)-1],
	}[stmt.Dist]
	if n, small := size.Int(); small && n < step.MaxEnumerated {
		return n + 1
	}
	return 1
}

// holdsSample reports whether a variable of o may hold the value of a draw that is not enumerated.
func holdsSample(o step.Outcome) bool {
	for _, value := range o.Env {
		if len(o.Draws) > 0 && value.Any(func(v rational.Var) bool { return v >= o.Draws[0] }) {
			return true
		}
	}
	return false
}
