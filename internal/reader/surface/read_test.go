package surface

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/input"
)

var update = flag.Bool("update", false, "write what is read into testdata")

// read returns the lowered text and the notes, or else the error. It checks what Read promises.
func read(t *testing.T, text string) (result string, ok bool) {
	t.Helper()
	lines := strings.Count(text, "\n") + 1
	inside := func(pos lang.Pos) {
		if pos.Line < 1 || pos.Line > lines || pos.Col < 1 {
			t.Fatalf("the position %v is outside the text", pos)
		}
	}
	prog, notes, err := Read("in", text)
	if err != nil {
		located, ok := errors.AsType[*lang.Error](err)
		if !ok || located.File != "in" || prog != nil {
			t.Fatalf("got %v and %#v, want only a *lang.Error that names the file", prog, err)
		}
		unreadable := strings.HasSuffix(located.Cause, "is lowered")
		if unreadable && !strings.Contains(located.Cause, limitPrefix) {
			t.Fatalf("the lowered text is not a program: %v", err)
		}
		inside(located.Pos)
		return fmt.Sprintf("%d:%d: %s\n", located.Pos.Line, located.Pos.Col, located.Cause), false
	}
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		inside(s.Pos)
		reads(s, func(e *lang.Expr) { inside(e.Pos) })
	})
	again, err := lang.Parse("lowered", prog.String())
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(heads(prog), heads(again)); diff != "" {
		t.Fatalf("the lowered text has other statements:\n%s", diff)
	}
	result = prog.String()
	for _, note := range notes {
		result += "# " + note + "\n"
	}
	return result, true
}

func heads(prog *lang.Program) (list []string) {
	lang.Walk(prog.Body, func(s *lang.Stmt) { list = append(list, s.Head()) })
	return list
}

// An archive has each text, and then what is read from it.
func archive(t testing.TB, name string) *txtar.Archive {
	t.Helper()
	a, err := txtar.ParseFile(filepath.Join("testdata", name+".txtar"))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestExamples(t *testing.T) {
	for name, valid := range map[string]bool{"lowered": true, "refused": false} {
		a := archive(t, name)
		for i := 0; i < len(a.Files); i += 2 {
			in, want := a.Files[i], &a.Files[i+1]
			got, ok := read(t, string(in.Data))
			if *update {
				want.Data = []byte(got)
			}
			if diff := cmp.Diff(string(want.Data), got); diff != "" || ok != valid {
				t.Errorf("%s, %s: accepted is %t (-want +got):\n%s", name, in.Name, ok, diff)
			}
		}
		if *update {
			err := os.WriteFile(filepath.Join("testdata", name+".txtar"), txtar.Format(a), 0o666)
			if err != nil {
				t.Fatal(err)
			}
		}
	}
}

// lines joins format, filled in with i and i + 1, for each i below n.
func lines(n int, format string) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i, i+1)
	}
	return out.String()
}

func TestLimits(t *testing.T) {
	repeat := strings.Repeat
	const first = "proc f0() do return uniform_int(0, 1) od\n"
	const doubling = "proc f%[2]d() do return f%[1]d() + f%[1]d() od\n"
	for name, c := range map[string]struct{ text, want string }{
		"doubled calls": {first + lines(60, doubling) + "x := f60()", "more than 10000 calls"},
		"deep calls": {
			first + lines(5000, "proc f%[2]d() do return f%[1]d() od\n") + "x := f5000()",
			"more than 100 deep",
		},
		"long body": {
			"proc f() do " + repeat("x := 1;", 1000) + " od " + repeat("f();", 1000),
			"longer than 1048576 bytes",
		},
		"doubled constants": {
			"const c0 = true;" + lines(100, "const c%[2]d = c%[1]d and c%[1]d;") + "assume c100; skip",
			"longer than 1048576 bytes",
		},
		"doubled guards": {
			first + lines(30, "proc f%[2]d() do while f%[1]d() = 1 do skip od; return 0 od\n") + "f30()",
			"longer than 1048576 bytes",
		},
		"doubled chains": {
			"x := " + repeat("[0 < ", 100) + "x" + repeat(" < 1]", 100), "longer than 1048576 bytes",
		},
		"jumps in a row": {"while true do " + repeat("if * then break fi;", 5000) + "od", "nested"},
		"elif":           {"if * then skip " + repeat("elif * then skip ", 5000) + "fi", "nested"},
		"brackets":       {"x := " + repeat("(", 100_000), "nested"},
		"repeat":         {repeat("repeat ", 100_000), "nested"},
		"sum":            {"x += " + repeat("x+", 100_000) + "1", "nested"},
		"targets":        {lines(200, "x%d, y%d, ") + "z := 1", "more than 100 variables"},
		"size":           {"x += 1" + repeat(" ", lang.MaxSource), "longer than 1048576 bytes"},
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := read(t, c.text)
			if !strings.Contains(got, limitPrefix) || !strings.Contains(got, c.want) {
				t.Errorf("got %.200q, want %q", got, c.want)
			}
		})
	}
}

func TestThePageOfLimitsHasTheRealNumbers(t *testing.T) {
	page, err := os.ReadFile("../../../docs/limits.md")
	if err != nil {
		t.Fatal(err)
	}
	for row, want := range map[string]int{
		"Calls, with": maxCalls, "Calls inside": maxCallDepth, "Variables in one": maxTargets,
		"Statements and operators that": maxNodes, "Steps, to move": maxVisits,
	} {
		_, rest, _ := strings.Cut(string(page), "\n| "+row)
		line, _, _ := strings.Cut(strings.ReplaceAll(rest, ",", ""), "\n")
		if !strings.Contains(line, fmt.Sprintf("| %d ", want)) {
			t.Errorf("the row %q does not say %d", row, want)
		}
	}
}

func TestLoweredProgramsStayInProportion(t *testing.T) {
	repeat := strings.Repeat
	const partial = "if x > %d then if prob(1/2) then continue fi; x += %d fi;\n"
	for name, text := range map[string]string{
		"partial jumps": "while x > 0 do " + lines(200, partial) + "od",
		"mixed guard":   "while " + repeat("(prob(1/2) or *) and ", 200) + "x > 0 do x -= 1 od",
		"nested repeat": repeat("repeat ", 200) + "skip" + repeat(" until prob(1/2)", 200),
	} {
		if got, ok := read(t, text); !ok || len(got) > 100*len(text) {
			t.Errorf("%s: %d bytes became %d: %.100q", name, len(text), len(got), got)
		}
	}
}

// FuzzRead also checks that whatever the kernel reads is read here, with the same inputs. Otherwise
// one new construct could bring an error on a line that was fine.
func FuzzRead(f *testing.F) {
	for _, name := range []string{"lowered", "refused"} {
		for _, file := range archive(f, name).Files {
			f.Add(string(file.Data))
		}
	}
	for seed := range uint64(10) {
		f.Add(generate(seed))
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := read(t, text)
		plain, err := lang.Parse("", text)
		switch {
		case err != nil, strings.Contains(got, limitPrefix):
			return
		case !ok:
			t.Fatalf("the kernel reads it, but here: %s", got)
		}
		lowered, _, _ := Read("", text)
		if diff := cmp.Diff(input.Variables(plain), input.Variables(lowered)); diff != "" {
			t.Fatalf("the inputs differ (-kernel +lowered):\n%s", diff)
		}
	})
}
