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
	if powers := s.streakTerms(loop); powers != nil {
		add(powers)
	}
	return shapes
}

// streakTerms suit a loop that ends after a streak of luck, as its variant says: with the chance p
// for each of max steps, the mean from the state h is about (1/p)^max − (1/p)^(max − h).
func (s *sharpener) streakTerms(loop *step.Location) []poly {
	v, isVariant := s.Proofs[loop][0].Rule.(rule.Variant)
	if !isVariant || len(loop.Inside) > 1 {
		return nil
	}
	base, top := s.reciprocal(s.Value(v.P, nil)), s.Value(v.Max, nil)
	h := s.Ledger().Before(v.H, loop.Edges[0])
	if h.Degree() <= 0 {
		return nil
	}
	terms := []poly{s.Power(base, top), s.Power(base, top.Sub(h))}
	if s.exits(loop) == nil && s.linkFlag() { // the step that clears the flag is one more
		h = s.simplify(s.given(loop.Edges[0]), h)
		terms = []poly{s.Power(base, top), s.Power(base, top.Sub(h).Sub(onePoly))}
	}
	return terms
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
// each relative to the old bound. It pays the bounds of the inner loops, unless those are nil.
func (s *sharpener) leastRanking(
	loop *step.Location, shape basis.Shape, inner rule.Function, old poly,
) (rule.Ranking, bool) {
	r, first, states := rule.Whole(loop, s.Inv), s.sample(loop), s.states(loop)
	p, l := s.Problem("the least ranking function", shape.Effort), s.Ledger()
	fees := basis.FeeTerms(s.Model, loop, inner)
	h, ok := basis.NewFunction(s.Model, p, r, shape, fees)
	if !ok {
		return rule.Ranking{}, false
	}
	parameters := []poly{onePoly}
	switch k := s.Proofs[loop][0].Rule.(type) {
	case rule.Ranking:
		parameters = s.Parameters(loop, s.Value(k.Epsilon, nil))
	case rule.Variant:
		if chance := s.Value(k.P, nil); !s.hasQuotient([]poly{chance}) {
			parameters = s.Parameters(loop, chance)
		}
	}
	eps := p.Form(parameters)
	p.Require(step.True, s.AtMost(onePoly, first.linear(s.Value(eps.Expr, nil))))
	if len(parameters) > 1 { // ε is 1 only in the first state
		states = states[:1]
	}
	var objective poly
	for _, at := range states {
		weight := emphasis * first.about(old) / at.about(old)
		if weight > 0 && weight < 1e12 {
			value := at.linear(s.Value(h.Exprs[loop], nil))
			objective = objective.Add(value.Scale(roundUp(weight)))
		}
	}
	p.Lower(objective)

	k := rule.Ranking{H: h.Exprs, Epsilon: eps.Expr, Inner: inner, Centred: true}
	k.Demand(l, r, iteration(loop))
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

// isLeast reports, without a query, whether the ranking function of a simple loop cannot be
// lowered: it is linear, falls by just ε, and some step can take it to 0.
func (s *sharpener) isLeast(loop *step.Location) bool {
	k, isRanking := s.ranking(loop)
	exits := s.exits(loop)
	if !isRanking || len(loop.Inside) > 1 || len(exits) != 1 || !s.IsInt(exits[0]) {
		return false
	}
	h := s.Value(k.H[loop], nil)
	overshoot, parallel := h.Sub(exits[0]).Const()
	lands := func(o step.Outcome) bool {
		steps, known := s.steps(h, o)
		return known && o.Cond.IsTrue() && overshoot.Equal(rational.Int(int64(-steps-1)))
	}
	return parallel && slices.ContainsFunc(loop.Edges[0].Outcomes, lands) && s.isExact(k, loop)
}
