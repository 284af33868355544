package model

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// feature is a whole number that is likely to take few values: a flag, a residue of a variable, or
// the truth of a test.
type feature struct {
	value    expr
	variable string // that it is about, unless it is a test of parameters
	period   number // of a residue
	test     expr
}

// maxSteadyTests bounds the tests among the features, each of which may double the modes.
const maxSteadyTests = 3

// features reads the candidates off the text. The flags come first.
func (m *Model) features() (list []feature) {
	counted, compared, periods := map[string]bool{}, map[string][]expr{}, map[string]number{}
	read := func(e expr) {
		switch {
		case e.Op == lang.Mod && e.Args[1].Op == lang.Num && e.Args[1].Value.IsInt():
			e.Args[0].Vars(func(name string) {
				periods[name] = lcm(periods[name], e.Args[1].Value)
			})
		case isEquation(e):
			name, test := e.Args[0].Name, lang.Apply(lang.Eq, e.Args...)
			same := func(other expr) bool { return Text(other) == Text(test) }
			if !slices.ContainsFunc(compared[name], same) {
				compared[name] = append(compared[name], test)
			}
		}
	}
	for _, n := range m.Nodes {
		if n.Stmt == nil || n.Loop == nil {
			continue
		}
		for _, e := range append([]expr{n.Stmt.Expr}, n.Stmt.Args...) {
			e.Walk(read)
		}
		counted[n.Stmt.Var] = counted[n.Stmt.Var] || m.accumulates(n.Stmt)
	}
	var coarser []feature // which stand in for a flag with too many values
	for i, name := range m.Vars {
		tracked := func(loop *step.Location) bool { return m.Tracked(rational.Var(i), loop) }
		if !m.Symbols[i].Int || !slices.ContainsFunc(m.Loops, tracked) {
			continue
		}
		if m.Start.Writes[name] && (compared[name] != nil || !counted[name]) {
			list = append(list, feature{value: lang.Name(name), variable: name})
		}
		if period := periods[name]; period.Cmp(one) > 0 {
			value := lang.Apply(lang.Mod, lang.Name(name), lang.Number(period))
			coarser = append(coarser, feature{value: value, variable: name, period: period})
		}
		for i := 0; m.Start.Writes[name] && !counted[name] && i < len(compared[name]); i++ {
			coarser = append(coarser, truthOf(compared[name][i], name))
		}
	}
	return slices.Concat(list, coarser, m.steadyTests())
}

// isEquation reports whether e compares a variable with a constant by = or !=.
func isEquation(e expr) bool {
	compares := e.Op == lang.Eq || e.Op == lang.Ne
	return compares && e.Args[0].Op == lang.Var && lang.IsConstant(e.Args[1])
}

func truthOf(test expr, variable string) feature {
	return feature{value: lang.Apply(lang.Bracket, test), variable: variable, test: test}
}

// lcm returns the least common multiple, where 0 stands for 1.
func lcm(a, b number) number {
	if a.Sign() == 0 || b.Sign() == 0 {
		return a.Add(b).Abs()
	}
	return a.Mul(b).Abs().Div(rational.GCD(a, b))
}

// accumulates reports whether stmt adds to its variable, with nothing such as min or mod around.
func (m *Model) accumulates(stmt *lang.Stmt) bool {
	if stmt.Kind != lang.Assign {
		return false
	}
	v, _ := m.Lookup(stmt.Var)
	bounded := stmt.Expr.Op == lang.Mod || stmt.Expr.Op == lang.Min || stmt.Expr.Op == lang.Max
	if bounded {
		return false
	}
	parts := m.Value(stmt.Expr, nil).In(v)
	return len(parts) == 2 && parts[1].Equal(onePoly)
}

// steadyTests returns the atoms that a loop's body tests, and that no loop changes.
func (m *Model) steadyTests() (list []feature) {
	seen := map[string]bool{}
	add := func(atom formula) {
		changes := func(loop *step.Location) bool { return !m.Fixed(atom.Poly, loop) }
		full := len(list) == maxSteadyTests
		if full || seen[atom.Key()] || slices.ContainsFunc(m.Loops, changes) {
			return
		}
		seen[atom.Key()], seen[m.Not(atom).Key()] = true, true
		list = append(list, truthOf(m.Cond(atom), ""))
	}
	for _, n := range m.Nodes {
		if n.Stmt != nil && n.Loop != nil && n.Stmt.Kind == lang.IfCond {
			m.Holds(n.Stmt.Expr, nil).Atoms(add)
		}
	}
	return list
}

func (f feature) isFlag() bool { return f.value.Op == lang.Var }

// is returns the condition that f has a value.
func (f feature) is(value number) expr {
	switch {
	case f.test == nil:
		return lang.Apply(lang.Eq, f.value, lang.Number(value))
	case value.Sign() == 0:
		return lang.Apply(lang.Not, f.test)
	}
	return f.test
}
