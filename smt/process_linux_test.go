package smt

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/surely/surely/internal/simplex/sample"
)

// fake puts a z3 on the PATH that runs a script the first time, and is the real one afterwards.
// It returns a function that waits for the process id of the script.
func fake(t *testing.T, script string) (pid func() string) {
	z3, err := exec.LookPath("z3")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	text := fmt.Sprintf(`#!/bin/sh
cd "$(dirname "$0")"
[ -e pid ] && exec '%s' "$@"
echo $$ > new; mv new pid
await() { while read -r line; do case $line in *$1*) return;; esac; done; exit; }
%s
`, z3, script)
	if err := os.WriteFile(filepath.Join(dir, "z3"), []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return func() string {
		var id []byte
		eventually(t, "the solver starts", func() bool { id, err = os.ReadFile(filepath.Join(dir, "pid")); return err == nil })
		return strings.TrimSpace(string(id))
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

func running(pid string) bool {
	stat, err := os.ReadFile("/proc/" + pid + "/stat")
	return err == nil && !strings.Contains(string(stat), ") Z ")
}

func checkRecovers(t *testing.T, s *Solver, pid string) {
	t.Helper()
	if running(pid) {
		t.Error("the process was left behind")
	}
	if a, err := s.Solve(t.Context(), positive); !a.Sat {
		t.Errorf("afterwards: %v, %v", a, err)
	}
}

func TestFailures(t *testing.T) {
	model := func(text string) string {
		return "await check-sat; echo sat; await get-value; echo '" + text + "'; await never"
	}
	for _, test := range []struct{ script, want string }{
		{"exit 0", "it ended (exit status 0)"},
		{"await check-sat; echo out of memory >&2; exit 3", `(exit status 3) with the message "out of memory"`},
		{"await check-sat; kill -9 $$", "signal: killed"},
		{"exec >&-; await never", "closed its output"},
		{`printf '\033[2Jhello\n'; await never`, `unexpected reply "\x1b[2Jhello"`},
		{`echo '(error "a ) ""b""")'; await never`, `(error \"a ) \"\"b\"\"\")`},
		{"echo ')'; await never", "not SMT-LIB"},
		{"exec yes '('", "more than 16 levels"},
		{"exec yes success", "too long: over 16777216 bytes"},
		{"exec yes ''", "too long"},
		{"await check-sat; echo sat; printf '((v0 1'", "it ended"},
		{model("((v0 0.0))"), "violates constraint 0"},
		{model("((v0 (/ 1 0)))"), "unexpected reply"},
		{model("((v0 x))"), "unexpected reply"},
		{model("((v1 1))"), "unexpected reply"},
		{model("()"), "unexpected reply"},
	} {
		t.Run(test.want, func(t *testing.T) {
			pid := fake(t, test.script)
			s := open(t, Options{Backend: "z3"})
			_, err := s.Solve(t.Context(), positive)
			if _, ok := errors.AsType[*CrashError](err); !ok || !strings.Contains(err.Error(), test.want) {
				t.Errorf("%s: %v", test.script, err)
			}
			checkRecovers(t, s, pid())
		})
	}
}

func TestUnknown(t *testing.T) {
	for _, script := range []string{"echo unknown", "echo sat; echo '((v0 1e99999))'"} {
		t.Run(script, func(t *testing.T) {
			fake(t, script+"; await never")
			if _, err := open(t, Options{Backend: "z3"}).Solve(t.Context(), positive); !errors.Is(err, ErrUnknown) {
				t.Error(err)
			}
		})
	}
}

func TestSolverThatCannotStart(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "z3"), []byte("not a program"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	if _, err := open(t, Options{Backend: "z3"}).Solve(t.Context(), positive); !strings.Contains(fmt.Sprint(err), "did not start") {
		t.Error(err)
	}
}

func TestSolverThatHangs(t *testing.T) {
	defer func(d time.Duration) { leastTime = d }(leastTime)
	leastTime = 30 * time.Millisecond
	// The query is too large for a pipe, and the solver reads none of it.
	large := query(sample.Random(1, 10, 5000, 0))
	polls := 0
	for name, test := range map[string]struct {
		timeout time.Duration
		budget  *Budget
		want    error
	}{
		"deadline": {30 * time.Millisecond, nil, context.DeadlineExceeded},
		"budget":   {time.Minute, &Budget{Left: 1e6}, ErrUnknown},
		"stop":     {time.Minute, &Budget{Left: 1 << 62, Stop: func() bool { polls++; return polls > 1 }}, ErrUnknown},
	} {
		t.Run(name, func(t *testing.T) {
			pid := fake(t, "sleep 100")
			s := open(t, Options{Backend: "z3"})
			id := pid()
			ctx, cancel := context.WithTimeout(t.Context(), test.timeout)
			defer cancel()
			large.Budget = test.budget
			if _, err := s.Solve(ctx, large); !errors.Is(err, test.want) {
				t.Errorf("%v, want %v", err, test.want)
			}
			checkRecovers(t, s, id)
		})
	}
}

func TestCloseEndsAWrappedSolver(t *testing.T) {
	child := filepath.Join(t.TempDir(), "child")
	fake(t, fmt.Sprintf("sleep 100 & echo $! > '%s'; echo unsat; wait", child))
	s := open(t, Options{Backend: "z3"})
	if _, err := s.Solve(t.Context(), positive); err != nil {
		t.Fatal(err)
	}
	id, err := os.ReadFile(child)
	pid := strings.TrimSpace(string(id))
	if err != nil || !running(pid) || s.Close() != nil {
		t.Fatalf("no clean start and end: %v", err)
	}
	eventually(t, "the wrapped solver ends", func() bool { return !running(pid) })
	if _, err := s.Solve(t.Context(), positive); !strings.Contains(fmt.Sprint(err), "closed") {
		t.Errorf("after Close: %v", err)
	}
}

func TestSolverDiesWithItsParent(t *testing.T) {
	const role = "SMT_TEST_PARENT"
	if os.Getenv(role) != "" {
		open(t, Options{Backend: "z3"})
		time.Sleep(time.Minute)
		return
	}
	pid := fake(t, "exec sleep 100")
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), role+"=1")
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	id := pid()
	if !running(id) {
		t.Error("the solver ended early")
	}
	if err := parent.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait() // it reports the kill
	eventually(t, "the solver ends", func() bool { return !running(id) })
}

func TestTheDefaultSolverFallsBack(t *testing.T) {
	defer func(d time.Duration) { leastTime = d }(leastTime)
	leastTime = 300 * time.Millisecond
	for script, cause := range map[string]string{
		"exit 3":                                 "exit status 3",
		"echo hello; await never":                "unexpected reply",
		"sleep 100":                              "no answer within 300ms",
		"echo sat; sleep 100":                    "no answer within 300ms",
		"echo sat; echo '((v0 0))'; await never": "violates constraint 0",
	} {
		t.Run(script, func(t *testing.T) {
			pid := fake(t, script)
			s := open(t, Options{})
			id := pid()
			if s.Name() != "z3" || s.Fallback() != "" {
				t.Errorf("before any query: %s, %q", s.Name(), s.Fallback())
			}
			if a, err := s.Solve(t.Context(), positive); !a.Sat {
				t.Errorf("%v, %v", a, err)
			}
			if s.Name() != "builtin" || !strings.Contains(s.Fallback(), cause) {
				t.Errorf("afterwards: %s, %q", s.Name(), s.Fallback())
			}
			checkRecovers(t, s, id)
		})
	}
}

func TestAStoppedQueryIsNoReasonToFallBack(t *testing.T) {
	pid := fake(t, "sleep 100")
	s := open(t, Options{})
	pid()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := s.Solve(ctx, positive); !errors.Is(err, context.DeadlineExceeded) || s.Name() != "z3" {
		t.Errorf("%v, with %s", err, s.Name())
	}
}

func TestZ3ThatAcknowledgesEveryCommand(t *testing.T) {
	fake(t, `{ echo '(set-option :print-success true)(no-such-command)'; cat; } | z3 "$@"`)
	s := open(t, Options{Backend: "z3"})
	for range 2 {
		if a, err := s.Solve(t.Context(), positive); !a.Sat {
			t.Errorf("%v, %v", a, err)
		}
	}
}
