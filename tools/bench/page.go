package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/surely/surely/internal/command/fileio"
)

const kilobyte, megabyte = 1e3, 1e6

// table is a Markdown table.
type table struct{ strings.Builder }

func newTable(headings ...string) *table {
	t := &table{}
	t.row(headings...)
	t.row(slices.Repeat([]string{"---"}, len(headings))...)
	return t
}

func (t *table) row(cells ...string) { t.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

// ratio writes a/b with few digits, or a dash if either was not measured.
func ratio[T ~int64](a, b T) string {
	switch r := float64(a) / float64(b); {
	case a == 0 || b == 0:
		return "-"
	case r < 1:
		return fmt.Sprintf("%.2f", r)
	case r < 10:
		return fmt.Sprintf("%.1f", r)
	default:
		return fmt.Sprintf("%.0f", r)
	}
}

// filled returns the text of a page with the section of each part between that part's markers.
func filled(page string, parts []string, sections map[string]string) (string, error) {
	data, err := os.ReadFile(page)
	if err != nil {
		return "", err
	}
	text := string(data)
	for _, part := range parts {
		begin, end := "<!-- begin "+part+" -->", "<!-- end "+part+" -->"
		before, rest, _ := strings.Cut(text, begin)
		_, after, found := strings.Cut(rest, end)
		if !found {
			return "", fmt.Errorf("%s: there is no %s with %s after it", page, begin, end)
		}
		text = before + begin + "\n\n" + sections[part] + "\n" + end + after
	}
	return text, nil
}

func rewrite(page string, parts []string, sections map[string]string) error {
	text, err := filled(page, parts, sections)
	if err != nil {
		return err
	}
	return fileio.Write(page, []byte(text))
}
