package step

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Expr writes p in the language, with each defined symbol spelt out.
func (s *Space) Expr(p Poly) *lang.Expr {
	s.Spend(8 * p.Cost())
	if i := slices.IndexFunc(p, func(t rational.Term) bool { return t.Coeff.Sign() > 0 }); i > 0 {
		p = slices.Concat(p[i:i+1], p[:i], p[i+1:]) // n − x reads better than −x + n
	}
	var sum *lang.Expr
	for _, t := range p {
		switch {
		case sum == nil:
			sum = s.termExpr(t)
		case t.Coeff.Sign() < 0:
			t.Coeff = t.Coeff.Neg()
			sum = lang.Apply(lang.Sub, sum, s.termExpr(t))
		default:
			sum = lang.Apply(lang.Add, sum, s.termExpr(t))
		}
	}
	if sum == nil {
		return lang.Number(rational.Q{})
	}
	return sum
}

func (s *Space) termExpr(t rational.Term) *lang.Expr {
	product := lang.Number(t.Coeff)
	for m := t.Mono; m != ""; {
		first := m == t.Mono
		sym := s.Symbols[m.At(0)]
		op, factor := lang.Mul, s.symbolExpr(sym)
		if sym.Kind == Inverse {
			op = lang.Div
		}
		var k int
		m, k = m.Without(m.At(0))
		if k > 1 {
			factor = lang.Apply(lang.Pow, factor, lang.Number(rational.Int(int64(k))))
		}
		switch {
		case !first || op == lang.Div || !t.Coeff.Abs().Equal(one):
			product = lang.Apply(op, product, factor)
		case t.Coeff.Sign() < 0:
			product = lang.Apply(lang.Neg, factor)
		default:
			product = factor
		}
	}
	return product
}

// symbolExpr spells out sym, or for an Inverse its divisor.
func (s *Space) symbolExpr(sym *Symbol) *lang.Expr {
	s.Spend(8 + len(sym.Name)/4)
	switch sym.Kind {
	case Inverse:
		return s.Expr(sym.Args[0])
	case Floor:
		return lang.Apply(lang.Floor, s.Expr(sym.Args[0]))
	case Root:
		return lang.Apply(lang.Floor, lang.Apply(lang.Sqrt, s.Expr(sym.Args[0])))
	case Sqrt:
		return lang.Apply(lang.Sqrt, s.Expr(sym.Args[0]))
	case Exp:
		return lang.Apply(lang.Exp, s.Expr(sym.Args[0]))
	case Ln:
		return lang.Apply(lang.Ln, s.Expr(sym.Args[0]))
	case Positive:
		return lang.Apply(lang.Max, s.Expr(sym.Args[0]), s.Expr(nil))
	case Power:
		return lang.Apply(lang.Pow, s.Expr(sym.Args[0]), s.Expr(sym.Args[1]))
	case Indicator:
		return lang.Apply(lang.Bracket, s.Cond(sym.Cond))
	}
	return lang.Name(sym.Name)
}

// Cond writes f in the language.
func (s *Space) Cond(f Formula) *lang.Expr {
	switch {
	case f.IsTrue():
		return lang.Apply(lang.True)
	case f.IsFalse():
		return lang.Apply(lang.False)
	case f.Op >= GE:
		p := f.Poly
		ops := [...]lang.Op{GE: lang.Ge, GT: lang.Gt, EQ: lang.Eq}
		if p[0].Coeff.Sign() < 0 {
			p = p.Neg()
			ops[GE], ops[GT] = lang.Le, lang.Lt
		}
		rest, c := p.Split()
		return lang.Apply(ops[f.Op], s.Expr(rest), lang.Number(c.Neg()))
	}
	connective := lang.And
	if f.Op == OpOr {
		connective = lang.Or
	}
	e := s.Cond(f.Args[0])
	for _, arg := range f.Args[1:] {
		e = lang.Apply(connective, e, s.Cond(arg))
	}
	return e
}
