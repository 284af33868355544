package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// outerCounters returns the variables that the loops around an inner loop test, and that still hold
// the values that were tested. A later statement may overwrite one, so that no guard depends on it
// any more. But a proof must compare its new value with the old, as in k := i; ...; i := k + 1.
func outerCounters(inner *step.Location) (names []string) {
	for outer := inner.Parent; outer != nil; outer = outer.Parent {
		written, before := map[string]bool{}, true
		lang.Walk(outer.Node.Stmt.Then, func(stmt *lang.Stmt) {
			before = before && stmt != inner.Node.Stmt
			written[stmt.Var] = written[stmt.Var] || before
		})
		outer.Node.Stmt.Expr.Vars(func(name string) {
			if !written[name] && !inner.Writes[name] && !slices.Contains(names, name) {
				names = append(names, name)
			}
		})
	}
	return names
}
