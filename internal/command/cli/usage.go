package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/fileio"
)

// Usage returns err as a mistake in the arguments of cmd.
func Usage(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w (see \"%s --help\")", err, cmd.CommandPath())
}

// One accepts exactly one argument, which messages call what.
func One(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case meantAsCommand(cmd, args):
			return unknownCommand(cmd, args[0])
		case len(args) == 0:
			return Usage(cmd, errors.New("name "+what))
		case len(args) > 1:
			return Usage(cmd, fmt.Errorf("name %s, not %d", what, len(args)))
		}
		return nil
	}
}

// badFlag reports a flag that cannot be read, unless it follows a command that does not exist.
func badFlag(cmd *cobra.Command, err error) error {
	if before := cmd.Flags().Args(); meantAsCommand(cmd, before) {
		return unknownCommand(cmd, before[0])
	}
	return Usage(cmd, err)
}

// meantAsCommand reports whether args begin, where a subcommand may stand, with a bare word that
// names no file.
func meantAsCommand(cmd *cobra.Command, args []string) bool {
	if !cmd.HasAvailableSubCommands() || len(args) == 0 {
		return false
	}
	word := args[0]
	if word == fileio.Std || word == "" || strings.ContainsAny(word, `./\`) {
		return false
	}
	_, err := os.Lstat(word)
	return errors.Is(err, fs.ErrNotExist)
}

func unknownCommand(cmd *cobra.Command, word string) error {
	return Usage(cmd, fmt.Errorf("unknown command %.40q, and no such file; %s", word, advice(cmd, word)))
}

// advice says what to write in place of a word that is not a subcommand of cmd.
func advice(cmd *cobra.Command, word string) string {
	if word == "check" {
		return `"check" is a program of its own, as in "check CERT"`
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(word); len(near) > 0 {
		return "did you mean " + strings.Join(near, " or ") + "?"
	}
	return "the commands are " + subcommands(cmd)
}

func subcommands(cmd *cobra.Command) string {
	var names []string
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			names = append(names, sub.Name())
		}
	}
	return strings.Join(names, ", ")
}

// refuseUnknownTopics makes errors of "help WORD" and "completion WORD" for an unknown word, which
// cobra answers with a page of help and success.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd(os.Args[1:]...)
	for _, sub := range root.Commands() {
		switch sub.Name() {
		case "help":
			sub.Args = func(_ *cobra.Command, args []string) error {
				if topic, _, _ := root.Find(args); len(args) == 0 || topic != root {
					return nil
				}
				return Usage(root, fmt.Errorf("unknown command %.40q; %s", args[0], advice(root, args[0])))
			}
		case "completion":
			sub.Args = cobra.ArbitraryArgs
			sub.RunE = func(cmd *cobra.Command, args []string) error {
				if len(args) == 0 {
					return cmd.Help()
				}
				return Usage(cmd, fmt.Errorf("unknown shell %.40q; choose one of %s", args[0], subcommands(cmd)))
			}
		}
	}
}
