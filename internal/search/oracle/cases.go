package oracle

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// maxHypothesisSplits bounds the disjunctive hypotheses that are split along one branch; the
// others are ignored.
const maxHypothesisSplits = 10

// Case is a conjunction of facts that has not been refuted.
type Case struct {
	Facts []Product
	Open  []step.Formula // the facts that have unknown coefficients

	node node
}

// Cases calls visit on conjunctions that cover the solutions of f, and in which the symbols of f
// and of wanted that are defined by cases have been eliminated.
func (o *Oracle) Cases(f step.Formula, wanted []rational.Poly, visit func(Case)) {
	if !f.IsFalse() {
		o.enumerate(o.start(f, wanted...), 0, visit)
	}
}

// enumerate splits on single atoms where it can, so that the cases do not overlap.
func (o *Oracle) enumerate(n node, hypotheses int, visit func(Case)) {
	o.poll()
	if n.Absurd {
		return
	}
	v := o.view(n)
	if clash(v.facts) != nil {
		return
	}
	o.lp.load(v.facts)
	if len(v.facts) > 1 && !o.lp.feasible() {
		return
	}
	for _, i := range v.cases {
		s, isDef := n.defines[i]
		isIndicator, open, cond := isDef && o.Symbols[s].Kind == step.Indicator, false, n.Cases[i]
		cond.Atoms(func(atom formula) { open = open || o.open(atom.Poly) })
		if open || isDef && !isIndicator {
			for j := range cond.Args {
				o.enumerate(n.branch(i, j), hypotheses, visit)
			}
			return
		}
		if isIndicator {
			cond = o.Symbols[s].Cond
		}
		rest := o.simplify(n, v, cond)
		switch {
		case isIndicator && (rest.IsTrue() || rest.IsFalse()):
			yes, no := onePoly, poly(nil)
			if rest.IsFalse() {
				yes, no = no, yes
			}
			n.split = append(slices.Clip(n.split), i)
			fixed := step.And(o.Equal(s.Poly(), yes), o.Equal((s+1).Poly(), no))
			o.enumerate(n.with(fixed), hypotheses, visit)
		case rest.IsFalse():
		case rest.IsTrue() || !isDef && hypotheses >= maxHypothesisSplits:
			n.split = append(slices.Clip(n.split), i)
			continue
		default:
			o.decide(n, rest, hypotheses, isDef, visit)
		}
		return
	}
	if o.empty(n, v) {
		return
	}
	wraps := o.wraps(n, v)
	for _, wrap := range wraps {
		o.enumerate(wrap, hypotheses, visit)
	}
	if wraps == nil {
		visit(Case{v.facts, v.open, n})
	}
}

// decide splits on the first atom of f.
func (o *Oracle) decide(n node, f formula, hypotheses int, isDef bool, visit func(Case)) {
	for f.Op < step.GE {
		f = f.Args[0]
	}
	if !isDef {
		o.enumerate(n.with(f), hypotheses+1, visit)
	} else {
		o.enumerate(n.with(f), hypotheses, visit)
	}
	others := []formula{o.Not(f)}
	if f.Op == step.EQ {
		others = []formula{o.Atom(f.Poly, step.GT), o.Atom(f.Poly.Neg(), step.GT)}
	}
	for _, other := range others {
		o.enumerate(n.with(other), hypotheses+len(others)-1, visit)
	}
}

// simplify replaces the atoms of f that a single fact decides.
func (o *Oracle) simplify(n node, v view, f formula) formula {
	if f.Op < step.GE {
		args := make([]formula, len(f.Args))
		for i, arg := range f.Args {
			args[i] = o.simplify(n, v, arg)
		}
		if f.Op == step.OpAnd {
			return step.And(args...)
		}
		return step.Or(args...)
	}
	f = n.Reduce(f)
	if f.Op < step.GE {
		return f
	}
	o.Spend(len(v.facts) / 2)
	rest, c := f.Poly.Split()
	for _, fact := range v.facts {
		// The fact gives f.Poly ≥ gap, or −f.Poly ≥ gap; or both, as an equation.
		parallel, d := fact.Poly.Split()
		same, gap := parallel.Equal(rest), c.Sub(d)
		if !same && !opposite(parallel, rest) {
			continue
		} else if !same {
			gap = c.Add(d).Neg()
		}
		strict := gap.Sign() > 0 || gap.Sign() == 0 && fact.Op == step.GT
		switch {
		case fact.Op == step.EQ && same:
			return o.Atom(rational.Const(gap), f.Op)
		case fact.Op == step.EQ:
			return o.Atom(rational.Const(gap.Neg()), f.Op)
		case same && (strict && f.Op != step.EQ || gap.Sign() == 0 && f.Op == step.GE):
			return step.True
		case strict, !same && gap.Sign() == 0 && f.Op == step.GT:
			return step.False
		}
	}
	return f
}

// opposite reports whether p is −q.
func opposite(p, q poly) bool {
	return slices.EqualFunc(p, q, func(a, b rational.Term) bool {
		return a.Mono == b.Mono && a.Coeff.Equal(b.Coeff.Neg())
	})
}

