//go:build unix

package cli

import (
	"os"
	"os/signal"
	"syscall"
)

// stopSignals lists the signals that ask a command to stop. Under nohup, a hang-up is not one.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}
