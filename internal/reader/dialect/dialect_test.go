package dialect_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/dialect"
)

type example struct{ language, name, text, want string }

func examples(t testing.TB) (list []example) {
	t.Helper()
	for _, language := range dialect.Names {
		if strings.HasPrefix(language, "koat-") { // only --lang gives these
			continue
		}
		archive, err := txtar.ParseFile(filepath.Join("testdata", language+".txtar"))
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < len(archive.Files); i += 2 {
			in, out := archive.Files[i], archive.Files[i+1]
			list = append(list, example{language, language + "/" + in.Name, string(in.Data), string(out.Data)})
		}
	}
	return list
}

// read returns the native form of data or else its error, after checking what Read promises.
func read(t *testing.T, data []byte, language string) (result string, ok bool) {
	t.Helper()
	lines := strings.Count(lang.Decode(data), "\n") + 1
	inside := func(pos lang.Pos) {
		if pos.Line < 1 || pos.Line > lines || pos.Col < 1 {
			t.Fatalf("the position %v is outside the text", pos)
		}
	}
	prog, err := dialect.Read("in", data, language)
	if err != nil {
		located, ok := errors.AsType[*lang.Error](err)
		if !ok || located.File != "in" || prog != nil {
			t.Fatalf("got %v and %#v, want only a *lang.Error that names the file", prog, err)
		}
		if strings.Contains(located.Cause, "its native form") && !strings.Contains(located.Cause, "over the limit") {
			t.Fatalf("the translation is not a native program: %v", err)
		}
		inside(located.Pos)
		return fmt.Sprintf("%d:%d: %s\n", located.Pos.Line, located.Pos.Col, located.Cause), false
	}
	lang.Walk(prog.Body, func(s *lang.Stmt) { inside(s.Pos) })
	if err := lang.Validate(prog, "in", ""); err != nil {
		t.Fatal(err)
	}
	again, err := lang.Parse("native", prog.String())
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(prog.String(), again.String()); diff != "" {
		t.Fatalf("the native form does not print as itself:\n%s", diff)
	}
	return prog.String(), true
}

func TestExamples(t *testing.T) {
	for _, e := range examples(t) {
		t.Run(e.name, func(t *testing.T) {
			if got := dialect.Detect(e.text); got != e.language {
				t.Errorf("detected %s", got)
			}
			for _, language := range []string{"", e.language} {
				got, _ := read(t, []byte(e.text), language)
				if diff := cmp.Diff(e.want, got); diff != "" {
					t.Errorf("as %q (-want +got):\n%s", language, diff)
				}
			}
		})
	}
}

func TestSavedForms(t *testing.T) {
	wide := func(text string, order binary.AppendByteOrder) (data []byte) {
		for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	for _, e := range examples(t) {
		if _, ok := read(t, []byte(e.text), ""); !ok {
			continue
		}
		for form, data := range map[string][]byte{
			"BOM":             []byte("\ufeff" + e.text),
			"CRLF":            []byte(strings.ReplaceAll(e.text, "\n", "\r\n")),
			"UTF-16LE":        wide(e.text, binary.LittleEndian),
			"UTF-16BE":        wide(e.text, binary.BigEndian),
			"tabs":            []byte(strings.ReplaceAll(e.text, "  ", "\t")),
			"no-break spaces": []byte(strings.ReplaceAll(e.text, " ", "\u00a0")),
			"indented":        []byte("  " + strings.ReplaceAll(e.text, "\n", "\n  ")),
			"no last newline": []byte(strings.TrimSpace(e.text)),
			"Latin-1 comment": []byte("# caf\xe9\n" + e.text),
		} {
			// Amber takes every indented line after its one loop for the body.
			oneLoop := e.language == "amber" && strings.Count(e.text, "while") == 1
			if form == "indented" && oneLoop && !strings.HasSuffix(e.want, "od\n") {
				continue
			}
			if got, _ := read(t, data, ""); got != e.want {
				t.Errorf("%s, %s: got\n%s", e.name, form, got)
			}
		}
	}
}

func TestPositions(t *testing.T) {
	for text, want := range map[string][]lang.Pos{
		"# λ\nx = 1\nwhile x > 0:\n\tx = 0 @ 1/2; 1":             {{Line: 2, Col: 1}, {Line: 3, Col: 1}, {Line: 4, Col: 2}},
		"/*@ a\nb @*/ int x = 1\n{}[0.5]{ x := 0 }":              {{Line: 2, Col: 11}, {Line: 3, Col: 1}, {Line: 3, Col: 1}, {Line: 3, Col: 10}},
		"nat λ;\nwhile (λ ≥ 1) { λ := geometric(1/2) } // end\n": {{Line: 2, Col: 1}, {Line: 2, Col: 17}, {Line: 2, Col: 17}},
	} {
		prog, err := dialect.Read("in", []byte(text), "")
		if err != nil {
			t.Fatal(err)
		}
		var got []lang.Pos
		lang.Walk(prog.Body, func(s *lang.Stmt) { got = append(got, s.Pos) })
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q (-want +got):\n%s", text, diff)
		}
	}
}

func TestLanguageOverrides(t *testing.T) {
	text := []byte("real x; x := x - 1")
	for language, want := range map[string]string{
		"":         "real x;\nx := x - 1\n",
		"probably": "real x;\nx := max(x - 1, 0)\n",
		"amber":    "1:6: expected \"=\", found \"x\"\n",
		"pastry":   "1:1: \"real\" belongs to probably's dialect; Pastry has only \"int x = 0\"\n",
	} {
		if got, _ := read(t, text, language); got != want {
			t.Errorf("as %q: got %q, want %q", language, got, want)
		}
	}
	if _, err := dialect.Read("in", text, "prism"); err == nil || !strings.Contains(err.Error(), "native, amber, pastry, probably") {
		t.Errorf("an unknown language gave %v", err)
	}
}

