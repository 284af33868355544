package surface

import (
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

// resolver gives each name its symbol or its procedure.
//
// A procedure's own variables are its parameters, and those that it declares or writes. Any other
// name in it is a constant or a variable of the program.
type resolver struct {
	prog   *program
	procs  map[string]*procedure
	active []*procedure // being resolved, each called by the one before
	sorted []*procedure
}

// region is the main program or a procedure, while its names are resolved.
type region struct {
	*resolver
	proc     *procedure // nil for the main program
	counters []*symbol  // of the for loops around the statement at hand
	calls    []*expr
}

func resolveNames(prog *program) {
	r := &resolver{prog: prog, procs: map[string]*procedure{}}
	for _, proc := range prog.procs {
		switch {
		case r.procs[proc.name] != nil:
			fail(proc.pos, "the procedure %s is defined twice", proc.name)
		case isBuiltIn(proc.name) || slices.Contains(contextual, proc.name):
			fail(proc.pos, "%s is part of the language, and cannot name a procedure", proc.name)
		}
		r.procs[proc.name] = proc
	}
	prog.globals = map[string]*symbol{}
	main := &region{resolver: r}
	for _, sym := range prog.declared {
		main.constant(sym)
		r.declare(prog.globals, sym)
	}
	for _, a := range prog.assumptions {
		main.expr(a.cond)
		if a.cond.acts {
			fail(a.pos, `an "assume" before the first statement restricts the inputs, and cannot have `+
				`a draw, a choice or a call; put "skip;" before it to make it a statement`)
		}
	}
	main.block(prog.body)
	main.expand()
	for _, proc := range prog.procs {
		r.procedure(proc)
	}
	prog.procs = r.sorted
}

func (r *resolver) declare(scope map[string]*symbol, sym *symbol) {
	if scope[sym.name] != nil {
		fail(sym.pos, "%s is declared twice", sym.name)
	}
	sym.index = len(r.prog.symbols)
	r.prog.symbols = append(r.prog.symbols, sym)
	scope[sym.name] = sym
}

// constant resolves the value of sym, if it has one.
func (r *region) constant(sym *symbol) {
	sym.value.walk(func(e *expr) {
		earlier := r.prog.globals[e.name]
		switch {
		case e.form == call && r.procs[e.name] == nil:
			r.call(e)
		case e.form >= draw:
			fail(e.pos, "the constant %s cannot depend on a draw, a choice or a call", sym.name)
		case e.form == reference && (earlier == nil || earlier.value == nil):
			fail(e.pos, "the constant %s depends on %s, which is not a constant declared before it",
				sym.name, e.name)
		case e.form == reference:
			e.symbol = earlier
		}
	})
}

func (r *resolver) procedure(proc *procedure) {
	if proc.locals != nil {
		return
	}
	proc.locals = map[string]*symbol{}
	for _, sym := range slices.Concat(proc.params, proc.declared) {
		r.declare(proc.locals, sym)
	}
	walk(proc.body, func(s *stmt) {
		for _, target := range s.targets {
			outer := r.prog.globals[target.name]
			isConstant := outer != nil && outer.value != nil
			if proc.locals[target.name] == nil && !isConstant {
				r.declare(proc.locals, &symbol{name: target.name, pos: target.pos, owner: proc})
			}
		}
	})
	r.active = append(r.active, proc)
	inside := &region{resolver: r, proc: proc}
	inside.block(proc.body)
	calls, depth := inside.expand()
	proc.calls, proc.depth = calls+1, depth+1
	r.active = r.active[:len(r.active)-1]
	r.sorted = append(r.sorted, proc)
}

// expand resolves the procedures that the region calls. It returns how many calls that makes once
// each is expanded, and how deep they lie.
func (r *region) expand() (calls, depth int) {
	for _, e := range r.calls {
		r.refuseRecursion(e)
		if len(r.active)+max(e.callee.depth, 1) > maxCallDepth {
			failLimit(e.pos, "calls lie more than %d deep inside each other", maxCallDepth)
		}
		r.procedure(e.callee)
		calls += e.callee.calls
		depth = max(depth, e.callee.depth)
		if calls > maxCalls {
			failLimit(e.pos, "with each procedure written out, there are more than %d calls", maxCalls)
		}
		if r.proc != nil {
			r.proc.globals.Or(&r.proc.globals, &e.callee.globals)
		}
	}
	return calls, depth
}

func (r *resolver) refuseRecursion(e *expr) {
	from := slices.Index(r.active, e.callee)
	if from < 0 {
		return
	}
	var others []string
	for _, proc := range r.active[from+1:] {
		others = append(others, proc.name)
	}
	through := ""
	if len(others) > 0 {
		through = " through " + strings.Join(others, ", ")
	}
	fail(e.pos, "%s calls itself%.200s, and recursion is not supported; write it as a loop",
		e.name, through)
}

func (r *region) block(block []*stmt) {
	for _, s := range block {
		for i, target := range s.targets {
			r.target(target)
			isSame := func(other *expr) bool { return other.symbol == target.symbol }
			if slices.ContainsFunc(s.targets[:i], isSame) {
				fail(target.pos, "%s is assigned twice at once", target.name)
			}
		}
		for _, value := range s.values {
			r.expr(value)
		}
		r.expr(s.cond)
		r.expr(s.hint)
		outer := r.counters
		if s.kind == forStmt {
			r.counters = append(r.counters, s.targets[0].symbol)
		}
		r.block(s.body)
		r.block(s.orElse)
		r.counters = outer
	}
}

func (r *region) target(e *expr) {
	e.symbol = r.lookUp(e.name, e.pos)
	e.symbol.written = true
	switch {
	case e.symbol.value != nil:
		fail(e.pos, "%s is a constant, and cannot be assigned", e.name)
	case slices.Contains(r.counters, e.symbol):
		fail(e.pos, `%s counts a "for" loop, and cannot be assigned inside it; use "while"`, e.name)
	}
}

func (r *region) expr(root *expr) {
	root.walk(func(e *expr) {
		switch e.form {
		case reference:
			e.symbol = r.lookUp(e.name, e.pos)
			e.symbol.reads++
		case call:
			r.call(e)
		}
	})
}

func (r *region) lookUp(name string, pos lang.Pos) *symbol {
	global := r.prog.globals[name]
	switch {
	case r.proc == nil && global == nil:
		global = &symbol{name: name, pos: pos, typ: integer}
		r.declare(r.prog.globals, global)
	case r.proc == nil:
	case r.proc.locals[name] != nil:
		return r.proc.locals[name]
	case global == nil && respelt(name) != "":
		fail(pos, "%s has no value in %s; %s", name, r.proc.name, respelt(name))
	case global == nil:
		fail(pos, `%s has no value in %s; make it a parameter, or declare the input with "int %[1]s;"`,
			name, r.proc.name)
	default:
		r.proc.globals.SetBit(&r.proc.globals, global.index, 1)
	}
	return global
}

func (r *region) call(e *expr) {
	e.callee = r.procs[e.name]
	switch {
	case e.callee == nil && functionAdvice(e.name) != "":
		fail(e.pos, "unknown function %.40q; %s", e.name, functionAdvice(e.name))
	case e.callee == nil && r.prog.globals[e.name] != nil:
		fail(e.pos, `unknown function %.40q; a product needs "*"`, e.name)
	case e.callee == nil:
		fail(e.pos, "unknown function %.40q; it is not built in, and no procedure has the name", e.name)
	case len(e.args) != len(e.callee.params):
		fail(e.pos, "%s takes %d parameter(s), not %d", e.name, len(e.callee.params), len(e.args))
	}
	r.calls = append(r.calls, e)
}
