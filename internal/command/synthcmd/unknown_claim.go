package synthcmd

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/search/diagnose"
)

// checkClaim refuses a --claim that cannot be written, or that would replace something else.
func (p *prover) checkClaim(input string) error {
	if p.claim == "" {
		return nil
	}
	if fileio.IsStdout(p.claim) {
		return errors.New("--claim needs a file, since the skeleton is there to be edited")
	}
	claim, _ := filepath.Abs(p.claim) // without a working folder, writing fails anyway
	certificate, _ := filepath.Abs(p.path)
	if p.path != "" && claim == certificate {
		return errors.New("--claim and --output name the same file; choose another name")
	}
	return fileio.CheckOutput(p.claim, input)
}

// saveClaim writes the skeleton that --claim asks for, or says why there is none.
func (p *prover) saveClaim(cmd *cobra.Command, im *diagnose.Impasse) error {
	switch {
	case p.claim == "":
		return nil
	case im == nil || im.Guessed == nil:
		cmd.PrintErrln("synth: no claim is written, since there is nothing open that one could prove")
		return nil
	}
	return fileio.Write(p.claim, im.Claim)
}
