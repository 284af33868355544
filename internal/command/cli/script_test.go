package cli_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/surely/surely/internal/command/checkcmd"
	"github.com/surely/surely/internal/command/synthcmd"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"synth": func() { os.Exit(synthcmd.Main()) },
		"check": func() { os.Exit(checkcmd.Main()) },
	})
}

// TestScripts runs the scripts in testdata. $CORPUS is the project's corpus.
func TestScripts(t *testing.T) {
	corpus, err := filepath.Abs("../../../corpus")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		RequireUniqueNames:  true,
		Setup:               func(env *testscript.Env) error { env.Setenv("CORPUS", corpus); return nil },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "wellformed": wellformed, "replace": replace, "windows": windows,
		},
	})
}

// status N COMMAND... runs a command, and demands that exit status.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// wellformed json|xml FILE demands a single JSON object, or an XML document.
func wellformed(ts *testscript.TestScript, _ bool, args []string) {
	if data := []byte(ts.ReadFile(args[1])); args[0] == "json" {
		ts.Check(json.Unmarshal(data, new(map[string]json.RawMessage)))
	} else {
		ts.Check(xml.Unmarshal(data, new(struct{})))
	}
}

// replace FROM TO OLD NEW copies a file with one piece of text changed. NEW may hold Go's escapes.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	before, after, found := strings.Cut(ts.ReadFile(args[0]), args[2])
	if !found {
		ts.Fatalf("%s does not hold %q", args[0], args[2])
	}
	piece, err := strconv.Unquote(`"` + strings.ReplaceAll(args[3], `"`, `\"`) + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(before+piece+after), 0o666))
}

// windows FROM TO copies a file into UTF-16 with CRLF.
func windows(ts *testscript.TestScript, _ bool, args []string) {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(ts.ReadFile(args[0]), "\n", "\r\n"))) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), data, 0o666))
}
