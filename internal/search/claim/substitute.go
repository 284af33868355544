package claim

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// instance is one use of the terms of a step, in a state that may itself be symbolic. Each sample
// and each choice of the step gets a new symbol.
type instance struct {
	from, to *step.Space // of the terms, and of the results; they may be the same
	state    step.Env    // a variable that it leaves out is 0
	images   map[rational.Var]step.Poly
	samples  []rational.Var // the new ones
}

func newInstance(from, to *step.Space, state step.Env) *instance {
	return &instance{from: from, to: to, state: state, images: map[rational.Var]step.Poly{}}
}

func (in *instance) formula(f step.Formula) step.Formula {
	if f.Op != step.OpAnd && f.Op != step.OpOr {
		return in.to.Atom(in.poly(f.Poly), f.Op)
	}
	parts := make([]step.Formula, len(f.Args))
	for i, arg := range f.Args {
		in.to.Spend(1)
		parts[i] = in.formula(arg)
		if f.Op == step.OpAnd && parts[i].IsFalse() {
			return step.False
		}
	}
	if f.Op == step.OpAnd {
		return step.And(parts...)
	}
	return step.Or(parts...)
}

func (in *instance) poly(p step.Poly) step.Poly {
	terms := make([]step.Poly, len(p))
	for i, t := range p {
		terms[i] = rational.Const(t.Coeff)
		for j := range t.Mono.Degree() {
			terms[i] = in.to.Mul(terms[i], in.symbol(t.Mono.At(j)))
		}
	}
	return in.to.Sum(terms...)
}

func (in *instance) symbol(v rational.Var) step.Poly {
	image, known := in.images[v]
	if !known {
		image = in.image(in.from.Symbols[v])
		in.images[v] = image
	}
	return image
}

func (in *instance) image(sym *step.Symbol) step.Poly {
	s := in.to
	switch sym.Kind {
	case step.Inverse:
		return s.Inverse(in.poly(sym.Args[0]))
	case step.Floor:
		return s.Floor(in.poly(sym.Args[0]))
	case step.Root:
		return s.Root(in.poly(sym.Args[0]))
	case step.Positive:
		return s.Positive(in.poly(sym.Args[0]))
	case step.Power:
		return s.Power(in.poly(sym.Args[0]), in.poly(sym.Args[1]))
	case step.Indicator:
		yes, _ := s.Indicators(in.formula(sym.Cond))
		return yes
	case step.Choice:
		return s.Add(step.Symbol{Kind: step.Choice, Node: sym.Node}).Poly()
	case step.Sample:
		law := &step.Law{Name: sym.Law.Name}
		for _, arg := range sym.Law.Args {
			law.Args = append(law.Args, in.poly(arg))
		}
		r := s.Add(step.Symbol{
			Kind: step.Sample, Int: sym.Int, Args: law.Args, Law: law, Node: sym.Node,
		})
		s.Symbols[r].Def = step.Or(s.Not(s.Valid(law)), s.Support(law, r.Poly()))
		in.samples = append(in.samples, r)
		return r.Poly()
	default:
		return in.state[sym.Name]
	}
}
