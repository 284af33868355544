package proof

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// reader turns the text in a document into the parameters of rules. It gives up by panicking
// with a *FormatError or a *Rejection, which [Derive] returns.
type reader struct {
	*step.System
	meter  *rational.Meter
	typing *lang.Typing
	vars   map[string]bool
	parsed map[string]*lang.Expr
}

func malformed(path, cause string) { panic(&FormatError{path, errors.New(cause)}) }

func newReader(prog *lang.Program, meter *rational.Meter) *reader {
	r := &reader{
		meter:  meter,
		typing: lang.NewTyping(prog.Reals),
		vars:   map[string]bool{},
		parsed: map[string]*lang.Expr{},
	}
	for _, name := range prog.Variables() {
		r.vars[name] = true
	}
	return r
}

// expr reads a number or a condition over the program's variables. Empty text gives nil.
func (r *reader) expr(path, text string, cond bool) *lang.Expr {
	e, known := r.parsed[text]
	if text == "" || known && e.IsCond() == cond {
		return e
	}
	r.meter.Spend(4 * len(text))
	e, err := lang.ParseExpr(text, cond)
	if err == nil {
		r.meter.Spend(e.Cost())
		_, err = r.typing.Of(e)
	}
	if err != nil {
		panic(&FormatError{path, err})
	}
	e.Vars(func(name string) {
		if !r.vars[name] {
			malformed(path, fmt.Sprintf("the program has no variable %.40s", name))
		}
	})
	r.parsed[text] = e
	return e
}

// number reads a constant. Empty text gives 0.
func (r *reader) number(path, text string) rational.Q {
	if text == "" {
		return rational.Q{}
	}
	typ, err := r.typing.Of(r.expr(path, text, false))
	if err != nil || !typ.Constant {
		malformed(path, "expected a rational number")
	}
	return typ.Value
}

// mentioned returns the variables of texts. A text that does not parse is reported later.
func (r *reader) mentioned(texts ...string) (names []string) {
	for _, text := range texts {
		r.meter.Spend(1 + 2*len(text))
		names = append(names, lang.Names(text)...)
	}
	return names
}

// build takes the program apart, with the strategy of the chooser of the given kind.
func (r *reader) build(
	prog *lang.Program, path string, cuts []string,
	kind lang.Kind, strategy map[string]string, keep func(*step.Location) []string,
) {
	strategyPath := path + ".demons"
	if kind == lang.IfAngel {
		strategyPath = path + ".angels"
	}
	options := step.Options{Cuts: cuts, Strategy: map[string]*lang.Expr{}}
	kept := map[*step.Location][]string{}
	options.Keep = func(l *step.Location) []string {
		if _, known := kept[l]; !known {
			kept[l] = keep(l)
		}
		return kept[l]
	}
	for _, name := range sorted(strategy) {
		options.Strategy[name] = r.expr(strategyPath+member(name), strategy[name], true)
	}
	var err error
	if r.System, err = step.Build(step.NewSpace(r.meter), prog, options); err != nil {
		panic(&FormatError{"$.program", err})
	}
	for _, name := range sorted(strategy) {
		if r.statement(strategyPath+member(name), name).Stmt.Kind != kind {
			malformed(strategyPath+member(name), "this statement is not a choice of that chooser")
		}
	}
	for i, name := range cuts {
		r.statement(fmt.Sprintf("%s.cuts[%d]", path, i), name)
	}
}

func (r *reader) statement(path, name string) *step.Node {
	r.meter.Spend(len(r.Nodes))
	i := slices.IndexFunc(r.Nodes, func(n *step.Node) bool {
		return n.Name == name && n.Stmt != nil && !n.Head
	})
	if i < 0 {
		malformed(path, fmt.Sprintf("the program has no statement %.40q", name))
	}
	return r.Nodes[i]
}

func (r *reader) location(path, name string, among []*step.Location) *step.Location {
	r.meter.Spend(len(among))
	i := slices.IndexFunc(among, func(l *step.Location) bool { return l.Name == name })
	if i < 0 {
		malformed(path, fmt.Sprintf("%.40q is not a location that can stand here", name))
	}
	return among[i]
}

// function reads an expression for some of the locations among.
func (r *reader) function(
	path string, texts map[string]string, among []*step.Location, cond bool,
) rule.Function {
	f := rule.Function{}
	for _, name := range sorted(texts) {
		at := path + member(name)
		l := r.location(at, name, among)
		f[l] = r.expr(at, texts[name], cond)
	}
	return f
}

// checkFields demands that record, a struct, has the keys that its rule takes. In the table, a
// key that ends in "?" is optional.
func checkFields(path, ruleName string, record reflect.Value, table map[string]string) {
	keys, known := table[ruleName]
	if !known {
		malformed(path+".rule", fmt.Sprintf("unknown rule %.40q; the rules here are %s",
			ruleName, strings.Join(sorted(table), ", ")))
	}
	list := strings.Fields("rule " + keys)
	for i := range record.NumField() {
		name := jsonName(record.Type().Field(i))
		given := !record.Field(i).IsZero()
		required := slices.Contains(list, name)
		switch {
		case slices.Contains(list, name+"?"):
		case required && !given:
			malformed(path+"."+name, "the rule needs this key")
		case given && !required:
			malformed(path+"."+name, "the rule does not take this key")
		}
	}
}

func sorted[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
