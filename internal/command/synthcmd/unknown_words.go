package synthcmd

import (
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/internal/search/diagnose"
	"github.com/surely/surely/rational"
)

// maxQuoted is the most characters of a guard, a function or a state that fit in a line of advice.
const maxQuoted = 160

func clip(text string) string {
	if runes := []rune(text); len(runes) > maxQuoted {
		return string(runes[:maxQuoted]) + " …"
	}
	return text
}

// stuck says where the best attempt got stuck.
func stuck(text *explain.Text, im *diagnose.Impasse) {
	text.Section("Where the proof of " + im.Goal + " got stuck")
	if im.Loop != nil {
		text.Line(1, fmt.Sprintf("%s, line %d: while %s", im.Name, im.Loop.Pos.Line, clip(im.Loop.Expr.String())))
	}
	if im.Invariant != "" {
		text.Line(1, "Known there: "+clip(im.Invariant))
	}
	for _, line := range obstacle(im) {
		text.Line(1, line)
	}
	if im.Proved > 0 && im.Proved < im.Loops {
		text.Line(1, fmt.Sprintf("Loops with a proof: %d of %d.", im.Proved, im.Loops))
	}
}

func obstacle(im *diagnose.Impasse) []string {
	subject := clip(im.Subject)
	none := "A function that proves it was sought, and none was found."
	closest := "The best simple candidate, h = " + subject + ", "
	where := " in a step from " + stateAt(im) + "."
	if im.Chosen {
		where = strings.TrimSuffix(where, ".") + ", if the adversary so chooses."
	}
	switch im.Obstacle {
	case diagnose.Rises:
		return []string{none, closest + "rises by " + clip(im.Change.String()) + " on average" + where, reached(im)}
	case diagnose.Level:
		return []string{none, closest + "does not fall on average" + where, reached(im)}
	case diagnose.Fades:
		return []string{none, closest + "falls by only " + clip(im.Change.Neg().String()) + " on average" + where, reached(im)}
	case diagnose.NoMean:
		return []string{none, closest + "changes with a draw that could not be averaged out."}
	case diagnose.InnerCost:
		return []string{none, closest + "was not shown to pay for the inner loops."}
	case diagnose.Unpaid:
		lines := []string{
			"Each loop has a bound on its expected iterations, in the state in which it starts.",
			"A bound on the mean of the cost still to come was sought, and none was found.",
		}
		if subject != "" {
			lines = append(lines, "After this loop, that cost is "+subject+".")
		}
		return lines
	case diagnose.Unsafe:
		lines := []string{"It could not be shown that " + subject + "."}
		if im.State != nil {
			lines = append(lines, "That can fail"+where, reached(im))
		}
		return lines
	case diagnose.Unexplained:
	}
	return []string{none}
}

func stateAt(im *diagnose.Impasse) string {
	state := clip(explain.State(im.State))
	if state == "" {
		state = "any state"
	}
	if im.Loop == nil || im.Line != im.Loop.Pos.Line {
		state += fmt.Sprintf(" at line %d", im.Line)
	}
	return state
}

func reached(im *diagnose.Impasse) string {
	if im.From == nil {
		return "No run was seen to reach that state, so it may be unreachable."
	}
	return "A run" + from(im.From) + " reaches that state."
}

func from(start map[string]rational.Q) string {
	if len(start) == 0 {
		return ""
	}
	return " from " + clip(explain.State(start))
}

// tried names the rules that were tried in vain, in a line for each goal.
func tried(text *explain.Text, failed []search.Attempt) {
	var goals []string
	rules := map[string][]string{}
	for _, a := range failed {
		if rules[a.Goal] == nil {
			goals = append(goals, a.Goal)
		}
		if !slices.Contains(rules[a.Goal], a.Rule) {
			rules[a.Goal] = append(rules[a.Goal], a.Rule)
		}
	}
	if goals != nil {
		text.Section("Tried (--json has the details)")
	}
	for _, goal := range goals {
		text.Line(1, "for "+goal+": "+strings.Join(rules[goal], ", "))
	}
}

// advise says what to try next.
func (p *prover) advise(text *explain.Text, found *search.Result, hasInputs bool) {
	text.Section("What to try")
	im := found.Impasse
	if im == nil {
		text.Line(1, `Guard the undefined step with a test, or exclude its inputs with "assume".`)
		return
	}
	if found.TimedOut {
		text.Line(1, "More time: the search had not finished.")
	}
	if p.rule != "" {
		text.Line(1, "The other rules: leave out --rule.")
	}
	if im.Loop != nil {
		fact := "that the proof needs"
		if im.State != nil && im.From == nil {
			fact = "that rules out the state above"
		}
		text.Line(1, fmt.Sprintf(`A hint: state a fact %s, as "while … invariant FACT do" at line %d.`, fact, im.Loop.Pos.Line))
	}
	if hasInputs {
		text.Line(1, `An assumption: if only some inputs are meant, begin the program with "assume CONDITION;".`)
	}
	switch {
	case im.Guessed == nil:
	case p.claim == "":
		text.Line(1, `A claim: --claim FILE writes a skeleton for your own function, which "synth complete" checks.`)
	default:
		text.Line(1, fmt.Sprintf(`A claim: in %s, replace the guess for %s, then run "synth complete" on it.`,
			p.claim, clip(strings.Join(im.Guessed, ", "))))
	}
}
