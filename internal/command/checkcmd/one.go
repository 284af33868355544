package checkcmd

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/present/explain"
)

// one checks a single certificate, and explains it in full.
func (c *checker) one(cmd *cobra.Command, path string) (err error) {
	a := c.judge(cmd.Context(), path)
	switch {
	case c.asJSON:
		err = cli.PrintJSON(cmd.OutOrStdout(), a)
	case a.Valid && a.status != cli.BadInput:
		err = c.describe(cmd.OutOrStdout(), a)
	}
	if err != nil || a.status == 0 {
		return err
	}
	cmd.PrintErrln("check:", explain.Error(a.err))
	return a.status
}

func (c *checker) describe(w io.Writer, a *answer) error {
	var text explain.Text
	text.Headline(a.File, a.AST, a.PAST)
	text.Cost(0, a.checked)
	text.Warnings(a.Warnings)
	if c.source != nil {
		text.Line(0, "The certificate is valid, and is about the program in "+c.source.Name+".")
	} else {
		text.Line(0, "The certificate is valid.")
	}
	text.Subject(a.Subject)
	prog, err := text.Program(a.checked.Program, c.source.Origin())
	if err != nil {
		return err
	}
	if err := text.Proof(a.data, a.checked, prog); err != nil {
		return err
	}
	if bounds := c.boundsInWords(a); bounds != nil {
		title := "Bounds"
		if c.at != nil {
			title += " from " + c.at.String()
		}
		if a.partial != "" {
			title += ", " + a.partial
		}
		text.Section(title)
		for _, line := range bounds {
			text.Line(1, line)
		}
	}
	_, err = io.WriteString(w, text.String())
	return err
}
