package synthcmd

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surely/surely/corpus"
	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search"
)

// shard is the flag --shard.
type shard struct{ index, count int }

func (s *shard) Type() string { return "I/N" }

func (s *shard) String() string { return fmt.Sprintf("%d/%d", s.index, s.count) }

func (s *shard) Set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(i)
	count, errCount := strconv.Atoi(n)
	if errors.Is(errCount, strconv.ErrRange) {
		return fmt.Errorf("the number of shards must be from 1 to %d", math.MaxInt)
	}
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return errors.New("it must be I/N with I from 1 to N, such as 2/4")
	}
	s.index, s.count = index, count
	return nil
}

// maxJobs keeps a slip of the finger from starting a solver for every file.
const maxJobs = 1024

type regression struct {
	effort
	options        corpus.Options
	jobs           cli.Count
	shard          shard
	junitPath      string
	asJSON, update bool
}

func corpusCommand() *cobra.Command {
	r := regression{shard: shard{1, 1}}
	cmd := &cobra.Command{
		Use:   "corpus DIR",
		Short: "Run every program and claim under a folder",
		Long: `Run every program and claim under a folder, in parallel, and compare the verdicts with the
labels in expected.tsv. Without that file, just report them.

Exit status: 0 no regression; 1 a file is wrong, no longer solved, unread or failed; 2 bad usage,
or a folder or table that cannot be read.`,
		Example: `  synth corpus benchmarks --update
  synth corpus benchmarks --shard 2/4 --junit results.xml`,
		Args:              cli.One("one folder"),
		RunE:              func(cmd *cobra.Command, args []string) error { return r.run(cmd, args[0]) },
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	r.addFlags(cmd, solverUsage)
	cli.JSONFlag(cmd, &r.asJSON)
	cli.LangFlag(cmd, &r.options.Language)
	cli.ChoiceFlag(cmd, &r.options.Rule, "rule", search.Rules, "try only this rule")
	flags := cmd.Flags()
	flags.VarP(r.jobs.UpTo(maxJobs), "jobs", "j", "files at a time (default: one for each processor)")
	flags.Var(&r.shard, "shard", "run only part I of N")
	flags.BoolVar(&r.update, "update", false, "record the verdicts in expected.tsv")
	flags.StringVar(&r.junitPath, "junit", "", "write the results to `FILE` as JUnit XML")
	flags.StringVarP(&r.options.Certificates, "output", "o", "", "save the certificates in `DIR`")
	flags.StringVar(&r.options.DumpDir, "dump-smt", "", "save each query to the solver in `DIR`")
	return cmd
}

// check refuses flags that cannot work, before any file is run.
func (r *regression) check(cmd *cobra.Command) error {
	switch {
	case r.update && r.shard.count > 1:
		return cli.Usage(cmd, errors.New("--update needs the whole corpus, since shards would overwrite each other's table"))
	case r.options.Certificates == fileio.Std || fileio.IsStdout(r.junitPath):
		return cli.Usage(cmd, errors.New("standard output is taken by the results; give -o a folder and --junit a file"))
	case r.junitPath != "":
		return checkJUnitPath(r.junitPath)
	}
	return nil
}

func (r *regression) run(cmd *cobra.Command, dir string) error {
	if err := r.check(cmd); err != nil {
		return err
	}
	suite, err := r.load(cmd, dir)
	if err != nil {
		return err
	}
	o := r.options
	o.Solver, o.Timeout, o.Jobs = r.solver, r.timeout.Duration, cmp.Or(int(r.jobs), runtime.GOMAXPROCS(0))
	if tunesCollector() {
		debug.SetMemoryLimit(int64(max(o.Jobs, 2)) * memoryPerSearch / 2)
	}
	out := newListing(cmd.OutOrStdout(), r.asJSON)
	var xml *junit
	if r.junitPath != "" {
		if xml, err = newJUnit(dir); err != nil {
			return cli.Fail(err)
		}
		defer xml.discard()
	}
	bar := newProgress(os.Stderr, suite.Len())
	o.Progress = bar.draw
	noted := len(suite.Notes)
	out.totals.Solver, err = suite.Run(cmd.Context(), o, func(result corpus.Result) error {
		bar.erase()
		return errors.Join(out.add(result), xml.add(result))
	})
	if bar.erase(); err != nil {
		return err
	}
	printNotes(cmd, suite.Notes[noted:])
	out.totals.Notes = append(ignoredNote(suite), suite.Notes...)
	if r.update {
		out.totals.Updated, err = suite.Update()
	}
	// The results are out, so an error that follows must not add a second JSON object.
	if err := errors.Join(err, out.end(r.update), xml.write(r.junitPath, out.totals)); err != nil {
		cmd.PrintErrln("synth:", lang.Printable(err.Error()))
		return cli.BadInput
	}
	if t := out.totals; t.Wrong+t.Unread+t.Failed+t.late > 0 || t.NoLongerSolved > 0 && !r.update {
		return cli.Unproved
	}
	return nil
}

func (r *regression) load(cmd *cobra.Command, dir string) (*corpus.Suite, error) {
	suite, err := corpus.Load(cmd.Context(), dir)
	if err != nil {
		return nil, err
	}
	printNotes(cmd, append(ignoredNote(suite), suite.Notes...))
	if r.options.Certificates != "" {
		if err := os.MkdirAll(r.options.Certificates, 0o777); err != nil {
			return nil, fmt.Errorf("cannot save certificates: %w", err)
		}
	}
	return suite, suite.Shard(r.shard.index, r.shard.count)
}

// ignoredNote returns one note on all files that were left out for their extension, if any were.
func ignoredNote(suite *corpus.Suite) []string {
	const shown = 3
	n := len(suite.Ignored)
	if n == 0 {
		return nil
	}
	names := lang.Printable(strings.Join(suite.Ignored[:min(n, shown)], ", "))
	if n > shown {
		names += fmt.Sprintf(" and %d more", n-shown)
	}
	return []string{"not run, because of the extension: " + names + "; a file that expected.tsv lists is always run"}
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		cmd.PrintErrln("synth:", note)
	}
}
