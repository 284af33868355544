package oracle

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/simplex"
	"github.com/surely/surely/rational"
)

// relaxation is a linear program with a variable for each monomial. An oracle reuses one.
type relaxation struct {
	oracle  *Oracle
	solver  simplex.Solver
	columns map[mono]int
	rows    []Product
	terms   []simplex.Term
}

// Relation returns the simplex's name for op.
func Relation(op step.Op) simplex.Rel {
	return [...]simplex.Rel{step.GE: simplex.GE, step.GT: simplex.GT, step.EQ: simplex.EQ}[op]
}

// load starts again with rows.
func (r *relaxation) load(rows []Product) {
	r.solver.Reset()
	clear(r.columns)
	r.rows = r.rows[:0]
	for _, row := range rows {
		r.add(row)
	}
}

func (r *relaxation) add(row Product) {
	r.oracle.Spend(2 + len(row.Poly))
	rest, c := row.Poly.Split()
	r.solver.Add(simplex.Constraint{Terms: r.linear(rest), Const: c, Rel: Relation(row.Op)})
	r.rows = append(r.rows, row)
}

func (r *relaxation) linear(p poly) []simplex.Term {
	r.terms = r.terms[:0]
	for _, t := range p {
		column, known := r.columns[t.Mono]
		if !known {
			column = len(r.columns)
			r.columns[t.Mono] = column
		}
		r.terms = append(r.terms, simplex.Term{Var: column, Coeff: t.Coeff})
	}
	return r.terms
}

// run pays for one call of the simplex.
func (r *relaxation) run(call func() simplex.Status) simplex.Status {
	budget := r.solver.Budget
	budget.Left = r.oracle.Left * PivotUnits
	before := budget.Left
	status := call()
	r.oracle.Spend(int((before - budget.Left) / PivotUnits))
	if status == simplex.GaveUp {
		GiveUp("a linear program is too large")
	}
	return status
}

func (r *relaxation) feasible() bool { return r.run(r.solver.Check) == simplex.Feasible }

// least minimises p, which has no constant term.
func (r *relaxation) least(p poly) (best simplex.Optimum) {
	r.run(func() simplex.Status {
		best = r.solver.Minimize(r.linear(p))
		return best.Status
	})
	return best
}

// value returns p in the model, where a monomial need not be the product of its variables.
func (r *relaxation) value(p poly) (sum number) {
	model := r.solver.Model()
	for _, t := range p {
		if column, known := r.columns[t.Mono]; t.Mono == "" {
			sum = sum.Add(t.Coeff)
		} else if known && column < len(model) {
			sum = sum.Add(t.Coeff.Mul(model[column]))
		}
	}
	return sum
}

// sum turns the conflict of an infeasible program into a witness with coprime whole coefficients.
func (r *relaxation) sum() *witness.Witness {
	var scale number
	for _, m := range r.solver.Conflict() {
		scale = rational.GCD(scale, m.Coeff)
	}
	w := &witness.Witness{}
	for _, m := range r.solver.Conflict() {
		row := r.rows[m.Index]
		term := witness.Term{Coeff: m.Coeff.Div(scale).String(), Facts: row.Facts}
		if row.Square != nil {
			term.Square = row.Square.Format(r.oracle.Name)
		}
		w.Sum = append(w.Sum, term)
		if row.Times != nil {
			w.Sum[len(w.Sum)-1].Times = row.Times.Format(r.oracle.Name)
		}
	}
	return w
}
