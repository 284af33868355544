package synthcmd

import (
	"fmt"

	"github.com/surely/surely/internal/explain"
	"github.com/surely/surely/internal/fileio"
	"github.com/surely/surely/internal/search"
)

// inWords explains what the search found, and what it could not.
func (p *prover) inWords(source *fileio.Source, found *search.Result, answer proveAnswer) (string, error) {
	var text explain.Text
	text.Headline(source.Name, answer.AST, answer.PAST)
	if found.Certificate != nil {
		if err := text.Proof(found.Certificate, found.Checked, source.Program); err != nil {
			return "", err
		}
	}
	attempts(&text, found.Attempts)
	if len(found.Notes) > 0 {
		text.Section("Notes")
	}
	for _, note := range found.Notes {
		text.Line(1, note)
	}
	text.Section("Solver: " + answer.Solver + ". " + p.whereabouts(found.Certificate))
	if found.TimedOut {
		text.Line(0, "The time limit of "+p.timeout.String()+" cut the search short; --timeout raises it.")
	}
	return text.String(), nil
}

// attempts lists what was tried in vain, goal by goal.
func attempts(text *explain.Text, failed []search.Attempt) {
	told := map[string]bool{}
	for _, first := range failed {
		if told[first.Goal] {
			continue
		}
		told[first.Goal] = true
		text.Section("Tried for " + first.Goal)
		for _, a := range failed {
			if a.Goal != first.Goal {
				continue
			}
			line := a.Rule
			if a.Line > 0 {
				line += fmt.Sprintf(", for the loop at line %d", a.Line)
			}
			if a.Shapes != "" {
				line += " (" + a.Shapes + ")"
			}
			text.Line(1, line)
			if a.Obstacle != "" {
				text.Line(2, a.Obstacle)
			}
		}
	}
}
