package synthcmd

import (
	"context"
	"time"

	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search"
)

// inWords explains what the search found, and what it could not.
func (p *prover) inWords(
	ctx context.Context, source *fileio.Source, found *search.Result, answer proveAnswer, deadline time.Time,
) (string, error) {
	var text explain.Text
	text.Headline(source.Name, answer.AST, answer.PAST)
	text.Cost(0, found.Checked)
	text.Warnings(answer.Warnings)
	text.Subject(answer.Subject)
	if found.Certificate != nil {
		if err := text.Proof(found.Certificate, found.Checked, source.Program); err != nil {
			return "", err
		}
	}
	if found.Impasse != nil {
		stuck(&text, found.Impasse)
		tried(&text, found.Attempts)
		trial(ctx, &text, source.Program, found, deadline)
	}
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
	if found.Impasse != nil || found.Undefined {
		p.advise(&text, found, len(answer.Inputs) > 0)
	}
	return text.String(), ctx.Err()
}
