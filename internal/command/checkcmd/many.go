package checkcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/present/explain"
)

// many checks several certificates, and gives each a line. Its status is the worst of theirs.
func (c *checker) many(cmd *cobra.Command, args []string) error {
	paths, err := expand(args)
	if err != nil {
		return err
	}
	w, worst, valid := cmd.OutOrStdout(), cli.Status(0), 0
	list := cli.NewJSONList(w, "results")
	for a := range c.judgeAll(cmd.Context(), paths) {
		if worst = max(worst, a.status); a.Valid {
			valid++
		}
		if c.asJSON {
			err = cli.AddJSON(list, a)
		} else {
			err = c.summarise(w, a)
		}
		if err != nil {
			return err
		}
		if a.err != nil {
			cmd.PrintErrln("check:", explain.Error(a.err))
		}
	}
	if c.asJSON {
		err = cli.EndJSON(list, struct {
			Valid    bool `json:"valid"`
			Files    int  `json:"files"`
			Accepted int  `json:"accepted"`
		}{valid == len(paths), len(paths), valid})
	} else {
		_, err = fmt.Fprintf(w, "valid %d/%d\n", valid, len(paths))
	}
	if err == nil && worst != 0 {
		return worst
	}
	return err
}

func (c *checker) summarise(w io.Writer, a *answer) error {
	var text explain.Text
	switch {
	case a.Valid:
		text.Line(0, "valid     "+a.File+": "+explain.Verdict(a.AST, a.PAST))
	case a.status == cli.BadInput:
		text.Line(0, "unread    "+a.File)
	default:
		text.Line(0, "rejected  "+a.File)
	}
	if a.ExpectedCost == nil {
		text.Cost(5, a.checked)
	}
	for _, warning := range a.Warnings {
		text.Line(5, "Warning: "+warning)
	}
	for _, line := range c.boundsInWords(a) {
		text.Line(5, line)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// judgeAll yields the answers in the order of paths, and works a few files ahead.
func (c *checker) judgeAll(ctx context.Context, paths []string) iter.Seq[*answer] {
	return func(yield func(*answer) bool) {
		var pending []chan *answer
		for next := 0; next < len(paths) || len(pending) > 0; pending = pending[1:] {
			for ; next < len(paths) && len(pending) < runtime.GOMAXPROCS(0); next++ {
				done, path := make(chan *answer, 1), paths[next]
				go func() { done <- c.judge(ctx, path) }()
				pending = append(pending, done)
			}
			if !yield(<-pending[0]) {
				return
			}
		}
	}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return path != fileio.Std && err == nil && info.IsDir()
}

// expand replaces each folder with the .json files below it that are not hidden.
func expand(args []string) (paths []string, err error) {
	for _, arg := range args {
		if !isFolder(arg) {
			paths = append(paths, arg)
			continue
		}
		before, root := len(paths), arg+string(filepath.Separator) // the separator follows a link
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil || path == root:
				return err
			case strings.HasPrefix(entry.Name(), "."):
				if entry.IsDir() {
					return fs.SkipDir
				}
			case !entry.IsDir() && strings.EqualFold(filepath.Ext(path), ".json"):
				paths = append(paths, path)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if len(paths) == before {
			return nil, errors.New(arg + ": the folder holds no .json file")
		}
	}
	return paths, nil
}
