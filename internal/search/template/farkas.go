package template

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/simplex"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

// Meet requires every goal of the obligations.
func (p *Problem) Meet(obligations ...rule.Obligation) {
	for _, o := range obligations {
		for _, goal := range extremes(o.Goals) {
			p.Require(step.And(o.Given, goal.When), goal.Holds)
		}
	}
}

// Require asks that goal holds wherever given does.
func (p *Problem) Require(given, goal step.Formula) {
	for _, part := range goal.Conjuncts() {
		if p.hopeless {
			return
		}
		failure := step.And(given, p.oracle.Not(part))
		if !p.isOpen(part) {
			p.hopeless = p.oracle.Refute(failure) == nil
			continue
		}
		p.oracle.Cases(failure, nil, func(c oracle.Case) {
			if len(c.Open) == 0 {
				p.hopeless = true
			} else {
				p.block(c.Facts, c.Open[0])
			}
		})
	}
}

func (p *Problem) isOpen(f step.Formula) (open bool) {
	f.Atoms(func(atom step.Formula) {
		open = open || atom.Poly.Any(func(v rational.Var) bool {
			_, unknown := p.columns[v]
			return unknown
		})
	})
	return open
}

// row is a linear expression in the columns of the query.
type row struct {
	terms    []smt.Term
	constant rational.Q
}

// block asks that −failure is a combination of products of facts, which rules failure out.
func (p *Problem) block(facts []oracle.Product, failure step.Formula) {
	rows := map[rational.Mono]*row{"": {}}
	var order []rational.Mono
	at := func(m rational.Mono) *row {
		if rows[m] == nil {
			rows[m], order = &row{}, append(order, m)
		}
		return rows[m]
	}
	var shadow []rational.Term // the monomials of the goal, with numbers of the right size
	byColumn := map[int][]rational.Term{}
	for _, t := range failure.Poly {
		m, column := p.separate(t.Mono)
		byColumn[column] = append(byColumn[column], rational.Term{Mono: m, Coeff: t.Coeff})
		if r := at(m); column < 0 {
			r.constant = t.Coeff.Neg()
		} else {
			r.terms = append(r.terms, smt.Term{Var: column, Coeff: t.Coeff.Neg()})
		}
		shadow = append(shadow, rational.Term{Mono: m, Coeff: t.Coeff.Abs()})
	}
	goal := rational.Collect(append(shadow, rational.Term{Coeff: one}))
	facts = p.oracle.Focus(facts, goal)
	if goal.Degree() > 1 || len(facts) > fewFacts {
		facts = p.oracle.Irredundant(p.oracle.Project(facts, goal))
	}
	key := failure.Key()
	for _, fact := range facts {
		key += step.Formula{Op: fact.Op, Poly: fact.Poly}.Key()
	}
	if p.blocks[key] {
		return
	}
	p.blocks[key] = true

	var parts []rational.Poly
	for _, column := range slices.Sorted(maps.Keys(byColumn)) {
		parts = append(parts, rational.Collect(byColumn[column]))
	}
	products := p.oracle.Products(facts, goal, p.Effort, parts...)
	var strict []smt.Term
	for _, product := range products {
		p.oracle.Spend(4 * len(product.Poly))
		multiplier := smt.Term{Var: p.column(), Coeff: one}
		if product.Op != step.EQ {
			p.constrain([]smt.Term{multiplier}, rational.Q{}, simplex.GE)
		}
		if product.Op == step.GT {
			strict = append(strict, multiplier)
		}
		for _, t := range product.Poly {
			r := at(t.Mono)
			r.terms = append(r.terms, smt.Term{Var: multiplier.Var, Coeff: t.Coeff.Neg()})
		}
	}
	for _, m := range order {
		p.constrain(rows[m].terms, rows[m].constant, simplex.EQ)
	}
	slack := rows[""]
	p.constrain(slack.terms, slack.constant, simplex.GE)
	// For a strict goal, the slack or the multiplier of a strict fact is positive.
	if failure.Op == step.GE {
		if terms := addTerms(slack.terms, strict); p.Scalable {
			p.constrain(terms, slack.constant.Sub(one), simplex.GE)
		} else {
			p.constrain(terms, slack.constant, simplex.GT)
		}
	}
}

// separate returns m without its unknown, and that unknown's column or −1.
func (p *Problem) separate(m rational.Mono) (rational.Mono, int) {
	for i := range m.Degree() {
		if column, unknown := p.columns[m.At(i)]; unknown {
			return m[:2*i] + m[2*i+2:], column
		}
	}
	return m, -1
}

func addTerms(terms, more []smt.Term) []smt.Term {
	terms = slices.Clone(terms)
	for _, t := range more {
		if i := slices.IndexFunc(terms, func(u smt.Term) bool { return u.Var == t.Var }); i >= 0 {
			terms[i].Coeff = terms[i].Coeff.Add(t.Coeff)
		} else {
			terms = append(terms, t)
		}
	}
	return slices.DeleteFunc(terms, func(t smt.Term) bool { return t.Coeff.Sign() == 0 })
}

func (p *Problem) constrain(terms []smt.Term, constant rational.Q, rel simplex.Rel) {
	if len(terms) > 0 {
		constraint := smt.Constraint{Terms: terms, Const: constant, Rel: rel}
		p.query.Constraints = append(p.query.Constraints, constraint)
		return
	}
	sign := constant.Sign()
	if sign < 0 || sign > 0 && rel == simplex.EQ || sign == 0 && rel == simplex.GT {
		p.hopeless = true
	}
}

// fewFacts is the number up to which pruning the facts of a linear goal costs more than it saves.
const fewFacts = 4
