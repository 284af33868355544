package invariant

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// class is the set residue + modulus·ℤ. A modulus of 0 makes it one number.
type class struct{ modulus, residue rational.Q }

// congruences gives a class to each tracked integer form. It is nil at a location that is not
// reached.
type congruences []congruence

type congruence struct {
	form rational.Poly
	class
}

var anyInteger = class{modulus: rational.Int(1)}

func (c class) join(d class) class {
	modulus := rational.GCD(c.modulus, d.modulus)
	return class{rational.GCD(modulus, c.residue.Sub(d.residue)), c.residue}
}

// classOf returns a class that holds the value of p, given those of some forms.
func classOf(s *step.Space, p rational.Poly, known congruences) (c class, ok bool) {
	// A known form of several terms is taken out whole, where that shortens p.
	for _, k := range known {
		for _, t := range p {
			if t.Mono != k.form[0].Mono || len(k.form) == 1 {
				continue
			}
			factor := t.Coeff.Div(k.form[0].Coeff)
			if rest := p.Sub(k.form.Scale(factor)); len(rest) <= len(p)-len(k.form) {
				modulus := rational.GCD(c.modulus, k.modulus.Mul(factor))
				p, c = rest, class{modulus, c.residue.Add(k.residue.Mul(factor))}
			}
			break
		}
	}
	for _, t := range p {
		term := class{residue: t.Coeff}
		for i := range t.Mono.Degree() {
			factor, v := anyInteger, t.Mono.At(i)
			s.Spend(len(known))
			if !s.Symbols[v].Int {
				return c, false
			}
			for _, k := range known {
				if len(k.form) == 1 && k.form[0].Mono == v.Mono() {
					factor = k.class
				}
			}
			cross := rational.GCD(
				term.modulus.Mul(factor.residue),
				term.residue.Mul(factor.modulus),
			)
			modulus := rational.GCD(term.modulus.Mul(factor.modulus), cross)
			term = class{modulus, term.residue.Mul(factor.residue)}
		}
		c = class{rational.GCD(c.modulus, term.modulus), c.residue.Add(term.residue)}
	}
	return c, true
}

// stated returns the congruences and values that the equations of f state outright.
func stated(s *step.Space, f step.Formula) (known congruences) {
	for _, atom := range f.Conjuncts() {
		if atom.Op != step.EQ || !s.IsInt(atom.Poly) || atom.Poly.Degree() > 1 {
			continue
		}
		var c congruence
		for _, t := range atom.Poly.Scale(rational.Int(int64(atom.Poly[0].Coeff.Sign()))) {
			switch {
			case t.Mono == "":
				c.residue = t.Coeff.Neg()
			case s.Symbols[t.Mono.At(0)].Kind == step.Variable:
				c.form = append(c.form, t)
			default:
				c.modulus = rational.GCD(c.modulus, t.Coeff)
			}
		}
		if len(c.form) > 1 || len(c.form) == 1 && c.form[0].Coeff.Equal(rational.Int(1)) {
			known = append(known, c)
		}
	}
	return known
}

func (a *analysis) inferCongruences() map[*step.Location]congruences {
	s, result := a.System, map[*step.Location]congruences{}
	flow := func(known congruences, outcomes []step.Outcome) (changed bool) {
		for _, o := range outcomes {
			if a.cells[o.To] == nil {
				continue
			}
			next, old := congruences{}, result[o.To]
			for i, d := range a.cells[o.To][0].directions {
				if i%2 == 1 || d.poly.Degree() > 1 || !s.IsInt(d.poly) {
					continue
				}
				c, ok := classOf(s.Space, s.Value(d.expr, o.Env), known)
				if !ok || !c.modulus.IsInt() || !c.residue.IsInt() {
					c = anyInteger
				}
				if old != nil {
					c = old[len(next)].join(c)
					changed = changed || !c.modulus.Equal(old[len(next)].modulus)
				}
				next = append(next, congruence{d.poly, c})
			}
			result[o.To], changed = next, changed || old == nil
		}
		return changed
	}
	flow(stated(s.Space, a.Given), a.Entry)
	for changed := true; changed; {
		changed = false
		for _, e := range a.Edges {
			if known := result[e.From]; known != nil {
				changed = flow(known.informative(), e.Outcomes) || changed
			}
		}
	}
	return result
}

func (known congruences) informative() (kept congruences) {
	for _, k := range known {
		if !k.modulus.Equal(rational.Int(1)) {
			kept = append(kept, k)
		}
	}
	return kept
}

// conditions writes the congruences that do not follow from those before them. They can only
// matter to a program that tests for equality or rounds, and are left out for any other.
func (known congruences) conditions(s *step.System) (conds []*lang.Expr) {
	if !testsEquality(s.Program) {
		return nil
	}
	known = known.informative()
	for i, k := range known {
		implied, _ := classOf(s.Space, k.form, known[:i])
		if k.modulus.Sign() == 0 || implied.modulus.Div(k.modulus).IsInt() {
			continue
		}
		residue := k.residue.Sub(k.residue.Div(k.modulus).Floor().Mul(k.modulus))
		remainder := lang.Apply(lang.Mod, s.Expr(k.form), lang.Number(k.modulus))
		conds = append(conds, lang.Apply(lang.Eq, remainder, lang.Number(residue)))
	}
	return conds
}

func testsEquality(prog *lang.Program) (found bool) {
	lang.Walk(prog.Body, func(stmt *lang.Stmt) {
		stmt.Expr.Walk(func(e *lang.Expr) {
			switch e.Op {
			case lang.Eq, lang.Ne, lang.Mod, lang.Floor, lang.Or, lang.Abs, lang.Pow:
				found = true
			default:
			}
		})
	})
	return found
}
