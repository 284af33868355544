package explain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/present/caveat"
)

// maxAssume is the length of the longest assumption that is worth reading under a verdict.
const maxAssume = 300

// Warnings adds a line for each warning. They belong right under the headline.
func (t *Text) Warnings(warnings []string) {
	for _, warning := range warnings {
		t.Line(0, "Warning: "+warning)
	}
}

// Subject adds the inputs that a verdict is about, and how the program was read.
func (t *Text) Subject(s caveat.Subject) {
	t.Line(0, "Inputs: "+Inputs(s))
	if s.Assume != "" {
		assume := s.Assume
		if len(assume) > maxAssume {
			assume = fmt.Sprintf("a condition of %d characters", len(assume))
		}
		t.Line(0, "Assumed: "+assume)
	}
	if len(s.Admitted) > 0 {
		t.Line(0, "One admitted input: "+Admitted(s))
	}
	if s.Lang == "" || s.Lang == "native" && len(s.Reading) == 0 {
		return
	}
	t.Line(0, "Read as: "+s.Lang)
	for _, note := range s.Reading {
		t.Line(1, note)
	}
}

// Inputs writes the inputs as "n (int), p (real)".
func Inputs(s caveat.Subject) string {
	if len(s.Inputs) == 0 {
		return "none"
	}
	return listed(s.Inputs, "%s (%s)")
}

// Admitted writes the admitted input as "n = 1, p = 1/2".
func Admitted(s caveat.Subject) string { return listed(s.Admitted, "%s = %s") }

func listed(values map[string]string, format string) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		parts = append(parts, fmt.Sprintf(format, name, values[name]))
	}
	return strings.Join(parts, ", ")
}