// empty makes a brief attempt to refute linearly feasible facts by products and by rounding.
func (o *Oracle) empty(n node, v view) bool {
	if len(v.facts) == 0 || !o.lp.feasible() {
		return len(v.facts) > 0
	}
	at := o.model(n)
	if !v.satisfied(at) {
		o.lp.load(o.Products(o.Focus(v.facts, nil), nil, Squares))
		return !o.lp.feasible()
	}
	if _, ok := o.fractional(v, at); !ok || v.nonlinear != nil {
		return false
	}
	n.splits = maxIntegerSplits - 3
	return o.refute(n) != nil
}

// Bound is an upper bound. The zero value is infinity.
type Bound struct {
	Finite, Strict bool
	Value          rational.Q
}

// Join returns the weaker of two bounds.
func (b Bound) Join(c Bound) Bound {
	if !b.Finite || !c.Finite {
		return Bound{}
	}
	if order := b.Value.Cmp(c.Value); order > 0 || order == 0 && !b.Strict {
		return b
	}
	return c
}

// Equal reports whether b and c are the same bound.
func (b Bound) Equal(c Bound) bool {
	return b.Finite == c.Finite && b.Strict == c.Strict && b.Value.Equal(c.Value)
}

// Suprema returns an upper bound on each of polys over the solutions of f, or nil if f has none.
func (o *Oracle) Suprema(f step.Formula, polys []rational.Poly) (bounds []Bound) {
	o.Cases(f, polys, func(c Case) {
		found := o.suprema(c, polys, bounds)
		for i := range bounds {
			found[i] = found[i].Join(bounds[i])
		}
		bounds = found
	})
	return bounds
}

func (o *Oracle) suprema(c Case, polys []poly, soFar []Bound) []Bound {
	found, reduced := make([]Bound, len(polys)), make([]poly, len(polys))
	var nonlinear []rational.Term
	var quotients []int
	for i, p := range polys {
		if soFar != nil && !soFar[i].Finite {
			continue
		}
		if p, ok := o.substitute(c.node, p); !ok {
			quotients = append(quotients, i)
		} else {
			reduced[i], found[i].Finite = p, true
			for _, t := range p {
				if t.Mono.Degree() > 1 {
					nonlinear = append(nonlinear, rational.Term{Mono: t.Mono, Coeff: one})
				}
			}
		}
	}
	o.lp.load(o.Products(o.strongest(c.Facts), rational.Collect(nonlinear), Squares))
	solved := map[string]Bound{}
	for i, p := range reduced {
		rest, constant := p.Split()
		if found[i].Finite && len(rest) > 0 {
			key := rest.Key()
			if _, known := solved[key]; !known {
				solved[key] = o.supremum(rest)
			}
			found[i] = solved[key]
		}
		if found[i].Finite {
			found[i].Value = found[i].Value.Add(constant)
		}
	}
	for _, i := range quotients {
		found[i] = o.quotientBound(c, polys[i])
	}
	return found
}

// quotientBound bounds p, which is a quotient in the case c. That is no linear program, so it only
// tries the bounds that a probability or a divisor needs.
func (o *Oracle) quotientBound(c Case, p poly) Bound {
	excludes := func(beyond formula) bool {
		beyond = c.node.Reduce(beyond)
		if beyond.Op < step.GE {
			return beyond.IsFalse()
		}
		failure := Product{Poly: beyond.Poly, Op: beyond.Op}
		facts := connected(append(slices.Clone(c.Facts), failure), beyond.Poly)
		o.lp.load(o.Products(o.Focus(facts, nil), nil, Squares))
		return !o.lp.feasible()
	}
	switch {
	case excludes(o.Below(nil, p)):
		return Bound{Finite: true, Strict: excludes(o.AtMost(nil, p))}
	case excludes(o.Below(onePoly, p)):
		return Bound{Finite: true, Value: one}
	}
	return Bound{}
}

// supremum bounds p, which has no constant term, over the loaded relaxation.
func (o *Oracle) supremum(p poly) Bound {
	unused := func(t rational.Term) bool {
		_, used := o.lp.columns[t.Mono]
		return !used
	}
	if slices.ContainsFunc(p, unused) {
		return Bound{}
	}
	least := o.lp.least(p.Neg())
	if least.Unbounded {
		return Bound{}
	}
	b := Bound{true, !least.Attained, least.Value.Neg()}
	if unit := p.Content(); o.IsInt(p.Scale(unit.Inv())) {
		steps := b.Value.Div(unit)
		if b.Strict {
			steps = steps.Ceil().Sub(one)
		}
		return Bound{true, false, steps.Floor().Mul(unit)}
	}
	return b
}

// substitute rewrites p without the eliminated symbols, unless that makes it a fraction.
func (o *Oracle) substitute(n node, p poly) (poly, bool) {
	for _, b := range n.Bindings {
		o.Spend(1)
		if !p.Has(b.Var) {
			continue
		}
		if !b.Den.Equal(onePoly) {
			return nil, false
		}
		parts := p.In(b.Var)
		for k, part := range parts {
			parts[k] = o.Mul(part, o.Pow(b.Num, k))
		}
		p = o.Sum(parts...)
	}
	return p, true
}
