package caveat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

const (
	// shortName is the length up to which names differ by one letter on purpose, as dx and dy do.
	shortName = 2
	// maxComparisons bounds the pairs of names that are compared in a generated program.
	maxComparisons = 1_000_000
)

// misspellings warns of each variable that is written once and never read, and whose name is one
// slip away from that of a variable which is read. It passes over names that start with "_",
// as those do that the reader adds.
func misspellings(prog *lang.Program) (warnings []string) {
	isRead := map[string]bool{}
	note := func(name string) { isRead[name] = true }
	prog.Assume.Vars(note)
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		for _, e := range append([]*lang.Expr{s.Expr}, s.Args...) {
			e.Vars(note)
		}
	})
	names := slices.DeleteFunc(prog.Variables(), func(name string) bool { return name[0] == '_' })
	writes, compared := writesOf(prog), 0
	for _, name := range names {
		if isRead[name] || len(writes[name]) != 1 || compared > maxComparisons {
			continue
		}
		compared += len(names)
		for _, meant := range names {
			if isRead[meant] && isSlip(name, meant) {
				warnings = append(warnings, fmt.Sprintf("%s is written at %s and never read; is it meant to be %s?",
					name, atLine(writes[name][0].Pos), meant))
				break
			}
		}
	}
	return warnings
}

// isSlip reports whether a and b differ only in case, or by one letter added, dropped or changed,
// or by two that are swapped. Names that are numbered, such as sum1 and sum2, are meant to differ.
func isSlip(a, b string) bool {
	a, b = strings.ToLower(a), strings.ToLower(b)
	if a == b {
		return true
	}
	if max(len(a), len(b)) <= shortName {
		return false
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if strings.Trim(a+b, "0123456789_") == "" {
		return false
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return swapped || len(a) <= 1 && len(b) <= 1
}
