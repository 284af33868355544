package soundness_test

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

const module = "github.com/surely/surely/"

// trusted lists the packages on which a verdict depends, each after those that it imports.
var trusted = []string{"rational", "internal/kernel/lang", "internal/kernel/step", "internal/kernel/witness", "internal/kernel/rule", "internal/kernel/proof", "cert"}

// sources returns the files of a package that are not tests, for every platform.
func sources(pkg string) []string {
	return slices.DeleteFunc(must(filepath.Glob(filepath.Join(root, pkg, "*.go"))), func(path string) bool { return strings.HasSuffix(path, "_test.go") })
}

// goList returns the lines that `go list -deps` prints.
func goList(t *testing.T, format string, packages ...string) []string {
	t.Helper()
	args := []string{"list", "-deps", "-f", format}
	for _, pkg := range packages {
		args = append(args, module+pkg)
	}
	out, err := exec.CommandContext(t.Context(), "go", args...).Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("go list: %v", err)
	}
	return strings.Fields(string(out))
}

func TestTrustedImports(t *testing.T) {
	for _, path := range goList(t, "{{if not .Standard}}{{.ImportPath}}{{end}}", trusted...) {
		if !slices.Contains(trusted, strings.TrimPrefix(path, module)) {
			t.Errorf("the trusted code depends on %s", path)
		}
	}
	for _, path := range goList(t, "{{.ImportPath}}", trusted...) {
		if path == "os/exec" || path == "net" || strings.HasPrefix(path, "net/") {
			t.Errorf("the trusted code depends on %s", path)
		}
	}
	for _, pkg := range trusted {
		for _, path := range sources(pkg) {
			for _, spec := range must(parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)).Imports {
				name := must(strconv.Unquote(spec.Path.Value))
				first, _, _ := strings.Cut(name, "/")
				if slices.Contains([]string{"C", "unsafe", "os", "net", "syscall", "plugin"}, first) || strings.Contains(first, ".") && !slices.Contains(trusted, strings.TrimPrefix(name, module)) {
					t.Errorf("%s imports %s", path, name)
				}
			}
		}
	}
}

func TestCheckLinksNoSearch(t *testing.T) {
	linked := goList(t, "{{.ImportPath}}", "cmd/check")
	if !slices.Contains(linked, module+"cert") {
		t.Fatal("check does not link the checker")
	}
	for _, path := range linked {
		for _, banned := range []string{"internal/search", "smt", "internal/simplex"} {
			if strings.HasPrefix(path, module+banned) {
				t.Errorf("check links %s", path)
			}
		}
	}
}

// checked imports the trusted packages that have been type-checked, and the standard library.
type checked struct {
	types.Importer
	packages map[string]*types.Package
}

func (c checked) Import(path string) (*types.Package, error) {
	if pkg := c.packages[path]; pkg != nil {
		return pkg, nil
	}
	return c.Importer.Import(path)
}

var floating = regexp.MustCompile(`\b(float(32|64)?|complex(64|128)?|big\.Float)\b`)

func TestTrustedCodeHasNoFloatingPoint(t *testing.T) {
	positions := token.NewFileSet()
	imports := checked{importer.ForCompiler(positions, "gc", nil), map[string]*types.Package{}}
	for _, pkg := range trusted {
		var files []*ast.File
		for _, path := range sources(pkg) {
			files = append(files, must(parser.ParseFile(positions, path, nil, 0)))
		}
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
		imports.packages[module+pkg] = must((&types.Config{Importer: imports}).Check(module+pkg, positions, files, info))
		for e, typed := range info.Types {
			if floating.MatchString(typed.Type.String()) {
				t.Errorf("%s: %s has the type %s", positions.Position(e.Pos()), types.ExprString(e), typed.Type)
			}
		}
	}
}

// The budget of the trusted code is in tokens, so that layout, names and comments are free.
const (
	maxTokens  = 56_000
	maxColumns = 100
)

// piece matches a comment, a string, a character, a word, or one mark other than a comma.
var piece = regexp.MustCompile(`//[^\n]*|"(?:\\.|[^"\\\n])*"|` + "`[^`]*`" +
	`|'(?:\\.|[^'\\])+'|[\pL\pN_]+|[^\s,]`)

func countTokens(source string) (count int) {
	for _, text := range piece.FindAllString(source, -1) {
		if !strings.HasPrefix(text, "//") {
			count++
		}
	}
	return count
}

func TestCountTokens(t *testing.T) {
	if got := countTokens("long_name := f(\"a // b\", 'c', `d\ne`) // no more\n"); got != 9 {
		t.Errorf("got %d tokens, want 9", got)
	}
}

// trustedFiles returns the text of each file that package cert is built from, by its path.
func trustedFiles(t *testing.T) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, pkg := range goList(t, "{{if not .Standard}}{{.ImportPath}}{{end}}", "cert") {
		for _, path := range sources(strings.TrimPrefix(pkg, module)) {
			files[path] = string(must(os.ReadFile(path)))
		}
	}
	return files
}

func TestTrustedCodeKeepsItsBudget(t *testing.T) {
	total := 0
	for _, source := range trustedFiles(t) {
		total += countTokens(source)
	}
	t.Logf("%d tokens of %d", total, maxTokens)
	if total == 0 || total > maxTokens {
		t.Errorf("the trusted code has %d tokens, and its budget is %d", total, maxTokens)
	}
	readme := strings.Join(strings.Fields(string(must(os.ReadFile(root+"/README.md")))), " ")
	if want := fmt.Sprintf("at most %d,000 tokens", maxTokens/1000); !strings.Contains(readme, want) {
		t.Errorf("README.md must say %q", want)
	}
}

// A tab counts as one column.
func TestTrustedLinesAreShort(t *testing.T) {
	for path, source := range trustedFiles(t) {
		for i, line := range strings.Split(source, "\n") {
			if columns := utf8.RuneCountInString(line); columns > maxColumns {
				t.Errorf("%s:%d has %d columns, of at most %d", path, i+1, columns, maxColumns)
			}
		}
	}
}
