package smt

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/surely/surely/internal/cleanup"
)

// process is an external solver. It may still be starting.
type process struct {
	cancel   context.CancelFunc
	forget   func() // takes the process off the list of what a signal must clean up
	requests chan []byte
	started  chan struct{} // closed once the next three fields are set
	err      error
	pipe     *os.File
	replies  *bufio.Reader
	reaped   chan struct{} // closed once the next two fields are set
	exit     string
	stderr   excerpt
}

// grace is how far apart the end of a solver and the end of its output may be.
const grace = 100 * time.Millisecond

// start launches a solver in the background.
func start(path string, d *dialect) *process {
	ctx, cancel := context.WithCancel(context.Background())
	p := &process{cancel: cancel, requests: make(chan []byte, 4), started: make(chan struct{}), reaped: make(chan struct{})}
	p.requests <- []byte(preamble)
	p.forget, _ = cleanup.Guard(func() (func(), error) { return p.end, nil }) // this cannot fail
	go func() {
		// Linux sends the parent-death signal when the thread that started the child ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(p.reaped)
		cmd := exec.CommandContext(ctx, path, d.args...)
		cmd.Stderr, cmd.WaitDelay = &p.stderr, grace
		// Half of Z3's start-up is page faults, which huge pages avoid. Only glibc reads this, and
		// a setting of the user's comes later and so wins.
		cmd.Env = append([]string{"GLIBC_TUNABLES=glibc.malloc.hugetlb=1"}, os.Environ()...)
		confine(cmd)
		p.err = p.launch(ctx, cmd)
		close(p.started)
		if p.err == nil {
			_ = cmd.Wait() // ProcessState says the same, and covers a clean exit too
			p.exit = cmd.ProcessState.String()
		}
	}()
	return p
}

func (p *process) launch(ctx context.Context, cmd *exec.Cmd) error {
	// Unlike StdoutPipe, this pipe can still be read after the process has been reaped.
	replies, stdout, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _ = stdout.Close() }()
	cmd.Stdout, p.pipe, p.replies = stdout, replies, bufio.NewReader(replies)
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	// Writing apart from reading avoids a deadlock with a solver that talks before it has read all.
	go func() {
		for {
			select {
			case text := <-p.requests:
				_, _ = stdin.Write(text) // the reader notices a solver that has gone
			case <-ctx.Done():
				return
			}
		}
	}()
	return nil
}

// ask sends commands and reads one reply.
func (p *process) ask(commands []byte) (sexp, error) {
	if <-p.started; p.err != nil {
		return sexp{}, fmt.Errorf("it did not start: %w", p.err)
	}
	select {
	case p.requests <- commands:
	case <-p.reaped:
	}
	reply, err := readReply(p.replies)
	if !errors.Is(err, io.EOF) {
		return reply, err
	}
	select {
	case <-p.reaped:
	case <-time.After(2 * grace):
		return sexp{}, errors.New("it closed its output")
	}
	if text := strings.TrimSpace(string(p.stderr)); text != "" {
		return sexp{}, fmt.Errorf("it ended (%s) with the message %q", p.exit, text)
	}
	return sexp{}, fmt.Errorf("it ended (%s)", p.exit)
}

// end ends the process and waits for that.
func (p *process) end() {
	p.cancel()
	<-p.reaped
}

// kill ends the process and releases what it held. It may be called again, and during ask.
func (p *process) kill() {
	p.end()
	p.forget()
	if p.pipe != nil {
		_ = p.pipe.Close() // nothing was written through it
	}
}

// excerpt keeps the beginning of what is written to it.
type excerpt []byte

func (e *excerpt) Write(text []byte) (int, error) {
	*e = append(*e, text[:min(len(text), 300-len(*e))]...)
	return len(text), nil
}
