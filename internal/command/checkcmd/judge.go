package checkcmd

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/reader/dialect"
)

// answer is what check finds out about one file. Its exported fields are the JSON object.
type answer struct {
	File  string `json:"file"`
	Valid bool   `json:"valid"`
	cli.Verdicts
	ExpectedBound *big.Rat `json:"expected_bound,omitempty"`
	TailBound     *big.Rat `json:"tail_bound,omitempty"`
	Quantile      int64    `json:"quantile,omitempty"`
	ExpectedCost  *big.Rat `json:"expected_cost,omitempty"`
	Path          string   `json:"path,omitempty"`
	Rule          string   `json:"rule,omitempty"`
	Fails         string   `json:"fails,omitempty"`
	Line          int      `json:"line,omitempty"`
	Cause         string   `json:"cause,omitempty"`
	caveat.Subject

	status  cli.Status
	err     error // why the status is not 0, starting with the file's name
	data    []byte
	checked *cert.Result
	partial string // which values of the other inputs the bounds are for, if not all
}

// judge does all that the flags ask for one file.
func (c *checker) judge(ctx context.Context, path string) *answer {
	a := &answer{File: fileio.Name(path), Verdicts: cli.VerdictsOf(nil), Subject: caveat.None()}
	var err error
	if a.data, err = fileio.Read(ctx, path, cert.MaxSize); err != nil {
		a.status, a.err, a.Cause = cli.BadInput, err, strings.TrimPrefix(err.Error(), a.File+": ")
		return a
	}
	checked, err := validate(a.data)
	if err != nil {
		return a.fail(unlessProgram(a.data, err))
	}
	source, err := c.sourceOf(checked)
	if err != nil {
		return a.fail(err)
	}
	a.checked = checked
	a.Valid, a.Verdicts = true, cli.VerdictsOf(a.checked)
	prog, err := a.program()
	if err != nil {
		return a.fail(err)
	}
	if source != nil {
		prog = source.Program // the same, with the user's lines
	}
	a.Subject = caveat.OfCertificate(prog, a.data, a.checked)
	if source != nil {
		a.Lang, a.Reading = source.Language, source.Reading
	}
	if err := c.bounds(a, prog); err != nil {
		return a.fail(err)
	}
	if err := a.Meet(c.expect); err != nil {
		return a.fail(cli.Fail(err))
	}
	return a
}

func validate(data []byte) (*cert.Result, error) {
	parsed, err := cert.Parse(data)
	if err != nil {
		return nil, err
	}
	return cert.Check(parsed)
}

// sourceOf returns the reading of --program that the certificate is about. Without that flag it
// returns nil.
func (c *checker) sourceOf(checked *cert.Result) (*fileio.Source, error) {
	if c.source == nil {
		return nil, nil
	}
	if source := c.source.ReadAs(checked.Program); source != nil {
		return source, nil
	}
	ours, theirs := firstDifference(checked.Program, c.source.Program.String())
	const format = "the certificate is about another program: it has %s where %s has %s"
	cause := fmt.Sprintf(format, ours, c.source.Name, theirs)
	return nil, &cert.Rejection{Path: "$.program", Cause: cause}
}

// firstDifference quotes the first lines in which two different texts differ.
func firstDifference(a, b string) (inA, inB string) {
	start := 0
	for i := 0; i < min(len(a), len(b)) && a[i] == b[i]; i++ {
		if a[i] == '\n' {
			start = i + 1
		}
	}
	quote := func(text string) string {
		if line, _, _ := strings.Cut(text[start:], "\n"); line != "" {
			return fmt.Sprintf("%.200q", strings.TrimSpace(line))
		}
		return "nothing more"
	}
	return quote(a), quote(b)
}

// program returns the certificate's program, with the lines of its canonical text. That text can
// outgrow what the parser takes, and then the certificate's own will do.
func (a *answer) program() (*lang.Program, error) {
	if prog, err := lang.Parse("program", a.checked.Program); err == nil {
		return prog, nil
	}
	doc, err := proof.Decode(a.data)
	if err != nil {
		return nil, err
	}
	return lang.Parse("program", lang.Decode([]byte("\ufeff"+doc.Program)))
}

// unlessProgram returns err, or if the file that caused it is a program, an error that says so.
func unlessProgram(data []byte, err error) error {
	if _, malformed := errors.AsType[*cert.FormatError](err); !malformed || fileio.IsCertificate(data) {
		return err
	}
	if _, unread := dialect.Read("", data, ""); unread != nil {
		return err
	}
	return &cert.FormatError{Path: "$", Cause: errors.New(
		`this is a program, not a certificate; "synth FILE -o CERT" makes one from it`)}
}

// fail records why the file does not pass.
func (a *answer) fail(err error) *answer {
	a.status, a.err, a.Cause = cli.BadInput, fmt.Errorf("%s: %w", a.File, err), err.Error()
	if malformed, ok := errors.AsType[*cert.FormatError](err); ok {
		a.Path, a.Cause = malformed.Path, malformed.Cause.Error()
	} else if r, ok := errors.AsType[*cert.Rejection](err); ok {
		a.status, a.err = cli.Unproved, fmt.Errorf("%s: rejected: %w", a.File, err)
		if r.Line > 0 {
			a.err = fmt.Errorf("%w (for the step from line %d of the certificate's program)", a.err, r.Line)
		}
		a.Path, a.Rule, a.Fails, a.Line, a.Cause = r.Path, r.Rule, r.Condition, r.Line, r.Cause
	} else if errors.Is(err, cert.ErrClaim) {
		a.status, a.Path = cli.Unproved, "$.witnesses"
	} else if errors.Is(err, cert.ErrNoBound) || errors.As(err, new(cli.Failure)) {
		a.status = cli.Unproved
	}
	return a
}
