package oracle

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// values gives each symbol a number, by default 0, with no regard for definitions.
type values map[symbol]number

func (at values) get(v symbol) number  { return at[v] }
func (at values) of(p poly) number     { return evaluate(p, at.get) }
func (at values) holds(f formula) bool { return decide(f, at.get) }

func evaluate(p poly, get func(symbol) number) (sum number) {
	for _, t := range p {
		term := t.Coeff
		for i := 0; i < t.Mono.Degree() && term.Sign() != 0; i++ {
			term = term.Mul(get(t.Mono.At(i)))
		}
		sum = sum.Add(term)
	}
	return sum
}

func decide(f formula, get func(symbol) number) bool {
	switch f.Op {
	case step.OpAnd:
		return !slices.ContainsFunc(f.Args, func(g formula) bool { return !decide(g, get) })
	case step.OpOr:
		return slices.ContainsFunc(f.Args, func(g formula) bool { return decide(g, get) })
	}
	sign := evaluate(f.Poly, get).Sign()
	return sign > 0 && f.Op != step.EQ || sign == 0 && f.Op != step.GT
}

// Point gives values to variables, samples and choices, by default 0, and computes every other
// symbol from its definition: exactly, unless the value is irrational. What it says to hold is
// true even then.
type Point struct {
	space *step.Space
	known values
	rough *bool // whether some value is only close
}

// NewPoint returns the point with the given values. It ignores those of defined symbols.
func NewPoint(space *step.Space, given map[rational.Var]rational.Q) Point {
	p := Point{space, values{}, new(bool)}
	for v, value := range given {
		if kind := space.Symbols[v].Kind; kind <= step.Unknown || kind >= step.Sample {
			p.known[v] = value
		}
	}
	return p
}

// Get returns the value of v.
func (p Point) Get(v rational.Var) rational.Q {
	value, known := p.known[v]
	sym := p.space.Symbols[v]
	if known || sym.Kind <= step.Unknown || sym.Kind >= step.Sample {
		return value
	}
	arg := func(i int) poly { return rational.Const(p.Value(sym.Args[i])) }
	var result poly
	switch sym.Kind {
	case step.Inverse:
		result = p.space.Inverse(arg(0))
	case step.Floor:
		result = p.space.Floor(arg(0))
	case step.Root:
		result = p.space.Root(arg(0))
	case step.Positive:
		result = p.space.Positive(arg(0))
	case step.Power:
		result = p.space.Power(arg(0), arg(1))
	case step.Sqrt:
		result = p.near(p.space.Sqrt(arg(0)))
	case step.Exp:
		result = p.near(p.space.Exp(arg(0)))
	case step.Ln:
		result = p.near(p.space.Ln(arg(0)))
	default:
		if p.Holds(sym.Cond) {
			result = onePoly
		}
	}
	value, known = result.Const()
	if !known {
		GiveUp("a power is too large")
	}
	p.known[v] = value
	return value
}

// near returns a number close to q, or q itself if it is too large.
func (p Point) near(q poly) poly {
	*p.rough = *p.rough || q.Degree() > 0
	if value, known := p.space.Above(q); known {
		return rational.Const(value)
	}
	return q
}

// Value returns the value of q.
func (p Point) Value(q rational.Poly) rational.Q {
	p.space.Spend(1 + q.Weight())
	return evaluate(q, p.Get)
}

// Holds reports whether f is true. Where irrational values are too close to tell, it says no.
func (p Point) Holds(f step.Formula) bool {
	p.space.Spend(2 + len(f.Args))
	holds := decide(f, p.Get)
	if !*p.rough {
		return holds
	}
	return p.surely(f)
}

// surely puts the point's numbers into f, and encloses the irrational terms that are left.
func (p Point) surely(f formula) bool {
	s, env := p.space, step.Env{}
	for _, v := range s.Closure(f) {
		if kind := s.Symbols[v].Kind; kind <= step.Unknown || kind >= step.Sample {
			env[s.Name(v)] = rational.Const(p.Get(v))
		}
	}
	truth, _ := s.Indicators(s.Holds(s.Cond(f), env))
	near, known := s.Enclose(truth)
	return known && near.Lo.Sign() > 0
}
