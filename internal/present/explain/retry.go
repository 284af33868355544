package explain

import (
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/rational"
)

// LuckyPath says in words what happens on a path of the rule retry, from the test of loop onwards.
// line gives the line of a statement or a loop by its name. Failing that, it returns the labels.
func LuckyPath(d *proof.Derivation, loop, labels string, line func(string) int) (text string) {
	text = strings.Join(strings.Fields(labels), " ")
	defer rational.Catch(new(error))
	sys := d.System
	sys.Left = proof.MaxWork
	for _, head := range sys.Loops {
		if head.Name != loop {
			continue
		}
		w := walker{System: sys, at: head.Node, line: line}
		rounds, err := w.follow(slices.Values(strings.Fields(labels)))
		if err != nil {
			return text
		}
		var parts []string
		for _, r := range rounds {
			parts = append(parts, r.String())
		}
		return strings.Join(parts, "; ")
	}
	return text
}

// maxPaths is how many paths of a stage are shown.
const maxPaths = 6

// luckyPaths adds the paths of a stage. The checker shows that one works, but not which.
func (n *narrator) luckyPaths(depth int, scope string, paths []string) {
	loop, _, _ := strings.Cut(scope, ".")
	inWords := func(labels string) string { return LuckyPath(n.derivation, loop, labels, n.line) }
	if len(paths) == 1 {
		n.Line(depth, "lucky path: "+inWords(paths[0]))
		return
	}
	for i, labels := range paths[:min(len(paths), maxPaths)] {
		if i == 0 {
			n.Line(depth, "in each state, at least one of these paths is lucky:")
		}
		n.Line(depth+1, inWords(labels))
	}
	n.more(depth+1, len(paths)-maxPaths)
}
