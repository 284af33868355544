package search

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/reader/input"
)

// NoInput is the warning for a program whose assumption cannot be met.
const NoInput = `the verdict holds only because no input is admitted: nothing satisfies "assume"`

// admit finds an input that the assumption admits, or warns if there is none.
func (m *model) admit() {
	result, empty := &m.search.result, false
	if m.Program.Assume != nil {
		m.try(briefWork, func() { empty = m.oracle.Refute(m.Holds(m.Program.Assume, nil)) != nil })
	}
	if empty {
		result.Warnings = append(result.Warnings, NoInput)
		return
	}
	admitted := map[string]number{}
	for _, name := range input.Variables(m.Program) {
		admitted[name] = number{}
	}
	if m.Program.Assume == nil {
		result.Admitted = admitted
		return
	}
	m.aside(briefWork, func(m *model) {
		at, found := m.oracle.Find(m.Holds(m.Program.Assume, nil))
		if !found {
			return
		}
		for name := range admitted {
			v, _ := m.Lookup(name)
			admitted[name] = at.Get(v)
		}
		result.Admitted = admitted
	})
}

// warnOfUndefinedStep looks for a run that reaches a step without a meaning.
func (s *search) warnOfUndefinedStep(base *model, work int64) {
	// Following paths fills a space with symbols, so it gets its own.
	left := s.left
	fresh, err := s.build(s.prog, step.Options{Cuts: base.cuts})
	s.left = left
	if err != nil {
		return
	}
	fresh.aside(work, func(m *model) {
		m.follow(func(t trail, needs []step.Need) bool {
			for _, need := range needs {
				if warning := m.undefined(t, need); warning != "" {
					s.result.Warnings = append(s.result.Warnings, warning)
					s.result.Undefined = true
					return true
				}
			}
			return false
		})
	})
}

// undefined describes a run of t in which need is not met, or returns "".
func (m *model) undefined(t trail, need step.Need) string {
	at, found := m.example(step.And(t.cond, need.When, m.Not(need.Holds)))
	if !found {
		return ""
	}
	var read []string
	for _, e := range append([]expr{t.node.Stmt.Expr}, t.node.Stmt.Args...) {
		e.Vars(func(name string) { read = append(read, name) })
	}
	warning := fmt.Sprintf("line %d, column %d: a run%s reaches an undefined step%s; it requires that %s",
		need.Pos.Line, need.Pos.Col, phrase(" from ", m.inputsAt(at, t)),
		phrase(" with ", valuesAt(at, t.env, read)), need.What)
	if t.continuous {
		warning += " (the run has particular values of continuous draws, so it may have probability 0)"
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

// Subject describes prog, the program that was searched, with all the warnings about it.
func (r *Result) Subject(prog *lang.Program) caveat.Subject {
	subject := caveat.Of(prog, r.Admitted)
	if r.Certificate != nil && r.Admitted == nil {
		subject = caveat.OfCertificate(prog, r.Certificate, r.Checked)
	}
	if slices.Contains(r.Warnings, NoInput) { // which says more than that none is known
		subject.Warnings = slices.DeleteFunc(subject.Warnings, func(w string) bool { return w == caveat.NoInputKnown })
	}
	subject.Warnings = slices.Insert(subject.Warnings, 0, r.Warnings...)
	return subject
}
