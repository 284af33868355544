package refute

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// maxPayers bounds the loops that are tried as the one that does the work.
const maxPayers = 4

// Petersburg refutes a finite expected run time where ever rarer rounds of loop leave ever more
// work to another loop, inside it or after it.
func Petersburg(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "petersburg"}
	r.fit = r.fitPetersburg
	tried := 0
	for _, payer := range r.Loops {
		if payer.Node.Index <= loop.Node.Index || tried == maxPayers {
			continue
		}
		debts := r.growingDebts(payer)
		if debts != nil {
			tried++
		}
		for _, debt := range debts {
			c := candidate{
				heights:   []poly{onePoly},
				promising: step.And(r.Profile(loop).Guard, r.Below(nil, r.gain(debt))),
				given:     rule.Trap{Debt: debt},
			}
			var found *proof.Refutation
			r.Oracle.Within(r.Left/2, func() { found = r.pursue(c, reach[lv]) })
			if found != nil {
				return found
			}
		}
	}
	return nil
}

// growingDebts returns the work of payer with its inner loops, and then without. It leaves out a
// debt that gains a constant in each round, since that mean shrinks with the chance of the round.
func (r *refuter) growingDebts(payer *step.Location) (debts []rule.Function) {
	if nest := r.nestWork(payer); nest != nil {
		if debt := r.debts(payer, nil, nest); r.gain(debt).Degree() > 0 {
			debts = append(debts, debt)
		}
	}
	for _, d := range r.References(payer) {
		if debt := r.debts(payer, d, nil); r.gain(debt).Degree() > 0 {
			return append(debts, debt)
		}
	}
	return debts
}

// debts returns the work that payer has yet to do: its distance d to its exit, and before it, the
// value that d will have if the loops on the way end at once. Unless nest is nil, it stands in
// for d.
func (r *refuter) debts(
	payer *step.Location, d poly, nest map[*step.Location]poly,
) rule.Function {
	owed := map[*step.Location]poly{}
	for _, at := range payer.Inside {
		owed[at] = d
	}
	maps.Copy(owed, nest)
	for _, at := range slices.Backward(r.Locations[1:]) {
		if at.Node.Index >= payer.Node.Index || at.IsHead() && at.Holds(payer.Node) {
			continue
		}
		for _, o := range at.Edges[len(at.Edges)-1].Outcomes {
			if later := owed[o.To]; later != nil && owed[at] == nil {
				owed[at] = r.Integrate(r.ValueAfter(later, o), o.Draws)
			}
		}
		if owed[at] == nil && at.Parent == payer.Parent && r.loop.Node.Index <= at.Node.Index {
			owed[at] = owed[payer]
		}
	}
	debt := rule.Function{}
	for _, at := range r.Locations[1:] {
		switch {
		case owed[at] == nil || !r.Usable(owed[at], at):
		case nest != nil:
			debt[at] = r.Expr(owed[at])
		default:
			debt[at] = r.Expr(r.Positive(owed[at]))
		}
	}
	return debt
}

// gain returns what one iteration adds to the debt on average, leaving out what it takes away.
func (r *refuter) gain(debt rule.Function) poly {
	e := r.loop.Edges[0]
	change := r.Ledger().Change(debt, e)
	return r.Expect(e.Outcomes, func(o step.Outcome) poly { return r.Positive(change(o)) })
}

// fitPetersburg finds g and the spread for the debt and the set of trap.
func (r *refuter) fitPetersburg(trap rule.Trap, seed *visit) (rule.Trap, bool) {
	p := r.Problem("petersburg, "+r.loop.Name, oracle.Squares)
	forms, g := map[*step.Location]template.Form{}, rule.Function{}
	for _, at := range r.loop.Inside {
		forms[at] = p.Form(r.stakes(trap.Debt, at))
		g[at] = forms[at].Expr
		p.Shrink(forms[at])
	}
	spread := p.Form([]poly{onePoly})
	p.Shrink(spread)
	trap.G, trap.Spread = []rule.Function{g}, one
	obligations, ok := r.Demands(trap.Demand)
	for _, o := range obligations {
		if o.Condition == "S3" {
			p.Require(o.Given, r.AtMost(o.Goals[0].Left, r.Value(spread.Expr, nil)))
		} else {
			p.Meet(o)
		}
	}
	p.Require(step.True, r.AtMost(rational.Const(leastStake), r.Value(g[r.loop], seed.env)))
	if !ok || !r.Solve(p) {
		return trap, false
	}
	for at, form := range forms {
		g[at] = r.Expr(p.Value(form))
	}
	least, _ := p.Value(spread).Const()
	trap.Spread = rational.Max(least.Ceil(), one)
	return trap, r.Discharges(trap.Demand)
}

// leastStake is the least that g may be at the seed. It stands for "positive" in a linear query.
var leastStake = rational.Frac(1, 1024)

// stakes returns the terms of g at a location: the variables and the monomials of the debts. At the
// head they count only while the loop goes on.
func (r *refuter) stakes(debt rule.Function, at *step.Location) []poly {
	terms := basis.VariableTerms(r.Model, r.loop, at)
	for _, v := range r.Closure(formula{Op: step.EQ, Poly: r.gain(debt)}) {
		if r.Symbols[v].Kind != step.Positive {
			continue
		}
		for _, t := range r.Symbols[v].Args[0] {
			if term := model.Monomial(t.Mono); !term.Any(r.isRamp) {
				terms = append(terms, term)
			}
		}
	}
	terms = slices.DeleteFunc(model.Distinct(terms), func(t poly) bool { return !r.Usable(t, at) })
	if at == r.loop {
		inside, _ := r.Indicators(r.Profile(at).Guard)
		return basis.Products(terms, []poly{inside})
	}
	return terms
}

// isRamp reports whether v is a term max(e, 0).
func (r *refuter) isRamp(v rational.Var) bool { return r.Symbols[v].Kind == step.Positive }
