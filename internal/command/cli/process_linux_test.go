package cli_test

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// withSolver returns a run of synth whose z3 is the given shell script, and its certificate's path.
// With an empty script, no solver is installed.
func withSolver(t *testing.T, script string) (cmd *exec.Cmd, certificate string) {
	t.Helper()
	dir := t.TempDir()
	if script != "" {
		if err := os.WriteFile(filepath.Join(dir, "z3"), []byte("#!/bin/sh\n"+script), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	certificate = filepath.Join(dir, "walk.json")
	cmd = exec.CommandContext(t.Context(), "synth", "../../../corpus/programs/paper/symmetric-walk.prob", "-o", certificate)
	cmd.Env = append(os.Environ(), "PATH="+dir)
	return cmd, certificate
}

func TestWithNoSolverInstalled(t *testing.T) {
	cmd, _ := withSolver(t, "")
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "Solver: builtin") {
		t.Errorf("%v:\n%s", err, out)
	}
}

func TestABrokenDefaultSolverIsReplaced(t *testing.T) {
	for _, script := range []string{"exit 3", "while read -r line; do :; done"} {
		cmd, certificate := withSolver(t, script)
		if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "Solver: builtin") {
			t.Errorf("%s: %v:\n%s", script, err, out)
		}
		if _, err := os.Stat(certificate); err != nil {
			t.Error(err)
		}
	}
}

func TestAChosenSolverThatCrashes(t *testing.T) {
	cmd, certificate := withSolver(t, "exit 3")
	cmd.Args = append(cmd.Args, "--solver", "z3")
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "the solver z3 failed") {
		t.Errorf("%v:\n%s", cmd.ProcessState, out)
	}
	if _, err := os.Stat(certificate); err == nil {
		t.Error("a certificate was written")
	}
}

// diedOf reports whether a signal ended cmd. If the tests run with that signal ignored, so does
// cmd, which can then only exit with 130.
func diedOf(cmd *exec.Cmd, sent syscall.Signal) bool {
	status := cmd.ProcessState.Sys().(syscall.WaitStatus)
	return status.Signaled() && status.Signal() == sent || signal.Ignored(sent) && status.ExitStatus() == 130
}

func TestAnInterruptLeavesNoSolverAndNoFile(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pid")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	// This solver says who it is once it has a query, and never answers.
	cmd, certificate := withSolver(t, `while read -r line; do case $line in *check-sat*) echo $$ > `+pipe+`;; esac; done`)
	cmd.Args = append(cmd.Args, "--solver", "z3")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	fifo, err := os.OpenFile(pipe, os.O_RDWR, 0)
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		_, _ = cmd.Wait(), fifo.Close() // the exit status is read below
		close(ended)
	}()
	var solver int
	if _, err := fmt.Fscanln(bufio.NewReader(fifo), &solver); err != nil {
		t.Fatalf("the solver got no query: %v", err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	<-ended
	if !diedOf(cmd, syscall.SIGINT) || stderr.String() != "synth: interrupted\n" {
		t.Errorf("%v: %q", cmd.ProcessState, stderr.String())
	}
	if _, err := os.Stat(fmt.Sprintf("/proc/%d", solver)); err == nil {
		t.Error("the solver is still there")
	}
	if _, err := os.Stat(certificate); err == nil {
		t.Error("a certificate was written")
	}
}

// Each command here would never end by itself. It reads from a named pipe, which tells the test
// that it is under way.
func TestOneSignalEndsEveryPhase(t *testing.T) {
	const spin = "x := 1; while x >= 1 do x := x + 1 od"
	spinning := exec.CommandContext(t.Context(), "synth", "-", "-o", "-", "--solver", "builtin")
	spinning.Stdin = strings.NewReader(spin)
	certificate, err := spinning.Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		command string
		input   string // if empty, the pipe stays open and silent
		sent    syscall.Signal
	}{
		{"synth in", "", syscall.SIGINT},
		{"synth complete in", "", syscall.SIGTERM},
		{"check in", "", syscall.SIGTERM},
		{"synth simulate in --max-steps 1e18", spin, syscall.SIGINT},
		{"synth report in --max-steps 1e18 -o page.html", string(certificate), syscall.SIGTERM},
		{"synth fmt in -o unread", spin, syscall.SIGINT}, // blocks where no context reaches
		{"synth corpus . --timeout 1h --junit results.xml --update", "", syscall.SIGTERM},
	} {
		t.Run(test.command, func(t *testing.T) {
			t.Parallel()
			must := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			dir := t.TempDir()
			must(syscall.Mkfifo(filepath.Join(dir, "in"), 0o600))
			must(syscall.Mkfifo(filepath.Join(dir, "unread"), 0o600))
			must(os.WriteFile(filepath.Join(dir, "expected.tsv"), []byte("file\tast\nin\tno\n"), 0o600))
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			words := strings.Fields(test.command)
			cmd := exec.CommandContext(ctx, words[0], words[1:]...)
			cmd.Dir, cmd.Env = dir, append(os.Environ(), "TMPDIR="+dir)
			must(cmd.Start())
			in, err := os.OpenFile(filepath.Join(dir, "in"), os.O_WRONLY, 0)
			must(err)
			defer func() { _ = in.Close() }() // it may be closed already
			if test.input != "" {
				_, err := in.WriteString(test.input)
				must(err)
				must(in.Close())
				time.Sleep(200 * time.Millisecond) // an earlier signal would test the reading again
			}
			must(cmd.Process.Signal(test.sent))
			_ = cmd.Wait() // the state is read below
			if !diedOf(cmd, test.sent) {
				t.Errorf("it ended with %v", cmd.ProcessState)
			}
			if files, err := os.ReadDir(dir); err != nil || len(files) != 3 {
				t.Errorf("the folder holds %v (%v)", files, err)
			}
		})
	}
}
