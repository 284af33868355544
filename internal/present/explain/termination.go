package explain

import (
	"fmt"
	"maps"
	"math/big"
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

// maxBound is the length of the longest bound that is worth reading.
const maxBound = 1000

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
			n.stage(scope, stage)
			n.list(3, scope, stage.Rule)
		}
	}
	if len(n.doc.Potential) > 0 {
		n.Line(1, "A potential pays in advance for the loops still to come.")
		n.function(2, "potential", " = ", n.doc.Potential, "")
	}
	n.list(2, "program", "potential")
	if value, isNumber := new(big.Rat).SetString(n.checked.Bound); isNumber {
		n.Line(1, "Expected iterations: "+AtMost(value))
	} else if len(n.checked.Bound) > maxBound {
		n.Line(1, fmt.Sprintf("Expected iterations: at most an expression of %d characters, which --json prints and check --at evaluates", len(n.checked.Bound)))
	} else if n.checked.Bound != "" {
		n.Line(1, "Expected iterations: at most "+n.checked.Bound)
		if conventions := caveat.Conventions(n.prog, n.checked.Bound); conventions != "" {
			n.Line(2, conventions)
		}
	}
}

// loop adds the heading of a loop.
func (n *narrator) loop(name string) {
	s := n.statements[name]
	n.Line(1, fmt.Sprintf("%s, line %d: while %s", name, s.Pos.Line, s.Expr))
}

// stage adds the parameters of one application of a rule.
func (n *narrator) stage(scope string, s proof.Stage) {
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
		n.Line(3, target)
	}
	n.constants(3, [2]string{"h", s.H})
	n.function(3, "h", " = ", s.Inner, "")
	n.constants(3, [][2]string{
		{"δ", s.Delta}, {"ζ", s.Zeta}, {"ε", s.Epsilon}, {"overshoot", s.Overshoot},
		{"max", s.Max}, {"p", s.P}, {"order", strings.TrimPrefix(strconv.Itoa(s.Order), "0")},
	}...)
	n.optional(3, "decay", s.Decay, caveat.UsesDecay(s))
	used := caveat.UsedWindows(n.derivation, scope)
	for _, name := range slices.Sorted(maps.Keys(s.Windows)) {
		draw, ends := n.statements[name], s.Windows[name]
		values := window(draw.Dist, Canonical(ends[0]), Canonical(ends[1])) + caveat.Mark(used[name])
		n.Line(3, fmt.Sprintf("lucky draw at %s: %s %s", n.place(name), draw.Var, values))
	}
}
