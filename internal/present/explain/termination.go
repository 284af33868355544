package explain

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
)

// idea says in a line why a rule works.
func idea(rule string) string {
	switch rule {
	case "supermartingale":
		return "h stays positive, does not rise on average, and never settles"
	case "progress":
		return "h is a random walk with no upward drift, and the loop ends before it reaches 0"
	case "ranking":
		return "h is bounded below, and falls by ε on average"
	case "lexicographic":
		return "h is bounded below, never rises on average, and falls by ε on the target"
	case "variant":
		return "h is bounded, so a streak of lucky steps is sure to come"
	case "logarithmic":
		return "the logarithm of h falls on average"
	case "peel":
		return "no step leads to the target, so only the first can be in it"
	case "geometric":
		return "h is at least 1 while the loop runs, and loses the share ε of its value on average"
	case "multiphase":
		return "f1 falls, so in time each later function does, but the last is never negative"
	case "retry":
		return "each try leaves the loop with probability at least p"
	case "cost":
		return "h pays for the ticks"
	case "table":
		return "the demon can keep every step among finitely many states"
	case "lamperti":
		return "g drifts upwards like 1/g, and by a margin more than its noise, so it may escape"
	case "petersburg":
		return "g keeps its mean, each round adds g to the debt, and a step pays off only so much"
	case "recurrent":
		return "no outcome leaves the set"
	case "repulsing":
		return "g drifts upwards faster than it spreads, so it may stay positive for ever"
	case "barrier":
		return "g is bounded above and does not fall on average, so it may stay positive for ever"
	case "stopping":
		return "g does not fall on average, so it cannot reach 0 in finite expected time"
	}
	return "see its conditions"
}

func (n *narrator) termination() {
	n.Section("Why it terminates")
	if len(n.loops) == 0 {
		n.Line(1, "The program has no loop.")
	}
	n.strategy("the angel", n.doc.Angels)
	n.function(1, "Invariant", ": ", n.doc.Invariants, "")
	n.list(2, "program", "invariant")
	for _, loop := range n.loops {
		n.loop(loop)
		stages := n.doc.Stages()[loop]
		if len(stages) == 0 {
			n.Line(2, "No iteration comes back to this loop's test.")
		}
		for i, stage := range stages {
			scope, title := loop, "Rule"
			if len(stages) > 1 {
				scope, title = fmt.Sprintf("%s.%d", loop, i+1), fmt.Sprintf("Stage %d, rule", i+1)
			}
			n.Line(2, title+" "+stage.Rule+": "+idea(stage.Rule)+".")
			n.stage(3, scope, stage)
			n.list(3, scope, stage.Rule)
		}
	}
	if len(n.doc.Potential) > 0 {
		n.Line(1, "A potential pays in advance for the loops still to come.")
		n.function(2, "potential", " = ", n.doc.Potential, "")
	}
	if len(n.doc.Prepaid) > 0 && n.doc.Potential != nil {
		n.Line(1, "The bounds of some loops are known at the start, and are added there.")
	}
	n.list(2, "program", "potential")
	n.cost(n.doc.Cost)
	n.time()
	n.tails(n.doc.Tails)
}

// loop adds the heading of a loop.
func (n *narrator) loop(name string) {
	s := n.statements[name]
	n.Line(1, fmt.Sprintf("%s, line %d: while %s", name, s.Pos.Line, s.Expr))
}

// stage adds the parameters of one application of a rule.
func (n *narrator) stage(depth int, scope string, s proof.Stage) {
	if s.Edges != nil || s.Where != "" {
		target := "target: the steps"
		for i, edge := range s.Edges {
			if i > 0 {
				target += " and"
			}
			target += " from " + n.place(edge)
		}
		if s.Where != "" {
			target += " where " + Canonical(s.Where)
		}
		n.Line(depth, target)
	}
	n.constants(depth, [2]string{"h", s.H})
	n.function(depth, "h", " = ", s.Inner, "")
	for i, f := range s.Chain {
		n.constants(depth, [2]string{"f" + strconv.Itoa(i+1), f})
	}
	n.luckyPaths(depth, scope, s.Paths)
	n.constants(depth, [][2]string{
		{"δ", s.Delta}, {"ζ", s.Zeta}, {"ε", s.Epsilon}, {"overshoot", s.Overshoot},
		{"max", s.Max}, {"p", s.P}, {"order", strings.TrimPrefix(strconv.Itoa(s.Order), "0")},
		{"rise", s.Rise}, {"noise", s.Noise},
	}...)
	n.optional(depth, "decay", s.Decay, caveat.UsesDecay(s))
	used := caveat.UsedWindows(n.derivation, scope)
	for _, name := range slices.Sorted(maps.Keys(s.Windows)) {
		draw, ends := n.statements[name], s.Windows[name]
		values := window(draw.Dist, Canonical(ends[0]), Canonical(ends[1])) + caveat.Mark(used[name])
		n.Line(depth, fmt.Sprintf("lucky draw at %s: %s %s", n.place(name), draw.Var, values))
	}
}
