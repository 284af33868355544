package synthcmd

import (
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/rational"
)

// limit is the flag --timeout: a positive duration, in seconds if it has no unit.
type limit struct{ time.Duration }

func (l *limit) Type() string { return "TIME" }

func (l *limit) Set(text string) (err error) {
	if _, err := rational.Parse(text); err == nil {
		text += "s"
	}
	if l.Duration, err = time.ParseDuration(text); err != nil || l.Duration <= 0 {
		return errors.New("it must be a positive time, such as 30s, 500ms or 2m")
	}
	return nil
}

// effort holds the flags of every command that searches.
type effort struct {
	solver  string
	timeout limit
}

func (e *effort) addFlags(cmd *cobra.Command, solverUsage string) {
	e.timeout.Duration = 30 * time.Second
	cmd.Flags().Var(&e.timeout, "timeout", "time limit for one file")
	cli.ChoiceFlag(cmd, &e.solver, "solver", []string{"z3", "cvc5", "builtin"}, solverUsage)
}

const solverUsage = "the solver, by default z3 if it is installed and else builtin"

// output holds the flags that say where a certificate and the answer go.
type output struct {
	path   string
	asJSON bool
}

func (o *output) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write the certificate to `FILE`, or with - to standard output")
	cli.JSONFlag(cmd, &o.asJSON)
}

// check refuses an output that cannot be written, or that would replace the input.
func (o *output) check(input string) error {
	if o.path == "" {
		return nil
	}
	return fileio.CheckOutput(o.path, input)
}

// save writes a certificate, if there is one. Standard output holds a single JSON value, so a
// certificate that would share it with the answer is returned, to go inside that answer.
func (o *output) save(certificate []byte) (inside json.RawMessage, err error) {
	switch {
	case o.path == "" || certificate == nil:
		return nil, nil
	case o.asJSON && fileio.IsStdout(o.path):
		return certificate, nil
	}
	return nil, fileio.Write(o.path, certificate)
}

// print writes the answer in words, and keeps it out of the way of a certificate.
func (o *output) print(cmd *cobra.Command, inWords func() (string, error)) error {
	text, err := inWords()
	if err != nil {
		return cli.Fail(err)
	}
	w := cmd.OutOrStdout()
	if fileio.IsStdout(o.path) {
		w = cmd.ErrOrStderr()
	}
	_, err = io.WriteString(w, text)
	return err
}

// whereabouts says what became of a certificate.
func (o *output) whereabouts(certificate []byte) string {
	switch {
	case certificate == nil:
		return "There is no certificate."
	case o.path == "":
		return "The certificate is checked; -o FILE saves it."
	case o.path == fileio.Std:
		return "The certificate is checked, and written to standard output."
	}
	return "The certificate is checked, and written to " + o.path + "."
}

// namedProgram reads the file that --program names, or returns nil if it names none. The command's
// other input is at otherPath.
func namedProgram(cmd *cobra.Command, path, language, otherPath string) (*fileio.Source, error) {
	switch {
	case cmd.Flags().Changed("program") && path == "":
		return nil, cli.Usage(cmd, errors.New("--program needs the name of a file"))
	case language != "" && path == "":
		return nil, cli.Usage(cmd, errors.New("--lang needs --program"))
	case path == fileio.Std && otherPath == fileio.Std:
		return nil, cli.Usage(cmd, errors.New("standard input can be read only once"))
	case path == "":
		return nil, nil
	}
	return fileio.ReadProgram(cmd.Context(), path, language)
}
