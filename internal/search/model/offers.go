package model

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// maxOffers bounds the values that are tried for one x := *. Each may cost a model of its own.
const maxOffers = 5

// maxCompared bounds the offers between which a demon chooses by the state. Each nests a test.
const maxCompared = 2

var (
	// farOut is how far beyond its only bound a value counts as large.
	farOut = rational.Int(64)
	// inset is the share of an interval by which a value keeps clear of a strict bound.
	inset = rational.Frac(1, 64)
)

// threshold is a value of a variable at which a test changes.
type threshold struct {
	at           poly
	lower, upper bool // whether the test holds only from there upwards, or downwards
	strict       bool
}

// Offers returns values that a demon may want to give the x := * at n, as functions of the state:
// the extremes that the assumptions after it allow, and then the two sides of other tests on x.
func (m *Model) Offers(n *step.Node) (offers []expr) {
	v, _ := m.Lookup(n.Stmt.Var)
	assumed := m.assumedAfter(n)
	values := extremes(m.thresholds(assumed, v))
	for _, at := range m.Crossings(v) {
		values = append(values, at.Plus(one), at, at.Plus(one.Neg()))
	}
	values = append(values, nil, onePoly, rational.Const(farOut), rational.Const(farOut.Neg()))

	allowed, seen := m.Cond(assumed), map[string]bool{}
	for _, value := range values {
		if m.Symbols[v].Int {
			value = m.Floor(value)
		}
		barred := m.Holds(allowed, step.Env{n.Stmt.Var: value}).IsFalse()
		if !barred && !seen[value.Key()] && len(offers) < maxOffers {
			seen[value.Key()], offers = true, append(offers, m.Expr(value))
		}
	}
	if offers == nil {
		return []expr{lang.Number(number{})}
	}
	return offers
}

// Crossings returns the values of v at which a guard or an if of the program changes.
func (m *Model) Crossings(v rational.Var) (values []poly) {
	for _, n := range m.Nodes {
		if n.Stmt == nil || !n.Head && n.Stmt.Kind != lang.IfCond {
			continue
		}
		for _, t := range m.thresholds(m.Holds(n.Stmt.Expr, nil), v) {
			if !slices.ContainsFunc(values, t.at.Equal) {
				values = append(values, t.at)
			}
		}
	}
	return values
}

// assumedAfter returns what the straight code after n assumes of the state just after n.
func (m *Model) assumedAfter(n *step.Node) formula {
	var parts []formula
	written := map[string]bool{}
	stale := func(s *step.Symbol) bool { return s.Kind == step.Variable && written[s.Name] }
	for next := n.Next; next != nil && next.Stmt != nil && !next.Head; {
		if next.Stmt.Kind != lang.Assume {
			written[next.Stmt.Var] = true
			next = next.Next
			continue
		}
		for _, part := range m.Holds(next.Stmt.Expr, nil).Conjuncts() {
			fresh := true
			part.Atoms(func(atom formula) { fresh = fresh && !m.Mentions(atom.Poly, stale) })
			if fresh {
				parts = append(parts, part)
			}
		}
		next = next.Then
	}
	return step.And(parts...)
}

// thresholds solves for v each atom of f that is linear in it.
func (m *Model) thresholds(f formula, v rational.Var) (found []threshold) {
	isV := func(s *step.Symbol) bool { return s == m.Symbols[v] }
	f.Atoms(func(atom formula) {
		parts := atom.Poly.In(v)
		if len(parts) != 2 || parts[1].Degree() > 0 || m.Mentions(parts[0], isV) {
			return
		}
		slope, _ := parts[1].Const()
		found = append(found, threshold{
			at:     parts[0].Scale(slope.Neg().Inv()),
			lower:  atom.Op == step.EQ || slope.Sign() > 0,
			upper:  atom.Op == step.EQ || slope.Sign() < 0,
			strict: atom.Op == step.GT,
		})
	})
	return found
}

// extremes returns a value at or just inside each bound, and then one well inside.
func extremes(bounds []threshold) (values []poly) {
	var inner []poly
	for _, b := range bounds {
		inwards := rational.Const(farOut)
		if b.upper {
			inwards = inwards.Neg()
		}
		opposite := func(c threshold) bool { return b.upper && c.lower || b.lower && c.upper }
		if i := slices.IndexFunc(bounds, opposite); i >= 0 {
			inwards = bounds[i].at.Sub(b.at)
		}
		if b.strict {
			values = append(values, b.at.Add(inwards.Scale(inset)))
		} else {
			values = append(values, b.at)
		}
		inner = append(inner, b.at.Add(inwards.Scale(rational.Frac(1, 2))))
	}
	return append(values, inner...)
}

// pickings returns ways to give a value to each x := * inside a loop: up to limit that keep to one
// offer, and one that chooses between offers.
func (m *Model) pickings(limit int) (strategies []map[string]expr) {
	var picks []*step.Node
	var offers [][]expr
	for _, n := range m.Nodes {
		if n.Stmt != nil && n.Loop != nil && m.Picks(n) {
			values := []expr{lang.Number(number{})}
			m.Try(BriefWork, func() { values = m.Offers(n) })
			picks, offers = append(picks, n), append(offers, values)
		}
	}
	for _, picked := range Combinations(offers, limit) {
		strategy := map[string]expr{}
		for i, n := range picks {
			strategy[n.Name] = picked[i]
		}
		strategies = append(strategies, strategy)
	}
	if len(picks) == 0 || len(picks) > maxFixed {
		return strategies
	}
	answering := maps.Clone(strategies[0])
	for i, n := range slices.Backward(picks) {
		m.Try(BriefWork, func() { answering[n.Name] = m.bestOffer(n, answering, offers[i]) })
	}
	return append(strategies, answering)
}

// bestOffer returns the value that, in each state, is the one of offers after which the loop is
// likeliest to go on.
func (m *Model) bestOffer(n *step.Node, strategy map[string]expr, offers []expr) expr {
	goesOn := m.Expr(m.staying(n.Loop.At)[0])
	best := offers[0]
	for _, offer := range offers[1:min(len(offers), maxCompared)] {
		old, fresh := m.outlook(n, strategy, best, goesOn), m.outlook(n, strategy, offer, goesOn)
		if old == nil || fresh == nil {
			break
		}
		better, worse := m.Indicators(m.Holds(lang.Apply(lang.Gt, fresh, old), nil))
		best = m.Expr(m.Mul(better, m.Value(offer, nil)).Add(m.Mul(worse, m.Value(best, nil))))
	}
	return best
}
