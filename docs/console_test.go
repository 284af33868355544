package docs

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var transcript = regexp.MustCompile("(?s)```console\n(.*?)```")

// pages returns the paths of the README and of every page below docs.
func pages(t *testing.T) []string {
	t.Helper()
	top, _ := filepath.Glob("*.md")
	below, _ := filepath.Glob("*/*.md")
	if len(top) == 0 || len(below) == 0 {
		t.Fatal("there are no pages")
	}
	return slices.Concat([]string{readme}, top, below)
}

const readme = "../README.md"

// TestTranscripts runs each "$" line of the pages' console blocks, in order and in one folder for
// each page, and compares its output. A line "..." stands for any lines.
func TestTranscripts(t *testing.T) {
	bin := t.TempDir()
	build := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "../cmd/synth", "../cmd/check")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, page := range pages(t) {
		blocks := transcript.FindAllStringSubmatch(string(read(t, page)), -1)
		if blocks == nil {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, folder := range []string{"examples", "corpus"} {
				if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS("../"+folder)); err != nil {
					t.Fatal(err)
				}
			}
			for _, block := range blocks {
				for _, exchange := range strings.Split("\n"+block[1], "\n$ ")[1:] {
					command, want := splitExchange(exchange)
					compare(t, dir, bin, command, want)
				}
			}
		})
	}
}

// splitExchange parts a command from its output. The command is one line, or a here-document.
func splitExchange(exchange string) (command, output string) {
	command, output, _ = strings.Cut(exchange, "\n")
	if strings.HasSuffix(command, "<<'EOF'") {
		document, rest, _ := strings.Cut(output, "\nEOF")
		return command + "\n" + document + "\nEOF\n", strings.TrimPrefix(rest, "\n")
	}
	return command, output
}

func compare(t *testing.T, dir, bin, command, want string) {
	t.Helper()
	shell := exec.CommandContext(t.Context(), "sh", "-c", command)
	shell.Dir, shell.Env = dir, append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	got, err := shell.CombinedOutput()
	if shell.ProcessState == nil || shell.ProcessState.ExitCode() > 1 {
		t.Fatalf("$ %s\n%v: %s", command, err, got)
	}
	var pattern strings.Builder
	for line := range strings.Lines(want) {
		if line = strings.TrimSuffix(line, "\n"); line == "..." {
			pattern.WriteString("(?:.*\n)*")
		} else {
			pattern.WriteString(regexp.QuoteMeta(line) + "\n")
		}
	}
	if !regexp.MustCompile(`\A` + pattern.String() + `\z`).Match(got) {
		t.Errorf("$ %s\ngot:\n%s\nwant:\n%s", command, got, want)
	}
}
