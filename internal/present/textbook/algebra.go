package textbook

import (
	"fmt"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

type poly = rational.Poly

var (
	one     = rational.Int(1)
	onePoly = rational.Const(one)
)

const (
	maxAtoms     = 10_000 // well within the range of a rational.Var
	maxPowerBits = 256    // of a power of numbers that is worked out
)

// atom is an input, or a value that is not a polynomial in others. Div stands for 1/x, and Max for
// max(x, 0). As in the checker, each is a total function.
type atom struct {
	op      lang.Op
	args    []poly
	leaf    *lang.Expr // of an input or a bracket
	span    span
	nonZero bool
	isInt   bool
}

// algebra keeps values as polynomials in atoms, and simplifies them by what "assume" says.
type algebra struct {
	rational.Meter
	reals []string
	atoms []*atom
	known map[string]rational.Var
	facts []fact
}

func newAlgebra(prog *lang.Program) *algebra {
	a := &algebra{reals: prog.Reals, known: map[string]rational.Var{}}
	a.Left = maxWork
	a.assume(prog.Assume)
	a.narrow()
	return a
}

// intern returns the polynomial that is just x.
func (a *algebra) intern(x atom) poly {
	key := fmt.Sprint(x.op)
	if x.leaf != nil {
		key += " " + x.leaf.String()
	}
	for _, arg := range x.args {
		key += fmt.Sprintf(" %q", arg.Key())
	}
	a.Spend(len(key))
	if _, known := a.known[key]; !known {
		if len(a.atoms) == maxAtoms {
			a.Spend(maxWork)
		}
		a.known[key], a.atoms = rational.Var(len(a.atoms)), append(a.atoms, &x)
	}
	return a.known[key].Poly()
}

// value returns e, which is a number.
func (a *algebra) value(e *lang.Expr) poly {
	a.Spend(2)
	switch e.Op {
	case lang.Num:
		return rational.Const(e.Value)
	case lang.Var:
		return a.intern(atom{op: lang.Var, leaf: e, isInt: !slices.Contains(a.reals, e.Name)})
	case lang.Bracket:
		return a.bracket(e)
	case lang.Neg:
		return a.value(e.Args[0]).Neg()
	case lang.Abs:
		x := a.value(e.Args[0])
		return a.max(x, x.Neg())
	case lang.Floor:
		return a.floor(a.value(e.Args[0]))
	case lang.Sqrt, lang.Exp, lang.Ln:
		return a.function(e.Op, a.value(e.Args[0]))
	default:
		return a.binary(e, a.value(e.Args[0]), a.value(e.Args[1]))
	}
}

func (a *algebra) binary(e *lang.Expr, x, y poly) poly {
	switch e.Op {
	case lang.Add:
		return a.Sum(x, y)
	case lang.Sub:
		return a.Sum(x, y.Neg())
	case lang.Mul:
		return a.product(x, y)
	case lang.Div:
		return a.product(x, a.inverse(y))
	case lang.Mod:
		return a.Sum(x, a.product(y, a.floor(a.product(x, a.inverse(y)))).Neg())
	case lang.Min:
		return a.max(x.Neg(), y.Neg()).Neg()
	case lang.Max:
		return a.max(x, y)
	}
	if lang.IsConstant(e.Args[1]) && a.positive(y.Neg()) {
		return a.power(a.inverse(x), y.Neg())
	}
	return a.power(x, y)
}

// factors calls visit on each atom of m, with its exponent.
func factors(m rational.Mono, visit func(v rational.Var, k int)) {
	for m != "" {
		v := m.At(0)
		rest, k := m.Without(v)
		visit(v, k)
		m = rest
	}
}

// lone returns the atom that p is, if it is one.
func lone(p poly) (rational.Var, bool) {
	if len(p) != 1 || p[0].Mono.Degree() != 1 || !p[0].Coeff.Equal(one) {
		return 0, false
	}
	return p[0].Mono.At(0), true
}

// product multiplies, and cancels.
func (a *algebra) product(x, y poly) poly {
	var terms []poly
	for _, t := range a.Mul(x, y) {
		terms = append(terms, a.cancelled(t))
	}
	return a.Sum(terms...)
}

// cancelled strikes x against 1/x. As 1/0 is 0, one of the two must stay unless x is never 0.
func (a *algebra) cancelled(t rational.Term) poly {
	powers := map[rational.Var]int{}
	factors(t.Mono, func(v rational.Var, k int) { powers[v] = k })
	factors(t.Mono, func(v rational.Var, _ int) {
		x := a.atoms[v]
		if x.op == lang.Bracket {
			powers[v] = min(powers[v], 1)
		}
		if x.op != lang.Div {
			return
		}
		if w, isAtom := lone(x.args[0]); isAtom {
			pairs := min(powers[v], powers[w])
			if powers[v] == powers[w] && !x.nonZero && pairs > 0 {
				pairs--
			}
			powers[v], powers[w] = powers[v]-pairs, powers[w]-pairs
		}
	})
	p := rational.Const(t.Coeff)
	factors(t.Mono, func(v rational.Var, _ int) { p = a.Mul(p, a.Pow(v.Poly(), powers[v])) })
	return p
}

// inverse returns 1/x, which is 0 where x is. That keeps 1/(1/x) = x and 1/(x·y) = 1/x · 1/y.
func (a *algebra) inverse(x poly) poly {
	switch len(x) {
	case 0:
		return nil
	case 1:
		p := rational.Const(x[0].Coeff.Inv())
		factors(x[0].Mono, func(v rational.Var, k int) {
			if a.atoms[v].op == lang.Div {
				p = a.product(p, a.Pow(a.atoms[v].args[0], k))
			} else {
				p = a.product(p, a.Pow(a.reciprocal(v.Poly()), k))
			}
		})
		return p
	}
	scale := a.Content(x).Inv()
	if a.nonNegative(x.Neg()) {
		scale = scale.Neg()
	}
	return a.Scale(a.reciprocal(a.Scale(x, scale)), scale)
}

func (a *algebra) reciprocal(x poly) poly {
	return a.intern(atom{
		op: lang.Div, args: []poly{x}, span: a.span(x).inverse(), nonZero: a.nonZero(x),
	})
}

func (a *algebra) max(x, y poly) poly {
	gap := a.Sum(x, y.Neg())
	switch {
	case a.nonNegative(gap):
		return x
	case a.nonNegative(gap.Neg()):
		return y
	}
	scale := a.Content(gap)
	gap = a.Scale(gap, scale.Inv())
	excess := atom{op: lang.Max, args: []poly{gap}, isInt: a.isInt(gap)}
	excess.span = span{lo: new(rational.Q), hi: a.span(gap).hi}
	return a.Sum(y, a.Scale(a.intern(excess), scale))
}

func (a *algebra) isInt(p poly) bool {
	isFraction := func(t rational.Term) bool { return !t.Coeff.IsInt() }
	isReal := func(v rational.Var) bool { return !a.atoms[v].isInt }
	return !slices.ContainsFunc(p, isFraction) && !p.Any(isReal)
}

func (a *algebra) floor(x poly) poly {
	if c, isNumber := x.Const(); isNumber {
		return rational.Const(c.Floor())
	}
	if a.isInt(x) {
		return x
	}
	if v, isAtom := lone(x); isAtom && a.atoms[v].op == lang.Sqrt {
		if c, isNumber := a.atoms[v].args[0].Const(); isNumber {
			return rational.Const(c.FloorSqrt())
		}
	}
	s := a.span(x).through(rational.Q.Floor)
	return a.intern(atom{op: lang.Floor, args: []poly{x}, span: s, isInt: true})
}

// function returns the root, the exponential or the logarithm of x.
func (a *algebra) function(op lang.Op, x poly) poly {
	f, from := atom{op: op, args: []poly{x}}, a.span(x)
	c, isNumber := x.Const()
	switch {
	case op == lang.Exp && len(x) == 0:
		return onePoly
	case op == lang.Exp:
		f.span.lo, f.nonZero = new(rational.Q), true
	case a.nonNegative(x.Neg()), op == lang.Ln && x.Equal(onePoly):
		return nil
	case op == lang.Sqrt && isNumber && c.FloorSqrt().Pow(2).Equal(c):
		return rational.Const(c.FloorSqrt())
	case op == lang.Sqrt:
		f.span, f.nonZero = from.nonNegative().through(rational.Q.FloorSqrt), a.positive(x)
		f.span.hi = nil
	case from.atLeast(one): // ln x ≥ 1 − 1/x
		f.span.lo = new(one.Sub(from.lo.Inv()))
	}
	return a.intern(f)
}

// power returns x to the power max(⌊y⌋, 0).
func (a *algebra) power(x, y poly) poly {
	if c, isNumber := y.Const(); isNumber {
		c = rational.Max(c.Floor(), rational.Q{})
		if n, small := c.Int(); small && a.isShortPower(x, n) {
			return a.product(onePoly, a.Pow(x, n))
		}
		y = rational.Const(c)
	}
	p := atom{op: lang.Pow, args: []poly{x, y}, isInt: a.isInt(x), nonZero: a.nonZero(x)}
	if base := a.span(x); base.atLeast(one) {
		p.span.lo = &one
	} else if base.atLeast(rational.Q{}) {
		p.span.lo = new(rational.Q)
	}
	return a.intern(p)
}

// isShortPower reports whether x to the power n is worth multiplying out.
func (a *algebra) isShortPower(x poly, n int) bool {
	if c, isNumber := x.Const(); isNumber {
		r := c.Big()
		return n <= maxPowerBits/max(r.Num().BitLen()-1, r.Denom().BitLen()-1, 1)
	}
	return n <= rational.MaxDegree/x.Degree()
}

func (a *algebra) bracket(e *lang.Expr) poly {
	switch holds, fails := a.decide(e.Args[0]); {
	case holds:
		return onePoly
	case fails:
		return nil
	}
	return a.intern(atom{op: lang.Bracket, leaf: e, span: span{new(rational.Q), &one}, isInt: true})
}
