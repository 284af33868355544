package synthcmd

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/rational"
)

type completer struct {
	effort
	output
	programPath, language string

	source *fileio.Source // the program that --program names, or nil
}

// completeAnswer is what synth complete --json prints.
type completeAnswer struct {
	Valid bool `json:"valid"`
	cli.Verdicts
	Finding        claim.Finding     `json:"finding,omitempty"`
	Added          *claim.Additions  `json:"added,omitempty"`
	Fails          string            `json:"fails,omitempty"`
	Path           string            `json:"path,omitempty"`
	Cause          string            `json:"cause,omitempty"`
	Part           string            `json:"part,omitempty"`
	Where          string            `json:"where,omitempty"`
	Counterexample map[string]string `json:"counterexample,omitzero"`
	Samples        map[string]string `json:"samples,omitempty"`
	After          map[string]string `json:"after,omitempty"`
	Sides          []string          `json:"sides,omitempty"`
	Reached        *arrivalAnswer    `json:"reached,omitempty"`
	Next           string            `json:"next,omitempty"`
	Repaired       *proof.Document   `json:"repaired,omitempty"`
	TimedOut       bool              `json:"timed_out,omitempty"`
	caveat.Subject
	Certificate json.RawMessage `json:"certificate,omitempty"`
}

type arrivalAnswer struct {
	Start      map[string]string `json:"start"`
	Iterations int               `json:"iterations"`
}

// judgement is a claim, and what became of it.
type judgement struct {
	*claim.Completion
	claim  *proof.Document
	repair *claim.Repair // or nil
}

// repairTime bounds the wait for a repair, which is advice on an answer that is already known.
const repairTime = 5 * time.Second

