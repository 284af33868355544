package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/kernel/lang"
)

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFamiliesAreProgramsThatGrow(t *testing.T) {
	for _, f := range families {
		usual, large := f.program(f.size), f.program(10*f.size)
		// A ring grows by its states, and its text only by a digit.
		grows := len(large) >= 3*len(usual) || f.name == "states: a ring" && large != usual
		if _, err := lang.Parse(f.name, large); err != nil || !grows {
			t.Errorf("%s: from %d to %d bytes, error %v", f.name, len(usual), len(large), err)
		}
	}
}

func TestTablesLeaveUnknownsOutOfTheFiguresOfCheck(t *testing.T) {
	got := corpusTables([]group{{name: "set", solver: "z3", solved: 2, samples: []sample{
		{"a", finite, cost{10, 20e6}, cost{2, 5e6}, 1000},
		{"b", undecided, cost{300, 40e6}, cost{}, 0},
		{"c", finite, cost{30, 30e6}, cost{4, 6e6}, 3000},
		{"d", undecided, cost{5, 1e6}, cost{}, 0},
		{"e", undecided, cost{40, 1e6}, cost{}, 0},
	}}}, 20)
	for _, row := range []string{"| set | z3 | 2/5 | 1.5 | 15 | 0.20 | 0.20 | `b` (unknown) |", "| set | z3 | 40 | 6.0 | 3.0 | 3.0 |"} {
		if !strings.Contains(got, row) {
			t.Errorf("no row %s in\n%s", row, got)
		}
	}
}

func TestOnlyTheMeasuredPartOfAPageChanges(t *testing.T) {
	const rest = "<!-- end corpus -->\nb\n<!-- begin growth -->kept<!-- end growth -->\n"
	got, err := filled(write(t, t.TempDir(), "page", "a\n<!-- begin corpus -->\nold\n"+rest), []string{partCorpus}, map[string]string{partCorpus: "new\n"})
	if diff := cmp.Diff("a\n<!-- begin corpus -->\n\nnew\n\n"+rest, got); diff != "" || err != nil {
		t.Error(diff, err)
	}
	if _, err := filled(write(t, t.TempDir(), "page", rest), []string{partCorpus}, nil); err == nil {
		t.Error("a page that lacks a marker was accepted")
	}
	if _, err := filled("../../docs/benchmarks.md", []string{partCorpus, partGrowth}, nil); err != nil {
		t.Error(err)
	}
}

func TestWrongAndMissingVerdictsAreFaults(t *testing.T) {
	const countdown = "while x > 0 do x := x - 1 od"
	dir := t.TempDir()
	write(t, dir, "right.prob", countdown)
	write(t, dir, "wrong.prob", countdown)
	write(t, dir, "expected.tsv", "file\tast\tpast\nright.prob\tyes\tyes\nwrong.prob\tno\tno\n")
	b := &bench{options: options{runs: 1, timeout: time.Minute}, scratch: t.TempDir()}
	if err := b.build(t.Context()); err != nil {
		t.Fatal(err)
	}
	g, err := b.folder(t.Context(), dir, "builtin")
	if err != nil || g.solved != 1 || len(g.samples) != 2 || len(b.faults) != 1 || g.samples[0].size == 0 {
		t.Errorf("got %+v with the faults %v and the error %v", g, b.faults, err)
	}
	for _, timeout := range []time.Duration{time.Minute, time.Nanosecond} {
		b.timeout, b.faults = timeout, nil
		_, err := b.member(t.Context(), families[0], 1, "builtin")
		if passed := err == nil && b.faults == nil; passed != (timeout == time.Minute) {
			t.Errorf("in %v: the faults %v and the error %v", timeout, b.faults, err)
		}
	}
}
