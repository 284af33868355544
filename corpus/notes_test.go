package corpus

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestWhatIsPassedOverIsNoted(t *testing.T) {
	dir := folder(t, map[string]string{
		tableName: "title\nfile\tast\tpst\tNote\na\tyes\tno\tfine\t(no)\n#old/b\tyes\n#a\tno\n./#listed\tyes\n",
		"a":       "", "#old/b": "", "#listed": "", "#3 walk.prob": "", ".draft.prob": "",

		"#a.prob#": "", ".#a.prob": "", "._a.prob": "", "a.prob~": "", ".gitignore": "", "#notes.md": "",
	})
	s := load(t, dir)
	want := []string{
		`expected.tsv: the row of "#old/b" is a comment; write the name as "./#old/b"`,
		`expected.tsv:2: unknown column "pst" is not read`,
		`expected.tsv:2: column 5 has labels but no heading`,
		`starts with "#": #3 walk.prob; to run it, list it in expected.tsv as ./#3 walk.prob`,
		`it is hidden: .draft.prob`,
	}
	if len(s.Notes) != len(want) || s.Len() != 3 {
		t.Fatalf("%d files, and the notes %q", s.Len(), s.Notes)
	}
	for i, note := range s.Notes {
		if !strings.Contains(note, want[i]) {
			t.Errorf("got %q, want %q", note, want[i])
		}
	}
}

func TestUpdateWritesNamesThatReadBack(t *testing.T) {
	names := []string{"#old/a", "=1+1", "'a", "a,b;c", "50%25", " a", "a\u00a0", "\u200ba", "file", "```"}
	if runtime.GOOS == "linux" {
		names = append(names, `a\b`, "a/b", "a ", "a\tb", "a\nb", "a\rb", `"a"`, "caf\xe9")
	}
	files, want := map[string]string{}, map[string]string{}
	for _, name := range names {
		files[name], want[name] = countdown, "ast=yes past=yes"
	}
	dir := folder(t, files)
	s := load(t, dir)
	outcomes(t, s, Options{Solver: builtin})
	_, err := s.Update()
	must(t, err)
	again := load(t, dir)
	if diff := cmp.Diff(want, labelled(again)); diff != "" || again.Notes != nil {
		t.Error(diff, again.Notes)
	}
}

func TestUpdateKeepsLabelsAfterATimeOut(t *testing.T) {
	const table = "file\tast\tpast\na\tyes\t(no)\n"
	s := load(t, folder(t, map[string]string{tableName: table, "a": "stalls := 1"}))
	if got := outcomes(t, s, Options{Timeout: 1}); got[0] != "a: no longer solved" {
		t.Error(got)
	}
	if written, err := s.Update(); written != nil || err != nil {
		t.Errorf("it wrote %v (%v)", written, err)
	}
}

// With the columns of a program, the table would take its claim for a program too.
func TestUpdateLeavesATableThatWouldNotReadBack(t *testing.T) {
	const table = "file\tfails\nclaim\t-\n"
	dir := folder(t, map[string]string{tableName: table, "claim": claim, "a.prob": countdown})
	s := load(t, dir)
	outcomes(t, s, Options{Solver: builtin})
	if _, err := s.Update(); err == nil || !strings.Contains(err.Error(), `"claim" would not read back`) {
		t.Errorf("got %v", err)
	}
	if got, err := os.ReadFile(filepath.Join(dir, tableName)); err != nil || string(got) != table {
		t.Errorf("the table holds %q (%v)", got, err)
	}
}
