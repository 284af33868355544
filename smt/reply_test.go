package smt

import (
	"bufio"
	"context"
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestRepliesThatSMTLIBAllows(t *testing.T) {
	for text, want := range map[string]string{
		"success\nsuccess\r\nsat\n":                 "sat",
		"unsupported\n; no such option (\nunsat\n":  "unsat",
		"; a comment\rsat; another\n":               "sat",
		"unsat":                                     "unsat",
		"|success| |sat|":                           "sat",
		"((|v0| ; why \"\n 1)(|v1|(|-| 2)))":        "((v0 1) (v1 (- 2)))",
		"(|a ) ; \"b\n| || |1|)":                    "(|a ) ; \"b\n| || |1|)",
		`(error"a ; | ) ""b"""success unsupported)`: `(error "a ; | ) ""b""" success unsupported)`,
	} {
		if got, err := readReply(bufio.NewReader(strings.NewReader(text))); err != nil || got.String() != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestModels(t *testing.T) {
	for text, want := range map[string]string{
		"((v1 (/ (- 1) 2)) (|v0| (to_real 3)))": "[3 -1/2] <nil>",
		"((v0 1) (v0 1))":                       "unexpected reply",
		"((v0 |1|) (v1 1))":                     "unexpected reply",
	} {
		reply, err := readReply(bufio.NewReader(strings.NewReader(text)))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(reply.model(Query{Vars: 2})); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestPatienceLeavesTimeForTheBuiltInSolver(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	if got := (&Solver{}).patience(ctx); got > time.Second || got < leastPatience {
		t.Errorf("a solver that has never answered gets %v of 2s", got)
	}
	if got := (&Solver{answered: true}).patience(ctx); got != leastTime {
		t.Errorf("a solver that has answered gets %v", got)
	}
}
