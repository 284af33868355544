package proof

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// refutationKeys lists the keys of each form of trap.
var refutationKeys = map[string]string{
	"recurrent":  "loop cuts? demons? set? start? path?",
	"repulsing":  "loop cuts? demons? set? start? path? functions spread clock? growth?",
	"barrier":    "loop cuts? demons? set? start? path? functions spread",
	"stopping":   "loop cuts? demons? set? start? path? functions spread size?",
	"lamperti":   "loop cuts? demons? set? start? path? functions spread margin",
	"petersburg": "loop cuts? demons? set? start? path? functions spread debt",
	"table":      "loop demons? start? path? states",
}

// refutation derives "not AST" or "not PAST" from a trap and a path into it.
func (d *Derivation) refutation(f *Refutation, r *reader) {
	const path = "$.refutation"
	checkFields(path, f.Rule, reflect.ValueOf(*f), refutationKeys)
	options := step.Options{
		Cuts:     f.Cuts,
		Keep:     r.keep(func(l *step.Location) []string { return f.At(l.Name) }),
		Concrete: f.Rule == "table",
	}
	r.build(d.Program, path, options, lang.IfDemon, f.Demons)
	trap := r.trap(path, f)

	start := step.Env{}
	for _, name := range r.Vars {
		start[name] = nil
	}
	for _, name := range sorted(f.Start) {
		if !r.vars[name] {
			malformed(path+".start"+member(name), "the program has no such variable")
		}
		start[name] = rational.Const(r.number(path+".start"+member(name), f.Start[name]))
	}
	d.uses(f.Rule)
	d.collect(r.System, path, "refutation", f.Rule, func(l *rule.Ledger) {
		if options.Concrete {
			defer r.allowTable()()
		} else {
			trap.Demand(l)
		}
		run, err := r.Replay(start, f.Labels)
		if err != nil {
			panic(&Rejection{
				Path:      path + ".path",
				Rule:      f.Rule,
				Condition: "N0",
				Cause:     err.Error(),
			})
		}
		d.Forever = trap.Reached(l, run)
		if options.Concrete {
			table := rule.Table{Values: map[string]rational.Q{}, Trap: true}
			for _, state := range f.States {
				table.Values[state] = rational.Q{}
			}
			table.Demand(l, run.End.To.Node, []step.Env{run.End.Env})
		}
	})
	d.NotAST, d.NotPAST = trap.Endless(), true
}

func (r *reader) trap(path string, f *Refutation) rule.Trap {
	loop := r.location(path+".loop", f.Loop, r.Loops)
	scope := loop.Inside
	if f.Debt != nil {
		scope = r.Locations[1:]
	}
	trap := rule.Trap{
		Loop:    loop,
		Set:     r.function(path+".set", f.Set, scope, true),
		Margin:  r.number(path+".margin", f.Margin),
		Spread:  r.number(path+".spread", f.Spread),
		Clock:   r.expr(path+".clock", f.Clock, false),
		Growth:  r.number(path+".growth", f.Growth),
		Barrier: f.Rule == "barrier",
	}
	if f.Margin != "" && trap.Margin.Sign() == 0 { // or the trap would be read as "stopping"
		malformed(path+".margin", "the margin must be positive")
	}
	if f.Size != nil {
		trap.Size = r.function(path+".size", f.Size, scope, false)
	}
	if f.Debt != nil {
		trap.Debt = r.function(path+".debt", f.Debt, scope, false)
	}
	for i, height := range f.Functions {
		at := fmt.Sprintf("%s.functions[%d]", path, i)
		trap.G = append(trap.G, r.function(at+".g", height.G, loop.Inside, false))
		if len(height.G) != len(loop.Inside) {
			malformed(at+".g", "g needs an expression for each location of the loop")
		}
		if (height.Drift != nil) != (f.Rule == "repulsing") {
			malformed(at+".drift", "a repulsing function has a drift, and no other has")
		}
		if height.Drift != nil {
			drift := r.function(at+".drift", height.Drift, loop.Inside, false)
			trap.Drift = append(trap.Drift, drift)
		}
	}
	if (len(trap.G) == 0) != (f.Rule == "recurrent" || f.Rule == "table") {
		malformed(path+".functions", "the rule needs a function")
	}
	for i, leg := range f.Path {
		if leg.Times < 1 || strings.TrimSpace(leg.Labels) == "" {
			at := fmt.Sprintf("%s.path[%d]", path, i)
			malformed(at, "a leg needs labels, and to be taken at least once")
		}
	}
	return trap
}

// At returns the expressions that are evaluated at a location. Their variables are tracked there.
func (f *Refutation) At(location string) []string {
	texts := []string{f.Set[location], f.Size[location], f.Debt[location], f.Clock}
	for _, height := range f.Functions {
		texts = append(texts, height.G[location], height.Drift[location])
	}
	return texts
}

// Labels yields the labels of the path in order.
func (f *Refutation) Labels(yield func(string) bool) {
	for _, leg := range f.Path {
		labels := strings.Fields(leg.Labels)
		for range leg.Times {
			for _, label := range labels {
				if !yield(label) {
					return
				}
			}
		}
	}
}
