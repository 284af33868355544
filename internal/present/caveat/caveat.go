// Package caveat says what a verdict is about, and warns where that may not be what the author of
// the program meant. It needs no solver, and changes no verdict.
package caveat

import (
	"slices"
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/input"
)

// Subject is what was read. Its exported fields are part of the commands' JSON answers.
type Subject struct {
	Inputs   map[string]string `json:"inputs"`             // "int" or "real", by name
	Lang     string            `json:"lang,omitempty"`     // if a program file was read
	Reading  []string          `json:"reading,omitempty"`  // what its reader assumed or changed
	Admitted map[string]string `json:"admitted,omitempty"` // one input that "assume" admits
	Warnings []string          `json:"warnings"`

	Assume string `json:"-"` // in canonical form, or "" if every input is admitted
}

// maxWarnings keeps the warnings on a generated program from burying its verdict.
const maxWarnings = 10

// NoInputKnown is the warning that a verdict may be about nothing.
const NoInputKnown = `no input is known that "assume" admits; ` +
	`if there is none, the verdict is true but says nothing`

// None returns the subject of an answer for which no program could be read.
func None() Subject { return Subject{Inputs: map[string]string{}, Warnings: []string{}} }

// Of describes prog. If known is not nil, it is an admitted input, which may leave out zeros.
func Of(prog *lang.Program, known input.State) Subject {
	s := None()
	for _, name := range input.Variables(prog) {
		s.Inputs[name] = "int"
	}
	for _, name := range prog.Reals {
		if s.Inputs[name] != "" {
			s.Inputs[name] = "real"
		}
	}
	s.Warnings = slices.Concat(s.Warnings, integerInputs(prog, s.Inputs), misspellings(prog))
	if more := len(s.Warnings) - maxWarnings; more > 0 {
		s.Warnings = append(s.Warnings[:maxWarnings], "and "+strconv.Itoa(more)+" more of these")
	}
	if s.Warnings == nil {
		s.Warnings = []string{}
	}
	if prog.Assume != nil {
		s.Assume = prog.Assume.String()
		s.admit(prog, known)
	}
	return s
}

// admit records an admitted input, or warns that none is known.
func (s *Subject) admit(prog *lang.Program, known input.State) {
	if guessed, ok := input.Admitted(prog, nil); ok {
		known = guessed
	}
	if known == nil {
		s.Warnings = append(s.Warnings, NoInputKnown)
		return
	}
	s.Admitted = map[string]string{}
	for name := range s.Inputs {
		s.Admitted[name] = known[name].String()
	}
}

func atLine(pos lang.Pos) string { return "line " + strconv.Itoa(pos.Line) }
