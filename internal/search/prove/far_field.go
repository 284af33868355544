package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// farField reads expressions as they are once a variable has passed every mark with which they
// compare it. There min(v, c) is c, and max(v − a, 0) is v − a.
type farField struct {
	*model.Model
	v     rational.Var
	marks []poly // that it has met so far
}

func (f *farField) value(p poly) poly {
	for _, w := range p.Vars() {
		if !f.Derived(w) || !f.moves(w.Poly()) {
			continue
		}
		far, parts := f.symbol(w), p.In(w)
		for k, part := range parts {
			parts[k] = f.Mul(part, f.Pow(far, k))
		}
		p = f.Sum(parts...)
	}
	return p
}

func (f *farField) moves(p poly) bool {
	return f.Mentions(p, func(s *step.Symbol) bool { return s == f.Symbols[f.v] })
}

func (f *farField) symbol(w rational.Var) poly {
	switch sym := f.Symbols[w]; sym.Kind {
	case step.Inverse:
		return f.Inverse(f.value(sym.Args[0]))
	case step.Indicator:
		yes, _ := f.Indicators(f.test(sym.Cond))
		return yes
	case step.Positive:
		arg := f.value(sym.Args[0])
		switch f.sign(arg) {
		case 1:
			return arg
		case -1:
			return nil
		}
		return f.Positive(arg)
	}
	return w.Poly()
}

func (f *farField) test(cond formula) formula {
	parts := make([]formula, len(cond.Args))
	for i, arg := range cond.Args {
		parts[i] = f.test(arg)
	}
	switch cond.Op {
	case step.OpAnd:
		return step.And(parts...)
	case step.OpOr:
		return step.Or(parts...)
	}
	switch sign := f.sign(f.value(cond.Poly)); {
	case sign == 0:
		return cond
	case sign > 0 && cond.Op != step.EQ:
		return step.True
	}
	return step.False
}

// sign returns the sign that p ends up with, and notes the mark from which it has it. It returns 0
// unless p is linear in the variable, with a number for its slope.
func (f *farField) sign(p poly) int {
	parts := p.In(f.v)
	if len(parts) != 2 || parts[1].Degree() > 0 || f.moves(parts[0]) {
		return 0
	}
	slope, _ := parts[1].Const()
	f.marks = append(f.marks, parts[0].Scale(slope.Neg().Inv()))
	return slope.Sign()
}

// numerator returns p times those of its divisors that depend on the variable.
func (f *farField) numerator(p poly) poly {
	for _, w := range p.Vars() {
		if sym := f.Symbols[w]; sym.Kind == step.Inverse && f.moves(w.Poly()) {
			parts := p.In(w)
			slices.Reverse(parts)
			for k, part := range parts {
				parts[k] = f.Mul(part, f.Pow(sym.Args[0], k))
			}
			p = f.Sum(parts...)
		}
	}
	return p
}

// at returns p with a value for the variable.
func (f *farField) at(p, value poly) poly {
	return f.Value(f.Expr(p), step.Env{f.Name(f.v): value})
}
