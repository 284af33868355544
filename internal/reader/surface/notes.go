package surface

import (
	"fmt"
	"slices"
)

// How many notes of one kind are kept, so that a huge file does not bury its verdict.
const (
	maxNotes  = 6
	maxLegend = 20
)

// notesOn returns a sentence for each thing that the reading of prog assumes, and then legend.
func notesOn(prog *program, legend []string) []string {
	var inputs, shadows []string
	for _, sym := range prog.symbols {
		if sym.isBoolInput() {
			inputs = append(inputs, fmt.Sprintf(
				"line %d: the input %s is assumed to be 0 (false) or 1 (true), since it is declared bool",
				sym.pos.Line, sym.name))
		}
		// A write that nothing reads was likely meant for the program's variable of that name.
		idleLocal := sym.owner != nil && sym.written && sym.reads == 0
		if idleLocal && prog.globals[sym.name] != nil {
			shadows = append(shadows, fmt.Sprintf(
				"line %d: %s is local to %s, so writing it leaves the program's %[2]s as it is",
				sym.pos.Line, sym.name, sym.owner.name))
		}
	}
	return slices.Concat(
		capped(inputs, maxNotes, "other bool inputs are assumed to be 0 or 1 too"),
		capped(shadows, maxNotes, "other variables that procedures write are local too"),
		capped(legend, maxLegend, `other names that start with "_" are added too`))
}

func (sym *symbol) isBoolInput() bool { return sym.input && sym.typ == boolean && sym.value == nil }

func capped(notes []string, most int, others string) []string {
	if len(notes) > most {
		return append(notes[:most], others)
	}
	return notes
}
