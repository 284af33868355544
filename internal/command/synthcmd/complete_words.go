package synthcmd

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/internal/search/seal"
)

// inWords explains what became of a claim.
func (c *completer) inWords(file string, done judgement, subject caveat.Subject) (string, error) {
	var text explain.Text
	if done.Certificate == nil {
		text.Section(file + ": " + done.headline())
		text.Warnings(subject.Warnings)
		done.explainFault(&text)
		done.explainAdditions(&text)
		err := done.explainNext(&text)
		text.Section("About the program")
		text.Subject(subject)
		return text.String(), err
	}

	text.Headline(file, done.Checked.AST, done.Checked.PAST)
	text.Cost(0, done.Checked)
	text.Warnings(subject.Warnings)
	text.Line(0, "The claim holds.")
	if c.source != nil {
		text.Line(0, "It is about the program in "+c.source.Name+".")
	}
	text.Subject(subject)
	done.explainAdditions(&text)
	if done.TimedOut {
		text.Line(0, "The time limit ran out before a potential, which would show PAST, was found.")
	}
	prog, err := text.Program(done.Checked.Program, c.source.Origin())
	if err != nil {
		return "", err
	}
	if err := text.Proof(done.Certificate, done.Checked, prog); err != nil {
		return "", err
	}
	text.Section(c.whereabouts(done.Certificate))
	return text.String(), nil
}

// headline sums up a claim that is not proved.
func (j judgement) headline() string {
	switch j.Finding {
	case claim.False:
		return "the claim is false: " + j.Fails + " fails"
	case claim.Unreached:
		return "not proved: " + j.Fails + " fails in a state that may be unreachable"
	case claim.Misfit:
		return "the claim does not fit its rule: " + j.Fails + " fails"
	case claim.Incomplete:
		return "the claim is incomplete"
	default:
		return "undecided: found neither witnesses nor a counterexample"
	}
}

func (j judgement) explainFault(text *explain.Text) {
	cause := j.Cause
	if j.Fails != "" && j.Finding != claim.Incomplete {
		cause = j.Fails + ": " + cause
	}
	for line := range strings.Lines(cause) {
		text.Line(1, strings.TrimSuffix(line, "\n"))
	}
	if j.Part != "" && j.Part != j.Cause {
		text.Line(1, "The part that fails: "+j.Part)
	}
	if j.Where != "" {
		text.Line(1, "Where: "+j.Where)
	}
	if j.State != nil && j.Where != "" {
		text.Line(1, "Counterexample: "+cmp.Or(explain.State(j.State), "every state"))
	}
	if len(j.Samples) > 0 {
		text.Line(1, "With the draws: "+explain.State(j.Samples))
	}
	if len(j.After) > 0 {
		text.Line(1, "After the step: "+explain.State(j.After))
	}
	if len(j.Sides) == 2 {
		sides := fmt.Sprintf("There %s is %s", cmp.Or(j.SideNames[0], "the left side"), j.Sides[0])
		if j.SideNames[1] != "" {
			sides += fmt.Sprintf(", and %s is %s", j.SideNames[1], j.Sides[1])
		}
		text.Line(1, sides+".")
	}
	if j.Reached != nil {
		text.Line(1, arrivalInWords(j.Reached))
	} else if j.Finding == claim.Unreached {
		text.Line(1, "No run that gets there was found, and the invariants do not exclude it.")
	}
}

func arrivalInWords(a *claim.Arrival) string {
	run := "A run"
	if len(a.Start) > 0 {
		run += " from " + explain.State(a.Start)
	}
	if a.Iterations == 1 {
		return run + " can reach this state after 1 iteration."
	}
	return fmt.Sprintf("%s can reach this state after %d iterations.", run, a.Iterations)
}

// additions lists what was added to the claim.
func (j judgement) additions() (lines []string) {
	origin := `from the program's "assume" and hints`
	if j.Added.Inferred {
		origin = "found by the search"
	}
	list := func(what string, values map[string]string) {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			lines = append(lines, fmt.Sprintf(what, name)+": "+values[name])
		}
	}
	list("an invariant at %s, "+origin, j.Added.Invariants)
	list("a strategy for the angel at %s, which takes the first branch where", j.Added.Angels)
	list("a potential at %s, to show PAST", j.Added.Potential)
	if j.Added.Potential != nil && len(j.Added.Potential) == 0 {
		lines = append(lines, "a potential of 0, to show PAST")
	}
	return lines
}

func (j judgement) explainAdditions(text *explain.Text) {
	lines := j.additions()
	if lines != nil {
		text.Line(0, "Added where the claim is silent:")
	}
	for _, line := range lines {
		text.Line(1, line)
	}
}

// nextStep says what to do about the claim, if there is anything to say.
func (j judgement) nextStep() string {
	switch {
	case j.repair == nil:
		return j.Next
	case j.repair.Contrary != nil:
		verdict := explain.Verdict(j.repair.Contrary.AST, j.repair.Contrary.PAST)
		return "No repair exists, since synth proves the contrary of the program: " + verdict + "."
	}
	return "The claim holds " + j.repair.Change + "."
}

func (j judgement) explainNext(text *explain.Text) error {
	switch {
	case j.Finding == claim.False && j.Fails == "defined":
		text.Line(0, "The program itself goes wrong there.")
	case j.Finding == claim.False:
		text.Line(0, "This refutes the claim, and says nothing about the program.")
	case j.repair != nil && j.repair.Claim != nil:
		changes, err := changedKeys(j.claim, j.repair.Claim)
		if err != nil {
			return err
		}
		text.Line(0, "Next: "+j.nextStep()+" This change is checked:")
		for _, line := range changes {
			text.Line(1, line)
		}
	case j.nextStep() != "":
		text.Line(0, "Next: "+j.nextStep())
	}
	return nil
}

// changedKeys lists the keys that a repair takes out of a claim, then those that it sets.
func changedKeys(claim, repaired *proof.Document) (lines []string, err error) {
	var before, after map[string]json.RawMessage
	if err := json.Unmarshal(seal.Encode(claim), &before); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(seal.Encode(repaired), &after); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(before)) {
		if after[key] == nil && key != "witnesses" {
			lines = append(lines, fmt.Sprintf("leave out %q", key))
		}
	}
	for _, key := range slices.Sorted(maps.Keys(after)) {
		if bytes.Equal(before[key], after[key]) {
			continue
		}
		var value bytes.Buffer
		if err := json.Compact(&value, after[key]); err != nil {
			return nil, err
		}
		lines = append(lines, fmt.Sprintf("%q: %s", key, &value))
	}
	return lines, nil
}
