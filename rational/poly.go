package rational

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Var identifies a variable. Its name is kept by the caller.
type Var uint16

// Mono is a product of variables: two bytes for each factor, in ascending order. "" is 1.
type Mono string

// Mono returns the monomial v.
func (v Var) Mono() Mono { return Mono([]byte{byte(v >> 8), byte(v)}) }

// Poly returns the polynomial v.
func (v Var) Poly() Poly { return Poly{{v.Mono(), Int(1)}} }

// Degree returns the number of factors of m.
func (m Mono) Degree() int { return len(m) / 2 }

// At returns factor i of m.
func (m Mono) At(i int) Var { return Var(m[2*i])<<8 | Var(m[2*i+1]) }

// Mul returns m · n.
func (m Mono) Mul(n Mono) Mono {
	if m == "" || n == "" {
		return m + n
	}
	if m.Degree()+n.Degree() > MaxDegree {
		panic(&LimitError{"a polynomial has a degree above " + strconv.Itoa(MaxDegree)})
	}
	out := make([]byte, 0, 32)
	for m != "" && n != "" {
		if m[:2] > n[:2] {
			m, n = n, m
		}
		out, m = append(out, m[:2]...), m[2:]
	}
	return Mono(append(append(out, m...), n...))
}

// Without returns rest and k such that m = rest · vᵏ and v does not occur in rest.
func (m Mono) Without(v Var) (rest Mono, k int) {
	for i := range m.Degree() {
		for i+k < m.Degree() && m.At(i+k) == v {
			k++
		}
		if k > 0 {
			return m[:2*i] + m[2*(i+k):], k
		}
	}
	return m, 0
}

// compare orders monomials by falling degree, then by their variables. The constant comes last.
func (m Mono) compare(n Mono) int {
	if len(m) != len(n) {
		return cmp.Compare(len(n), len(m))
	}
	return strings.Compare(string(m), string(n))
}

// Term is a monomial with its coefficient.
type Term struct {
	Mono  Mono
	Coeff Q
}

// Poly is a sum of terms with distinct monomials and non-zero coefficients, by falling degree.
// It must not be changed. Build one from loose terms with [Collect].
type Poly []Term

// Const returns the polynomial c.
func Const(c Q) Poly {
	if c.Sign() == 0 {
		return nil
	}
	return Poly{{"", c}}
}

// Collect returns the sum of terms, whose storage it takes over.
func Collect(terms []Term) Poly {
	slices.SortFunc(terms, func(a, b Term) int { return a.Mono.compare(b.Mono) })
	out := terms[:0]
	for _, t := range terms {
		if last := len(out) - 1; last >= 0 && out[last].Mono == t.Mono {
			out[last].Coeff = out[last].Coeff.Add(t.Coeff)
		} else {
			out = append(out, t)
		}
	}
	return slices.DeleteFunc(out, func(t Term) bool { return t.Coeff.Sign() == 0 })
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	if len(q) == 0 {
		return p
	}
	out := make(Poly, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		order := p[0].Mono.compare(q[0].Mono)
		switch {
		case order < 0:
			out, p = append(out, p[0]), p[1:]
		case order > 0:
			out, q = append(out, q[0]), q[1:]
		default:
			if c := p[0].Coeff.Add(q[0].Coeff); c.Sign() != 0 {
				out = append(out, Term{p[0].Mono, c})
			}
			p, q = p[1:], q[1:]
		}
	}
	return append(append(out, p...), q...)
}

// Plus returns p + c.
func (p Poly) Plus(c Q) Poly { return p.Add(Const(c)) }

// Sub returns p − q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Neg returns −p.
func (p Poly) Neg() Poly { return p.Scale(Int(-1)) }

// Scale returns c · p.
func (p Poly) Scale(c Q) Poly {
	if c.Sign() == 0 {
		return nil
	}
	if c == Int(1) {
		return p
	}
	out := make(Poly, len(p))
	for i, t := range p {
		out[i] = Term{t.Mono, t.Coeff.Mul(c)}
	}
	return out
}

