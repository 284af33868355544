package proof

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// table derives PAST and its bounds from the columns of a table.
func (d *Derivation) table(t *Table, r *reader) {
	const path = "$.table"
	r.build(d.Program, path, step.Options{Concrete: true}, lang.IfAngel, nil)
	d.System, d.AST, d.PAST = r.System, true, true
	d.uses("table")
	one := rational.Int(1)
	p, epsilon := r.number(path+".p", t.P), r.number(path+".epsilon", t.Epsilon)
	d.collect(r.System, path, "program", "table", func(l *rule.Ledger) {
		defer r.allowTable()()
		starts := r.box(path+".inputs", t.Inputs).Starts(l)
		check := func(table rule.Table) *lang.Expr {
			return lang.Number(table.Demand(l, r.Start.Node.Next, starts))
		}
		time, top := r.column(path+".time", t.Time)
		d.Bound = check(rule.Table{Values: time, Charge: one, Keep: one, P: p})
		if p.Sign() > 0 {
			variant := rule.Variant{Max: lang.Number(top), P: lang.Number(p)}
			d.Bound = r.Expr(r.Value(variant.Count(rule.Region{}.Whole()), nil))
		}
		if t.Cost != nil {
			cost, _ := r.column(path+".cost", t.Cost)
			d.Cost = check(rule.Table{Values: cost, Keep: one, Ticks: true})
		}
		if t.Tail != nil {
			tail, _ := r.column(path+".tail", t.Tail)
			first := check(rule.Table{Values: tail, Least: one, Keep: one.Sub(epsilon)})
			d.tails = append(d.tails,
				rule.Geometric{H: rule.Function{r.Start: first}, Epsilon: lang.Number(epsilon)})
		}
	})
}

// allowTable adds the allowance for a table to the meter, until its result is called.
func (r *reader) allowTable() (done func()) {
	before := r.meter.Left
	r.meter.Left += MaxTableWork
	return func() { r.meter.Left = min(r.meter.Left, before) }
}

// column reads the values of some states, and returns the largest too.
func (r *reader) column(
	path string, texts map[string]string,
) (values map[string]rational.Q, top rational.Q) {
	values = map[string]rational.Q{}
	for _, state := range sorted(texts) {
		value, err := r.meter.Parse(texts[state])
		if err != nil {
			panic(&FormatError{path + member(state), err})
		}
		r.meter.Spend(value.Cost() + top.Cost())
		values[state], top = value, rational.Max(top, value)
	}
	return values, top
}

func (r *reader) box(path string, texts map[string][]string) rule.Box {
	box := rule.Box{}
	for _, name := range sorted(texts) {
		at, ends := path+member(name), texts[name]
		if !r.vars[name] || len(ends) != 2 {
			malformed(at, "a range belongs to a variable, and has two ends")
		}
		box[name] = [2]rational.Q{r.number(at, ends[0]), r.number(at, ends[1])}
	}
	return box
}
