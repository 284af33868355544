package report

import (
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/reader/input"
)

// trap is the way into a refutation's trap.
type trap struct {
	Loop   place
	Start  string
	Path   []proof.Leg
	Demons []play
}

// play is a chooser's strategy at one statement.
type play struct {
	entry
	Var string // that an x := * writes; empty for a branch
}

func (l *listing) plays(strategy map[string]string) (list []play) {
	for _, e := range l.entries(strategy) {
		list = append(list, play{e, l.statements[e.Place.Name].Var})
	}
	return list
}

func newTrap(f *proof.Refutation, text *listing) *trap {
	if f == nil {
		return nil
	}
	t := &trap{Loop: text.place(f.Loop), Demons: text.plays(f.Demons)}
	names := input.Variables(text.program)
	t.Start = state(caveat.Start(f)).format(names)
	for _, leg := range f.Path {
		t.Path = append(t.Path, proof.Leg{Labels: lang.Printable(strings.Join(strings.Fields(leg.Labels), " ")), Times: leg.Times})
	}
	return t
}
