package textbook

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// estimator finds orders in an algebra.
type estimator struct {
	*algebra
	logs   map[string]order // the order of the logarithm of each power that is a base of its own
	failed bool
}

// orderOf returns an order of p, and whether it found one.
func (a *algebra) orderOf(p poly) (order, bool) {
	e := &estimator{algebra: a, logs: map[string]order{}}
	o := e.above(p)
	return o, !e.failed && len(o) <= maxProducts
}

// above returns an order of max(p, 0).
func (e *estimator) above(p poly) order {
	sum := constant
	for _, t := range p {
		if !e.nonNegative(poly{t}.Neg()) {
			sum = sum.plus(e.term(t))
		}
	}
	return sum
}

// size returns an order of |p|.
func (e *estimator) size(p poly) order { return e.above(p).plus(e.above(p.Neg())) }

// term returns an order of max(t, 0).
func (e *estimator) term(t rational.Term) order {
	product := constant
	factors(t.Mono, func(v rational.Var, k int) {
		x := e.atoms[v]
		rest, _ := t.Mono.Without(v)
		var factor order
		if x.op == lang.Ln && k == 1 && e.nonNegative(poly{{Mono: rest, Coeff: t.Coeff}}) {
			factor = e.log(e.above(x.args[0])) // where it is negative, so is t
		} else {
			factor = e.atom(x)
		}
		for range k {
			e.Spend(len(product) * len(factor) * len(product) * len(factor))
			product = product.times(factor)
		}
	})
	return product
}

// atom returns an order of |x|.
func (e *estimator) atom(x *atom) order {
	e.Spend(10)
	switch x.op {
	case lang.Var:
		isSmall := x.span.atLeast(one.Neg()) && x.span.negated().atLeast(one.Neg())
		if isSmall {
			return constant
		}
		return single(factor{base: x.leaf.Name}, one)
	case lang.Max:
		return e.above(x.args[0])
	case lang.Floor:
		return e.size(x.args[0])
	case lang.Sqrt:
		return e.above(x.args[0]).root()
	case lang.Div:
		return e.quotient(x.args[0])
	case lang.Ln:
		return e.log(e.above(x.args[0]).plus(e.quotient(x.args[0])))
	case lang.Exp:
		return e.exponential(nil, x.args[0])
	case lang.Pow:
		return e.power(x.args[0], x.args[1])
	default:
		return constant // a bracket
	}
}

// quotient returns an order of |1/p|.
func (e *estimator) quotient(p poly) order {
	isReal := func(v rational.Var) bool { return !e.atoms[v].isInt }
	if !p.Any(isReal) || !e.varies(p) || e.span(p).avoidsZero() {
		return constant
	}
	if v, isAtom := lone(p); isAtom && e.atoms[v].op == lang.Div {
		return e.size(e.atoms[v].args[0])
	}
	return single(factor{base: bracketed(e.expr(p)), inverse: true}, one)
}

// varies reports whether p depends on an input.
func (e *estimator) varies(p poly) bool {
	e.Spend(len(p))
	return p.Any(func(v rational.Var) bool {
		return e.atoms[v].leaf != nil || slices.ContainsFunc(e.atoms[v].args, e.varies)
	})
}

func bracketed(e *lang.Expr) string {
	if e.Op == lang.Var || e.Op == lang.Num {
		return e.String()
	}
	return "(" + e.String() + ")"
}

// log returns an order of the logarithm of o.
func (e *estimator) log(o order) order {
	sum := constant
	for _, p := range o {
		for f := range p {
			if known, isPower := e.logs[f.base]; isPower {
				sum = sum.plus(known)
			} else {
				sum = sum.plus(single(factor{f.base, f.inverse, f.level - 1}, one))
			}
		}
	}
	return sum
}

// power returns an order of base to the power max(⌊exponent⌋, 0).
func (e *estimator) power(base, exponent poly) order {
	s := e.span(base)
	if s.lo != nil && s.hi != nil && len(base) > 0 {
		base = rational.Const(rational.Max(s.lo.Abs(), s.hi.Abs()))
	}
	base = e.Sum(e.majorant(base), e.negativePart(base))
	if c, isNumber := base.Const(); isNumber && c.Cmp(one) <= 0 {
		return constant
	}
	return e.exponential(base, exponent)
}

// negativePart bounds the terms of p that its majorant leaves out.
func (e *estimator) negativePart(p poly) poly {
	if e.nonNegative(p) {
		return nil
	}
	return e.majorant(p.Neg())
}

// exponential returns an order of a power whose base is a majorant, or if that is nil, Euler's.
func (e *estimator) exponential(base, exponent poly) order {
	if !e.varies(base) && !e.varies(exponent) {
		return constant
	}
	exponent = e.majorant(exponent)
	c, isNumber := base.Const()
	if isNumber {
		exponent, _ = exponent.Split()
	}
	product := constant
	var rest poly
	for _, t := range exponent {
		n, isWhole := t.Coeff.Int()
		isInput := t.Mono.Degree() == 1 && e.atoms[t.Mono.At(0)].op == lang.Var
		if isNumber && base != nil && isInput && isWhole && e.isShortPower(base, n) {
			input := e.atoms[t.Mono.At(0)].leaf.Name
			product = product.times(single(factor{base: input, level: 1}, c.Pow(n)))
		} else {
			rest = append(rest, t)
		}
	}
	if rest == nil {
		return product
	}
	text, log := "exp("+e.expr(rest).String()+")", e.size(rest)
	if base != nil {
		text = bracketed(e.expr(base)) + "^" + bracketed(e.expr(rest))
		log = log.times(e.log(e.size(base)))
	}
	e.logs[text] = log
	return product.times(single(factor{base: text}, one))
}

// majorant returns a polynomial with positive coefficients, in the inputs and their reciprocals.
// At their absolute values it is at least max(p, 0).
func (e *estimator) majorant(p poly) (sum poly) {
	for _, t := range p {
		if e.nonNegative(poly{t}.Neg()) {
			continue
		}
		product := rational.Const(t.Coeff.Abs())
		factors(t.Mono, func(v rational.Var, k int) {
			product = e.Mul(product, e.Pow(e.atomMajorant(v), k))
		})
		sum = e.Sum(sum, product)
	}
	return sum
}

// atomMajorant is at least the absolute value of v.
func (e *estimator) atomMajorant(v rational.Var) poly {
	switch x := e.atoms[v]; x.op {
	case lang.Var:
		return v.Poly()
	case lang.Bracket:
		return onePoly
	case lang.Max:
		return e.majorant(x.args[0])
	case lang.Floor:
		if e.nonNegative(x.args[0]) {
			return e.majorant(x.args[0])
		}
		return e.Sum(e.majorant(x.args[0]), e.negativePart(x.args[0]), onePoly)
	case lang.Div:
		if w, isAtom := lone(x.args[0]); isAtom && e.atoms[w].op == lang.Var {
			return v.Poly()
		}
	}
	e.failed = true
	return onePoly
}
