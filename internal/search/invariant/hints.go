package invariant

import (
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

func writtenVariables(m *model.Model) map[string]bool {
	written := map[string]bool{}
	lang.Walk(m.Program.Body, func(s *lang.Stmt) { written[s.Var] = true })
	return written
}

func Hinted(m *model.Model) bool {
	return slices.ContainsFunc(m.Loops, func(loop *step.Location) bool {
		return loop.Node.Stmt.Hint != nil
	})
}

// Hints returns the user's invariants, without their parts about values that no guard depends on.
func Hints(m *model.Model) rule.Function {
	written, hints := writtenVariables(m), rule.Function{}
	for _, loop := range m.Loops {
		for _, part := range Parts(loop.Node.Stmt.Hint) {
			usable := true
			part.Vars(func(name string) {
				v, _ := m.Lookup(name)
				usable = usable && (!written[name] || m.Tracked(v, loop))
			})
			if usable {
				hints[loop] = Conjoin(hints[loop], part)
			}
		}
	}
	return hints
}

// noteHints tells the user of each hint that is not, in full, among the confirmed ones.
func noteHints(m *model.Model, confirmed rule.Function) {
	given := Hints(m)
	for _, loop := range m.Loops {
		hint := loop.Node.Stmt.Hint
		about := fmt.Sprintf("line %d: the hint %q ", model.Line(loop), model.Text(hint))
		m.Session.Notes = slices.DeleteFunc(m.Session.Notes, func(n string) bool {
			return strings.HasPrefix(n, about)
		})
		if given[loop] != nil && confirmed[loop] == nil {
			m.Session.Note(about + "could not be shown to be an invariant, and is not used")
		} else if len(Parts(given[loop])) < len(Parts(hint)) {
			m.Session.Note(about + "speaks of values that no guard depends on;" +
				" those parts are neither checked nor used")
		}
	}
}
