package soundness_test

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/scanner"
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

// codeLines counts the lines that are neither blank nor only a comment.
func codeLines(source []byte) int {
	var s scanner.Scanner
	file, lines := token.NewFileSet().AddFile("", -1, len(source)), map[int]bool{}
	s.Init(file, source, nil, 0)
	for pos, kind, text := s.Scan(); kind != token.EOF; pos, kind, text = s.Scan() {
		for i := 0; kind != token.SEMICOLON && i <= strings.Count(text, "\n"); i++ {
			lines[file.Line(pos)+i] = true
		}
	}
	return len(lines)
}

func TestREADMEStatesTheSizeOfTheTrustedCode(t *testing.T) {
	total := 0
	for _, pkg := range trusted {
		for _, path := range sources(pkg) {
			total += codeLines(must(os.ReadFile(path)))
		}
	}
	digits := strconv.Itoa((total + 50) / 100 * 100)
	want := digits[:len(digits)-3] + "," + digits[len(digits)-3:]
	readme, err := os.ReadFile(root + "/README.md")
	stated := regexp.MustCompile(`(\d[\d,]*)\s+lines\s+of\s+Go`).FindAllSubmatch(readme, -1)
	if len(stated) == 0 {
		t.Fatalf("README.md must say %q (there are %d; error: %v)", want+" lines of Go", total, err)
	}
	for _, match := range stated {
		if string(match[1]) != want {
			t.Errorf("README.md says %q, but there are %d, which is about %s", match[0], total, want)
		}
	}
}