func completeCommand() *cobra.Command {
	var c completer
	cmd := &cobra.Command{
		Use:   "complete CLAIM",
		Short: "Add the witnesses to a claim, or show where it fails",
		Long: `Add the witnesses to a claim, which is a certificate without them, so that "check"
accepts it. For a false claim, name the part of a condition that fails, a state that shows it, and
a start that leads there. For one that is incomplete or undecided, say what to try.

Exit status: 0 the claim holds; 1 it is false, incomplete or undecided; 2 bad input or usage.`,
		Example: `  synth complete claim.json -o certificate.json
  synth complete claim.json --program walk.prob`,
		Args: cli.One("one claim"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&c.programPath, "program", "", "the claim is about the program in `FILE`")
	cli.LangFlag(cmd, &c.language)
	c.output.addFlags(cmd)
	c.effort.addFlags(cmd, "has no effect, since a claim needs no external solver")
	return cmd
}

func (c *completer) run(cmd *cobra.Command, path string) error {
	if err := c.readProgram(cmd, path); err != nil {
		return err
	}
	data, err := fileio.Read(cmd.Context(), path, cert.MaxSize)
	if err != nil {
		return err
	}
	if err := c.check(path); err != nil {
		return err
	}
	done, err := c.judge(cmd.Context(), data)
	if malformed, ok := errors.AsType[*cert.FormatError](err); ok {
		return c.refuse(cmd, path, malformed)
	} else if err != nil {
		return cli.Fail(err)
	}

	answer := done.answer()
	answer.Subject = c.subject(done)
	if answer.Certificate, err = c.save(done.Certificate); err != nil {
		return err
	}
	if c.asJSON {
		err = cli.PrintJSON(cmd.OutOrStdout(), answer)
	} else {
		err = c.print(cmd, func() (string, error) { return c.inWords(fileio.Name(path), done, answer.Subject) })
	}
	if err == nil && !answer.Valid {
		return cli.Unproved
	}
	return err
}

// subject describes the claim's program, with the lines that the answer shows.
func (c *completer) subject(done judgement) caveat.Subject {
	subject := caveat.None()
	switch prog, err := c.program(done); {
	case err != nil:
	case done.Certificate != nil:
		subject = caveat.OfCertificate(prog, done.Certificate, done.Checked)
	default:
		subject = caveat.Of(prog, nil)
	}
	if c.source != nil {
		subject.Lang, subject.Reading = c.source.Language, c.source.Reading
	}
	return subject
}

func (c *completer) program(done judgement) (*lang.Program, error) {
	switch {
	case c.source != nil:
		return c.source.Program, nil
	case done.Certificate != nil:
		return lang.Parse("", done.Checked.Program)
	}
	return done.ownProgram()
}

// ownProgram returns the program with the lines of the claim's text.
func (j judgement) ownProgram() (*lang.Program, error) {
	return lang.Parse("", lang.Decode([]byte("\ufeff"+j.claim.Program)))
}

// readProgram reads the file that --program names, if it names one.
func (c *completer) readProgram(cmd *cobra.Command, claimPath string) (err error) {
	c.source, err = namedProgram(cmd, c.programPath, c.language, claimPath)
	if c.source == nil {
		return err
	}
	return c.check(c.programPath)
}

// judge completes a claim, and looks for a repair in the time that is left.
func (c *completer) judge(ctx context.Context, data []byte) (done judgement, err error) {
	limited, cancel := context.WithTimeout(ctx, c.timeout.Duration)
	defer cancel()
	if done.claim, err = proof.Decode(data); err != nil {
		return done, err
	}
	if err := c.supplyProgram(done.claim); err != nil {
		return done, &cert.FormatError{Path: "$.program", Cause: err}
	}
	if done.Completion, err = claim.CompleteDocument(limited, *done.claim); err != nil {
		return done, err
	}
	if own, err := done.ownProgram(); err == nil && c.source != nil {
		done.Relocate(c.source.Origin().Positions(own))
	}
	if done.TimedOut && done.Certificate == nil {
		done.Next = "The time limit of " + c.timeout.String() + " ran out; raise it with --timeout."
	}
	brief, stop := context.WithTimeout(limited, repairTime)
	defer stop()
	done.repair = claim.FindRepair(brief, *done.claim, done.Completion)
	return done, ctx.Err()
}

// supplyProgram gives a claim the program of --program, or confirms that it has that program.
func (c *completer) supplyProgram(claim *proof.Document) error {
	switch {
	case c.source == nil && claim.Program == "":
		return errors.New(`the claim has no program; give "program", or --program FILE`)
	case c.source == nil:
		return nil
	case claim.Program == "":
		c.adopt(claim)
		return nil
	}
	own, err := lang.Parse("program", lang.Decode([]byte("\ufeff"+claim.Program)))
	if err != nil {
		return err
	}
	if reading := c.source.ReadAs(own.String()); reading != nil {
		c.source = reading
		return nil
	}
	const end = "its end"
	ours := append(statementLines(own), end)
	theirs := append(statementLines(c.source.Program), end)
	for i := range min(len(ours), len(theirs)) {
		if ours[i] != theirs[i] {
			return fmt.Errorf("the claim is about another program: it has %.80s where %s has %.80s",
				ours[i], c.source.Name, theirs[i])
		}
	}
	return nil
}

// adopt gives a claim the program of --program. One in the first format, which has no tick, gets
// the reading without costs if there is one: its statements have the numbers that it knows.
func (c *completer) adopt(claim *proof.Document) {
	if claim.Format == proof.FirstFormat && explain.HasTicks(c.source.Program) {
		for earlier := range c.source.Earlier {
			c.source = earlier
			break
		}
	}
	claim.Program = c.source.Program.String()
}

// statementLines quotes each line of a program's canonical text.
func statementLines(prog *lang.Program) (quoted []string) {
	for line := range strings.Lines(prog.String()) {
		quoted = append(quoted, strconv.Quote(strings.TrimSpace(line)))
	}
	return quoted
}

func (j judgement) answer() completeAnswer {
	answer := completeAnswer{
		Valid:          j.Certificate != nil,
		Verdicts:       cli.VerdictsOf(j.Checked),
		Finding:        j.Finding,
		Fails:          j.Fails,
		Cause:          j.Cause,
		Part:           j.Part,
		Where:          j.Where,
		Counterexample: texts(j.State),
		Samples:        texts(j.Samples),
		After:          texts(j.After),
		Next:           j.nextStep(),
		TimedOut:       j.TimedOut,
	}
	if j.additions() != nil {
		answer.Added = &j.Added
	}
	for _, side := range j.Sides {
		answer.Sides = append(answer.Sides, side.String())
	}
	if j.Reached != nil {
		answer.Reached = &arrivalAnswer{texts(j.Reached.Start), j.Reached.Iterations}
	}
	if j.repair != nil {
		answer.Repaired = j.repair.Claim
	}
	return answer
}

// refuse reports a claim that is not well-formed.
func (c *completer) refuse(cmd *cobra.Command, path string, malformed *cert.FormatError) error {
	cmd.PrintErrln("synth:", explain.Error(fmt.Errorf("%s: %w", fileio.Name(path), malformed)))
	if c.asJSON {
		answer := completeAnswer{
			Subject: caveat.None(), Verdicts: cli.VerdictsOf(nil), Path: malformed.Path, Cause: malformed.Cause.Error(),
		}
		if err := cli.PrintJSON(cmd.OutOrStdout(), answer); err != nil {
			return err
		}
	}
	return cli.BadInput
}

// texts writes out the values of a state. It keeps nil apart from a state with no variables.
func texts(state map[string]rational.Q) map[string]string {
	if state == nil {
		return nil
	}
	written := map[string]string{}
	for name, value := range state {
		written[name] = value.String()
	}
	return written
}
