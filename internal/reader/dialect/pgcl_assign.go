package dialect

import "github.com/surely/surely/internal/kernel/lang"

// probablyDists maps the distributions of probably to native ones with the same parameters.
var probablyDists = map[string]string{
	"unif": "uniform_int", "unif_d": "uniform_int", "unif_c": "uniform", "bernoulli": "bernoulli",
	"binomial": "binomial", "geometric": "geometric", "poisson": "poisson",
}

// assignment reads what follows "target :=".
func (r *pgclReader) assignment(target token) []*lang.Stmt {
	d := r.lookup(target)
	if d.parameter() || d.keyword == "const" {
		panic(lang.Errorf(target.pos, "%.40s is a constant or a parameter, and cannot be assigned", target.text))
	}
	if r.atDraw() {
		return r.sample(target.pos, target.text, d)
	}
	stored := func(e *lang.Expr) *lang.Expr {
		switch d.keyword {
		case "bool":
			return r.bracket(e)
		case "nat":
			return r.natValue(e)
		}
		return e
	}
	e := r.expr(0)
	if e.Op != weighted {
		return []*lang.Stmt{r.store(target, stored(e))}
	}
	args := outcomes(nil, e)
	for i := 0; i < len(args); i += 2 {
		args[i] = stored(args[i])
	}
	return []*lang.Stmt{draw(target.pos, target.text, "discrete", args...)}
}

// store returns target := e. The native advice to declare a real is of no use in Pastry.
func (r *pgclReader) store(target token, e *lang.Expr) *lang.Stmt {
	if r.pastry {
		if typ, err := r.typing.Of(e); err == nil && !typ.Integer {
			fail(target.pos, "this value may be fractional, but Pastry has only integers; DIV(a, b) rounds down")
		}
	}
	return assign(target.pos, target.text, e)
}

func (r *pgclReader) atDraw() bool {
	return !r.pastry && (r.tok.is("iid") || probablyDists[r.tok.text] != "") && r.lexer.peek().is("(")
}

// sample reads a draw, and returns the statements that store it in name, which has the type of d.
func (r *pgclReader) sample(pos lang.Pos, name string, d declaration) []*lang.Stmt {
	t := r.advance()
	dist := probablyDists[t.text]
	switch {
	case d.keyword == "bool" && dist != "bernoulli", lang.Dists[dist].Continuous && !d.real():
		fail(t.pos, "a "+d.keyword+" cannot hold the values of "+t.text)
	case t.is("iid"):
		return r.iid(pos, name, d)
	}
	args := r.arguments(t, lang.Dists[dist].Arity)
	for i, arg := range args {
		plain(arg)
		if i < lang.Dists[dist].IntArgs {
			args[i] = r.natValue(arg)
		}
	}
	block := []*lang.Stmt{draw(pos, name, dist, args...)}
	if dist == "geometric" {
		// probably counts the failures, and the native language the trials.
		r.notes.add(noteGeometric, pos)
		block = append(block, assign(pos, name, r.node(lang.Sub, pos, r.variable(pos, name, false), r.integer(pos, 1))))
	}
	return block
}

// iid reads "(distribution, count)", the sum of count independent draws.
func (r *pgclReader) iid(pos lang.Pos, name string, d declaration) []*lang.Stmt {
	r.descend()
	if r.expect("("); !r.atDraw() {
		fail(r.tok.pos, "iid is supported only for unif, unif_d, unif_c, bernoulli, binomial, geometric, poisson and iid")
	}
	term := r.helper(pos, "term")
	body := r.sample(pos, term.Name, d)
	r.expect(",")
	count := r.value()
	if !r.natural(count) && (count.Op != lang.Var || r.names[count.Name].real()) {
		fail(count.Pos, "the count of iid must be a nat or a natural number")
	}
	r.expect(")")
	r.depth--
	switch s := body[0]; s.Dist {
	case "bernoulli":
		return []*lang.Stmt{draw(pos, name, "binomial", count, s.Args[0])}
	case "binomial":
		return []*lang.Stmt{draw(pos, name, "binomial", r.node(lang.Mul, pos, count, s.Args[0]), s.Args[1])}
	}
	r.notes.add(noteCounted, pos, "iid")
	// The draws may read the variable that is assigned, so the sum is kept apart until the end.
	sum := r.helper(pos, "sum")
	if d.real() {
		r.prog.Reals = append(r.prog.Reals, term.Name, sum.Name)
	}
	body = append(body, assign(pos, sum.Name, r.node(lang.Add, pos, sum, term)))
	block := append([]*lang.Stmt{assign(pos, sum.Name, r.integer(pos, 0))}, r.repeat(pos, count, body)...)
	return append(block, assign(pos, name, sum))
}
