package surface

import "github.com/surely/surely/internal/kernel/lang"

// sorter tells numbers from conditions. Whether a number is an integer is settled after lowering.
type sorter struct {
	proc    *procedure       // nil in the main program
	settled map[*symbol]bool // the locals without a declaration that have been given a value
}

func checkSorts(prog *program) {
	c := &sorter{settled: map[*symbol]bool{}}
	for _, sym := range prog.declared {
		if sym.value != nil && c.sortOf(sym.value) {
			sym.typ = boolean
		}
	}
	for _, proc := range prog.procs {
		c.proc = proc
		c.block(proc.body)
	}
	c.proc = nil
	for _, a := range prog.assumptions {
		c.condition(a.cond)
	}
	c.block(prog.body)
}

func (c *sorter) block(block []*stmt) {
	for _, s := range block {
		switch s.kind {
		case assignStmt:
			for i, target := range s.targets {
				c.assignment(target, s.values[i], len(s.targets) == 1)
			}
		case forStmt:
			c.number(s.values[0])
			c.number(s.values[1])
			c.settled[s.targets[0].symbol] = true
			c.number(s.targets[0])
		case tickStmt:
			c.number(s.values[0])
		case callStmt:
			c.arguments(s.values[0])
		case returnStmt:
			c.result(s)
		case assumeStmt, ifStmt, whileStmt:
			c.condition(s.cond)
		}
		c.block(s.body)
		c.block(s.orElse)
		if s.kind == repeatStmt {
			c.condition(s.cond)
		}
		if s.hint != nil {
			c.condition(s.hint)
		}
	}
}

func (c *sorter) assignment(target, value *expr, alone bool) {
	sym := target.symbol
	first := sym.typ == inferred && !c.settled[sym]
	switch {
	case sym.typ == boolean:
		c.condition(value)
	case value.form == demon && alone:
		if sym.typ == inferred {
			sym.typ = integer // What the demon may pick must not hang on an inference.
		}
	case value.form == demon:
		fail(value.pos, `any value is given to one variable at a time: write "%s := *"`, sym.name)
	case value.form == angel:
		fail(value.pos, `an angel picks a branch and not a value: write "if angel then ... fi"`)
	case !c.sortOf(value):
	case first:
		sym.typ = boolean
	default:
		fail(target.pos, `%s is a number, but this value is a condition; declare it with "bool %[1]s;"`+
			`, or write [c] for 1 or 0`, sym.name)
	}
	c.settled[sym] = true
}

func (c *sorter) result(s *stmt) {
	switch {
	case len(s.values) == 0:
	case !c.proc.hasResult:
		c.proc.hasResult = true
		c.proc.returnsCond = c.sortOf(s.values[0])
	case c.proc.returnsCond:
		c.condition(s.values[0])
	default:
		c.number(s.values[0])
	}
}

func (c *sorter) arguments(e *expr) {
	for i, param := range e.callee.params {
		arg := e.args[i]
		switch {
		case param.typ == boolean:
			c.condition(arg)
		case arg.form == demon:
			c.number(arg)
		case c.sortOf(arg):
			fail(arg.pos, `the parameter %s of %s is a number, but this value is a condition; `+
				`declare it as "bool %[1]s"`, param.name, e.name)
		}
	}
}

func (c *sorter) condition(e *expr) {
	switch {
	case c.sortOf(e):
	case e.isBernoulli():
		e.isCond = true
	case e.form == reference && respelt(e.name) != "":
		fail(e.pos, "expected a condition, found %q; %s", e.name, respelt(e.name))
	case e.form == reference && e.symbol.value == nil:
		fail(e.pos, `expected a condition, found the number %s; write "%[1]s != 0", `+
			`or declare it with "bool %[1]s;"`, e.name)
	case e.form == literal:
		fail(e.pos, `expected a condition, found a number; write "true", "false" or prob(p)`)
	default:
		fail(e.pos, `expected a condition, found a number; compare it, as in "... != 0"`)
	}
}

func (c *sorter) number(e *expr) {
	if c.sortOf(e) {
		refuseCondition(e)
	}
}

func refuseCondition(e *expr) {
	switch e.form {
	case demon:
		fail(e.pos, `expected a number, found "*"; any value is written "x := *", on its own`)
	case coin:
		fail(e.pos, "expected a number, found a condition; %s", adviceCoin)
	case reference:
		fail(e.pos, "expected a number, found the condition %s; [%[1]s] is 1 if it holds, or 0", e.name)
	}
	fail(e.pos, "expected a number, found a condition; [c] is 1 if c holds, or 0")
}

// sortOf checks e, and reports whether it is a condition.
func (c *sorter) sortOf(e *expr) bool {
	switch {
	case e.form == reference:
		e.isCond = e.symbol.typ == boolean
	case e.form == call:
		c.arguments(e)
		e.isCond = e.callee.returnsCond
		if !e.callee.hasResult {
			fail(e.pos, `the value of %s is used, but it has no "return" with a value`, e.name)
		}
	case e.form == chain:
		c.comparison(e)
		e.isCond = true
	case e.is(lang.Not), e.is(lang.And), e.is(lang.Or), e.is(lang.Bracket):
		for _, arg := range e.args {
			c.condition(arg)
		}
		e.isCond = !e.is(lang.Bracket)
	default:
		for _, arg := range e.args {
			c.number(arg)
		}
		e.isCond = e.form >= coin || e.is(lang.True) || e.is(lang.False)
	}
	e.findForks()
	return e.isCond
}

// comparison checks a chain. Two conditions may be compared by "=" and "!=".
func (c *sorter) comparison(e *expr) {
	left, op := e.args[0], e.links[0].op
	isEquality := len(e.links) == 1 && (op == lang.Eq || op == lang.Ne)
	if !isEquality {
		for _, arg := range e.args {
			c.number(arg)
		}
		return
	}
	right := e.args[1]
	if c.sortOf(left) != c.sortOf(right) {
		fail(e.pos, `a condition is compared with a number; write "b" or "not b" for a bool, `+
			`or [c] for 1 or 0`)
	}
}
