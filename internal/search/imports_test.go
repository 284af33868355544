package search_test

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers lists the packages of the search from the bottom up. Each may import only lower layers.
var layers = [][]string{
	{"oracle"},
	{"template"},
	{"model"},
	{"invariant", "basis", "seal"},
	{"prove", "refute", "finite"},
	{"diagnose", "bound"},
	{"."},
	{"claim"},
}

func layerOf(dir string) int {
	return slices.IndexFunc(
		layers,
		func(layer []string) bool { return slices.Contains(layer, dir) },
	)
}

func TestImportsRunOneWay(t *testing.T) {
	const root = "github.com/surely/surely/internal/search"
	err := filepath.WalkDir(".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if entry.Name() == "testdata" {
			return fs.SkipDir
		}
		pkg, err := build.ImportDir(dir, 0)
		if err != nil {
			return err
		}
		own := layerOf(filepath.ToSlash(dir))
		if own < 0 {
			t.Errorf("%s is in no layer", dir)
			return nil
		}
		for _, path := range pkg.Imports {
			rest, ours := strings.CutPrefix(path, root)
			if ours && layerOf(filepath.ToSlash(filepath.Clean("."+rest))) >= own {
				t.Errorf("%s imports %s, which is not below it", dir, path)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
