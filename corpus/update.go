package corpus

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
)

// Update records the verdicts of the last [Suite.Run] in the tables, and returns the paths of
// those that changed. It never changes what a label says is true, and leaves alone the row of a
// file that was wrong, unread or failed. A label stays required if its file ran out of time.
// Files below no table get a new one in the suite's folder.
func (s *Suite) Update() (written []string, err error) {
	changed := map[string]bool{}
	for _, e := range s.entries {
		if e.found == nil {
			continue
		}
		if e.table == nil {
			if s.tables["."] == nil {
				s.tables["."] = &table{file: s.path(tableName), folder: "."}
			}
			e.table = s.tables["."]
		}
		if e.record() {
			changed[e.table.folder] = true
		}
	}
	for _, folder := range slices.Sorted(maps.Keys(changed)) {
		if err := s.tables[folder].write(s.entries); err != nil {
			return written, err
		}
		written = append(written, s.tables[folder].file)
	}
	return written, nil
}

// record puts the verdicts of e into its row, and reports whether that changed the table.
func (e *entry) record() (changed bool) {
	t, columns := e.table, []int{columnAST, columnPAST}
	if e.kind == kindClaim {
		columns = []int{columnFails}
	}
	isNew := e.row < 0
	if isNew {
		e.row, t.rows = len(t.rows), append(t.rows, nil)
		t.set(e.row, "file", writeName(t.relative(e.name)))
	}
	for _, column := range columns {
		l := e.labels[column].updated(e.found[column])
		if e.late && e.labels[column].required { // a busy machine says nothing about the prover
			l = e.labels[column]
		}
		if isNew || l != e.labels[column] {
			t.set(e.row, columnNames[column], l.cell(column))
			e.labels[column], changed = l, true
		}
	}
	return changed
}

// set writes a cell, and adds its column if there is none.
func (t *table) set(row int, name, cell string) {
	if t.column(name) < 0 {
		for _, cells := range t.rows { // a column without a heading keeps its place
			t.header = padded(t.header, len(cells))
		}
		t.header = append(t.header, name)
	}
	t.rows[row] = padded(t.rows[row], len(t.header))
	t.rows[row][t.column(name)] = cell
}

func padded(row []string, width int) []string {
	return append(row, make([]string, max(width-len(row), 0))...)
}

// write saves t in UTF-8 with tabs, whatever form it was read in.
func (t *table) write(entries []*entry) error {
	var out bytes.Buffer
	for line := range strings.Lines(t.preamble) {
		if clean(line) != "" && !strings.HasPrefix(line, "sep=") { // that would now name the wrong separator
			out.WriteString(line)
		}
	}
	writer := csv.NewWriter(&out)
	writer.Comma = '\t'
	for i, row := range t.rows {
		if len(row) > 1 { // a comment stays as it is
			t.rows[i] = padded(row, len(t.header))
		}
	}
	if err := writer.WriteAll(append([][]string{t.header}, t.rows...)); err != nil {
		return err
	}
	if err := t.readsBack(out.Bytes(), entries); err != nil {
		return fmt.Errorf("%s is not updated: %w", t.file, err)
	}
	return fileio.Write(t.file, out.Bytes())
}

// readsBack verifies that the new contents of t still say the same of each entry that it lists.
func (t *table) readsBack(data []byte, entries []*entry) error {
	if len(data) > maxTableSize {
		return fmt.Errorf("over the limit: it would be larger than %d bytes", maxTableSize)
	}
	listed, line, err := (&table{folder: t.folder}).parse(lang.Decode(data))
	if err != nil {
		return fmt.Errorf("line %d would not read back: %w", line, err)
	}
	read := map[string]*entry{}
	for _, e := range listed {
		read[e.name] = e
	}
	for _, e := range entries {
		if e.table != t || e.row < 0 {
			continue
		}
		if again := read[e.name]; again == nil || again.kind != e.kind || again.labels != e.labels {
			return fmt.Errorf("the row of %q would not read back; give it a table of its own", e.name)
		}
	}
	return nil
}
