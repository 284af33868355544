package oracle

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// maxTried bounds the values that a variable is fixed to. More find rarer solutions, but each
// failure takes longer.
const maxTried = 16

// Find returns a solution of f, confirmed by exact evaluation or by enclosures, if it can find one.
func (o *Oracle) Find(f step.Formula) (Point, bool) {
	n, parts := o.start(f), []formula{f}
	solves := func(at values) bool { return NewPoint(o.Space, at).Holds(step.And(parts...)) }
	for _, v := range o.Closure(f) {
		switch sym := o.Symbols[v]; {
		case sym.Kind >= step.Sample: // a point computes the other symbols
			parts = append(parts, sym.Def)
		case sym.Kind == step.Sqrt:
			n.solves = solves
		}
	}
	at := o.find(n, maxTried)
	point := NewPoint(o.Space, at)
	return point, at != nil && point.Holds(step.And(parts...))
}

// find makes the facts linear by fixing variables, each to at most width values.
func (o *Oracle) find(n node, width int) values {
	o.poll()
	if n.Absurd || n.splits > maxIntegerSplits {
		return nil
	}
	v := o.view(n)
	o.lp.load(v.facts)
	if !o.lp.feasible() {
		return nil
	}
	at := o.model(n)
	var options []formula
	switch i := o.choose(n, v, at); {
	case i >= 0:
		for j := range n.Cases[i].Args {
			if found := o.find(n.branch(i, j), width); found != nil {
				return found
			}
		}
		return nil
	case n.solves != nil && n.solves(at):
		return at
	case !v.satisfied(at):
		o.lp.load(o.Products(o.Focus(v.facts, nil), nil, Plain))
		if !o.lp.feasible() {
			return nil
		}
		options = o.guesses(v, o.model(n), at, width)
		width = max(width/2, 1)
	default:
		s, ok := o.fractional(v, at)
		if !ok {
			return at
		}
		cut := s.Poly().Plus(at[s].Ceil().Neg())
		options = []formula{o.AtMost(nil, cut), o.Below(cut, nil)}
		if at[s].Sign() > 0 { // towards zero first
			slices.Reverse(options)
		}
	}
	n.splits++
	for _, option := range options {
		if found := o.find(n.with(option), width); found != nil {
			return found
		}
	}
	return nil
}

// guesses proposes values for the variable of the highest power: those of two models and their
// neighbours, the vertices of parabolas, then small and large ones.
func (o *Oracle) guesses(v view, tight, loose values, width int) (options []formula) {
	var s symbol
	best := 0
	for _, candidate := range slices.Sorted(maps.Keys(v.nonlinear)) {
		for _, fact := range v.facts {
			if degree := len(fact.Poly.In(candidate)); degree > best {
				s, best = candidate, degree
			}
		}
	}
	near := tight[s]
	tries := []number{near, near.Add(one), loose[s]}
	if width > 2 {
		for _, form := range o.squareForms(v.facts) {
			if rest, c := form.Split(); rest.Equal(s.Poly()) {
				tries = append(tries, c.Neg(), c.Neg().Ceil())
			}
		}
	}
	far := rational.Int(1000).Mul(near.Abs().Add(one))
	tries = append(tries, near.Sub(one), number{}, one, one.Neg(), near.Add(near), far, far.Neg(),
		rational.Frac(1, 2), rational.Frac(-1, 2), near.Div(rational.Int(2)),
		far.Pow(4), far.Pow(4).Neg())
	var seen []number
	for _, value := range tries {
		if o.Symbols[s].Int {
			value = value.Floor()
		}
		if len(seen) < width && !slices.ContainsFunc(seen, value.Equal) {
			seen = append(seen, value)
			options = append(options, o.Equal(s.Poly(), rational.Const(value)))
		}
	}
	return options
}
