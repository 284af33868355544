package textbook

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// summand is a coefficient times a quotient of products.
type summand struct {
	coeff        rational.Q
	above, below []*lang.Expr
	degree       int // by which the summands are sorted
}

// expr writes p, from its highest degree down, but starting with a term that is added.
func (a *algebra) expr(p poly) (sum *lang.Expr) {
	a.Spend(8 * p.Cost())
	remainders, p := a.remainders(p)
	summands, p := a.extremes(p)
	summands = append(summands, remainders...)
	for _, t := range p {
		summands = append(summands, a.summand(t))
	}
	slices.SortStableFunc(summands, func(s, t summand) int { return t.degree - s.degree })
	if i := slices.IndexFunc(summands, func(s summand) bool { return s.coeff.Sign() > 0 }); i > 0 {
		summands = slices.Concat(summands[i:i+1], summands[:i], summands[i+1:])
	}
	for _, s := range summands {
		switch {
		case sum == nil:
			sum = s.expr()
		case s.coeff.Sign() < 0:
			s.coeff = s.coeff.Neg()
			sum = lang.Apply(lang.Sub, sum, s.expr())
		default:
			sum = lang.Apply(lang.Add, sum, s.expr())
		}
	}
	if sum == nil {
		return lang.Number(rational.Q{})
	}
	return sum
}

// remainders takes out of p the terms that make up x mod k, which is x − k·floor(x/k), alone or
// times other factors.
func (a *algebra) remainders(p poly) (found []summand, rest poly) {
	rest = p
	for _, v := range p.Vars() {
		if a.atoms[v].op != lang.Floor {
			continue
		}
		quotient, parts := a.atoms[v].args[0], rest.In(v)
		varying, _ := quotient.Split()
		if len(parts) != 2 || len(varying) == 0 {
			continue
		}
		k := a.Content(varying).Inv()
		x := a.Scale(quotient, k)
		if !k.IsInt() || !a.isInt(x) {
			continue
		}
		for _, t := range parts[1] {
			t.Coeff = t.Coeff.Div(k).Neg()
			if !includes(rest, a.Mul(poly{t}, x)) {
				continue
			}
			s := a.summand(t)
			s.above = append(s.above, lang.Apply(lang.Mod, a.expr(x), lang.Number(k)))
			found = append(found, s)
			rest = a.Sum(rest, a.Mul(poly{t}, a.Sum(a.Scale(v.Poly(), k), x.Neg())))
		}
	}
	return found, rest
}

// extremes takes out of p the terms that make up a maximum, a minimum or an absolute value:
// y + max(x − y, 0) is max(x, y), x − max(x − y, 0) is min(x, y), and 2·max(x, 0) − x is abs(x).
func (a *algebra) extremes(p poly) (found []summand, rest poly) {
	rest = p
	for _, v := range slices.Backward(slices.Sorted(slices.Values(p.Vars()))) { // outermost first
		c := coefficient(rest, v.Mono())
		if a.atoms[v].op != lang.Max || c.Sign() == 0 {
			continue
		}
		gap := a.atoms[v].args[0]
		x := slices.DeleteFunc(slices.Clone(gap), func(t rational.Term) bool {
			return t.Coeff.Sign() < 0
		})
		y, half := a.Sum(x, gap.Neg()), c.Mul(rational.Frac(1, 2))
		take := func(part poly, coeff rational.Q, op lang.Op, args ...poly) bool {
			if !includes(rest, part) {
				return false
			}
			e := lang.Apply(op)
			for _, arg := range args {
				e.Args = append(e.Args, a.expr(arg))
			}
			found = append(found, summand{coeff: coeff, above: []*lang.Expr{e}, degree: 1})
			rest = a.Sum(rest, part.Neg(), a.Scale(v.Poly(), c.Neg()))
			return true
		}
		_ = take(a.Scale(gap, half.Neg()), half, lang.Abs, gap) ||
			take(a.Scale(y, c), c, lang.Max, x, y) ||
			take(a.Scale(x, c.Neg()), c.Neg(), lang.Min, x, y)
	}
	return found, rest
}

func coefficient(p poly, m rational.Mono) rational.Q {
	if i := slices.IndexFunc(p, func(t rational.Term) bool { return t.Mono == m }); i >= 0 {
		return p[i].Coeff
	}
	return rational.Q{}
}

// includes reports whether p has the terms of part, which is not 0. Beside other terms, the
// constant may differ.
func includes(p, part poly) bool {
	lacks := func(t rational.Term) bool {
		return !coefficient(p, t.Mono).Equal(t.Coeff) && (t.Mono != "" || len(part) == 1)
	}
	return len(part) > 0 && !slices.ContainsFunc(part, lacks)
}

func (a *algebra) summand(t rational.Term) summand {
	s := summand{coeff: t.Coeff}
	var logarithms []*lang.Expr
	factors(t.Mono, func(v rational.Var, k int) {
		e := a.atomExpr(a.atoms[v])
		if k > 1 {
			e = lang.Apply(lang.Pow, e, lang.Number(rational.Int(int64(k))))
		}
		s.degree += k
		switch a.atoms[v].op {
		case lang.Div:
			s.below = append(s.below, e)
		case lang.Ln:
			logarithms = append(logarithms, e)
		default:
			s.above = append(s.above, e)
		}
	})
	s.above = append(s.above, logarithms...)
	return s
}

// atomExpr spells out x, or for a quotient its divisor.
func (a *algebra) atomExpr(x *atom) *lang.Expr {
	switch {
	case x.leaf != nil:
		a.Spend(x.leaf.Cost())
		return x.leaf
	case x.op == lang.Div:
		return a.expr(x.args[0])
	case x.op == lang.Max:
		return lang.Apply(lang.Max, a.expr(x.args[0]), a.expr(nil))
	case x.op == lang.Pow:
		return lang.Apply(lang.Pow, a.expr(x.args[0]), a.expr(x.args[1]))
	}
	return lang.Apply(x.op, a.expr(x.args[0]))
}

func (s summand) expr() *lang.Expr {
	product, above := lang.Number(s.coeff), s.above
	if len(above) > 0 && s.coeff.Abs().Equal(one) {
		product, above = above[0], above[1:]
		if s.coeff.Sign() < 0 {
			product = lang.Apply(lang.Neg, product)
		}
	}
	for _, factor := range above {
		product = lang.Apply(lang.Mul, product, factor)
	}
	for _, divisor := range s.below {
		product = lang.Apply(lang.Div, product, divisor)
	}
	return product
}
