package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
)

// listing is the canonical program. Its lines differ from those of the text in the certificate,
// so every line number on the page comes from here, or else from the user's file.
type listing struct {
	program    *lang.Program
	statements map[string]*lang.Stmt // by the names of statements and of loops
	lines      []line
}

type line struct {
	Number int
	Shown  int // the line of the user's file or else Number, or 0 for none
	Text   string
	Remark string // on what in Text is not checked
	Names  []string
}

// place is a statement, a location or an edge.
type place struct {
	Name  string
	Line  int // 0 for the start
	Shown int // as in line
}

// entry is an expression that belongs to a place.
type entry struct {
	Place place
	Text  string
}

func newListing(canonical string) (*listing, error) {
	program, err := lang.Parse("program", canonical)
	if err != nil {
		return nil, err
	}
	l := &listing{program: program, statements: map[string]*lang.Stmt{}}
	for i, text := range strings.Split(strings.TrimSuffix(canonical, "\n"), "\n") {
		l.lines = append(l.lines, line{Number: i + 1, Shown: i + 1, Text: text})
	}
	counts := map[string]int{}
	name := func(kind string, s *lang.Stmt) {
		counts[kind]++
		name, at := kind+strconv.Itoa(counts[kind]), &l.lines[s.Pos.Line-1]
		l.statements[name], at.Names = s, append(at.Names, name)
	}
	lang.Walk(program.Body, func(s *lang.Stmt) {
		if name("stmt", s); s.Kind == lang.While {
			name("loop", s)
		}
		if s.Hint != nil {
			l.lines[s.Pos.Line-1].Remark = caveat.UncheckedHint
		}
	})
	return l, nil
}

// numberAs makes the page speak of the lines of the user's file, which has the same program.
func (l *listing) numberAs(origin *explain.Origin) {
	shown := origin.Lines(l.program)
	for i := range l.lines {
		l.lines[i].Shown = shown[i+1]
	}
	l.program = origin.Program
}

func (l *listing) place(name string) place {
	if s := l.statements[strings.TrimSuffix(name, ".exit")]; s != nil {
		return place{name, s.Pos.Line, l.lines[s.Pos.Line-1].Shown}
	}
	return place{Name: name}
}

// entries returns the expressions of texts in the order of the program.
func (l *listing) entries(texts map[string]string) (list []entry) {
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		list = append(list, entry{l.place(name), explain.Canonical(texts[name])})
	}
	slices.SortStableFunc(list, func(a, b entry) int { return cmp.Compare(a.Place.Line, b.Place.Line) })
	return list
}
