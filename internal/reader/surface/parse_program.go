package surface

var typeNames = map[string]typ{"int": integer, "real": fraction, "bool": boolean}

func parse(text string) *program {
	p := newParser(text)
	if p.tok.class == endOfText {
		fail(p.tok.pos, "the program is empty")
	}
	prog := &program{}
	for p.header(prog) {
	}
	// Procedures may also stand among and after the statements.
	for len(prog.body) == 0 || p.tok.class != endOfText {
		switch {
		case p.atProcedure():
			prog.procs = append(prog.procs, p.procedure())
		case len(prog.procs) > 0 && p.tok.class == endOfText:
			p.expectedWith("a statement", "a procedure runs only when a statement calls it")
		case len(prog.body) > 0 && p.atCloser():
			p.expectedWith("a statement or the end of the program", "no block is open here")
		default:
			prog.body = append(prog.body, p.stmt())
			if !p.accept(";") && !p.atProcedure() && p.tok.class != endOfText {
				p.refuseUnseparated()
				p.expected(`";" or the end of the program`)
			}
		}
	}
	return prog
}

// header reads one item that comes before the statements, and reports whether there was one.
func (p *parser) header(prog *program) bool {
	switch {
	case p.atProcedure():
		prog.procs = append(prog.procs, p.procedure())
	case p.atType():
		prog.declared = append(prog.declared, p.declaration()...)
	case p.atConstant():
		prog.declared = append(prog.declared, p.constants()...)
	case p.at("assume"):
		pos := p.advance().pos
		prog.assumptions = append(prog.assumptions, assumption{pos, p.expr(0)})
		p.expect(";")
	default:
		return false
	}
	return true
}

func (p *parser) atProcedure() bool { return p.atKeyword("proc") }

func (p *parser) atConstant() bool { return p.atKeyword("const") }

func (p *parser) atType() bool {
	return p.at("real", "int") || p.tok.isWord("bool") && p.peek.class == word
}

func (p *parser) newSymbol(what string, typ typ) *symbol {
	t := p.name(what)
	return &symbol{name: t.text, pos: t.pos, typ: typ, owner: p.proc}
}

func (p *parser) declaration() (list []*symbol) {
	typ := typeNames[p.advance().text]
	for more := true; more; more = p.accept(",") {
		list = append(list, p.newSymbol("a variable", typ))
	}
	switch name := p.last.text; {
	case p.at("=", ":=", "~"):
		p.expectedWith(`";"`, `a declaration has no value: write "`+name+` := ..." after the last one`)
	case p.at("("):
		p.expectedWith(`";"`, adviceProc)
	}
	p.expect(";")
	return list
}

func (p *parser) constants() (list []*symbol) {
	p.advance()
	for more := true; more; more = p.accept(",") {
		if p.atType() {
			p.expectedWith("the name of a constant", `a constant has no type: write "const N = 5;"`)
		}
		constant := p.newSymbol("the name of a constant", inferred)
		if !p.accept(":=") {
			p.expect("=")
		}
		constant.value = p.expr(0)
		list = append(list, constant)
	}
	p.expect(";")
	return list
}

func (p *parser) procedure() *procedure {
	opening := p.advance()
	name := p.name("the name of a procedure")
	p.proc = &procedure{name: name.text, pos: name.pos}
	proc := p.proc
	if !p.accept("(") {
		p.expectedWith(`"("`, adviceProc)
	}
	for more := !p.at(")"); more; more = p.accept(",") {
		proc.params = append(proc.params, p.parameter())
	}
	p.expect(")")
	if !p.accept("do") {
		p.expectedWith(`"do"`, adviceProc)
	}
	for p.atType() {
		proc.declared = append(proc.declared, p.declaration()...)
	}
	proc.body = p.block()
	proc.end = p.tok.pos
	p.close(opening, "od")
	p.accept(";")
	p.proc = nil
	return proc
}

func (p *parser) parameter() *symbol {
	typ := integer
	if p.atType() {
		typ = typeNames[p.advance().text]
	}
	param := p.newSymbol("a parameter", typ)
	if !p.at(",", ")") {
		p.expectedWith(`"," or ")"`, `parameters are written (a, real b, bool c), and go by value`)
	}
	return param
}
