package diagnose

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/internal/search/model"
)

// NoInput is the warning for a program whose assumption cannot be met.
const NoInput = `the verdict holds only because no input is admitted: nothing satisfies "assume"`

// Admit returns an input that the assumption admits, or nil. empty says that there is none.
func Admit(m *model.Model) (admitted map[string]number, empty bool) {
	if m.Program.Assume == nil {
		return valuesOf(m, func(string) number { return number{} }), false
	}
	m.Try(model.BriefWork, func() {
		empty = m.Oracle.Refute(m.Holds(m.Program.Assume, nil)) != nil
	})
	if empty {
		return nil, true
	}
	m.Aside(model.BriefWork, func(m *model.Model) {
		at, found := m.Oracle.Find(m.Holds(m.Program.Assume, nil))
		if !found {
			return
		}
		admitted = valuesOf(m, func(name string) number {
			v, _ := m.Lookup(name)
			return at.Get(v)
		})
	})
	return admitted, false
}

// valuesOf returns the value of each input.
func valuesOf(m *model.Model, value func(name string) number) map[string]number {
	values := map[string]number{}
	for _, name := range input.Variables(m.Program) {
		values[name] = value(name)
	}
	return values
}

// UndefinedStep describes a run that reaches a step without a meaning, or returns "".
func UndefinedStep(base *model.Model, work int64) (warning string) {
	// Following paths fills a space with symbols, so it gets its own, at no cost to the search.
	s := base.Session
	left := s.Left
	fresh, err := s.Build(s.Program, step.Options{Cuts: base.Cuts})
	s.Left = left
	if err != nil {
		return ""
	}
	fresh.Aside(work, func(m *model.Model) {
		follow(m, func(t trail, needs []step.Need) bool {
			for _, need := range needs {
				warning = undefined(m, t, need)
				if warning != "" {
					return true
				}
			}
			return false
		})
	})
	return warning
}

// undefined describes a run of t in which need is not met, or returns "".
func undefined(m *model.Model, t trail, need step.Need) string {
	at, found := m.Example(step.And(t.cond, need.When, m.Not(need.Holds)))
	if !found {
		return ""
	}
	var read []string
	for _, e := range append([]expr{t.node.Stmt.Expr}, t.node.Stmt.Args...) {
		e.Vars(func(name string) { read = append(read, name) })
	}
	warning := fmt.Sprintf(
		"line %d, column %d: a run%s reaches an undefined step%s; it requires that %s",
		need.Pos.Line, need.Pos.Col, phrase(" from ", inputsAt(m, at, t)),
		phrase(" with ", valuesAt(at, t.env, read)), need.What)
	if t.continuous {
		warning += " (the run has particular values of continuous draws," +
			" so it may have probability 0)"
	}
	return warning
}

// phrase writes values after a preposition, or nothing if there are none.
func phrase(preposition string, values map[string]number) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		parts = append(parts, name+" = "+values[name].String())
	}
	if parts == nil {
		return ""
	}
	return preposition + strings.Join(parts, ", ")
}
