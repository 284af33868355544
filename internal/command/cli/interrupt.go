package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/cleanup"
)

// The waits after a signal. Together they stay under a second.
const (
	timeToReturn = 400 * time.Millisecond // for the command to notice that its context has ended
	timePerStep  = 150 * time.Millisecond // for each of: cleaning up, saying so, and dying
)

var errInterrupted = errors.New("interrupted")

// RunInterruptibly is [Run] for a command that leaves things to clean up. A signal to stop ends
// the command's context. Whether or not the command notices, the process then cleans up and dies
// of that signal, since a shell stops a loop only for a child that did.
func RunInterruptibly(root *cobra.Command) int {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()

	var running atomic.Pointer[cobra.Command] // once its flags are read
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) { running.Store(cmd) }
	type ending struct {
		cmd *cobra.Command
		err error
	}
	ended := make(chan ending, 1)
	go func() {
		cmd, err := execute(ctx, root)
		ended <- ending{cmd, err}
	}()

	select {
	case end := <-ended:
		signal.Stop(signals)
		status := conclude(end.cmd, end.err)
		if len(signals) > 0 {
			return die(<-signals)
		}
		return status
	case received := <-signals:
		cancel()
		answered := false
		select {
		case end := <-ended:
			answered = end.err == nil || errors.As(end.err, new(Status))
		case <-time.After(timeToReturn):
		}
		briefly(cleanup.Finish)
		if cmd := running.Load(); cmd != nil && !answered {
			briefly(func() { conclude(cmd, errInterrupted) })
		}
		return die(received)
	}
}

// briefly runs a step that may block, as on a full pipe, and does not wait long for it.
func briefly(step func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		step()
	}()
	select {
	case <-done:
	case <-time.After(timePerStep):
	}
}

// die ends the process by a signal. Where that cannot be done, as on Windows or if the parent has
// the signal ignored, it returns the status to exit with.
func die(received os.Signal) int {
	signal.Reset(received)
	self, err := os.FindProcess(os.Getpid())
	if err == nil && self.Signal(received) == nil {
		time.Sleep(timePerStep) // another thread may be the one that gets it
	}
	return int(Interrupted)
}
