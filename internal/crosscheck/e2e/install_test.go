package e2e

import (
	"bytes"
	"crypto/sha256"
	"debug/elf"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const module = "github.com/surely/surely"

// checkout is the root of the source tree.
var checkout, _ = filepath.Abs("../../..")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return data
}

// shell is a working folder, and changes to the environment.
type shell struct {
	dir string
	env []string
}

// exits runs a command that must end with the given status, and returns its standard output.
func (s shell) exits(t *testing.T, status int, name string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = s.dir, append(os.Environ(), s.env...), &stderr
	out, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != status {
		t.Fatalf("%s: got %v, want exit status %d\n%s%s", cmd, err, status, out, &stderr)
	}
	return string(out)
}

func (s shell) run(t *testing.T, name string, args ...string) string {
	t.Helper()
	return s.exits(t, 0, name, args...)
}

// doMainJob has the commands in bin prove and check the symmetric walk, in an empty folder and
// with nothing on the PATH.
func doMainJob(t *testing.T, bin string, walk []byte) {
	t.Helper()
	user := shell{t.TempDir(), []string{"PATH="}}
	synth, check := filepath.Join(bin, "synth"), filepath.Join(bin, "check")
	must(t, os.WriteFile(filepath.Join(user.dir, "walk.prob"), walk, 0o666))

	type answer struct {
		AST, PAST, Solver string
		Valid             bool
	}
	expect := func(out string, want answer) {
		var got answer
		if err := json.Unmarshal([]byte(out), &got); err != nil || got != want {
			t.Errorf("got %s (%v), want %+v", out, err, want)
		}
	}
	expect(user.run(t, synth, "walk.prob", "-o", "walk.json", "--json"), answer{AST: "yes", PAST: "no", Solver: "builtin"})
	expect(user.run(t, check, "walk.json", "--program", "walk.prob", "--json"), answer{AST: "yes", PAST: "no", Valid: true})
	user.exits(t, 1, check, "walk.json", "--expect", "past")

	// The report's templates and fonts must be inside the command.
	user.run(t, synth, "report", "walk.json", "-o", "walk.html", "--runs", "10")
	if !bytes.Contains(read(t, user.dir, "walk.html"), []byte("<svg")) {
		t.Error("the report has no plot")
	}
}

func TestArchive(t *testing.T) {
	t.Parallel()
	const version = "v0.0.1-test"
	dist := t.TempDir()
	shell{dir: checkout}.run(t, "go", "run", "./tools/release", "-version", version, "-o", dist, runtime.GOOS+"/"+runtime.GOARCH)

	name := strings.Join([]string{"surely", version, runtime.GOOS, runtime.GOARCH}, "_")
	archive, root := name+".tar.gz", filepath.Join(dist, name)
	if runtime.GOOS == "windows" {
		archive = name + ".zip"
	}
	if got, want := string(read(t, dist, "SHA256SUMS")), fmt.Sprintf("%x  %s\n", sha256.Sum256(read(t, dist, archive)), archive); got != want {
		t.Errorf("the checksums are %q, want %q", got, want)
	}
	user := shell{dir: dist}
	user.run(t, "tar", "-xf", archive)
	for file, text := range map[string]string{
		"LICENSE": "MIT License", "README.md": "surely", "docs/commands.md": "synth",
		"licences/go/LICENSE": "The Go Authors", "licences/github.com/spf13/cobra/LICENSE.txt": "Apache",
		"completions/bash/synth": "__start_synth", "completions/zsh/_check": "#compdef check",
		"completions/fish/synth.fish": "complete -c synth", "completions/powershell/check.ps1": "Register-ArgumentCompleter",
	} {
		if !bytes.Contains(read(t, root, file), []byte(text)) {
			t.Errorf("%s does not have %q in it", file, text)
		}
	}
	for _, command := range []string{"synth", "check"} {
		if got := user.run(t, filepath.Join(root, command), "--version"); got != command+" version "+version+"\n" {
			t.Errorf("%s --version prints %q", command, got)
		}
		if runtime.GOOS == "linux" {
			binary, err := elf.NewFile(bytes.NewReader(read(t, root, command)))
			if must(t, err); binary.Section(".interp") != nil {
				t.Errorf("%s is not static", command)
			}
		}
	}
	doMainJob(t, root, read(t, root, "examples/symmetric-walk.prob"))
}

// This tests the last commit, and so finds a file that was never added.
func TestInstallFromAClone(t *testing.T) {
	t.Parallel()
	if _, err := os.Stat(filepath.Join(checkout, ".git")); err != nil {
		t.Skip("the source tree is not a git checkout, so there is nothing to clone")
	}
	clone, bin := t.TempDir(), t.TempDir()
	origin := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(checkout), "/")}
	user := shell{clone, []string{"GOBIN=" + bin}}
	user.run(t, "git", "clone", "--depth=1", origin.String(), ".")
	user.run(t, "go", "install", "./cmd/...")
	walk := read(t, clone, "examples/symmetric-walk.prob")
	must(t, os.RemoveAll(clone))

	for _, command := range []string{"synth", "check"} {
		if words := strings.Fields(shell{}.run(t, filepath.Join(bin, command), "--version")); len(words) != 3 || words[0] != command {
			t.Errorf("%s --version prints %q", command, words)
		}
	}
	doMainJob(t, bin, walk)
}

func TestAnotherModuleImportsCert(t *testing.T) {
	t.Parallel()
	user := shell{t.TempDir(), []string{"GOPROXY=off", "GOWORK=off"}} // cert needs no other module
	must(t, os.WriteFile(filepath.Join(user.dir, "main.go"), read(t, "testdata/importer/main.go"), 0o666))
	user.run(t, "go", "mod", "init", "importer")
	user.run(t, "go", "mod", "edit", "-require="+module+"@v0.0.0", "-replace="+module+"="+checkout)
	if got := user.run(t, "go", "run", ".", filepath.Join(checkout, "corpus/golden/symmetric-walk.json")); got != "AST: yes PAST: no\n" {
		t.Errorf("got %q", got)
	}
}
