// Package template finds coefficients that make obligations true.
//
// A function with unknown coefficients goes through the same code as a finished one, so its
// obligations are polynomial inequalities that are linear in the unknowns. In each case of each
// obligation, the goal must be a non-negative combination of products of the hypotheses (Farkas,
// Handelman). Matching coefficients gives one linear query, whose model is the function.
package template

import (
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/simplex"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

var one = rational.Int(1)

// Problem is a query under construction.
type Problem struct {
	Effort oracle.Effort
	// Scalable says that any positive multiple of a solution is one too, so "> 0" can be ">= 1".
	Scalable bool

	oracle   *oracle.Oracle
	columns  map[rational.Var]int // of the unknown coefficients
	query    smt.Query
	blocks   map[string]bool
	hopeless bool
	model    []rational.Q
}

// New starts a problem. Problems in one space reuse the same unknowns, so only one is open at a
// time.
func New(o *oracle.Oracle, name string) *Problem {
	return &Problem{
		oracle:  o,
		columns: map[rational.Var]int{},
		query:   smt.Query{Name: name},
		blocks:  map[string]bool{},
	}
}

// Form is a combination of terms with unknown coefficients.
type Form struct {
	terms    []rational.Poly
	unknowns []rational.Var
	Expr     *lang.Expr
}

// Form returns a new combination of terms.
func (p *Problem) Form(terms []rational.Poly) Form {
	f := Form{terms: terms, Expr: lang.Number(rational.Q{})}
	var parts []*lang.Expr
	for _, term := range terms {
		name := "$" + strconv.Itoa(len(p.columns))
		u, exists := p.oracle.Lookup(name)
		if !exists {
			u = p.oracle.Add(step.Symbol{Kind: step.Unknown, Name: name})
		}
		p.columns[u], f.unknowns = p.column(), append(f.unknowns, u)
		parts = append(parts, lang.Apply(lang.Mul, lang.Name(name), p.oracle.Expr(term)))
	}
	for len(parts) > 1 { // a balanced sum is evaluated in n log n
		parts = append(parts[2:], lang.Apply(lang.Add, parts[0], parts[1]))
	}
	if len(parts) == 1 {
		f.Expr = parts[0]
	}
	return f
}

func (p *Problem) column() int {
	p.query.Vars++
	return p.query.Vars - 1
}

// degreeWeight is what each degree adds to the cost of a coefficient. It trades a larger constant
// for a function that grows more slowly.
const degreeWeight = 16

// Shrink asks for small coefficients in f, and above all on its terms that are not constant.
func (p *Problem) Shrink(f Form) {
	for i, u := range f.unknowns {
		size := p.column()
		for _, sign := range []int64{1, -1} {
			signed := smt.Term{Var: p.columns[u], Coeff: rational.Int(sign)}
			p.constrain([]smt.Term{{Var: size, Coeff: one}, signed}, rational.Q{}, simplex.GE)
		}
		weight := 1 + degreeWeight*int64(f.terms[i].Degree())
		cost := smt.Term{Var: size, Coeff: rational.Int(weight)}
		p.query.Minimize = append(p.query.Minimize, cost)
	}
}

// NonNegative asks that no coefficient of f is negative.
func (p *Problem) NonNegative(f Form) {
	for _, u := range f.unknowns {
		p.constrain([]smt.Term{{Var: p.columns[u], Coeff: one}}, rational.Q{}, simplex.GE)
	}
}

// Lower asks for the least value of q, which is linear in the unknowns and has no other symbols.
func (p *Problem) Lower(q rational.Poly) {
	rest, _ := q.Split()
	for _, t := range rest {
		cost := smt.Term{Var: p.columns[t.Mono.At(0)], Coeff: t.Coeff}
		p.query.Minimize = append(p.query.Minimize, cost)
	}
}

// LowerAll asks for the least sum of the coefficients of f.
func (p *Problem) LowerAll(f Form) {
	for _, u := range f.unknowns {
		p.Lower(u.Poly())
	}
}

// Solve reports whether solver finds coefficients. Its error is smt.ErrUnknown, or the solver's
// failure.
func (p *Problem) Solve(solver *smt.Solver) (bool, error) {
	if p.hopeless {
		return false, nil
	}
	ended := func() bool { return oracle.Ended(p.oracle.Ctx) != nil }
	budget := &smt.Budget{Left: p.oracle.Left * oracle.PivotUnits / 2, Stop: ended}
	before := budget.Left
	p.query.Budget = budget
	answer, err := solver.Solve(p.oracle.Ctx, p.query)
	p.oracle.Left -= (before - max(budget.Left, 0)) / oracle.PivotUnits
	oracle.StopIfEnded(p.oracle.Ctx) // an answer that was cut short says nothing of the solver
	p.model = answer.Model
	return answer.Sat, err
}

// Size returns the number of constraints so far.
func (p *Problem) Size() int { return len(p.query.Constraints) }

// Value returns f with the coefficients that were found.
func (p *Problem) Value(f Form) rational.Poly {
	parts := make([]rational.Poly, len(f.terms))
	for i, term := range f.terms {
		parts[i] = term.Scale(p.model[p.columns[f.unknowns[i]]])
	}
	return p.oracle.Sum(parts...)
}
