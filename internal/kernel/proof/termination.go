package proof

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
)

// stageKeys lists the keys of each rule of termination.
var stageKeys = map[string]string{
	"supermartingale": "h inner? delta zeta? edges? where?",
	"progress":        "h",
	"ranking":         "h inner? epsilon overshoot? decay? rise?",
	"lexicographic":   "h inner? epsilon overshoot? decay? rise? edges? where?",
	"variant":         "h inner? max p windows? edges? where?",
	"logarithmic":     "h inner? epsilon order edges? where?",
	"peel":            "edges? where",
	"geometric":       "h inner? epsilon edges? where?",
	"multiphase":      "chain noise?",
	"retry":           "paths p where?",
}

// termination derives AST from a proof for every loop, and PAST from their bounds and a potential.
func (d *Derivation) termination(doc *Document, r *reader) {
	stages := doc.Stages()
	keep := r.keep(func(l *step.Location) []string {
		texts := []string{doc.Invariants[l.Name], doc.Potential[l.Name]}
		around := slices.Clone(doc.Tails)
		if doc.Cost != nil {
			around = append(around, *doc.Cost)
		}
		for n := l.Node.Loop; n != nil; n = n.Outer {
			around = append(around, stages[n.Name]...)
		}
		for _, s := range around {
			texts = append(texts, s.Texts(l.Name)...)
		}
		return texts
	})
	r.build(d.Program, "$", step.Options{Cuts: doc.Cuts, Keep: keep}, lang.IfAngel, doc.Angels)
	d.System, d.AST = r.System, true
	inv := r.function("$.invariants", doc.Invariants, r.Locations[1:], true)
	d.collect(r.System, "$.invariants", "program", "invariant", func(l *rule.Ledger) {
		l.Invariants(inv)
	})

	for _, name := range sorted(stages) {
		r.location("$.proofs"+member(name), name, r.Loops)
	}
	bounds := rule.Function{}
	d.Inv, d.Bounds = inv, bounds
	for _, loop := range slices.Backward(r.Loops) { // inner loops first
		region := rule.Whole(loop, inv)
		for i, s := range stages[loop.Name] {
			path, scope := fmt.Sprintf("$.proofs.%s[%d]", loop.Name, i), loop.Name
			if doc.Proof != nil {
				path = "$.proof"
			} else if len(stages[loop.Name]) > 1 {
				scope = fmt.Sprintf("%s.%d", loop.Name, i+1)
			}
			region = d.stage(r, path, scope, s, region, bounds)
		}
		if !region.Done(r.Space) {
			panic(&Rejection{
				Path:  "$.proofs." + loop.Name,
				Line:  loop.Node.Stmt.Pos.Line,
				Cause: "no stage shows that " + loop.Name + " ends",
			})
		}
	}
	if doc.Potential != nil {
		potential := rule.Potential{
			Inv:     inv,
			F:       r.function("$.potential", doc.Potential, r.Locations, false),
			Bounds:  maps.Clone(bounds),
			Prepaid: doc.Prepaid,
		}
		d.collect(r.System, "$.potential", "program", "potential", func(l *rule.Ledger) {
			d.Bound = r.Expr(potential.Demand(l))
		})
		r.spellExponents(d.Bound)
		d.PAST = true
	}
	d.estimates(doc, r)
}

// stage applies s to region, notes any bound that it gives, and returns what is left of region.
func (d *Derivation) stage(
	r *reader, path, scope string, s Stage, region rule.Region, bounds rule.Function,
) rule.Region {
	checkFields(path, s.Rule, reflect.ValueOf(s), stageKeys)
	loop, target := region.Loop, r.target(path, s, region)
	stage := r.stage(path, s, loop, loop.Inside[1:], bounds)
	d.uses(s.Rule)
	d.collect(r.System, path, scope, s.Rule, func(l *rule.Ledger) {
		stage.Demand(l, region, target)
	})
	walk, isWalk := stage.(rule.Supermartingale)
	if isWalk && len(r.Loops) == 1 && target.Covers(region) {
		d.walk = &walk
	}
	rest, bound := region.After(stage, target)
	// In the first format, only a stage that does all the work gives a bound.
	alone := region.IsWhole() && (s.Rule == "ranking" || s.Rule == "variant")
	if bound != nil && bounds[loop] == nil && (alone || !r.legacy) {
		bounds[loop] = bound
	}
	return rest
}
