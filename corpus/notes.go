package corpus

import (
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

func (s *Suite) note(format string, args ...any) {
	s.Notes = append(s.Notes, lang.Printable(fmt.Sprintf(format, args...)))
}

// remarks are the headings of columns that are plainly for people.
var remarks = []string{"note", "notes", "comment", "comments"}

// noteUnread notes what a table holds that looks meant for a run, but has no effect on one.
func (s *Suite) noteUnread(t *table) {
	width := len(t.header)
	for _, row := range t.rows {
		width = max(width, len(row))
	}
	labelled := make([]bool, width)
	for _, row := range t.rows {
		written := clean(cellAt(row, t.column("file")))
		if strings.HasPrefix(written, "#") {
			s.noteComment(t, written)
			continue
		}
		for column, cell := range row {
			l, _ := parseLabel(columnAST, cell) // other text is no label
			labelled[column] = labelled[column] || l.value != ""
		}
	}
	known := slices.Concat([]string{"file"}, columnNames[:], remarks)
	for column := range width {
		heading := clean(cellAt(t.header, column))
		switch {
		case heading == "" && labelled[column]:
			s.note("%s:%d: column %d has labels but no heading, so it is not read",
				t.file, t.headerLine(), column+1)
		case heading != "" && !slices.Contains(known, strings.ToLower(heading)):
			s.note(`%s:%d: unknown column %.40q is not read; labels stand under "ast", "past" and "fails"`,
				t.file, t.headerLine(), heading)
		}
	}
}

// noteComment notes a row that is a comment only because the name of a file starts with "#".
func (s *Suite) noteComment(t *table, written string) {
	name, ok := readName(written)
	if !ok {
		return
	}
	if info, err := os.Stat(s.path(path.Join(t.folder, name))); err == nil && !info.IsDir() {
		s.note("%s: the row of %q is a comment; write the name as %q", t.file, written, writeName(name))
	}
}

// noteSkipped notes a file that is left out although it looks like a program or a claim.
func (s *Suite) noteSkipped(name, reason string, nearest *table) {
	cell := name
	if nearest != nil {
		cell = nearest.relative(name)
	}
	s.note("not run, because %s: %s; to run it, list it in %s as %s", reason, name, tableName, writeName(cell))
}
