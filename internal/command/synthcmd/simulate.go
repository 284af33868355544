package synthcmd

import (
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/present/simulate"
)

// experiment holds the flags of the commands that simulate.
type experiment struct {
	at             cli.Start
	runs, maxSteps cli.Count
	seed           uint64
}

func (e *experiment) addFlags(cmd *cobra.Command) {
	cli.StartFlag(cmd, &e.at, "start from these inputs")
	cmd.Flags().Var(e.runs.UpTo(simulate.MaxRuns), "runs", "number of runs")
	cmd.Flags().Var(e.maxSteps.UpTo(math.MaxInt), "max-steps", "iterations after which a run is cut off")
	cmd.Flags().Var((*cli.Seed)(&e.seed), "seed", "seed `N` of the random numbers")
}

// simulateAnswer is what synth simulate --json prints.
type simulateAnswer struct {
	*simulate.Stats
	Median int `json:"median"`
	P90    int `json:"p90"`
	P99    int `json:"p99"`
}

func simulateCommand() *cobra.Command {
	e := experiment{runs: simulate.DefaultRuns, maxSteps: simulate.DefaultMaxSteps}
	var language string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "simulate FILE",
		Short: "Run a program many times, and show its run times",
		Long: `Run a program many times with seeded random numbers, and show how many loop iterations the
runs took. The figures illustrate a verdict and prove nothing.`,
		Example: "  synth simulate walk.prob --at x=10 --runs 10000",
		Args:    cli.One("one program"),
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := fileio.ReadProgram(cmd.Context(), args[0], language)
			if err != nil {
				return err
			}
			if err := e.at.Admit(source.Program); err != nil {
				return err
			}
			if err := e.at.Cover(source.Program); err != nil {
				return err
			}
			options := simulate.Options{Start: e.at, Runs: int(e.runs), MaxSteps: int(e.maxSteps), Seed: e.seed}
			stats, err := simulate.Run(cmd.Context(), source.Program, options)
			if err != nil {
				return source.Locate(err)
			}
			if asJSON {
				return cli.PrintJSON(cmd.OutOrStdout(), simulateAnswer{stats, stats.Quantile(0.5), stats.Quantile(0.9), stats.Quantile(0.99)})
			}
			_, err = io.WriteString(cmd.OutOrStdout(), stats.String())
			return err
		},
	}
	e.addFlags(cmd)
	cli.LangFlag(cmd, &language)
	cli.JSONFlag(cmd, &asJSON)
	return cmd
}
