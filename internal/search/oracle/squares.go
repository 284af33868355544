package oracle

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Limits on the squares. Each lets more be shown, at the price of a larger linear program.
const (
	maxPower = 3  // of a variable that is shifted and squared
	maxRungs = 16 // of a ladder
	maxForms = 24 // from pairs of facts
	maxBasis = 10 // monomials in one square
)

// shiftedSquares returns (b − t)² for each base b and each rung t of a ladder. Mixing two rungs
// gives any slope between them, at the price of a larger constant.
func (o *Oracle) shiftedSquares(
	facts []Product, goal poly, parts []poly, s shape, effort Effort,
) (squares []Product) {
	bases := o.squareForms(facts)
	for _, part := range parts {
		if part.Degree() == 2 {
			single := func(form poly) bool { return len(form.Vars()) < 2 }
			bases = append(bases, slices.DeleteFunc(o.complete(part), single)...)
		}
	}
	for _, m := range s.roots() {
		// Only powers of one variable, unless every monomial is wanted.
		if _, k := m.Without(m.At(0)); k == m.Degree() && k <= maxPower || effort == Dense {
			bases = append(bases, monoPoly(m))
		}
	}
	rungs := []number{one}
	if effort == Near {
		rungs = []number{one, rational.Int(4), rational.Int(16), rational.Int(64)}
	} else if effort > Near {
		rungs = o.ladder(facts, goal)
	}
	seen := map[string]bool{}
	add := func(p poly) {
		if key := p.Key(); !seen[key] && len(squares) < maxProducts {
			seen[key], squares = true, append(squares, o.square(p))
		}
	}
	for _, fact := range facts {
		if root := o.squareRoot(fact.Poly); root != nil {
			add(root)
		}
	}
	for _, base := range bases {
		side := 0
		if len(base) == 1 && base.Degree() == 1 {
			side = sign(facts, base[0].Mono.At(0))
		}
		add(base)
		for _, t := range rungs {
			if side >= 0 {
				add(base.Plus(t.Neg()))
			}
			if side <= 0 {
				add(base.Plus(t))
			}
		}
	}
	return squares
}

// squareRoot returns q if p has a degree above 2 and is a·q² + b for numbers a and b, or nil.
func (o *Oracle) squareRoot(p poly) poly {
	if p.Degree() <= 2 || len(p) < 3 {
		return nil
	}
	var lead mono
	for i := 0; i < p.Degree(); i += 2 {
		lead = lead.Mul(p[0].Mono.At(i).Mono())
	}
	if lead.Mul(lead) != p[0].Mono {
		return nil
	}
	p, root := p.Scale(p[0].Coeff.Inv()), monoPoly(lead)
	for range p {
		rest := p.Sub(o.Mul(root, root))
		if rest.Degree() <= 0 {
			return root
		}
		next, divides := quotient(rest[0].Mono, lead)
		if !divides {
			break
		}
		root = root.Add(poly{{Mono: next, Coeff: rest[0].Coeff.Div(rational.Int(2))}})
	}
	return nil
}

// quotient returns m/d, if d divides m.
func quotient(m, d mono) (rest mono, divides bool) {
	matched := 0
	for i := range m.Degree() {
		if matched < d.Degree() && d.At(matched) == m.At(i) {
			matched++
		} else {
			rest += m.At(i).Mono()
		}
	}
	return rest, matched == d.Degree()
}

// ladder returns powers of two, ever further apart, up to well above the numbers at hand.
func (o *Oracle) ladder(facts []Product, goal poly) (rungs []number) {
	bits := max(o.Height, Height(goal))
	for _, fact := range facts {
		bits = max(bits, Height(fact.Poly))
	}
	for e := 0; ; e += max(2, e/2) {
		rungs = append(rungs, rational.Int(2).Pow(e))
		if e >= 2*bits+2 || len(rungs) > maxRungs {
			return rungs
		}
	}
}

// Height returns the size in bits of the largest numerator or denominator in p.
func Height(p rational.Poly) (bits int) {
	for _, t := range p {
		r := t.Coeff.Big()
		bits = max(bits, r.Num().BitLen(), r.Denom().BitLen())
	}
	return bits
}

