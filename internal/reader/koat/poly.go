package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxSymbols bounds the variables of a system, well within the range of a rational.Var.
const maxSymbols = 10_000

func (t *translator) symbol(name string) rational.Var {
	if _, known := t.symbols[name]; !known {
		if len(t.names) == maxSymbols {
			exceed("more than %d variables", maxSymbols)
		}
		t.symbols[name] = rational.Var(len(t.names))
		t.names = append(t.names, name)
	}
	return t.symbols[name]
}

// scope gives the symbol of a name in one rule.
type scope func(name string) rational.Var

// constant returns the value of e, if it has no variable.
func constant(e *lang.Expr) (rational.Q, bool) {
	typ, err := lang.NewTyping(nil).Of(e)
	return typ.Value, err == nil && typ.Constant
}

// poly multiplies out a polynomial or a constant.
func (t *translator) poly(e *lang.Expr, in scope) rational.Poly {
	t.meter.Spend(1)
	switch e.Op {
	case lang.Num:
		return rational.Const(e.Value)
	case lang.Var:
		return in(e.Name).Poly()
	case lang.Neg:
		return t.negative(t.poly(e.Args[0], in))
	case lang.Add:
		return t.meter.Sum(t.poly(e.Args[0], in), t.poly(e.Args[1], in))
	case lang.Sub:
		return t.meter.Sum(t.poly(e.Args[0], in), t.negative(t.poly(e.Args[1], in)))
	case lang.Mul:
		return t.meter.Mul(t.poly(e.Args[0], in), t.poly(e.Args[1], in))
	}
	if value, ok := constant(e); ok {
		return rational.Const(value)
	}
	exponent, _ := constant(e.Args[1])
	n, small := exponent.Int()
	if !small || n > rational.MaxDegree {
		exceed("the exponent of a variable is larger than %d", rational.MaxDegree)
	}
	return t.meter.Pow(t.poly(e.Args[0], in), n)
}

func (t *translator) negative(p rational.Poly) rational.Poly {
	return t.meter.Scale(p, rational.Int(-1))
}

// substitute returns p with value in place of v.
func (t *translator) substitute(p, value rational.Poly, v rational.Var) rational.Poly {
	t.meter.Spend(1 + len(p))
	if !p.Has(v) {
		return p
	}
	var result rational.Poly
	for _, coefficient := range slices.Backward(p.In(v)) {
		result = t.meter.Sum(t.meter.Mul(result, value), coefficient)
	}
	return result
}

// bySign returns the terms of p that are added, and those that are subtracted, both as positive.
func bySign(p rational.Poly) (added, subtracted rational.Poly) {
	for _, term := range p {
		if term.Coeff.Sign() > 0 {
			added = append(added, term)
		} else {
			subtracted = append(subtracted, rational.Term{Mono: term.Mono, Coeff: term.Coeff.Neg()})
		}
	}
	return added, subtracted
}

// expr writes p as a sum that starts with an added term, if it has one.
func (t *translator) expr(p rational.Poly) *lang.Expr {
	added, subtracted := bySign(p)
	var sum *lang.Expr
	for _, term := range added {
		sum = join(lang.Add, sum, t.term(term))
	}
	for _, term := range subtracted {
		if sum == nil {
			sum = t.term(rational.Term{Mono: term.Mono, Coeff: term.Coeff.Neg()})
		} else {
			sum = lang.Apply(lang.Sub, sum, t.term(term))
		}
	}
	if sum == nil {
		return integer(0)
	}
	return sum
}

func (t *translator) term(term rational.Term) (product *lang.Expr) {
	t.meter.Spend(nodeWork * (1 + term.Mono.Degree()))
	isUnit := term.Mono != "" && term.Coeff.Abs().Equal(rational.Int(1))
	if !isUnit {
		product = lang.Number(term.Coeff)
	}
	for rest := term.Mono; rest != ""; {
		factor := lang.Name(t.names[rest.At(0)])
		var power int
		rest, power = rest.Without(rest.At(0))
		if power > 1 {
			factor = lang.Apply(lang.Pow, factor, integer(power))
		}
		product = join(lang.Mul, product, factor)
	}
	if isUnit && term.Coeff.Sign() < 0 {
		return lang.Apply(lang.Neg, product)
	}
	return product
}

// renamed returns a copy of e with the names of its symbols.
func (t *translator) renamed(e *lang.Expr, in scope) *lang.Expr {
	if e.Op == lang.Var {
		return lang.Name(t.names[in(e.Name)])
	}
	out := &lang.Expr{Op: e.Op, Value: e.Value}
	for _, arg := range e.Args {
		out.Args = append(out.Args, t.renamed(arg, in))
	}
	return out
}

func integer(n int) *lang.Expr { return lang.Number(rational.Int(int64(n))) }

// join returns a op b, or b alone if a is nil.
func join(op lang.Op, a, b *lang.Expr) *lang.Expr {
	if a == nil {
		return b
	}
	return lang.Apply(op, a, b)
}
