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
	legacy bool // whether the document has the first format
	typing *lang.Typing
	vars   map[string]bool
	parsed map[string]*lang.Expr
}

func malformed(path, cause string) { panic(&FormatError{path, errors.New(cause)}) }

// since refuses what is newer than the document's format.
func (r *reader) since(path string, isNewer bool) {
	if r.legacy && isNewer {
		panic(&FormatError{path, errNewer})
	}
}

func newReader(doc *Document, prog *lang.Program, meter *rational.Meter) *reader {
	r := &reader{
		meter:  meter,
		legacy: doc.Format == FirstFormat,
		typing: lang.NewTyping(prog.Reals),
		vars:   map[string]bool{},
		parsed: map[string]*lang.Expr{},
	}
	for _, name := range prog.Variables() {
		r.vars[name] = true
	}
	r.since("$.program", !lang.IsRational(prog.Assume))
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		r.since("$.program", s.Kind >= lang.Havoc && s.Kind <= lang.Tick || s.Dist == "rayleigh")
		for _, e := range append([]*lang.Expr{s.Expr, s.Hint}, s.Args...) {
			r.since("$.program", !lang.IsRational(e))
		}
	})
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
	r.since(path, !lang.IsRational(e))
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

// build takes the program apart, with the strategy of the chooser of the given kind.
func (r *reader) build(
	prog *lang.Program, path string, options step.Options,
	kind lang.Kind, strategy map[string]string,
) {
	strategyPath := path + ".demons"
	if kind == lang.IfAngel {
		strategyPath = path + ".angels"
	}
	kinds := map[string]lang.Kind{}
	lang.Walk(prog.Body, func(s *lang.Stmt) { kinds[fmt.Sprint("stmt", len(kinds)+1)] = s.Kind })
	options.Strategy = map[string]*lang.Expr{}
	for _, name := range sorted(strategy) {
		at := strategyPath + member(name)
		isValue := kinds[name] == lang.Havoc && kind == lang.IfDemon
		if kinds[name] != kind && !isValue {
			malformed(at, "this statement is not a choice of that chooser")
		}
		options.Strategy[name] = r.expr(at, strategy[name], !isValue)
	}
	space := step.NewSpace(r.meter)
	space.Legacy = r.legacy
	var err error
	if r.System, err = step.Build(space, prog, options); err != nil {
		panic(&FormatError{"$.program", err})
	}
	for i, name := range options.Cuts {
		r.statement(fmt.Sprintf("%s.cuts[%d]", path, i), name)
	}
}

// keep tracks, at each location, the variables of its texts. A text that does not parse is
// reported later.
func (r *reader) keep(texts func(*step.Location) []string) func(*step.Location) []string {
	kept := map[*step.Location][]string{}
	return func(l *step.Location) []string {
		if _, known := kept[l]; !known {
			kept[l] = nil
			for _, text := range texts(l) {
				r.meter.Spend(1 + 2*len(text))
				kept[l] = append(kept[l], lang.Names(text)...)
			}
		}
		return kept[l]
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
