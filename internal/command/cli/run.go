// Package cli holds what the two commands share: exit statuses, flags, and the forms of answers.
package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/explain"
)

// Status is an exit status. As an error, it ends a command that has already said why.
type Status int

// The exit statuses other than success.
const (
	Unproved    Status = 1 // unknown, rejected, or not what was expected
	BadInput    Status = 2
	Interrupted Status = 130
)

func (s Status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Failure is an error that is not the fault of the input, such as a solver's crash.
type Failure struct{ error }

// Fail marks err as a [Failure].
func Fail(err error) error { return Failure{err} }

// Unwrap returns the cause.
func (f Failure) Unwrap() error { return f.error }

// Run executes root on the process's arguments, reports any error, and returns the exit status.
func Run(ctx context.Context, root *cobra.Command) int { return conclude(execute(ctx, root)) }

// execute returns the command that the process's arguments name, and its error.
func execute(ctx context.Context, root *cobra.Command) (*cobra.Command, error) {
	cobra.MousetrapHelpText = ""
	root.Version = Version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(badFlag)
	refuseUnknownTopics(root)
	return root.ExecuteContextC(ctx)
}

// conclude reports the error with which cmd ended, if any, and returns the exit status.
func conclude(cmd *cobra.Command, err error) int {
	if err == nil {
		return 0
	}
	if status, said := errors.AsType[Status](err); said {
		return int(status)
	}
	status, message := BadInput, explain.Error(err)
	if _, failed := errors.AsType[Failure](err); failed {
		status = Unproved
	}
	line := message
	if _, located := err.(*lang.Error); !located { //nolint:errorlint // editors look for a position at the very start
		line = cmd.Root().Name() + ": " + message
	}
	cmd.PrintErrln(line)                                  // first, since standard output may be a full pipe
	if asJSON, _ := cmd.Flags().GetBool("json"); asJSON { // false if the command has no such flag
		_ = PrintJSON(cmd.OutOrStdout(), map[string]string{"error": message}) // the same goes to standard error
	}
	return int(status)
}
