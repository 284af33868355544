package surface

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// code is lowered statements. No statement or expression occurs in it twice.
type code = []*lang.Stmt

// lowerer translates one checked program.
type lowerer struct {
	*variables
	budget
	frame *frame
	// substitutes says whether a constant may take the place of a parameter or of a call.
	substitutes bool
	// bindings has an assignment for each argument that took its parameter's place. Only its
	// type is checked.
	bindings code

	constants map[*symbol]*lang.Expr // their values, once lowered
	flagTests map[*lang.Expr]bool    // the conditions "v = 0" and "v = 1" where v is one of the two
	typing    *lang.Typing           // in which every variable is an integer
}

// frame is the main program, or one call while it is written out.
type frame struct {
	proc    *procedure             // nil for the main program
	aliases map[*symbol]*lang.Expr // the arguments that stand for their parameters
	deliver func(value *expr) code // what "return" does with its value
	loops   []*loop                // around the statement at hand, outermost first
}

// lower returns the kernel's form of tree, which is valid, and a sentence on each new variable.
func lower(tree *program, substitutes bool) (prog *lang.Program, legend []string) {
	l := &lowerer{
		variables: newVariables(tree), frame: &frame{}, substitutes: substitutes,
		constants: map[*symbol]*lang.Expr{}, flagTests: map[*lang.Expr]bool{},
		typing: lang.NewTyping(nil),
	}
	prog = &lang.Program{Assume: l.admitted(tree)}
	prog.Body = l.withoutIdleFlags(l.block(tree.body))
	l.inferTypes(prog.Body)
	prog.Body = append(l.initialisations(prog.Body), prog.Body...)
	start := tree.body[0].pos
	if len(prog.Body) == 0 || prog.Body[0].Kind == lang.Assume { // It would restrict the inputs.
		prog.Body = slices.Insert(prog.Body, 0, &lang.Stmt{Kind: lang.Skip, Pos: start})
	}
	l.giveNames(prog)
	validate(prog, start)
	return prog, l.legend
}

// validate gives up unless the checker will read the text of prog.
func validate(prog *lang.Program, start lang.Pos) {
	if err := lang.Validate(prog, "", ""); err != nil {
		panic(err)
	}
	text := prog.String()
	if len(text) > lang.MaxSource {
		tooLong(start)
	}
	if _, err := lang.Parse("", text); err != nil {
		fail(start, "%s, once the program is lowered", causeOf(err))
	}
}

// admitted returns the condition on the inputs, or nil.
func (l *lowerer) admitted(tree *program) (all *lang.Expr) {
	add := func(pos lang.Pos, cond *lang.Expr) {
		if all != nil {
			cond = l.apply(pos, lang.And, all, cond)
		}
		all = cond
	}
	for _, sym := range tree.declared {
		if sym.isBoolInput() {
			add(sym.pos, l.apply(sym.pos, lang.Le, l.number(sym.pos, 0), l.read(sym.pos, l.of(sym))))
			add(sym.pos, l.apply(sym.pos, lang.Le, l.read(sym.pos, l.of(sym)), l.number(sym.pos, 1)))
		}
	}
	for _, a := range tree.assumptions {
		add(a.pos, l.pure(a.cond))
	}
	return all
}

func (l *lowerer) block(block []*stmt) (out code) {
	for _, s := range block {
		out = append(out, l.stmt(s)...)
	}
	return out
}

func (l *lowerer) stmt(s *stmt) code {
	switch s.kind {
	case assignStmt:
		return l.assignment(s)
	case callStmt:
		return l.callForEffect(s.values[0])
	case tickStmt:
		before, cost := l.value(s.values[0])
		return append(before, l.emit(lang.Stmt{Kind: lang.Tick, Pos: s.pos, Expr: cost}))
	case assumeStmt:
		before, cond := l.test(s.cond)
		return append(before, l.emit(lang.Stmt{Kind: lang.Assume, Pos: s.pos, Expr: cond}))
	case ifStmt:
		return l.branch(s.pos, s.cond, l.block(s.body), l.block(s.orElse))
	case whileStmt, repeatStmt, forStmt:
		return l.loop(s)
	case breakStmt:
		return l.breakJump(s.pos)
	case continueStmt:
		return code{l.jump(s.pos, toNextPass)}
	case returnStmt:
		return l.returnJump(s)
	}
	return code{l.emit(lang.Stmt{Kind: lang.Skip, Pos: s.pos})}
}

func (l *lowerer) assignment(s *stmt) (out code) {
	if !inOrder(s) {
		return l.simultaneous(s)
	}
	for i, target := range s.targets {
		out = append(out, l.assign(s.pos, l.of(target.symbol), s.values[i])...)
	}
	return out
}

// inOrder reports whether the parts of an assignment can be done one after the other.
func inOrder(s *stmt) bool {
	earlier := map[*symbol]bool{}
	for i, value := range s.values {
		if i > 0 && (value.calls || value.readsAny(earlier)) {
			return false
		}
		earlier[s.targets[i].symbol] = true
	}
	return true
}

// simultaneous assigns several variables, and first saves each that a later value reads.
func (l *lowerer) simultaneous(s *stmt) code {
	out, values := l.operands(s.values)
	for i, target := range s.targets {
		v := l.of(target.symbol)
		var uses []*lang.Expr
		for _, later := range values[i+1:] {
			later.Walk(func(e *lang.Expr) {
				l.visit(s.pos)
				if e.Name == v.id {
					uses = append(uses, e)
				}
			})
		}
		if len(uses) > 0 {
			old := l.temporary(target.pos, roleOld(target.name))
			out = append(out, l.store(s.pos, old, l.read(target.pos, v)))
			for _, use := range uses {
				use.Name = old.id
			}
		}
		out = append(out, l.store(s.pos, v, values[i]))
	}
	return out
}

// assign gives v the value of e, or 1 or 0 if e is a condition. Writing v is its last step.
func (l *lowerer) assign(pos lang.Pos, v *variable, e *expr) code {
	switch {
	case e.form == demon && !e.isCond:
		return code{l.emit(lang.Stmt{Kind: lang.Havoc, Pos: pos, Var: v.id})}
	case e.form == draw, e.form == coin:
		before, args := l.operands(e.args)
		s := lang.Stmt{Kind: lang.Draw, Pos: pos, Var: v.id, Dist: e.name, Args: args}
		if e.form == coin {
			s.Dist = "bernoulli"
		}
		return append(before, l.emit(s))
	case e.form == call:
		return l.inline(e, func(result *expr) code {
			if result.acts { // An explanation names a draw by its line.
				return l.assign(result.pos, v, result)
			}
			return l.assign(pos, v, result)
		})
	case e.isCond && !e.isStraight():
		return l.branch(pos, e, code{l.set(pos, v, 1)}, code{l.set(pos, v, 0)})
	}
	before, value := l.value(e)
	return append(before, l.store(pos, v, value))
}
