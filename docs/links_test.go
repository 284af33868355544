package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fenced      = regexp.MustCompile("(?s)```.*?```")
	link        = regexp.MustCompile(`\]\(([^)#:\s]*\.[a-z]+|[A-Z./]+|)(?:#([^)]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func prose(t *testing.T, page string) string {
	t.Helper()
	return fenced.ReplaceAllString(string(read(t, page)), "")
}

// anchors returns the names that GitHub gives to the headings of a page.
func anchors(t *testing.T, page string) (names []string) {
	t.Helper()
	for _, found := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(found[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, found := range link.FindAllStringSubmatch(prose(t, page), -1) {
			target, anchor := page, found[2]
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(page), found[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, target)
			} else if anchor != "" && !slices.Contains(anchors(t, target), anchor) {
				t.Errorf("%s links to #%s, which is no heading of %s", page, anchor, target)
			}
		}
	}
}

// A page in a folder is listed by that folder's own index.
func TestEveryPageIsListed(t *testing.T) {
	for _, page := range pages(t) {
		index, target := readme, "docs/"+page
		switch {
		case page == readme:
			continue
		case filepath.Dir(page) == "format":
			index, target = "format.md", page
		case filepath.Dir(page) == "rules" && filepath.Base(page) != "README.md":
			index, target = "rules/README.md", filepath.Base(page)
		}
		if !strings.Contains(string(read(t, index)), "]("+filepath.ToSlash(target)) {
			t.Errorf("%s does not list %s", index, page)
		}
	}
}