// squareForms returns the linear forms whose squares make up the quadratic facts, alone and in
// the pairs that cancel a variable.
func (o *Oracle) squareForms(facts []Product) (forms []poly) {
	for _, fact := range facts {
		if fact.Poly.Degree() != 2 {
			continue
		}
		forms = append(forms, o.complete(fact.Poly)...)
		for _, t := range fact.Poly {
			if t.Mono.Degree() != 1 || len(fact.Poly.In(t.Mono.At(0))) > 2 {
				continue
			}
			for _, other := range facts {
				i := slices.IndexFunc(other.Poly, func(u rational.Term) bool {
					return u.Mono == t.Mono && u.Coeff.Sign() != t.Coeff.Sign()
				})
				if i >= 0 && other.Poly.Degree() <= 2 && len(forms) < maxForms {
					cancelling := other.Poly.Scale(t.Coeff.Div(other.Poly[i].Coeff))
					forms = append(forms, o.complete(fact.Poly.Sub(cancelling))...)
				}
			}
		}
	}
	return forms
}

// complete completes the squares of a quadratic polynomial, one variable after another.
func (o *Oracle) complete(p poly) (forms []poly) {
	for _, v := range p.Vars() {
		parts := p.In(v)
		if len(parts) != 3 {
			continue
		}
		lead, _ := parts[2].Const()
		form := v.Poly().Add(parts[1].Scale(lead.Add(lead).Inv()))
		forms, p = append(forms, form), p.Sub(o.Mul(form, form).Scale(lead))
	}
	return forms
}

// addViolatedSquares adds squares, alone or times a fact, that the relaxation's model makes
// negative, and reports whether there were any.
func (o *Oracle) addViolatedSquares(facts []Product) bool {
	s := shapeOf(facts, nil, false)
	roots := append([]mono{""}, s.roots()...)
	var found []Product
	for _, weight := range append([]Product{{Poly: onePoly, Op: step.GE}}, facts...) {
		var basis []poly
		for _, m := range roots {
			room := len(basis) < maxBasis
			if room && weight.Op != step.EQ && s.holdsProduct(weight.Poly, monoPoly(m.Mul(m))) {
				basis = append(basis, monoPoly(m))
			}
		}
		if len(basis) < 2 {
			continue
		}
		inner := func(p, q poly) number { return o.lp.value(o.Mul(weight.Poly, o.Mul(p, q))) }
		if p := negativeDirection(basis, inner); p != nil {
			found = append(found, o.multiply(weight, o.square(p)))
		}
	}
	for _, p := range found {
		o.lp.add(p)
	}
	return found != nil
}

// negativeDirection returns a simple combination p of basis with inner(p, p) < 0, if there is one.
func negativeDirection(basis []poly, inner func(p, q poly) number) poly {
	for i, p := range basis {
		norm := inner(p, p)
		if norm.Sign() < 0 {
			return simplify(p, inner)
		}
		for j := i + 1; j < len(basis); j++ {
			switch cross := inner(p, basis[j]); {
			case cross.Sign() == 0:
			case norm.Sign() == 0:
				t := inner(basis[j], basis[j]).Abs().Add(one).Div(cross.Neg())
				return simplify(basis[j].Add(p.Scale(t)), inner)
			default:
				basis[j] = basis[j].Sub(p.Scale(cross.Div(norm)))
			}
		}
	}
	return nil
}

// The precisions to which a square is rounded. A finer one makes the witness longer.
const fewestBits, mostBits = 3, 96

// simplify rounds the coefficients of p as far as keeps inner(p, p) negative. It gives nil if
// they must stay long.
func simplify(p poly, inner func(p, q poly) number) poly {
	for bits := fewestBits; bits <= mostBits; bits *= 2 {
		rounded := slices.Clone(p)
		for i, t := range p {
			slack := t.Coeff.Abs().Div(rational.Int(2).Pow(bits))
			rounded[i].Coeff = Simplest(t.Coeff.Sub(slack), t.Coeff.Add(slack))
		}
		if inner(rounded, rounded).Sign() < 0 {
			return rounded
		}
	}
	return nil
}

// Simplest returns the rational with the smallest denominator in [lo, hi], nearest to zero.
func Simplest(lo, hi rational.Q) rational.Q {
	switch {
	case hi.Sign() < 0:
		return Simplest(hi.Neg(), lo.Neg()).Neg()
	case lo.Sign() <= 0:
		return number{}
	case lo.Ceil().Cmp(hi) <= 0:
		return lo.Ceil()
	}
	whole := lo.Floor()
	return whole.Add(Simplest(hi.Sub(whole).Inv(), lo.Sub(whole).Inv()).Inv())
}
