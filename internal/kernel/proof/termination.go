package proof

import (
	"fmt"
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
	"ranking":         "h inner? epsilon overshoot? decay?",
	"lexicographic":   "h inner? epsilon overshoot? decay? edges? where?",
	"variant":         "h inner? max p windows? edges? where?",
	"logarithmic":     "h inner? epsilon order edges? where?",
	"peel":            "edges? where",
}

// termination derives AST from a proof for every loop, and PAST from their bounds and a potential.
func (d *Derivation) termination(doc *Document, r *reader) {
	stages := doc.Stages()
	r.build(d.Program, "$", doc.Cuts, lang.IfAngel, doc.Angels, func(l *step.Location) []string {
		names := r.mentioned(doc.Invariants[l.Name], doc.Potential[l.Name])
		for n := l.Node.Loop; n != nil; n = n.Outer {
			for _, s := range stages[n.Name] {
				names = append(names, r.mentioned(
					s.At(l.Name), s.Where, s.Delta, s.Zeta, s.Epsilon, s.Overshoot, s.Max, s.P)...)
			}
		}
		return names
	})
	d.system, d.AST = r.System, true
	inv := r.function("$.invariants", doc.Invariants, r.Locations[1:], true)
	d.collect(r.System, "$.invariants", "program", "invariant", func(l *rule.Ledger) {
		l.Invariants(inv)
	})

	for _, name := range sorted(stages) {
		r.location("$.proofs"+member(name), name, r.Loops)
	}
	bounds := rule.Function{}
	d.inv, d.bounds = inv, bounds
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
			Inv:    inv,
			F:      r.function("$.potential", doc.Potential, r.Locations, false),
			Bounds: bounds,
		}
		d.collect(r.System, "$.potential", "program", "potential", func(l *rule.Ledger) {
			d.Bound = r.Expr(potential.Demand(l))
		})
		r.spellExponents(d.Bound)
		d.PAST = true
	}
}

// stage applies s to region, notes any bound that it gives, and returns what is left of region.
func (d *Derivation) stage(
	r *reader, path, scope string, s Stage, region rule.Region, bounds rule.Function,
) rule.Region {
	checkFields(path, s.Rule, reflect.ValueOf(s), stageKeys)
	loop, target := region.Loop, r.target(path, s, region)
	number := func(key, text string) *lang.Expr { return r.expr(path+"."+key, text, false) }
	h := r.function(path+".inner", s.Inner, loop.Inside[1:], false)
	for _, l := range loop.Inside {
		r.meter.Spend(1)
		if h[l] == nil {
			h[l] = number("h", s.H)
		}
	}

	var stage rule.Stage
	var bound *lang.Expr
	switch s.Rule {
	case "supermartingale":
		walk := rule.Supermartingale{
			H:     h,
			Delta: number("delta", s.Delta),
			Zeta:  number("zeta", s.Zeta),
		}
		stage = walk
		if len(r.Loops) == 1 && target.Covers(region, loop.Edges[:1]) {
			d.walk = &walk
		}
	case "progress":
		stage = rule.Progress{H: h[loop]}
	case "ranking", "lexicographic":
		ranking := rule.Ranking{
			H:         h,
			Epsilon:   number("epsilon", s.Epsilon),
			Overshoot: number("overshoot", s.Overshoot),
			Decay:     r.number(path+".decay", s.Decay),
			Centred:   s.Decay == "",
		}
		if s.Rule == "ranking" {
			ranking.Inner = bounds
		}
		stage, bound = ranking, ranking.Bound(region, target)
	case "variant":
		variant := rule.Variant{
			H:       h,
			Max:     number("max", s.Max),
			P:       number("p", s.P),
			Windows: r.windows(path+".windows", s.Windows),
		}
		stage, bound = variant, variant.Bound(region, target)
	case "logarithmic":
		stage = rule.Logarithmic{H: h, Epsilon: number("epsilon", s.Epsilon), Order: s.Order}
	case "peel":
		stage = rule.Peel{}
	}
	d.uses(s.Rule)
	d.collect(r.System, path, scope, s.Rule, func(l *rule.Ledger) {
		stage.Demand(l, region, target)
	})
	if bound != nil {
		bounds[loop] = bound
	}
	return region.Without(target)
}

// target reads what a stage removes. By default that is the loop's own iteration, and for a
// variant every edge that is left.
func (r *reader) target(path string, s Stage, region rule.Region) rule.Target {
	t := rule.Target{Where: r.expr(path+".where", s.Where, true)}
	for i, name := range s.Edges {
		r.meter.Spend(len(region.Edges))
		at := slices.IndexFunc(region.Edges, func(e *step.Edge) bool { return e.Name == name })
		if at < 0 || slices.Contains(t.Edges, region.Edges[at]) {
			malformed(fmt.Sprintf("%s.edges[%d]", path, i),
				fmt.Sprintf("%.40q is not an edge that is left in this loop", name))
		}
		t.Edges = append(t.Edges, region.Edges[at])
	}
	if t.Edges == nil && s.Rule == "variant" {
		t.Edges = region.Edges
	} else if t.Edges == nil {
		t.Edges = region.Loop.Edges[:1]
	}
	return t
}

func (r *reader) windows(path string, texts map[string][]string) map[*step.Node][2]*lang.Expr {
	windows := map[*step.Node][2]*lang.Expr{}
	for _, name := range sorted(texts) {
		at, ends := path+member(name), texts[name]
		n := r.statement(at, name)
		if n.Stmt.Kind != lang.Draw || len(ends) != 2 {
			malformed(at, "a window belongs to a draw, and has two ends")
		}
		windows[n] = [2]*lang.Expr{
			r.expr(at+"[0]", ends[0], false),
			r.expr(at+"[1]", ends[1], false),
		}
	}
	return windows
}
