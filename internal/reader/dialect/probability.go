package dialect

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Bounds on the polynomials that only serve to keep the assumptions short.
const (
	maxExpansionWork = 100_000
	maxExpansionVars = 1000
)

// probabilities returns the expressions of s that must lie between 0 and 1.
func probabilities(s *lang.Stmt) (list []*lang.Expr) {
	switch {
	case s.Kind == lang.IfProb:
		return []*lang.Expr{s.Expr}
	case s.Dist == "bernoulli" || s.Dist == "binomial" || s.Dist == "geometric":
		return s.Args[len(s.Args)-1:]
	}
	for i := 1; s.Dist == "discrete" && i < len(s.Args); i += 2 {
		list = append(list, s.Args[i])
	}
	return list
}

// domain is what is known of the sign of a name, from least to most.
type domain int

const (
	changing domain = iota // not a parameter
	anySign
	nonNegative
	positive
)

// assumeProbabilities assumes that each probability made of params alone is in range. It leaves
// out the bounds that follow from the signs of the params, and refuses those that contradict
// them: these would admit no input, and so make any program terminate.
func (b *builder) assumeProbabilities(prog *lang.Program, params map[string]domain) {
	x := b.expander()
	type bound struct {
		gap    string
		strict bool
	}
	assumed := map[bound]bool{}
	// demand assumes low op high, where op is < or <=, and one side is p.
	demand := func(p *lang.Expr, signs domain, low *lang.Expr, op lang.Op, high *lang.Expr) {
		key := bound{"text " + low.String() + " " + high.String(), op == lang.Lt}
		if gap, err := x.expand(&lang.Expr{Op: lang.Sub, Args: []*lang.Expr{high, low}}); err == nil {
			key.gap = "poly " + gap.Key()
			always, never := decide(gap, signs, key.strict)
			if never {
				panic(lang.Errorf(p.Pos, "no value of its symbolic constants puts the probability %.40s in range", p))
			}
			assumed[key] = assumed[key] || always
		}
		if !assumed[key] {
			assumed[key] = true
			cond := b.node(op, p.Pos, b.again(p.Pos, low), b.again(p.Pos, high))
			b.assume(prog, cond)
			b.notes.add(noteRange, p.Pos, cond)
		}
	}
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		for _, p := range probabilities(s) {
			signs := positive
			p.Walk(func(e *lang.Expr) {
				if e.Op == lang.Var {
					signs = min(signs, params[e.Name])
				}
			})
			if signs == changing || !b.facts[p].varies || p.IsCond() {
				continue
			}
			if s.Dist == "geometric" {
				demand(p, signs, b.integer(p.Pos, 0), lang.Lt, p)
			} else if b.facts[p].signed {
				demand(p, signs, b.integer(p.Pos, 0), lang.Le, p)
			}
			demand(p, signs, p, lang.Le, b.integer(p.Pos, 1))
		}
	})
}

// decide reports what the signs of its coefficients say about gap ≥ 0, or gap > 0 if strict.
func decide(gap rational.Poly, signs domain, strict bool) (always, never bool) {
	c, constant := gap.Const()
	if signs == anySign && !constant {
		return false, false
	}
	rises, falls := hasSign(gap, 1), hasSign(gap, -1)
	nonZero := c.Sign() != 0 || signs == positive && !constant // given that no terms cancel
	return !falls && (nonZero || !strict), !rises && (nonZero || strict)
}

func hasSign(p rational.Poly, sign int) bool {
	return slices.ContainsFunc(p, func(t rational.Term) bool { return t.Coeff.Sign() == sign })
}

// expander multiplies expressions out.
type expander struct {
	*builder
	vars  map[string]rational.Var
	meter rational.Meter
}

func (b *builder) expander() *expander {
	return &expander{b, map[string]rational.Var{}, rational.Meter{Left: maxExpansionWork}}
}

// expand fails if e is not a polynomial, or is too large a one.
func (x *expander) expand(e *lang.Expr) (p rational.Poly, err error) {
	defer rational.Catch(&err)
	return x.poly(e), nil
}

func (x *expander) poly(e *lang.Expr) rational.Poly {
	x.meter.Spend(1)
	if f := x.facts[e]; f.constant {
		return rational.Const(f.value)
	}
	switch e.Op {
	case lang.Var:
		if _, known := x.vars[e.Name]; !known {
			x.meter.Spend(maxExpansionWork / maxExpansionVars)
			x.vars[e.Name] = rational.Var(len(x.vars))
		}
		return x.vars[e.Name].Poly()
	case lang.Neg:
		return x.poly(e.Args[0]).Neg()
	case lang.Add:
		return x.meter.Sum(x.poly(e.Args[0]), x.poly(e.Args[1]))
	case lang.Sub:
		return x.meter.Sum(x.poly(e.Args[0]), x.poly(e.Args[1]).Neg())
	case lang.Mul:
		return x.meter.Mul(x.poly(e.Args[0]), x.poly(e.Args[1]))
	case lang.Div:
		if by := x.facts[e.Args[1]].value; by.Sign() != 0 {
			return x.meter.Mul(x.poly(e.Args[0]), rational.Const(by.Inv()))
		}
	case lang.Pow:
		if n, ok := x.facts[e.Args[1]].value.Int(); ok && n > 0 {
			return x.meter.Pow(x.poly(e.Args[0]), n)
		}
	}
	panic(&rational.LimitError{Cause: "not a polynomial"})
}
