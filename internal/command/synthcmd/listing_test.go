package synthcmd

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/surely/surely/corpus"
)

var warned = corpus.Result{
	File: "a.prob", Outcome: corpus.Unknown, AST: "unknown", PAST: "unknown", Warnings: []string{"p < 1\x1b"},
}

func TestWarningsStandBesideTheirFile(t *testing.T) {
	for asJSON, want := range map[bool]string{false: "a.prob\n    warning: p < 1\ufffd\n", true: `"warnings":["p < 1\u001b"]`} {
		var out strings.Builder
		if err := newListing(&out, asJSON).add(warned); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("got %q (%v), want %q", out.String(), err, want)
		}
	}
}

func TestJUnitHasWarningsAndNoTemporaryFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	j, err := newJUnit("suite")
	if err != nil {
		t.Fatal(err)
	}
	defer j.discard()
	if files, err := os.ReadDir(dir); runtime.GOOS != "windows" && len(files) > 0 {
		t.Errorf("a kill would leave %v (%v)", files, err)
	}
	target := filepath.Join(dir, "results.xml")
	if err := errors.Join(j.add(warned), j.write(target, totals{})); err != nil {
		t.Fatal(err)
	}
	const want = "<system-out>warning: p &lt; 1\ufffd</system-out>"
	if got, err := os.ReadFile(target); !strings.Contains(string(got), want) {
		t.Errorf("got %s (%v)", got, err)
	}
}
