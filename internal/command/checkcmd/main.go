// Package checkcmd is the check command. It imports neither the search nor a solver.
package checkcmd

import (
	"context"
	"errors"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
)

// checker holds the flags, and the program that --program names.
type checker struct {
	asJSON                        bool
	programPath, language, expect string
	tail                          cli.Count
	quantile                      cli.Probability
	at                            cli.Start

	source *fileio.Source
}

// Main runs check on the process's arguments, and returns its exit status.
func Main() int {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(400 << 20) // a soft limit, which only a hostile file comes near
	}
	var c checker
	cmd := &cobra.Command{
		Use:   "check CERT...",
		Short: "Validate certificates of termination and non-termination",
		Long: `Validate certificates in exact arithmetic, with no solver, and say what they prove.
CERT is a file, a folder of .json files, or - for standard input.

Exit status: 0 valid; 1 rejected, or without the verdict or bound asked for; 2 bad input or usage.`,
		Example: `  check walk.json --program walk.prob
  check walk.json --tail 10000 --at x=10
  check retry.json --quantile 1e-9 --at n=100
  check certificates/`,
		Args: cobra.ArbitraryArgs,
		RunE: c.run,
	}
	cli.JSONFlag(cmd, &c.asJSON)
	cli.ExpectFlag(cmd, &c.expect)
	cli.LangFlag(cmd, &c.language)
	cli.StartFlag(cmd, &c.at, "evaluate bounds at these inputs")
	cmd.Flags().StringVar(&c.programPath, "program", "", "confirm that the certificate is about the program in `FILE`")
	cmd.Flags().Var(&c.tail, "tail", "bound the probability of at least `K` iterations")
	cmd.Flags().Var(&c.quantile, "quantile",
		"find the least K for which K or more iterations have a probability of at most `P`")
	return cli.Run(context.Background(), cmd)
}

func (c *checker) run(cmd *cobra.Command, args []string) (err error) {
	stdin := 0
	for _, path := range append([]string{c.programPath}, args...) {
		if path == fileio.Std {
			stdin++
		}
	}
	switch {
	case len(args) == 0:
		return cli.Usage(cmd, errors.New("name a certificate"))
	case stdin > 1:
		return cli.Usage(cmd, errors.New("standard input can be read only once"))
	case cmd.Flags().Changed("program") && c.programPath == "": // an unset shell variable must not turn the comparison off
		return cli.Usage(cmd, errors.New("--program needs the name of a file"))
	case c.language != "" && c.programPath == "":
		return cli.Usage(cmd, errors.New("--lang needs --program"))
	case c.programPath != "":
		if c.source, err = fileio.ReadProgram(cmd.Context(), c.programPath, c.language); err != nil {
			return err
		}
	}
	if len(args) > 1 || isFolder(args[0]) {
		return c.many(cmd, args)
	}
	return c.one(cmd, args[0])
}