func TestBadText(t *testing.T) {
	for text, want := range map[string]string{
		"":              "1:1: the program is empty",
		"# a comment\n": "2:1: the program is empty",
		"\n# \u202e":    "2:3: the control character U+202E is not allowed",
		"# \x1b[2J":     "1:3: the control character U+001B is not allowed",
		"\xff":          "1:1: this is not UTF-8 or UTF-16 text; save the file as UTF-8",
		"$":             "1:1: unexpected character '$'",
	} {
		for _, language := range append([]string{""}, dialect.Names...) {
			if got, _ := read(t, []byte(text), language); got != want+"\n" {
				t.Errorf("%q as %q: got %q, want %q", text, language, got, want)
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
	var stairs strings.Builder
	for i := range lang.MaxDepth + 2 {
		stairs.WriteString(repeat(" ", i) + "while x > 0:\n")
	}
	for name, text := range map[string]string{
		"size":             "x = 1\n" + repeat("#", lang.MaxSource),
		"brackets":         "x = " + repeat("(", 100_000),
		"signs":            "x = " + repeat("-", 100_000),
		"powers":           "x = " + repeat("x**", 100_000),
		"sum":              "x = " + repeat("x+", 100_000),
		"indentation":      stairs.String() + repeat(" ", 2000) + "x = 1",
		"digits":           "x = " + repeat("9", 6000),
		"hexadecimal":      "x = 0x" + repeat("f", 6000),
		"decimal exponent": "x = 1e999999999",
		"printed digits":   "x = 1e5000",
		"many big numbers": repeat("x = 1e4000\n", 10_000),
		"tower":            "x = 9**9**9",
		"exponent":         "int x = 1; while (x**1000 > 0) {}",
		"blocks":           "int x = 1;" + repeat("{", 100_000),
		"else if":          "nat x;" + repeat("if (true) {} else ", 10_000),
		"differences":      "nat x; x := x" + repeat(" - 1", 10_000),
		"iid":              "nat x; x := " + repeat("iid(", 10_000),
		"squared numbers":  "const c0 := 2;" + lines(100, "const c%[2]d := c%[1]d * c%[1]d;"),
		"doubled guards":   "const c0 := true;" + lines(100, "const c%[2]d := c%[1]d & c%[1]d;"),
	} {
		if got, ok := read(t, []byte(text), ""); ok || !strings.Contains(got, "over the limit") {
			t.Errorf("%s: got %.100q", name, got)
		}
	}
}

func TestTranslationsStaySmall(t *testing.T) {
	for name, text := range map[string]string{
		"nested loop(n)":     "nat x;" + strings.Repeat("loop(2) {", 60) + "x := x + 1" + strings.Repeat("}", 60),
		"chain of fractions": lines(5000, "x%d = x%d\n") + "x5000 = 1/2",
		"chain of ranges":    lines(2000, "x = RV(uniform, c%d, c%d)\n"),
		"hard ranges":        lines(500, "x = RV(gauss, 0, (a + b + c + d + %d)**100 + %d)\n"),
		"probability":        "x = 1 @ (a + b + c + d + e + f)**100; 2",
	} {
		if got, ok := read(t, []byte(text), ""); !ok || len(got) > 50*len(text) {
			t.Errorf("%s: %d bytes became %d: %.100q", name, len(text), len(got), got)
		}
	}
}

func TestSuites(t *testing.T) {
	const root = "../../../../shared"
	if _, err := os.Stat(root); err != nil {
		t.Skip("the public suites are not in ../shared beside the checkout")
	}
	for pattern, language := range map[string]string{
		"suites/amber/*/*":                "amber",
		"suites/pastry/*.txt":             "pastry",
		"suites/absynth/*.pgcl":           "probably",
		"more-suites/amber/*/*":           "amber",
		"more-suites/koat/*.koat":         "koat",
		"more-suites/koat/paper/*/*.koat": "koat",
		"more-suites/lexrsm/*/*.prob":     "lexrsm",
	} {
		files, err := filepath.Glob(filepath.Join(root, pattern))
		if err != nil || len(files) == 0 {
			t.Fatalf("no files match %s: %v", pattern, err)
		}
		for _, file := range files {
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			if got, ok := read(t, data, ""); !ok {
				t.Errorf("%s: %s", file, got)
			}
			if got := dialect.Detect(lang.Decode(data)); got != language {
				t.Errorf("%s: detected %s", file, got)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, e := range examples(f) {
		f.Add([]byte(e.text))
	}
	f.Add([]byte("nparam n; nat x [0, n]; while (x < n) { x := unif(1 / n, x / 2) }"))
	f.Add([]byte("x = 0x1_0\nwhile x > a:\n x = RV(uniform, a**2, 1/b)"))
	f.Add([]byte("int x = 5; while (And(x // 2 > 0, Ge(Max(x, 1), 0b1))) { x := x // 2\n}"))
	f.Add([]byte("(STARTTERM(FUNCTIONSYMBOLS f))(RULES f(x,y)-u>x:g(y,1:UNIFORM(u,x)):+:1-x:f(u,x)[u=x*y||x!=0]g(x,y)->f(x,v))"))
	f.Add([]byte("var x,r; [x>0] while ~x<1 do [r>0] x := [1/2,-infty,3]*[-1,1]; od"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got, _ := read(t, data, "")
		detected := dialect.Detect(lang.Decode(data))
		for _, language := range dialect.Names {
			if named, _ := read(t, data, language); language == detected && named != got {
				t.Fatalf("detected %s, but naming it gives %q and not %q", language, named, got)
			}
		}
	})
}
