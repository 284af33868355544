package explain

import (
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Text is built line by line, and holds nothing that a terminal would act on.
type Text struct{ out strings.Builder }

// Line adds a line, indented by depth levels.
func (t *Text) Line(depth int, line string) {
	t.out.WriteString(strings.Repeat("  ", depth) + lang.Printable(line) + "\n")
}

// Section starts a paragraph with the given line.
func (t *Text) Section(line string) {
	if t.out.Len() > 0 {
		t.out.WriteString("\n")
	}
	t.Line(0, line)
}

func (t *Text) String() string { return t.out.String() }

// State writes values as "x = 1, y = 1/2".
func State(values map[string]rational.Q) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		parts = append(parts, name+" = "+values[name].String())
	}
	return strings.Join(parts, ", ")
}
