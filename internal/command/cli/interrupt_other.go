//go:build !unix

package cli

import (
	"os"
	"syscall"
)

// stopSignals lists the signals that ask a command to stop.
func stopSignals() []os.Signal { return []os.Signal{os.Interrupt, syscall.SIGTERM} }
