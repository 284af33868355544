package prove

import (
	"maps"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// manyLoops is the length from which a sequence of loops is prepaid. A potential can give a sharper
// bound, but it names every later loop at each earlier one, so its size is quadratic.
const manyLoops = 16

// Prepay returns the outermost loops whose bounds are known at the start, if there are many, and
// the draft in which those loops cost nothing.
func (d *Draft) Prepay() (loops []string, rest *Draft) {
	written, bounds := map[string]bool{}, maps.Clone(d.Bounds)
	for _, n := range d.Nodes[:d.End.Node.Index] {
		written[n.Stmt.Var] = true
		if !n.Head || n.Outer != nil || !untouched(d.Bounds, n.At, written) {
			continue
		}
		loops = append(loops, n.Name)
		bounds[n.At] = lang.Number(rational.Q{})
	}
	if len(loops) < manyLoops {
		return nil, d
	}
	free, draft := *d.Model, *d
	free.Bounds, draft.Model = bounds, &free
	return loops, &draft
}

// untouched reports whether loop has a bound, and none of its variables is written.
func untouched(bounds rule.Function, loop *step.Location, written map[string]bool) bool {
	known := bounds[loop] != nil
	bounds[loop].Vars(func(name string) { known = known && !written[name] })
	return known
}
