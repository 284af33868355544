// Package corpus runs folders of programs and claims as regression suites.
//
// [Load] finds the files and their labels in expected.tsv, [Suite.Run] decides them in parallel,
// and [Suite.Update] writes the verdicts back. The folders beside this package's source are the
// project's own corpus. docs/corpus.md describes the table and the outcomes.
package corpus

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
)

// Suite is the programs and claims below one folder, with their labels.
type Suite struct {
	// Ignored lists the files that were left out only because of their extension.
	Ignored []string
	// Notes says, fit for a terminal, what else [Load] passed over: an unknown column, or a file
	// that looks like a program. [Suite.Run] adds a note if the default solver had to be replaced.
	Notes []string

	dir     string
	tables  map[string]*table // by folder, relative to dir
	entries []*entry          // in the order of their names
}

// kind is what a file holds.
type kind int

const (
	kindProgram     kind = iota
	kindClaim            // a certificate without witnesses
	kindCertificate      // run only if a table lists it
)

// kindOf returns the kind of a file that has no labels.
func kindOf(name string) kind {
	if extension(name) == ".json" {
		return kindClaim
	}
	return kindProgram
}

// entry is one program, claim or certificate.
type entry struct {
	name   string // relative to the suite's folder, with slashes
	kind   kind
	table  *table // that lists it, or else the nearest one; nil if there is none
	row    int    // in table.rows; -1 if it is not listed
	labels labels
	found  *labels // what the last run certified; nil if that is not to be recorded
	late   bool    // whether the last run ran out of time
}

// Load finds the programs and claims below dir, and reads each expected.tsv there.
func Load(ctx context.Context, dir string) (*Suite, error) {
	if info, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New(dir + ": no such folder")
	} else if err == nil && !info.IsDir() {
		return nil, errors.New(dir + ": this is a file, not a folder")
	}
	s := &Suite{dir: dir, tables: map[string]*table{}}
	entries := map[string]*entry{}
	if err := s.visit(ctx, ".", nil, entries); err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		causes := append([]string{dir + ": the folder holds no program and no claim"}, s.Notes...)
		return nil, errors.New(strings.Join(causes, "; "))
	}
	s.entries = slices.SortedFunc(maps.Values(entries), func(a, b *entry) int { return strings.Compare(a.name, b.name) })
	return s, nil
}

// Len returns the number of files that [Suite.Run] decides.
func (s *Suite) Len() int { return len(s.entries) }

// Shard keeps part i of n, counted from 1: every n-th file in the order of the names.
func (s *Suite) Shard(i, n int) error {
	if i < 1 || i > n {
		return fmt.Errorf("there is no shard %d of %d; shards count from 1", i, n)
	}
	var kept []*entry
	for index, e := range s.entries {
		if index%n == i-1 {
			kept = append(kept, e)
		}
	}
	s.entries = kept
	return nil
}

func (s *Suite) path(name string) string { return filepath.Join(s.dir, filepath.FromSlash(name)) }

// visit adds the files of a folder and of those below it. A deeper table overrides an outer one.
func (s *Suite) visit(ctx context.Context, folder string, nearest *table, entries map[string]*entry) error {
	files, err := os.ReadDir(s.path(folder))
	if err != nil || ctx.Err() != nil {
		return errors.Join(err, ctx.Err())
	}
	if i := slices.IndexFunc(files, func(f fs.DirEntry) bool { return strings.EqualFold(f.Name(), tableName) }); i >= 0 {
		var listed []*entry
		if nearest, listed, err = readTable(ctx, s.path(path.Join(folder, files[i].Name())), folder); err != nil {
			return err
		}
		s.tables[folder] = nearest
		s.noteUnread(nearest)
		for _, e := range listed {
			entries[e.name] = e
		}
	}
	for _, file := range files {
		switch name := path.Join(folder, file.Name()); {
		case entries[name] != nil:
		case strings.HasPrefix(file.Name(), "."):
			if !file.IsDir() && hasProgramExtension(name) && !isLitter(file.Name()) {
				s.noteSkipped(name, "it is hidden", nearest)
			}
		case file.IsDir():
			if err := s.visit(ctx, name, nearest, entries); err != nil {
				return err
			}
		case s.belongs(ctx, name, nearest):
			entries[name] = &entry{name: name, kind: kindOf(name), table: nearest, row: -1}
		}
	}
	return nil
}

// paperwork lists the names of files that go with a corpus and are not programs.
var paperwork = []string{
	"license", "licence", "copying", "copyright", "notice", "readme", "authors", "contributors", "changelog",
	"changes", "todo", "version", "makefile", "dockerfile", "requirements",
}

// isLitter reports whether an editor or a file manager made the file of this name.
func isLitter(base string) bool {
	autosave := strings.HasPrefix(base, "#") && strings.HasSuffix(base, "#")
	return autosave || strings.HasSuffix(base, "~") || strings.HasPrefix(base, ".#") || strings.HasPrefix(base, "._")
}

func hasProgramExtension(name string) bool {
	return slices.Contains([]string{".prob", ".pgcl", ".imp", ".amber"}, extension(name))
}

// belongs reports whether a file that no table lists is to be run.
func (s *Suite) belongs(ctx context.Context, name string, nearest *table) bool {
	base := path.Base(name)
	info, err := os.Stat(s.path(name))
	switch {
	case isLitter(base):
	case err == nil && info.IsDir():
		s.note("not run, because it is a link to a folder: %s", name)
	case err == nil && !info.Mode().IsRegular():
		s.noteSkipped(name, "it is a pipe or a device", nearest)
	case !s.isProgramOrClaim(ctx, name):
	case strings.HasPrefix(base, "#"):
		s.noteSkipped(name, `its name starts with "#"`, nearest)
	default:
		return true
	}
	return false
}

// isProgramOrClaim judges a regular file by its name, and a .json file by its contents.
func (s *Suite) isProgramOrClaim(ctx context.Context, name string) bool {
	base := path.Base(name)
	stem, _, _ := strings.Cut(strings.ToLower(base), ".")
	if head, _, _ := strings.Cut(base, "-"); head == strings.ToUpper(head) { // as in LICENSE-MIT
		stem, _, _ = strings.Cut(stem, "-")
	}
	if hasProgramExtension(name) {
		return true
	}
	switch extension(name) {
	case "", ".txt":
		return !slices.Contains(paperwork, stem)
	case ".json":
		data, err := fileio.Read(ctx, s.path(name), cert.MaxSize)
		return err != nil || fileio.IsCertificate(data) && !strings.Contains(lang.Decode(data), `"witnesses"`)
	case ".md", ".tsv", ".xml", ".html", ".smt2", ".go":
		return false
	}
	s.Ignored = append(s.Ignored, name)
	return false
}

// extension returns that of a file in lower case. A name such as "walk_0.5" has none.
func extension(name string) string {
	if ext := path.Ext(name); len(ext) > 1 && unicode.IsLetter(rune(ext[1])) {
		return strings.ToLower(ext)
	}
	return ""
}
