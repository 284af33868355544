package claim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/oracle"
)

// goalPart names one goal of an obligation.
type goalPart struct {
	text    string
	sides   [2]string     // the two values that it compares; empty for a plain number
	outcome *step.Outcome // that it is about, if it is about one
	pos     lang.Pos      // in the program, if text ends with it
}

func atPlace(pos lang.Pos) string { return fmt.Sprintf(", at line %d, column %d", pos.Line, pos.Col) }

// Relocate makes the failing part speak of another text of the claim's program.
func (c *Completion) Relocate(positions map[lang.Pos]lang.Pos) {
	if moved, ok := positions[c.partPos]; ok {
		c.Part, c.partPos = strings.TrimSuffix(c.Part, atPlace(c.partPos))+atPlace(moved), moved
	}
}

func comparing(text, left, right string) goalPart {
	return goalPart{text: text, sides: [2]string{left, right}}
}

// partOf names goal i of o. The order of the goals is part of the certificate format.
func partOf(o proof.Obligation, i int) goalPart {
	if o.Condition == "defined" && i < len(o.Edge.Needs) {
		need := o.Edge.Needs[i]
		return goalPart{text: need.What + atPlace(need.Pos), pos: need.Pos}
	}
	leading, each, last := partsOf(o)
	if i < len(leading) {
		return leading[i]
	}
	i -= len(leading)
	if outcomes := o.Edge.Outcomes; i < len(each)*len(outcomes) {
		part := each[i/len(outcomes)]
		part.outcome = &outcomes[i%len(outcomes)]
		return part
	}
	if last.text == "" {
		last.text = o.Statement
	}
	return last
}

// partsOf lists the goals of o: the leading ones, those that are repeated for each outcome, and
// the last. A last part without a text is the whole statement.
func partsOf(o proof.Obligation) (leading, each []goalPart, last goalPart) {
	list := func(parts ...goalPart) []goalPart { return parts }
	whole := func(left, right string) goalPart { return comparing(o.Statement, left, right) }
	positive := func(name string) goalPart { return comparing(name+" > 0", name, "") }
	after := func(f, bound, right string) goalPart {
		return comparing(f+" "+bound+" after the step", f+" after the step", right)
	}
	switch o.Condition {
	case "D2":
		leading = list(positive("δ"), comparing("h >= δ before the step", "h", "δ"))
		each = list(after("h", ">= δ", "δ"))
	case "D3.1":
		last = whole("E[Δh]", "")
	case "D3.2":
		last = whole("E|Δh|", "δ")
	case "D4":
		each = list(
			comparing("Δh <= ζ", "Δh", "ζ"),
			comparing("-Δh <= ζ", "-Δh", "ζ"),
			comparing("h <= ζ at the exit", "h after the step", "ζ"))
	case "L2":
		last = positive("h")
	case "L3":
		leading = list(comparing("E[Δh] <= 0", "E[Δh]", ""), positive("E[Δh²]"))
	case "R1":
		leading = list(positive("ε"), comparing("h >= 0 before the step", "h", ""))
	case "R2":
		leading = descentParts(o, "E[Δh] <= -ε", driftName(o))
	case "R3":
		switch {
		case !strings.HasPrefix(o.Statement, "E"):
			each = list(after("h", ">= 0", ""))
		case len(o.Goals) > 1:
			each = list(comparing("m >= 0, for the mean m of h' in an outcome", "m", ""))
			last = comparing("E[(h' - m)²] <= overshoot", "E[(h' - m)²]", "overshoot")
		default:
			last = whole("E[(h' - decay·h)²]", "overshoot")
		}
	case "G1":
		leading = list(positive("ε"), comparing("h >= 2", "h", ""))
	case "G2":
		leading = descentParts(o, "the series of E[Δ log h] is at most -ε", "the series")
	case "V1":
		leading = list(positive("p"), comparing("h >= 0", "h", ""),
			comparing("h <= max", "h", "max"))
	case "V2":
		last = whole("that probability", "p")
	case "K1", "N2", "invariant":
		each = list(goalPart{text: o.Statement})
	case "P1":
		last = whole("the potential", "")
	case "P2":
		last = whole("what follows", "the potential")
	case "N0":
		possible := goalPart{text: "the start is admitted and each step is possible"}
		leading = slices.Repeat(list(possible), len(o.Goals)-1)
		last.text = "the path ends in the trap"
	case "N3":
		last = whole("E[Δg]", "")
		if len(o.Goals) > 1 {
			leading = list(comparing("E[Δg] >= drift", "E[Δg]", "drift"))
			last = comparing("drift >= 0", "drift", "")
		}
	case "N4":
		left, right, _ := strings.Cut(o.Statement, " <= ")
		last = whole(left, right)
		if o.Rule == "barrier" {
			each = list(after("g", "<= spread", "spread"))
		}
	case "N5":
		leading = list(positive("drift"), comparing("clock >= 0", "clock", ""))
		each = list(
			comparing("Δclock >= 1", "clock after the step", "clock + 1"),
			comparing("Δ(drift·clock) <= growth·drift",
				"drift·clock after the step", "drift·(clock + growth)"))
	}
	return leading, each, last
}

// descentParts names the goals that a quantity falls on the target, and rises nowhere.
func descentParts(o proof.Obligation, strict, quantity string) []goalPart {
	weak := comparing("no rise on average", quantity, "")
	if o.Statement == weak.text {
		return []goalPart{weak}
	}
	return []goalPart{comparing(strict, quantity, "-ε"), weak}
}

// driftName names the left side of R2, in which a ranking function pays for inner loops.
func driftName(o proof.Obligation) string {
	for _, out := range o.Edge.Outcomes {
		if o.Rule == "ranking" && o.Edge.Enters(out) {
			return "E[Δh] with the cost of inner loops"
		}
	}
	return "E[Δh]"
}

// brokenConjunct names the conjunct of an invariant that is false after an outcome.
func brokenConjunct(
	s *step.Space, invariants map[string]string, o step.Outcome, at oracle.Point,
) string {
	cond, _ := lang.ParseExpr(invariants[o.To.Name], true) // the checker has read it
	for _, part := range invariant.Parts(cond) {
		if at.Holds(s.Not(s.Holds(part, o.Env))) {
			cond = part
			break
		}
	}
	return fmt.Sprintf("%s on arriving at %s", cond, o.To.Name)
}

// stepInWords says where in the program an edge is.
func stepInWords(e *step.Edge) string {
	switch from := e.From; {
	case from.IsHead() && e == from.Edges[0]:
		return "an iteration of " + loopInWords(from.Name, from.Node.Stmt)
	case from.IsHead():
		return "the exit of " + loopInWords(from.Name, from.Node.Stmt)
	case from.Name == "start":
		return "the step from the start"
	default:
		return "the step from the cut at " + from.Name
	}
}

// loopInWords names a loop by its guard, which is the same in every text of the program.
func loopInWords(name string, loop *lang.Stmt) string {
	const longest = 60 // characters, so that the name fits a line
	guard := []rune(loop.Expr.String())
	if len(guard) > longest {
		guard = append(guard[:longest], '…')
	}
	return fmt.Sprintf("%s (while %s)", name, string(guard))
}

// stageLoops returns the loop whose stage has the obligation, if a stage has it.
func stageLoops(o proof.Obligation) []string {
	if loop, _, _ := strings.Cut(o.Scope, "."); strings.HasPrefix(loop, "loop") {
		return []string{loop}
	}
	return nil
}
