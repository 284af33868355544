package dialect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/koat"
	"github.com/surely/surely/rational"
)

// koatDists maps KoAT's distributions to native ones with the same parameters.
var koatDists = map[string]string{
	"BERNOULLI": "bernoulli", "BINOMIAL": "binomial", "GEOMETRIC": "geometric",
	"HYPERGEOMETRIC": "hypergeometric", "UNIFORM": "uniform_int",
}

var koatOperators = map[string]operator{
	"=": {lang.Eq, levelCompare}, "^": {lang.Pow, levelPow}, "**": {lang.Pow, levelPow},
}

func (r *koatReader) infix() (operator, bool) {
	op, ok := koatOperators[r.tok.text]
	return op, ok
}

func (r *koatReader) combine(op lang.Op, pos lang.Pos, a, b *lang.Expr, _ excerpt) *lang.Expr {
	return r.node(op, pos, a, b)
}

func (r *koatReader) operand() *lang.Expr {
	switch t := r.tok; {
	case r.accept("-"):
		return r.node(lang.Neg, t.pos, r.expr(levelNeg))
	case r.accept("["): // a fraction
		e := r.expr(levelCompare)
		r.expect("]")
		return e
	case t.class == label:
		return r.labelled()
	case koatDists[t.text] != "" && r.atCall():
		return r.use(t.pos, r.draw())
	case r.branch != nil && r.atCall():
		panic(lang.Errorf(t.pos, "%.40q is not a distribution, and calls are not supported; the "+
			"distributions are BERNOULLI, BINOMIAL, GEOMETRIC, HYPERGEOMETRIC and UNIFORM", t.text))
	}
	t := r.name("an expression")
	return r.variable(t.pos, t.text, true)
}

// polynomial reads a polynomial with integer coefficients.
func (r *koatReader) polynomial() *lang.Expr {
	e := r.expr(levelCompare)
	r.checkPolynomial(e)
	return e
}

func (r *koatReader) checkPolynomial(e *lang.Expr) {
	e.Walk(func(e *lang.Expr) {
		switch {
		case e.IsCond():
			fail(e.Pos, "expected a number, found a condition")
		case e.Op == lang.Div, !e.Value.IsInt():
			fail(e.Pos, "only a probability may have a fraction: KoAT's values are integers")
		case e.Op == lang.Pow && !r.natural(e.Args[1]):
			fail(e.Pos, "an exponent must be a natural number")
		}
	})
}

func (r *koatReader) guard() *lang.Expr {
	e := r.expr(0)
	r.checkGuard(e)
	return e
}

func (r *koatReader) checkGuard(e *lang.Expr) {
	if !e.IsCond() {
		fail(e.Pos, "expected a condition, found a number")
	}
	for _, arg := range e.Args {
		if e.Op >= lang.Lt {
			r.checkPolynomial(arg)
		} else {
			r.checkGuard(arg)
		}
	}
}

func (r *koatReader) probability() *lang.Expr {
	start := r.tok.pos
	e := r.expr(levelCompare)
	f := r.facts[e]
	if f.constant && (f.signed || f.value.Cmp(rational.Int(1)) > 0) {
		panic(lang.Errorf(start, "the probability %.40s is not between 0 and 1", f.value))
	}
	e.Walk(func(e *lang.Expr) {
		if e.IsCond() {
			fail(e.Pos, "expected a number, found a condition")
		}
	})
	return e
}

// draw reads a distribution with its parameters.
func (r *koatReader) draw() koat.Draw {
	name, branch := r.advance(), r.branch
	if branch == nil {
		fail(name.pos, "a draw may stand only in an argument of a target, outside any other draw")
	}
	r.branch, r.firstDraw = nil, cmp.Or(r.firstDraw, name.pos)
	d := koat.Draw{Name: drawName(len(branch.Draws)), Dist: koatDists[name.text]}
	dist := lang.Dists[d.Dist]
	r.list(func() {
		if len(d.Args) < dist.IntArgs {
			d.Args = append(d.Args, r.polynomial())
			return
		}
		p := r.probability()
		if !r.facts[p].constant {
			fail(p.Pos, "the probability of a draw must be a number")
		}
		d.Args = append(d.Args, p)
	})
	checkArity(name, dist.Arity, d.Args)
	r.branch = branch
	return d
}

// drawName returns the variable for the draw of a statement or a branch that has so many before it.
func drawName(before int) string {
	if before == 0 {
		return helper + "r"
	}
	return fmt.Sprint(helper, "r", before+1)
}

// use adds d to the branch, and returns its value.
func (r *koatReader) use(pos lang.Pos, d koat.Draw) *lang.Expr {
	r.branch.Draws = append(r.branch.Draws, d)
	return r.variable(pos, d.Name, true)
}

// labelled reads a draw such as 1:UNIFORM(0, 2). Those with the same label are one sample.
func (r *koatReader) labelled() *lang.Expr {
	t := r.advance()
	r.onMaster(t.pos)
	r.expect(":")
	d := r.draw()
	first, seen := r.labels[t.text]
	if !seen {
		r.labels[t.text] = d
		return r.use(t.pos, d)
	}
	if first.Dist != d.Dist || fmt.Sprint(first.Args) != fmt.Sprint(d.Args) {
		panic(lang.Errorf(t.pos, "the label %.40s is on another distribution before", t.text))
	}
	return r.variable(t.pos, first.Name, true)
}

func (r *koatReader) onMaster(pos lang.Pos) { r.master = cmp.Or(r.master, pos) }

func isDraw(e *lang.Expr) bool { return e.Op == lang.Var && strings.HasPrefix(e.Name, helper) }

// eachArgument calls visit on the place of each argument of each target.
func (r *koatReader) eachArgument(visit func(rule koat.Rule, position int, arg **lang.Expr)) {
	for _, rule := range r.system.Rules {
		for _, b := range rule.Branches {
			for i := range b.Args {
				visit(rule, i, &b.Args[i])
			}
		}
	}
}

// settleDraws decides what a draw means. On KoAT's branch "probabilistic" it is a whole argument,
// and is added to the variable in its position. On its master branch it is a value.
func (r *koatReader) settleDraws(language string) {
	var inside lang.Pos // of the first draw that is only a part of an argument
	r.eachArgument(func(_ koat.Rule, _ int, arg **lang.Expr) {
		(*arg).Walk(func(e *lang.Expr) {
			if i := slices.IndexFunc(e.Args, isDraw); i >= 0 {
				inside = cmp.Or(inside, e.Args[i].Pos)
			}
		})
	})
	r.onMaster(inside)
	switch {
	case r.firstDraw.Line == 0:
	case language == koatValue:
		r.notes.add(noteDrawValue, r.firstDraw)
	case language == koatAny && r.master.Line > 0:
		r.notes.add(noteDrawMaster, r.firstDraw, r.master.Line)
	case inside.Line > 0:
		fail(inside, "a draw that is added to its variable must be a whole argument; "+
			"try --lang "+koatValue)
	default:
		r.notes.add(noteDrawAdded, r.firstDraw)
		r.eachArgument(r.addDraw)
	}
}

func (r *koatReader) addDraw(rule koat.Rule, position int, arg **lang.Expr) {
	if !isDraw(*arg) {
		return
	}
	if position >= len(rule.Params) {
		fail((*arg).Pos, "the left of this rule has no variable here, to add the draw to")
	}
	*arg = lang.Apply(lang.Add, lang.Name(rule.Params[position]), *arg)
}
