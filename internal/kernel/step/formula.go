package step

import (
	"strings"

	"github.com/surely/surely/rational"
)

// Op is the connective or relation at the root of a formula.
type Op uint8

// The connectives, then the relations of a polynomial to zero.
const (
	OpAnd Op = iota
	OpOr
	GE
	GT
	EQ
)

// Formula is a condition on polynomials in negation normal form. The zero value is true.
type Formula struct {
	Op   Op
	Poly Poly      // of an atom
	Args []Formula // of a connective
}

// The empty conjunction and the empty disjunction.
var (
	True  = Formula{Op: OpAnd}
	False = Formula{Op: OpOr}
)

// IsTrue reports whether f is literally true.
func (f Formula) IsTrue() bool { return f.Op == OpAnd && len(f.Args) == 0 }

// IsFalse reports whether f is literally false.
func (f Formula) IsFalse() bool { return f.Op == OpOr && len(f.Args) == 0 }

// And returns the flattened conjunction of parts.
func And(parts ...Formula) Formula { return join(OpAnd, parts) }

// Or returns the flattened disjunction of parts.
func Or(parts ...Formula) Formula { return join(OpOr, parts) }

func join(op Op, parts []Formula) Formula {
	var args []Formula
	for _, f := range parts {
		switch {
		case f.Op == op:
			args = append(args, f.Args...)
		case f.IsTrue() || f.IsFalse():
			return f
		default:
			args = append(args, f)
		}
	}
	if len(args) == 1 {
		return args[0]
	}
	return Formula{Op: op, Args: args}
}

// Conjuncts returns the parts of a conjunction, or else f itself.
func (f Formula) Conjuncts() []Formula {
	if f.Op == OpAnd {
		return f.Args
	}
	return []Formula{f}
}

// Atoms calls visit on each atom of f, from left to right.
func (f Formula) Atoms(visit func(Formula)) {
	if f.Op >= GE {
		visit(f)
	}
	for _, arg := range f.Args {
		arg.Atoms(visit)
	}
}

// Key returns a string that only identical formulas share.
func (f Formula) Key() string {
	var out strings.Builder
	f.writeKey(&out)
	return out.String()
}

func (f Formula) writeKey(out *strings.Builder) {
	out.WriteByte(byte(f.Op))
	out.WriteString(f.Poly.Key())
	for _, arg := range f.Args {
		arg.writeKey(out)
	}
	out.WriteByte(')')
}

// Atom returns "p op 0" in normal form: the coefficients of the variables are coprime integers,
// and where those variables are integers too, the bound is rounded. So 2x − 1 > 0 is x − 1 ≥ 0.
func (s *Space) Atom(p Poly, op Op) Formula {
	s.Spend(3 * p.Cost())
	rest, c := p.Split()
	if len(rest) == 0 {
		if c.Sign() > 0 && op != EQ || c.Sign() == 0 && op != GT {
			return True
		}
		return False
	}
	if g := s.Content(rest); !g.Equal(one) {
		p = s.Scale(p, g.Inv())
		rest, c = p.Split()
	}
	switch {
	case op != GT && c.IsInt() || !s.IsInt(rest):
		return Formula{Op: op, Poly: p}
	case op == EQ:
		return False
	case op == GT:
		c = c.Ceil().Sub(one)
	}
	return Formula{Op: GE, Poly: rest.Plus(c.Floor())}
}

// AtMost returns p ≤ q.
func (s *Space) AtMost(p, q Poly) Formula { return s.Atom(s.Sum(q, p.Neg()), GE) }

// Below returns p < q.
func (s *Space) Below(p, q Poly) Formula { return s.Atom(s.Sum(q, p.Neg()), GT) }

// Equal returns p = q.
func (s *Space) Equal(p, q Poly) Formula { return s.Atom(s.Sum(p, q.Neg()), EQ) }

// Between returns lo ≤ p ≤ hi.
func (s *Space) Between(lo, p, hi Poly) Formula { return And(s.AtMost(lo, p), s.AtMost(p, hi)) }

// Not returns the negation of f.
func (s *Space) Not(f Formula) Formula {
	switch f.Op {
	case GE:
		return s.Atom(f.Poly.Neg(), GT)
	case GT:
		return s.Atom(f.Poly.Neg(), GE)
	case EQ:
		return Or(s.Atom(f.Poly, GT), s.Atom(f.Poly.Neg(), GT))
	}
	args := make([]Formula, len(f.Args))
	for i, arg := range f.Args {
		args[i] = s.Not(arg)
	}
	if f.Op == OpAnd {
		return Or(args...)
	}
	return And(args...)
}

// Poly is a polynomial in the symbols of a [Space].
type Poly = rational.Poly

var (
	one     = rational.Int(1)
	onePoly = rational.Const(one)
)

func number(n int) Poly { return rational.Const(rational.Int(int64(n))) }
