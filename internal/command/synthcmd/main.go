// Package synthcmd is the synth command: one file for each of its subcommands.
package synthcmd

import (
	"os"
	"runtime/debug"

	"github.com/surely/surely/internal/command/cli"
)

// Main runs synth on the process's arguments, and returns its exit status.
func Main() int {
	// Most runs end before the heap reaches the 16 MB at which this first collects. The soft
	// limit takes the slack back from the few that grow large.
	if tunesCollector() {
		debug.SetGCPercent(400)
		debug.SetMemoryLimit(memoryPerSearch)
	}
	root := proveCommand()
	root.AddCommand(completeCommand(), corpusCommand(), formatCommand(), simulateCommand(), reportCommand())
	return cli.RunInterruptibly(root)
}

// tunesCollector reports whether the user has left the garbage collector to synth.
func tunesCollector() bool { return os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" }

// memoryPerSearch is the size of the heap, in bytes, beyond which the collector works harder.
const memoryPerSearch = 128 << 20
