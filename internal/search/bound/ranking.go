package bound

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// emphasis is by how much the value of a function outweighs the size of its coefficients.
const emphasis = 1000

// rankingShapes returns the templates that may hold a lower ranking function than loop has, the
// plainest first.
func (s *sharpener) rankingShapes(loop *step.Location) (shapes []basis.Shape) {
	old, isRanking := s.ranking(loop)
	if old.Overshoot != nil || !isRanking && s.keepRules {
		return nil
	}
	var found []poly
	for _, at := range loop.Inside {
		found = append(found, s.Ledger().Before(old.H, at.Edges[0]))
	}
	found = monomials(found...)
	smooth := s.smoothTerms(found)
	if isCurved(smooth) || !isRanking {
		smooth = append(smooth, pairs(basis.VariableTerms(s.Model, loop, loop))...)
	}
	add := func(terms ...[]poly) {
		shape := basis.Shape{Name: "least", Effort: oracle.Squares}
		shape.Terms = func(m *model.Model, _ rule.Region, at *step.Location) []poly {
			return slices.Concat(basis.VariableTerms(m, loop, at), slices.Concat(terms...))
		}
		shapes = append(shapes, shape)
	}
	add(smooth)
	nearest := s.nearestExit(loop)
	isRough := func(t poly) bool { return !s.smooth(t).Equal(t) }
	if nearest != nil || slices.ContainsFunc(found, isRough) {
		add(found, nearest)
	}
	if rounds := s.roundsTimesFees(loop); rounds != nil {
		add(rounds)
	}
	return shapes
}

// roundsTimesFees returns the rounds that loop has left, times each term of what its inner loops
// cost: now, and when the loop's counter has reached its limit.
func (s *sharpener) roundsTimesFees(loop *step.Location) []poly {
	fees, exits := basis.FeeTerms(s.Model, loop, s.Bounds), s.exits(loop)
	if len(fees) == 0 || len(exits) == 0 {
		return nil
	}
	last := step.Env{}
	for _, v := range exits[0].Vars() {
		parts := exits[0].In(v)
		slope, isNumber := parts[1].Const()
		if !s.Derived(v) && isNumber && slope.Sign() < 0 && s.Fixed(parts[0], loop) {
			last[s.Name(v)] = parts[0].Scale(slope.Neg().Inv())
		}
	}
	prices := []poly{onePoly}
	for _, fee := range fees {
		prices = append(prices, s.Value(s.Expr(fee), last))
	}
	return basis.Products([]poly{onePoly, exits[0]}, s.usable(loop, prices))
}

// smoothTerms returns the monomials that terms come to far from every bound, with their divisors.
func (s *sharpener) smoothTerms(terms []poly) []poly {
	smooth := make([]poly, len(terms))
	for i, term := range terms {
		smooth[i] = s.smooth(term)
	}
	return divisors(smooth...)
}

// nearestExit returns the distance to the nearer exit of a race between two counters, or nothing.
func (s *sharpener) nearestExit(loop *step.Location) []poly {
	exits := s.exits(loop)
	if len(exits) != 2 || s.Fixed(exits[0].Add(exits[1]), loop) {
		return nil
	}
	return []poly{s.Max(exits[0].Neg(), exits[1].Neg()).Neg()}
}

// leastRanking finds the ranking function of a shape whose bound is least at the sample states,
// each relative to the old bound.
func (s *sharpener) leastRanking(r rule.Region, shape basis.Shape, old poly) (rule.Ranking, bool) {
	loop, states := r.Loop, s.states(r.Loop)
	p, l := s.Problem("the least ranking function", shape.Effort), s.Ledger()
	fees := basis.FeeTerms(s.Model, loop, s.Bounds)
	h, ok := basis.NewFunction(s.Model, p, r, shape, fees)
	if !ok {
		return rule.Ranking{}, false
	}
	parameters := []poly{onePoly}
	if k, isRanking := s.ranking(loop); isRanking {
		parameters = s.Parameters(loop, s.Value(k.Epsilon, nil))
	}
	eps := p.Form(parameters)
	p.Require(step.True, s.AtMost(onePoly, states[0].linear(s.Value(eps.Expr, nil))))
	if len(parameters) > 1 { // ε is 1 only in the first state
		states = states[:1]
	}
	var objective poly
	for _, at := range states {
		weight := emphasis * states[0].about(old) / at.about(old)
		if weight > 0 && weight < 1e12 {
			value := at.linear(s.Value(h.Exprs[loop], nil))
			objective = objective.Add(value.Scale(roundUp(weight)))
		}
	}
	p.Lower(objective)

	k := rule.Ranking{H: h.Exprs, Epsilon: eps.Expr, Inner: s.Bounds, Centred: true}
	k.Demand(l, r, rule.Target{Edges: loop.Edges[:1]})
	p.Meet(l.Obligations...)
	if l.Refused != nil || !s.Fit(p) {
		return rule.Ranking{}, false
	}
	found, scale := basis.Values(s.Model, p, h, loop)
	k.H, k.Epsilon = s.Exprs(found), s.Expr(p.Value(eps).Scale(scale))
	return k, true
}

// isExact reports whether k is plainly the true mean: with one way out, it falls by just ε.
func (s *sharpener) isExact(k rule.Ranking, loop *step.Location) bool {
	if len(s.exits(loop)) != 1 {
		return false
	}
	l, eps := s.Ledger(), s.Value(k.Epsilon, nil)
	return !slices.ContainsFunc(loop.Scope(), func(e *step.Edge) bool {
		due := l.Fees(loop, k.Inner, e)
		if e == loop.Edges[0] {
			due = due.Plus(rational.Int(1))
		}
		slack := s.Sum(s.Expect(e.Outcomes, l.Change(k.H, e)), s.Mul(eps, due))
		return len(s.simplify(s.given(e), slack)) > 0
	})
}
