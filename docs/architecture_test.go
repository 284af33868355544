package docs

import (
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var (
	firstCell = regexp.MustCompile("(?m)^\\| (`[^|]*)\\|")
	code      = regexp.MustCompile("`([^`]+)`")
	goFile    = regexp.MustCompile("`([a-z]+/[a-z_]+\\.go)`")
)

// named returns the code in the first column of the tables of a page, between two headings.
func named(t *testing.T, page, from, to string) (names []string) {
	t.Helper()
	_, text, _ := strings.Cut(string(read(t, page)), from)
	text, _, _ = strings.Cut(text, to)
	for _, cell := range firstCell.FindAllStringSubmatch(text, -1) {
		for _, name := range code.FindAllStringSubmatch(cell[1], -1) {
			names = append(names, name[1])
		}
	}
	return names
}

// packages returns the folders of the module's packages that `go list` prints for args.
func packages(t *testing.T, args ...string) (folders []string) {
	t.Helper()
	const module = "github.com/surely/surely"
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	list.Dir = ".."
	for name := range strings.FieldsSeq(string(must(list.Output()))) {
		if folder, ours := strings.CutPrefix(name, module); ours {
			folders = append(folders, path.Join(".", folder))
		}
	}
	return slices.Sorted(slices.Values(folders))
}

func TestArchitectureListsTheTrustedPackages(t *testing.T) {
	listed := named(t, "architecture.md", "## What is trusted", "\n## ")
	slices.Sort(listed)
	if diff := cmp.Diff(packages(t, "-deps", "./cert"), listed); diff != "" {
		t.Errorf("-imported by cert +architecture.md:\n%s", diff)
	}
}

// The packages below internal/search are listed on the page about the search.
func TestArchitectureAgreesWithTheFolders(t *testing.T) {
	listed := named(t, "architecture.md", "## What is trusted", "## Evidence")
	for _, name := range named(t, "search.md", "## Layout", "A new method") {
		if name != "search" {
			listed = append(listed, "internal/search/"+name)
		}
	}
	for _, folder := range listed {
		if _, err := os.Stat("../" + folder); err != nil {
			t.Errorf("%s is listed, but does not exist", folder)
		}
	}
	for _, folder := range packages(t, "./...") {
		if !slices.Contains(listed, folder) {
			t.Errorf("architecture.md, or search.md for the search, must list %s", folder)
		}
	}
	for _, found := range goFile.FindAllSubmatch(read(t, "architecture.md"), -1) {
		if _, err := os.Stat("../internal/kernel/" + string(found[1])); err != nil {
			t.Errorf("the kernel has no %s", found[1])
		}
	}
}

func TestTheCommandsLinkNothingThatIsForTests(t *testing.T) {
	for _, folder := range packages(t, "-deps", "./cmd/...") {
		if strings.HasPrefix(folder, "internal/crosscheck") {
			t.Errorf("the commands link %s", folder)
		}
	}
}