// Mul returns p · q.
func (p Poly) Mul(q Poly) Poly {
	if c, ok := p.Const(); ok {
		return q.Scale(c)
	}
	if c, ok := q.Const(); ok {
		return p.Scale(c)
	}
	out := make([]Term, 0, len(p)*len(q))
	for _, a := range p {
		for _, b := range q {
			out = append(out, Term{a.Mono.Mul(b.Mono), a.Coeff.Mul(b.Coeff)})
		}
	}
	return Collect(out)
}

// Split returns p without its constant term, and that term.
func (p Poly) Split() (Poly, Q) {
	if last := len(p) - 1; last >= 0 && p[last].Mono == "" {
		return p[:last:last], p[last].Coeff
	}
	return p, Q{}
}

// Const returns the constant term of p, and whether that is all of p.
func (p Poly) Const() (Q, bool) {
	rest, c := p.Split()
	return c, len(rest) == 0
}

// Degree returns the largest degree of a term of p.
func (p Poly) Degree() int {
	if len(p) == 0 {
		return 0
	}
	return p[0].Mono.Degree()
}

// Content returns the largest g such that p/g has integer coefficients, and 0 if p is zero.
func (p Poly) Content() Q { return (&Meter{math.MaxInt64}).Content(p) }

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p, q, func(a, b Term) bool {
		return a.Mono == b.Mono && a.Coeff.Equal(b.Coeff)
	})
}

// Any reports whether test holds for some variable of p.
func (p Poly) Any(test func(Var) bool) bool {
	for _, t := range p {
		for i := range t.Mono.Degree() {
			if test(t.Mono.At(i)) {
				return true
			}
		}
	}
	return false
}

// Has reports whether v occurs in p.
func (p Poly) Has(v Var) bool { return p.Any(func(w Var) bool { return w == v }) }

// Vars returns the variables of p in ascending order.
func (p Poly) Vars() (vars []Var) {
	p.Any(func(v Var) bool {
		vars = append(vars, v)
		return false
	})
	slices.Sort(vars)
	return slices.Compact(vars)
}

// In returns c₀, c₁, … free of v such that p = Σ cₖ · vᵏ.
func (p Poly) In(v Var) []Poly {
	parts := []Poly{nil}
	for _, t := range p {
		rest, k := t.Mono.Without(v)
		for len(parts) <= k {
			parts = append(parts, nil)
		}
		// Dividing by the same vᵏ keeps the order of monomials.
		parts[k] = append(parts[k], Term{rest, t.Coeff})
	}
	return parts
}

// Key returns a string that two polynomials share exactly when they are equal.
func (p Poly) Key() string {
	out := make([]byte, 0, 64)
	for _, t := range p {
		out = append(append(out, byte(t.Mono.Degree())), t.Mono...)
		out = append(append(out, t.Coeff.String()...), ';')
	}
	return string(append(out, 0xff))
}

// Format writes p in the usual notation, such as "3/2*x^2 - y + 1".
func (p Poly) Format(name func(Var) string) string {
	if len(p) == 0 {
		return "0"
	}
	var out strings.Builder
	for _, t := range p {
		first := out.Len() == 0
		switch {
		case t.Coeff.Sign() < 0 && first:
			out.WriteString("-")
		case t.Coeff.Sign() < 0:
			out.WriteString(" - ")
		case !first:
			out.WriteString(" + ")
		}
		var factors []string
		if c := t.Coeff.Abs(); t.Mono == "" || !c.Equal(Int(1)) {
			factors = append(factors, c.String())
		}
		for m := t.Mono; m != ""; {
			factor := name(m.At(0))
			var k int
			m, k = m.Without(m.At(0))
			if k > 1 {
				factor += "^" + strconv.Itoa(k)
			}
			factors = append(factors, factor)
		}
		out.WriteString(strings.Join(factors, "*"))
	}
	return out.String()
}
