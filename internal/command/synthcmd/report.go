package synthcmd

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/report"
)

type reporter struct {
	experiment
	target, programPath, language string
}

func reportCommand() *cobra.Command {
	var r reporter
	cmd := &cobra.Command{
		Use:   "report CERT",
		Short: "Write the audit report of a certificate",
		Long: `Check a certificate and write its audit report: one self-contained HTML page with the program,
each condition, the witnesses, and the certified tail bound beside a simulation.

Exit status: 0 written, 1 the certificate is rejected, 2 bad input or usage.`,
		Example: "  synth report walk.json -o report.html --at x=10",
		Args:    cli.One("one certificate"),
		RunE:    func(cmd *cobra.Command, args []string) error { return r.run(cmd, args[0]) },
	}
	r.addFlags(cmd)
	cmd.Flags().StringVarP(&r.target, "output", "o", fileio.Std, "write the page to `FILE`")
	cmd.Flags().StringVar(&r.programPath, "program", "",
		"confirm that the certificate is about the program in `FILE`, and show its lines")
	cli.LangFlag(cmd, &r.language)
	return cmd
}

func (r *reporter) run(cmd *cobra.Command, path string) error {
	source, err := namedProgram(cmd, r.programPath, r.language, path)
	if err != nil {
		return err
	}
	if source != nil {
		if err := fileio.CheckOutput(r.target, r.programPath); err != nil {
			return err
		}
	}
	certificate, err := fileio.Read(cmd.Context(), path, cert.MaxSize)
	if err != nil {
		return err
	}
	if err := fileio.CheckOutput(r.target, path); err != nil {
		return err
	}
	options := report.Options{Runs: int(r.runs), MaxSteps: int(r.maxSteps), Seed: r.seed}
	options.Origin = readingOf(certificate, source).Origin()
	if r.at != nil {
		if err := r.admit(certificate); err != nil {
			return fmt.Errorf("%s: %w", fileio.Name(path), err)
		}
		options.At = r.at.Big()
	}
	var page bytes.Buffer
	switch err := report.Write(cmd.Context(), &page, certificate, options); {
	case errors.As(err, new(*cert.Rejection)), errors.Is(err, cert.ErrClaim):
		return cli.Fail(fmt.Errorf("%s: rejected: %w", fileio.Name(path), err))
	case err != nil:
		return fmt.Errorf("%s: %w", fileio.Name(path), err)
	}
	return fileio.Write(r.target, page.Bytes())
}

// readingOf returns the reading of source that a certificate is about, or failing that source.
func readingOf(certificate []byte, source *fileio.Source) *fileio.Source {
	if source == nil {
		return nil
	}
	prog, err := programOf(certificate)
	if err != nil {
		return source // the report says what is wrong
	}
	return cmp.Or(source.ReadAs(prog.String()), source)
}

func programOf(certificate []byte) (*lang.Program, error) {
	doc, err := proof.Decode(certificate)
	if err != nil {
		return nil, err
	}
	prog, err := lang.Parse("program", lang.Decode([]byte("\ufeff"+doc.Program)))
	if err != nil {
		return nil, &cert.FormatError{Path: "$.program", Cause: err}
	}
	return prog, nil
}

// admit checks --at against the program in the certificate.
func (r *reporter) admit(certificate []byte) error {
	prog, err := programOf(certificate)
	if err != nil {
		return err
	}
	return r.at.Admit(prog)
}
