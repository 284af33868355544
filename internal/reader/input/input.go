// Package input finds the variables whose values at the start matter to a program.
package input

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// Variables returns, sorted, the variables that may be read before they are written. `assume` reads
// its variables; a hint, which is never run, does not.
func Variables(p *lang.Program) []string {
	inputs := names{}
	inputs.read(p.Assume, nil)
	inputs.run(p.Body, names{})
	return slices.Sorted(maps.Keys(inputs))
}

type names map[string]bool

func (inputs names) read(e *lang.Expr, written names) {
	e.Walk(func(e *lang.Expr) {
		if e.Op == lang.Var && !written[e.Name] {
			inputs[e.Name] = true
		}
	})
}

// run adds the inputs of block, and returns the variables that are sure to be written after it.
func (inputs names) run(block []*lang.Stmt, before names) names {
	written := maps.Clone(before)
	for _, s := range block {
		inputs.read(s.Expr, written)
		for _, arg := range s.Args {
			inputs.read(arg, written)
		}
		if s.Var != "" {
			written[s.Var] = true
		}
		if s.Kind >= lang.IfCond { // A loop counts as a branch whose Else is empty.
			then, otherwise := inputs.run(s.Then, written), inputs.run(s.Else, written)
			maps.DeleteFunc(then, func(name string, _ bool) bool { return !otherwise[name] })
			written = then
		}
	}
	return written
}
