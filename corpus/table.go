package corpus

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
)

const (
	tableName    = "expected.tsv"
	maxTableSize = 64 << 20
)

// table is an expected.tsv, with all that is needed to write it again.
type table struct {
	file     string
	folder   string // relative to the suite's
	preamble string // any lines above the header
	header   []string
	rows     [][]string
}

// clean trims the spaces and invisible marks that come with pasted text.
func clean(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
}

// column returns the index of the named column, or -1.
func (t *table) column(name string) int {
	return slices.IndexFunc(t.header, func(cell string) bool { return strings.EqualFold(clean(cell), name) })
}

// headerLine returns the number of the line that holds the header.
func (t *table) headerLine() int { return strings.Count(t.preamble, "\n") + 1 }

// relative returns the path from the table's folder to a file below it.
func (t *table) relative(name string) string { return strings.TrimPrefix(name, t.folder+"/") }

func cellAt(row []string, column int) string {
	if column < 0 || column >= len(row) {
		return ""
	}
	return row[column]
}

// readTable reads a table, and returns the files that it lists.
func readTable(ctx context.Context, file, folder string) (*table, []*entry, error) {
	data, err := fileio.Read(ctx, file, maxTableSize)
	if err != nil {
		return nil, nil, err
	}
	t := &table{file: file, folder: folder}
	listed, line, err := t.parse(lang.Decode(data))
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%d: %w", file, line, err)
	}
	return t, listed, nil
}

// parse fills in t. With an error, it returns the line that is at fault.
func (t *table) parse(text string) (listed []*entry, line int, err error) {
	if clean(text) == "" {
		return nil, 1, errors.New("the file is empty; restore it, or delete it and run with --update")
	}
	start, separator := t.findHeader(text)
	if separator == 0 {
		return nil, 1, errors.New(`no header names the columns "file", and "ast" and "past" or "fails", with tabs, commas or semicolons between them`)
	}
	t.preamble = text[:start]
	above := t.headerLine() - 1
	for _, name := range append([]string{"file"}, columnNames[:]...) {
		if rest := (table{header: t.header[t.column(name)+1:]}); rest.column(name) >= 0 {
			return nil, above + 1, fmt.Errorf("there are two columns %q", name)
		}
	}
	// A quote in the middle of a cell is harmless, but one that is never closed would swallow rows.
	_, misquoted := newReader(text[start:], separator, false).ReadAll()
	reader, seen := newReader(text[start:], separator, true), map[string]int{}
	for first := true; ; first = false {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return listed, 0, nil
		} else if err != nil {
			return nil, line + 1, err
		}
		line, _ = reader.FieldPos(0)
		line += above
		if misquoted != nil && slices.ContainsFunc(row, func(cell string) bool { return strings.Contains(cell, "\n") }) {
			return nil, line, errors.New("a quotation mark is not closed")
		}
		if first || clean(strings.Join(row, "")) == "" || slices.Equal(row, t.header) {
			continue
		}
		t.rows = append(t.rows, row)
		e, err := t.entry(len(t.rows) - 1)
		if err != nil {
			return nil, line, err
		} else if e == nil {
			continue
		}
		if seen[e.name] > 0 {
			return nil, line, fmt.Errorf("%.200q is already listed in line %d", clean(row[t.column("file")]), seen[e.name])
		}
		seen[e.name], listed = line, append(listed, e)
	}
}

func newReader(text string, separator rune, lazy bool) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.LazyQuotes, reader.FieldsPerRecord = separator, lazy, -1
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// findHeader sets t.header, and returns its offset and the separator in it, or else 0 for that.
func (t *table) findHeader(text string) (start int, separator rune) {
	for line := range strings.Lines(text) {
		for _, separator := range "\t,;|" {
			if !strings.ContainsRune(line, separator) {
				continue
			}
			t.header, _ = newReader(line, separator, true).Read() // what cannot be read is no header
			if t.column("file") >= 0 && slices.ContainsFunc(columnNames[:], func(name string) bool { return t.column(name) >= 0 }) {
				return start, separator
			}
		}
		start += len(line)
	}
	return 0, 0
}

// entry returns the file that a row lists, or nil for a comment or the end of a pasted code block.
func (t *table) entry(index int) (*entry, error) {
	row := t.rows[index]
	written := clean(cellAt(row, t.column("file")))
	if strings.HasPrefix(written, "#") || len(row) == 1 && (strings.HasPrefix(row[0], "#") || row[0] == "```") {
		return nil, nil
	}
	e := &entry{table: t, row: index}
	for column, name := range columnNames {
		var err error
		if e.labels[column], err = parseLabel(column, cellAt(row, t.column(name))); err != nil {
			return nil, err
		}
	}
	name, below := readName(written)
	switch {
	case written == "" && e.labels == labels{}:
		return nil, nil
	case written == "":
		return nil, errors.New("the row has a label, but no file")
	case !below:
		return nil, fmt.Errorf("%.200q is not a file in this folder or below it", written)
	}
	e.name = path.Join(t.folder, name)
	e.kind = t.kind(name, e.labels)
	if e.kind != kindClaim && e.labels[columnFails].value == holds { // in a table of several kinds, "-" fills the gap
		e.labels[columnFails] = label{}
	}
	if e.kind != kindClaim && (e.labels[columnFails] != label{}) {
		return nil, errors.New(`a program or a certificate takes its labels under "ast" and "past", and a claim (.json) under "fails"`)
	}
	return e, nil
}

// kind tells from its name and labels what a listed file holds.
func (t *table) kind(name string, ls labels) kind {
	switch {
	case t.column("ast") < 0 && t.column("past") < 0:
		return kindClaim
	case extension(name) == ".json" && (ls[columnAST] != label{} || ls[columnPAST] != label{}):
		return kindCertificate
	}
	return kindOf(name)
}
