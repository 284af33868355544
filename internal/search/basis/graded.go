package basis

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Graded generates the terms that pay for a cost, by closure. It follows each product of sizes
// backwards through a round of the loop. Whatever a round adds to the product must be kept in hand
// for every round still to come, so that, times the loop's count, is a term too.
type Graded struct {
	sizes
	fees rule.Function // the bounds of the inner loops, if they are to be paid
	need map[*step.Location]order

	shifted  map[string]poly // by direction, the forms that must stay above 0 for a last step
	exponent order           // the counts of the steps that multiply a size

	carry bool // whether a power of the count pays for what the rounds of loop add
	least int  // the degree of the cost
	limit int  // on the degree
}

// Cost is what the terms of a graded basis are to pay for.
type Cost struct {
	Exit  poly          // when the loop ends
	Round poly          // in each round
	Fees  rule.Function // on entering each inner loop

	// Rough, unless nil, says which terms have no mean that moments give. Squares stand for them.
	Rough func(poly) bool
}

// Limits on a graded basis, which trade its reach for the size of the query.
const (
	maxClimb   = 5  // by which the degree may pass that of the cost
	shortClimb = 2  // the same, where the closure is endless
	maxPeriod  = 3  // rounds after which a value may be back in its variable
	maxGraded  = 60 // terms at one location
)

// NewGraded works out the closure for a cost of loop. With carry it leaves the gains of the loop's
// own rounds to a power of its count.
func NewGraded(
	m *model.Model, inv rule.Function, loop *step.Location, cost Cost,
	counts Counts, carry bool,
) *Graded {
	g := newGraded(m, inv, loop, counts)
	g.fees, g.rough, g.carry = cost.Fees, cost.Rough, carry
	given := m.Holds(inv[loop], nil)
	exit := g.above(cost.Exit, given)
	if !loop.IsHead() {
		g.need[loop], g.least = exit, exit.Degree()
		return g
	}
	round := g.above(cost.Round, step.And(given, m.Profile(loop).Guard))
	g.limit = maxClimb
	for _, bound := range cost.Fees {
		g.limit = max(g.limit, m.Value(bound, nil).Degree()+maxClimb)
	}
	if cost.Fees != nil {
		round = union(round, g.across(loop.Edges[0], loop, nil, true))
	}
	g.least = max(exit.Degree(), round.Degree())
	g.limit = g.least + maxClimb
	g.through(loop, exit, round)
	if carry {
		g.exponent = g.count(loop)
	}
	return g
}

func newGraded(m *model.Model, inv rule.Function, loop *step.Location, counts Counts) *Graded {
	return &Graded{
		sizes: sizes{
			Model: m, loop: loop, inv: inv, counts: counts,
			moves: map[move]order{}, multiplies: map[branch]bool{},
		},
		need: map[*step.Location]order{}, shifted: map[string]poly{},
	}
}

// count returns the order of the rounds that loop has left.
func (g *Graded) count(loop *step.Location) order {
	if g.counts(loop) == nil {
		return onePoly
	}
	return g.number(size{loop: loop})
}

// through returns what is needed at the head of loop to pay exit at its end, and round each time.
func (g *Graded) through(loop *step.Location, exit, round order) order {
	count := func() order { // a count takes a query, so it is sought only if something is gained
		if g.carry && loop == g.loop {
			return onePoly
		}
		return g.count(loop)
	}
	need := exit
	if len(round) > 0 {
		need = union(exit, g.Mul(round, count()))
	}
	for done := map[rational.Mono]bool{}; len(done) < len(need); {
		for _, t := range need {
			if !done[t.Mono] {
				done[t.Mono] = true
				need = union(need, g.withinLimits(g.gains(loop, t.Mono, count), need))
			}
		}
	}
	g.need[loop] = union(g.need[loop], need)
	return need
}

// gains returns what is needed at the head of loop, beside a product, to have that after a round.
func (g *Graded) gains(loop *step.Location, product rational.Mono, count func() order) order {
	first := g.across(loop.Edges[0], loop, model.Monomial(product), false)
	earlier := first
	for range maxPeriod {
		others := without(earlier, product)
		if recurs := len(others) < len(earlier); recurs && len(others) > 0 {
			return union(first, g.Mul(others, count()))
		} else if recurs || earlier.Degree() > g.limit || len(earlier) > maxGraded {
			break
		}
		earlier = g.across(loop.Edges[0], loop, earlier, false)
	}
	return first
}

func without(sum order, product rational.Mono) order {
	same := func(t rational.Term) bool { return t.Mono == product }
	return slices.DeleteFunc(slices.Clone(sum), same)
}

// withinLimits returns the products of more that may still join need.
func (g *Graded) withinLimits(more, need order) order {
	return slices.DeleteFunc(more, func(t rational.Term) bool {
		beyond := t.Mono.Degree() > g.limit || len(need) > maxGraded
		g.Endless = g.Endless || beyond
		return beyond
	})
}

// across returns what is needed before e to have last on coming back to the head of loop, and if
// paying is set, to pay for the inner loops on the way.
func (g *Graded) across(e *step.Edge, loop *step.Location, last order, paying bool) (need order) {
	after := map[*step.Location]order{loop: last, g.End: nil}
	var at func(*step.Location) order
	before := func(e *step.Edge) (need order) {
		for i, o := range e.Outcomes {
			for _, t := range at(o.To) {
				need = union(need, g.productBefore(t.Mono, e, i))
			}
			if paying && e.Enters(o) && g.fees[o.To] != nil {
				given := step.And(g.Ledger().Given(g.inv, e), o.Cond)
				need = union(need, g.above(g.Value(g.fees[o.To], o.Env), given))
			}
		}
		return need
	}
	at = func(l *step.Location) order {
		if _, known := after[l]; !known {
			after[l] = before(l.Edges[len(l.Edges)-1])
			if l.IsHead() && len(after[l]) > 0 {
				after[l] = g.through(l, after[l], nil)
			}
			g.need[l] = union(g.need[l], after[l])
		}
		return after[l]
	}
	return before(e)
}

// Degrees returns the degrees that are worth a query, in ascending order.
func (g *Graded) Degrees() (degrees []int) {
	top := 0
	for _, need := range g.need {
		top = max(top, need.Degree())
	}
	if g.Endless {
		top = min(top, g.least+shortClimb)
	}
	for degree := min(g.least+1, top); degree <= top; degree++ {
		degrees = append(degrees, degree)
	}
	return degrees
}
