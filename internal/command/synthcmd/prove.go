package synthcmd

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/internal/search/diagnose"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

type prover struct {
	effort
	output
	rule, language, expect, dumpDir, claim string
}

// proveAnswer is what synth --json prints.
type proveAnswer struct {
	cli.Verdicts
	Solver   string           `json:"solver"`
	TimedOut bool             `json:"timed_out"`
	Attempts []search.Attempt `json:"attempts,omitempty"`
	Notes    []string         `json:"notes,omitempty"`
	caveat.Subject
	Certificate json.RawMessage `json:"certificate,omitempty"`
}

// noInputNote is how the field "notes" words [diagnose.NoInput], for the scripts that look there.
const noInputNote = `"assume" admits no input, so every property holds for want of a run`

func answerOf(source *fileio.Source, found *search.Result, solver *smt.Solver) proveAnswer {
	if note := solver.Fallback(); note != "" {
		found.Notes = append(found.Notes, note)
	}
	answer := proveAnswer{
		Verdicts: cli.VerdictsOf(found.Checked), Solver: solver.Name(), TimedOut: found.TimedOut,
		Attempts: found.Attempts, Notes: found.Notes, Subject: found.Subject(source.Program),
	}
	answer.Lang, answer.Reading = source.Language, source.Reading
	if slices.Contains(found.Warnings, diagnose.NoInput) {
		answer.Notes = append([]string{noInputNote}, found.Notes...)
	}
	return answer
}

func proveCommand() *cobra.Command {
	var p prover
	cmd := &cobra.Command{
		Use:   "synth FILE",
		Short: "Prove or refute that a probabilistic program terminates",
		Long: `Prove or refute that a probabilistic program terminates almost surely (AST), or in finite
expected time (PAST). Each verdict comes with a certificate, which "check" validates.
FILE may be - for standard input.

Exit status: 0 something is certified (with --expect: that is), 1 unknown, 2 bad input or usage.`,
		Example: `  synth walk.prob -o walk.json
  synth walk.prob --expect past --timeout 5s
  synth walk.prob -o - | check - --program walk.prob`,
		Args:              cli.One("one program"),
		RunE:              func(cmd *cobra.Command, args []string) error { return p.run(cmd, args[0]) },
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	}
	p.output.addFlags(cmd)
	p.effort.addFlags(cmd, solverUsage)
	cli.ChoiceFlag(cmd, &p.rule, "rule", search.Rules, "try only this rule")
	cli.LangFlag(cmd, &p.language)
	cli.ExpectFlag(cmd, &p.expect)
	cmd.Flags().StringVar(&p.dumpDir, "dump-smt", "", "save each query to the solver in `DIR`")
	cmd.Flags().StringVar(&p.claim, "claim", "", "if a question stays open, write the skeleton of a claim to `FILE`")
	return cmd
}

func (p *prover) run(cmd *cobra.Command, path string) error {
	// The solver starts up while the program is read.
	solver, err := smt.Open(smt.Options{Backend: p.solver, DumpDir: p.dumpDir})
	if err != nil {
		return err
	}
	defer func() { _ = solver.Close() }() // the answer stands, however the solver ends

	source, err := fileio.ReadProgram(cmd.Context(), path, p.language)
	if errors.Is(err, fileio.ErrFolder) {
		return fmt.Errorf("%w; \"synth corpus\" runs a folder", err)
	} else if err != nil {
		return err
	}
	if err := p.check(path); err != nil {
		return err
	}
	if err := p.checkClaim(path); err != nil {
		return err
	}
	deadline := time.Now().Add(p.timeout.Duration)
	ctx, cancel := context.WithDeadline(cmd.Context(), deadline)
	defer cancel()
	options := search.Options{Solver: solver, Rule: p.rule, Explain: !p.asJSON || p.claim != ""}
	found, err := search.Prove(ctx, source.Program, options)
	if errors.As(err, new(*lang.Error)) || errors.As(err, new(*rational.LimitError)) {
		return source.Locate(err)
	} else if err != nil {
		return cli.Fail(err)
	}

	answer := answerOf(source, found, solver)
	if answer.Certificate, err = p.save(found.Certificate); err != nil {
		return err
	}
	if err := p.saveClaim(cmd, found.Impasse); err != nil {
		return err
	}
	if p.asJSON {
		err = cli.PrintJSON(cmd.OutOrStdout(), answer)
	} else {
		err = p.print(cmd, func() (string, error) {
			return p.inWords(cmd.Context(), source, found, answer, deadline)
		})
	}
	if err != nil {
		return err
	}
	if err := answer.Meet(p.expect); err != nil {
		cmd.PrintErrln("synth:", err)
		return cli.Unproved
	}
	if found.Certificate == nil {
		return cli.Unproved
	}
	return nil
}
