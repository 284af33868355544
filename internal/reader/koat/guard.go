package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxCases bounds the guard of a rule, once it is a disjunction of conjunctions.
const maxCases = 256

// form is a polynomial without a constant term, whose coefficients are coprime integers and start
// with a positive one. Equal forms are the same pointer.
type form struct{ rational.Poly }

// atom compares a form with an integer, by Ge, Le, Eq or Ne.
type atom struct {
	form  *form
	op    lang.Op
	bound rational.Q
}

// conjunction holds where all of its atoms do.
type conjunction []atom

// guard holds where one of its conjunctions does.
type guard []conjunction

var always = guard{nil}

var opposite = map[lang.Op]lang.Op{
	lang.Lt: lang.Ge, lang.Ge: lang.Lt, lang.Gt: lang.Le, lang.Le: lang.Gt,
	lang.Eq: lang.Ne, lang.Ne: lang.Eq, lang.And: lang.Or, lang.Or: lang.And,
	lang.True: lang.False, lang.False: lang.True,
}

// negated returns the negation of a condition that has no "not".
func negated(cond *lang.Expr) *lang.Expr {
	if cond.Op == lang.And || cond.Op == lang.Or {
		return lang.Apply(opposite[cond.Op], negated(cond.Args[0]), negated(cond.Args[1]))
	}
	return lang.Apply(opposite[cond.Op], cond.Args...)
}

func (a atom) negated() atom {
	switch a.op {
	case lang.Ge:
		return atom{a.form, lang.Le, a.bound.Sub(rational.Int(1))}
	case lang.Le:
		return atom{a.form, lang.Ge, a.bound.Add(rational.Int(1))}
	}
	return atom{a.form, opposite[a.op], a.bound}
}

// gap returns the polynomial that a compares with 0.
func (a atom) gap() rational.Poly { return a.form.Plus(a.bound.Neg()) }

// compare returns the guard p op 0, for an integer polynomial.
func (t *translator) compare(p rational.Poly, op lang.Op) guard {
	switch op {
	case lang.Lt:
		return t.compare(p.Plus(rational.Int(1)), lang.Le)
	case lang.Gt:
		return t.compare(p.Plus(rational.Int(-1)), lang.Ge)
	}
	rest, c := p.Split()
	if len(rest) == 0 {
		return truth(map[lang.Op]bool{
			lang.Ge: c.Sign() >= 0, lang.Le: c.Sign() <= 0,
			lang.Eq: c.Sign() == 0, lang.Ne: c.Sign() != 0,
		}[op])
	}
	scale := t.meter.Content(rest).Inv()
	if rest[0].Coeff.Sign() < 0 {
		scale = scale.Neg()
		op = map[lang.Op]lang.Op{
			lang.Ge: lang.Le, lang.Le: lang.Ge, lang.Eq: lang.Eq, lang.Ne: lang.Ne,
		}[op]
	}
	bound := c.Neg().Mul(scale)
	switch {
	case op == lang.Ge:
		bound = bound.Ceil()
	case op == lang.Le:
		bound = bound.Floor()
	case !bound.IsInt():
		return truth(op == lang.Ne)
	}
	return guard{{{t.form(t.meter.Scale(rest, scale)), op, bound}}}
}

func truth(holds bool) guard {
	if holds {
		return always
	}
	return nil
}

func (t *translator) form(p rational.Poly) *form {
	key := p.Key()
	if t.forms[key] == nil {
		t.forms[key] = &form{p}
	}
	return t.forms[key]
}

// guard returns the guard that holds where cond has the given truth value.
func (t *translator) guard(cond *lang.Expr, holds bool, in scope) (g guard) {
	op := cond.Op
	if !holds && op != lang.Not {
		op = opposite[op]
	}
	switch op {
	case lang.True, lang.False:
		return truth(op == lang.True)
	case lang.Not:
		return t.guard(cond.Args[0], !holds, in)
	case lang.And:
		return t.both(t.guard(cond.Args[0], holds, in), t.guard(cond.Args[1], holds, in))
	case lang.Or:
		g = slices.Concat(t.guard(cond.Args[0], holds, in), t.guard(cond.Args[1], holds, in))
		limitCases(len(g))
		return g
	}
	return t.compare(t.poly(lang.Apply(lang.Sub, cond.Args...), in), op)
}

func limitCases(count int) {
	if count > maxCases {
		exceed("a guard has more than %d cases", maxCases)
	}
}

func (t *translator) both(a, b guard) (g guard) {
	if len(a) > 1 && len(b) > 1 {
		limitCases(len(a) * len(b))
	}
	for _, first := range a {
		for _, second := range b {
			t.meter.Spend(1 + len(first) + len(second))
			g = append(g, slices.Concat(first, second))
		}
	}
	return g
}

// condition writes g in the native language.
func (t *translator) condition(g guard) (cond *lang.Expr) {
	for _, atoms := range g {
		if len(atoms) == 0 {
			return lang.Apply(lang.True)
		}
		var all *lang.Expr
		for _, a := range atoms {
			all = join(lang.And, all, t.comparison(a))
		}
		cond = join(lang.Or, cond, all)
	}
	if cond == nil {
		return lang.Apply(lang.False)
	}
	return cond
}

// comparison writes a with no subtracted variable, and strictly where that saves the constant.
func (t *translator) comparison(a atom) *lang.Expr {
	left, right := bySign(a.form.Poly)
	switch {
	case a.op == lang.Ge && a.bound.Equal(rational.Int(1)):
		return lang.Apply(lang.Gt, t.expr(left), t.expr(right))
	case a.op == lang.Le && a.bound.Equal(rational.Int(-1)):
		return lang.Apply(lang.Lt, t.expr(left), t.expr(right))
	}
	return lang.Apply(a.op, t.expr(left), t.expr(right.Plus(a.bound)))
}
