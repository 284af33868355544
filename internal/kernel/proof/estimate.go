package proof

import (
	"fmt"
	"reflect"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
)

// The keys of each rule that bounds a tail, and of the one that bounds a cost.
var (
	tailKeys = map[string]string{
		"geometric": "h inner? epsilon",
		"chernoff":  "h inner? epsilon",
		"bennett":   "h inner? variance rise",
		"diffusion": "h inner? variance",
	}
	costKeys = map[string]string{"cost": "h inner? rise?"}
)

// estimates derives the bounds on the tail and on the cost, whose rules are about all the program.
func (d *Derivation) estimates(doc *Document, r *reader) {
	everything, iterations := rule.Everything(r.System, d.Inv)
	apply := func(path, scope string, s Stage, keys map[string]string) rule.Stage {
		checkFields(path, s.Rule, reflect.ValueOf(s), keys)
		stage := r.stage(path, s, r.Start, r.Locations[1:], nil)
		d.collect(r.System, path, scope, s.Rule, func(l *rule.Ledger) {
			stage.Demand(l, everything, iterations)
		})
		return stage
	}
	for i, s := range doc.Tails {
		stage := apply(fmt.Sprintf("$.tails[%d]", i), fmt.Sprint("tail", i+1), s, tailKeys)
		tail, _ := stage.(rule.Tail)
		d.tails = append(d.tails, tail)
	}
	if doc.Cost == nil {
		return
	}
	cost, _ := apply("$.cost", "cost", *doc.Cost, costKeys).(rule.Cost)
	d.Cost = cost.H[r.Start]
	if doc.Cost.Rise != "" {
		d.Cost = lang.Fill("h + rise * time",
			map[string]*lang.Expr{"h": d.Cost, "rise": cost.Rise, "time": d.Bound})
	}
	if d.Cost == nil {
		malformed("$.cost.rise", `a rise needs a bound on the run time, and so a "potential"`)
	}
	d.Cost = r.Expr(r.Value(d.Cost, nil))
	r.spellExponents(d.Cost)
}
