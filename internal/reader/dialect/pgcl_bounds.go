package dialect

import "github.com/surely/surely/internal/kernel/lang"

// skipBounds passes over any "[low, high]", and returns where it starts. A bound may name what is
// declared after it, so it is read when all names are known.
func (r *pgclReader) skipBounds() *place {
	if !r.tok.is("[") {
		return nil
	}
	start := r.place
	r.advance()
	for open := 1; open > 0 && r.tok.class != end; r.advance() {
		if r.tok.is("[") {
			open++
		} else if r.tok.is("]") {
			open--
		}
	}
	return &start
}

// assumeDeclared assumes what the declaration of name says about its first value.
func (r *pgclReader) assumeDeclared(name string) {
	d := r.names[name]
	v := r.variable(d.pos, name, true)
	switch {
	case d.bounds != nil:
		after := r.place
		r.place = *d.bounds
		r.bounds(v, !d.real())
		r.place = after
	case d.keyword == "bool":
		r.limit(v, lang.Ge, r.integer(d.pos, 0))
		r.limit(v, lang.Le, r.integer(d.pos, 1))
	case d.keyword == "nat", d.keyword == "nparam":
		r.limit(v, lang.Ge, r.integer(d.pos, 0))
	}
}

func (r *pgclReader) limit(v *lang.Expr, op lang.Op, bound *lang.Expr) {
	r.assume(r.prog, r.node(op, v.Pos, r.again(v.Pos, v), bound))
}

// bounds reads "[low, high]" as a restriction of the input v.
func (r *pgclReader) bounds(v *lang.Expr, nat bool) {
	start := r.advance()
	low := r.bound(v)
	if nat && r.facts[low].signed {
		r.limit(v, lang.Ge, r.integer(v.Pos, 0))
	}
	r.limit(v, lang.Ge, low)
	r.expect(",")
	if !r.accept("∞") {
		high := r.bound(v)
		if r.nothingBetween(low, high, nat) {
			panic(lang.Errorf(v.Pos, "no value of %.40s lies within these bounds", v.Name))
		}
		r.limit(v, lang.Le, high)
	}
	r.expect("]")
	r.notes.add(noteBounds, v.Pos, v, r.since(start))
}

func (r *pgclReader) bound(v *lang.Expr) *lang.Expr {
	pos := r.tok.pos
	e := r.value()
	e.Vars(func(name string) {
		if name == v.Name {
			panic(lang.Errorf(pos, "a bound of %.40[1]s cannot depend on %.40[1]s", name))
		}
	})
	return e
}

// nothingBetween reports whether the bounds show by their form that they leave no value.
func (r *pgclReader) nothingBetween(low, high *lang.Expr, nat bool) bool {
	bottom, top := r.facts[low], r.facts[high]
	if bottom.constant && top.constant {
		if nat {
			top.value = top.value.Floor()
		}
		return top.value.Cmp(bottom.value) < 0
	}
	gap, err := r.expander().expand(lang.Apply(lang.Sub, high, low))
	if err != nil {
		return false
	}
	signs := nonNegative
	if bottom.signed || top.signed {
		signs = anySign
	}
	_, never := decide(gap, signs, false)
	return never
}

// noteInputs says what the types assume. That is idle for a variable which is written first.
func (r *pgclReader) noteInputs() {
	for _, v := range inputs(r.prog.Body) {
		switch d := r.names[v.Name]; {
		case d.bounds != nil: // has its own note
		case d.keyword == "nat", d.keyword == "nparam":
			r.notes.add(noteType, d.pos, v.Name+" >= 0", d.keyword)
		case d.keyword == "bool":
			r.notes.add(noteType, d.pos, "0 <= "+v.Name+" <= 1", d.keyword)
		}
	}
}
