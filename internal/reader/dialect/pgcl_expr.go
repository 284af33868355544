package dialect

import "github.com/surely/surely/internal/kernel/lang"

// weighted is the operator of "value : probability", and of the sum of two weighted expressions.
// It never leaves the reader.
const weighted lang.Op = -1

const misplacedWeight = `"value : probability" can only be a term of the sum that is assigned; write (x + 1) : 1/2 + ...`

var probablyOperators = map[string]operator{
	"=": {lang.Eq, levelCompare}, ":": {weighted, levelWeight}, "%": {lang.Mod, levelMul}, "^": {lang.Pow, levelPow},
}

// value reads an expression that is not a random one.
func (r *pgclReader) value() *lang.Expr { return plain(r.expr(0)) }

func plain(e *lang.Expr) *lang.Expr {
	if e.Op == weighted {
		fail(e.Pos, misplacedWeight)
	}
	return e
}

// outcomes appends the values and probabilities of a weighted expression to list, in turn.
func outcomes(list []*lang.Expr, e *lang.Expr) []*lang.Expr {
	if e.Op != weighted {
		return append(list, e)
	}
	return outcomes(outcomes(list, e.Args[0]), e.Args[1])
}

func (r *pgclReader) infix() (operator, bool) {
	table := probablyOperators
	if r.pastry {
		table = pastryOperators
	}
	op, ok := table[r.tok.text]
	return op, ok
}

func (r *pgclReader) combine(op lang.Op, pos lang.Pos, a, b *lang.Expr, source excerpt) *lang.Expr {
	if r.pastry && (op == lang.Eq || op == lang.Ne) {
		r.notes.add(noteEquality, pos, source)
	}
	switch {
	case op == weighted:
		return &lang.Expr{Op: weighted, Pos: pos, Args: []*lang.Expr{plain(a), plain(b)}}
	case op == lang.Add && a.Op == weighted && b.Op == weighted:
		return &lang.Expr{Op: weighted, Pos: a.Pos, Args: []*lang.Expr{a, b}}
	case op == floorDiv:
		return r.floorQuotient(pos, a, b)
	case op == lang.Sub && !r.pastry:
		return r.monus(pos, a, b, source)
	case (op == lang.Eq || op == lang.Ne) && a.IsCond() && b.IsCond():
		a, b = r.bracket(a), r.bracket(b)
	}
	return r.node(op, pos, a, b)
}

// monus returns max(a − b, 0), which is what a − b means in probably, for reals too.
func (r *pgclReader) monus(pos lang.Pos, a, b *lang.Expr, source excerpt) *lang.Expr {
	e := r.node(lang.Sub, pos, a, b)
	switch f := r.facts[e]; {
	case f.constant && f.signed:
		r.notes.add(noteMonus, pos, source, 0)
		return r.integer(pos, 0)
	case f.constant:
		return r.folded(e)
	case r.facts[b].constant && r.facts[b].value.Sign() == 0 && !r.facts[a].signed && !a.IsCond():
		return a
	}
	e = r.node(lang.Max, pos, e, r.integer(pos, 0))
	r.notes.add(noteMonus, pos, source, e)
	return e
}

// bracket returns 1 where cond holds and 0 elsewhere.
func (r *pgclReader) bracket(cond *lang.Expr) *lang.Expr {
	switch cond.Op {
	case lang.True:
		return r.integer(cond.Pos, 1)
	case lang.False:
		return r.integer(cond.Pos, 0)
	}
	r.noteExactQuotients(cond)
	return r.node(lang.Bracket, cond.Pos, cond)
}

func (r *pgclReader) operand() *lang.Expr {
	if r.pastry {
		if e := r.pastryOperand(); e != nil {
			return e
		}
	}
	t := r.tok
	switch {
	case r.accept("["):
		e := r.bracket(r.value())
		r.expect("]")
		return e
	case t.is("∞"):
		fail(t.pos, "infinity is not supported, except as an upper bound")
	case t.is("-"):
		fail(t.pos, "probably has no negative numbers, and its subtraction stops at zero")
	}
	switch r.name("an expression"); {
	case r.tok.is("(") && !r.pastry && (t.is("iid") || probablyDists[t.text] != ""):
		panic(lang.Errorf(t.pos, `%s(...) must be all that follows ":="; assign it to a variable first`, t.text))
	case r.tok.is("("), r.tok.is("{") && t.is("infer", "sample") && r.names[t.text].keyword == "":
		panic(unsupported(t))
	}
	d := r.lookup(t)
	switch d.keyword {
	case "bool":
		return r.node(lang.Eq, t.pos, r.variable(t.pos, t.text, false), r.integer(t.pos, 1))
	case "const":
		use := *d.value
		use.Pos = t.pos
		r.constUses[&use] = true
		return r.leaf(&use, r.facts[d.value])
	}
	return r.variable(t.pos, t.text, d.real() || r.pastry)
}
