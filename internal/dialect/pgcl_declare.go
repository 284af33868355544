package dialect

import "github.com/surely/surely/internal/lang"

// declaration is what a pGCL program says about a name.
type declaration struct {
	keyword string
	pos     lang.Pos
	value   *lang.Expr // of a const
}

func (d declaration) parameter() bool { return d.keyword == "nparam" || d.keyword == "rparam" }
func (d declaration) real() bool      { return d.keyword == "real" || d.keyword == "rparam" }

func (r *pgclReader) atDeclaration() bool {
	return r.tok.is("int", "nat", "real", "bool", "const", "nparam", "rparam", "fun", "dist") && r.lexer.peek().class == word
}

func (r *pgclReader) declaration() {
	keyword := r.advance()
	switch {
	case keyword.is("fun", "dist"):
		panic(unsupported(keyword))
	case keyword.is("int") && !r.pastry:
		fail(keyword.pos, `"int" belongs to Pastry's dialect; probably has "nat", "real" and "bool"`)
	case !keyword.is("int") && r.pastry:
		panic(lang.Errorf(keyword.pos, `%q belongs to probably's dialect; Pastry has only "int x = 0"`, keyword.text))
	}
	t := r.name("a variable")
	if _, seen := r.names[t.text]; seen {
		panic(lang.Errorf(t.pos, "%.40s is declared twice", t.text))
	}
	d := declaration{keyword: keyword.text, pos: t.pos}
	v := r.variable(t.pos, t.text, true)
	switch d.keyword {
	case "int":
		r.expect("=")
		r.prog.Body = append(r.prog.Body, r.store(t, r.constant("an initial value")))
	case "const":
		r.expect(":=")
		d.value = r.folded(r.constant("a constant"))
	case "bool":
		r.limit(v, lang.Ge, r.integer(t.pos, 0))
		r.limit(v, lang.Le, r.integer(t.pos, 1))
	case "nat", "nparam":
		if d.parameter() || !r.bounds(v, true) {
			r.limit(v, lang.Ge, r.integer(t.pos, 0))
		}
	case "real":
		r.bounds(v, false)
	}
	if r.names[t.text] = d; d.real() {
		r.prog.Reals = append(r.prog.Reals, t.text)
	}
}

// noteInputs says what the types assume. That is idle for a variable which is written first.
func (r *pgclReader) noteInputs() {
	for _, v := range inputs(r.prog.Body) {
		switch d := r.names[v.Name]; d.keyword {
		case "nat", "nparam":
			r.notes.add(noteType, d.pos, v.Name+" >= 0", d.keyword)
		case "bool":
			r.notes.add(noteType, d.pos, "0 <= "+v.Name+" <= 1", d.keyword)
		}
	}
}

func (r *pgclReader) limit(v *lang.Expr, op lang.Op, bound *lang.Expr) {
	r.assume(r.prog, r.node(op, v.Pos, r.again(v.Pos, v), bound))
}

func (r *pgclReader) constant(what string) *lang.Expr {
	pos := r.tok.pos
	e := r.value()
	if r.facts[e].varies {
		fail(pos, what+" cannot depend on a variable")
	}
	return e
}

// bounds reads any "[low, high]" as a restriction of the input v, and reports whether there is one.
func (r *pgclReader) bounds(v *lang.Expr, integer bool) bool {
	if !r.accept("[") {
		return false
	}
	r.notes.add(noteBounds, v.Pos, v)
	low := r.bound()
	r.limit(v, lang.Ge, low)
	if r.expect(","); !r.accept("∞") {
		high := r.bound()
		top := r.facts[high].value
		if integer {
			top = top.Floor()
		}
		if top.Cmp(r.facts[low].value) < 0 {
			panic(lang.Errorf(v.Pos, "no value of %.40s lies within these bounds", v.Name))
		}
		r.limit(v, lang.Le, high)
	}
	r.expect("]")
	return true
}

func (r *pgclReader) bound() *lang.Expr {
	pos := r.tok.pos
	e := r.value()
	if !r.facts[e].constant {
		fail(pos, "a bound must be a constant number")
	}
	return e
}

// lookup returns the declaration of the name t.
func (r *pgclReader) lookup(t token) declaration {
	d, declared := r.names[t.text]
	if !declared && r.pastry {
		panic(lang.Errorf(t.pos, `%.40[1]s is not declared; write "int %.40[1]s = 0;" at the top`, t.text))
	} else if !declared {
		panic(lang.Errorf(t.pos, `%.40[1]s is not declared; write "nat %.40[1]s;" at the top`, t.text))
	}
	return d
}
