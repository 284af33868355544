package dialect_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/surely/surely/internal/reader/dialect"
)

// describe returns the language, the notes and the native form of text, or else its error.
func describe(t *testing.T, text string) string {
	t.Helper()
	result, ok := read(t, []byte(text), "")
	if !ok {
		return result
	}
	reading, err := dialect.Interpret("in", []byte(text), "")
	if err != nil {
		t.Fatal(err)
	}
	comments := append([]string{reading.Language}, reading.Notes...)
	return "# " + strings.Join(comments, "\n# ") + "\n" + result
}

func TestReadings(t *testing.T) {
	paths, err := filepath.Glob("testdata/readings/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < len(archive.Files); i += 2 {
			text, want := string(archive.Files[i].Data), string(archive.Files[i+1].Data)
			t.Run(archive.Files[i].Name, func(t *testing.T) {
				for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")} {
					if diff := cmp.Diff(want, describe(t, saved)); diff != "" {
						t.Errorf("(-want +got):\n%s", diff)
					}
				}
			})
		}
	}
}

func TestNotesStayShort(t *testing.T) {
	long := strings.Repeat("x + ", 500)
	text := "nat x;\n" + strings.Repeat("x := "+long+"x - 1\n", 100) + "abort"
	reading, err := dialect.Interpret("in", []byte(text), "")
	if err != nil {
		t.Fatal(err)
	}
	all := strings.Join(reading.Notes, "\n")
	if len(all) > 2000 {
		t.Errorf("the notes take %d bytes", len(all))
	}
	for _, want := range []string{"line 2: x + x", "line 102: abort", "other subtractions"} {
		if !strings.Contains(all, want) {
			t.Errorf("%q is missing from\n%s", want, all)
		}
	}
}

func TestNumbersOfPython(t *testing.T) {
	for spelling, want := range map[string]string{
		"0x10": "16", "0XfF": "255", "0x_1e": "30", "0b11": "3", "0B1_0": "2", "0o17": "15",
		"1_000": "1000", "1_0.2_5": "10.25", "1e1_0": "10000000000", "5.": "5", "1.e2": "100",
		"0x1e+1": "30 + 1", "2e+1": "20",
	} {
		for _, format := range []string{"x = 1\nwhile x < %s:\n x = 1", "int x = 1; while (x < %s) {}"} {
			got, _ := read(t, fmt.Appendf(nil, format, spelling), "")
			if !strings.Contains(got, "while x < "+want+" do") {
				t.Errorf("%s: got %q, want %s", spelling, got, want)
			}
		}
	}
}

func TestMisspeltNumbers(t *testing.T) {
	bad := []string{
		"0x1g", "0b12", "0o8", "0x1.8", "0x_", "1__0", "1_", "2_x", "1_.5", "1._5", "1_e3", "1.2.3",
	}
	for language, format := range map[string]string{
		"amber": "x = %s", "pastry": "int x = %s", "probably": "nat x; x := %s",
	} {
		spellings := bad
		if language == "probably" {
			spellings = append([]string{"0x10", "0b11", "0o7", "1_000"}, bad...)
		}
		for _, spelling := range spellings {
			got, ok := read(t, fmt.Appendf(nil, format, spelling), language)
			if ok || !strings.Contains(got, "is not a number") {
				t.Errorf("%s as %s: got %q", spelling, language, got)
			}
		}
	}
}

func TestDrawsOfKoAT(t *testing.T) {
	const (
		whole = "(STARTTERM (FUNCTIONSYMBOLS s)) (RULES s(x) -> t(UNIFORM(0,2)))"
		part  = "(STARTTERM (FUNCTIONSYMBOLS s)) (RULES s(x) -> t(1 + UNIFORM(0,2)))"
		goal  = "(GOAL ALMOSTSURETERMINATION)" + whole
		added = "tick(1);\nr ~ uniform_int(0, 2);\nx := x + r\n"
		value = "tick(1);\nx ~ uniform_int(0, 2)\n"
	)
	for _, c := range []struct{ text, language, want string }{
		{whole, "koat", added},
		{whole, "koat-added", added},
		{whole, "koat-value", value},
		{goal, "koat", value},
		{goal, "koat-added", added},
		{part, "koat-added", "1:54: a draw that is added to its variable must be a whole argument; " +
			"try --lang koat-value\n"},
	} {
		if got, _ := read(t, []byte(c.text), c.language); got != c.want {
			t.Errorf("%s as %s: got %q, want %q", c.text, c.language, got, c.want)
		}
	}
}
