package dialect

import "github.com/surely/surely/internal/kernel/lang"

// declaration is what a pGCL program says about a name.
type declaration struct {
	keyword string
	pos     lang.Pos
	value   *lang.Expr // of a const
	bounds  *place     // of a nat or a real that has them
}

func (d declaration) parameter() bool { return d.keyword == "nparam" || d.keyword == "rparam" }
func (d declaration) real() bool      { return d.keyword == "real" || d.keyword == "rparam" }

func (r *pgclReader) atDeclaration() bool {
	return r.tok.is("int", "nat", "real", "bool", "const", "nparam", "rparam", "fun", "dist") && r.lexer.peek().class == word
}

func (r *pgclReader) declarations() {
	var names []string
	for r.atDeclaration() {
		names = append(names, r.declaration())
	}
	for _, name := range names {
		r.assumeDeclared(name)
	}
	r.typing = lang.NewTyping(r.prog.Reals)
}

// declaration reads one declaration, and returns its name.
func (r *pgclReader) declaration() string {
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
	switch d.keyword {
	case "int":
		r.expect("=")
		r.prog.Body = append(r.prog.Body, r.store(t, r.constant("an initial value")))
	case "const":
		r.expect(":=")
		d.value = r.folded(r.constant("a constant"))
	case "nat", "real":
		d.bounds = r.skipBounds()
	}
	r.names[t.text] = d
	if d.real() {
		r.prog.Reals = append(r.prog.Reals, t.text)
	}
	return t.text
}

func (r *pgclReader) constant(what string) *lang.Expr {
	pos := r.tok.pos
	e := r.value()
	if r.facts[e].varies {
		fail(pos, what+" cannot depend on a variable")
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
