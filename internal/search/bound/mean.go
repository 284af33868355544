package bound

import (
	"maps"
	"regexp"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
)

// worthwhile is the share of a bound below which another must lie to take its place.
const worthwhile = 1 - 1e-6

// lowerMean lowers the bound of each loop and then the potential, and writes their sum plainly.
func (s *sharpener) lowerMean() {
	if s.potential == nil {
		return
	}
	s.noteTerms()
	s.lowerLoops()
	s.lowerPotential()
	s.noteTerms()
	s.noteRetries()
	s.writePlainly()
}

// lowerLoops takes the loops, inner ones first. It keeps the new bounds only if all still add up,
// and to not much more than before: a lower bound with more cases can be harder to pay for.
func (s *sharpener) lowerLoops() {
	proofs, bounds, potential, old := s.Proofs, s.Bounds, s.potential, s.mean()
	done := false
	s.Proofs, s.Bounds = maps.Clone(proofs), maps.Clone(bounds)
	defer func() {
		if !done {
			s.Proofs, s.Bounds, s.potential = proofs, bounds, potential
		}
	}()
	changed := func(at *step.Location) bool { return s.Bounds[at] != bounds[at] }
	for _, loop := range slices.Backward(s.Loops) {
		found := s.lowerLoop(loop)
		if found == nil && slices.ContainsFunc(loop.Inside, changed) {
			if found = s.repay(loop); found == nil {
				return
			}
		}
		if found != nil {
			s.Proofs[loop], s.Bounds[loop] = found, prove.Bound(found)
		}
	}
	if !slices.ContainsFunc(s.Loops, changed) {
		return
	}
	done = s.attempt(func() bool {
		s.potential = s.Potential(model.Relational)
		worse := func(at state) bool { return at.about(s.mean()) > 2*max(at.about(old), 1) }
		return s.potential != nil && !slices.ContainsFunc(s.states(s.Start), worse)
	})
}

// lowerLoop returns a proof of loop with a lower bound than it has, or nil.
func (s *sharpener) lowerLoop(loop *step.Location) []prove.Stage {
	if len(s.states(loop)) == 0 {
		return nil
	}
	c := contest{sharpener: s, loop: loop, old: s.Value(s.Bounds[loop], nil), least: worthwhile}
	exact := s.isLeast(loop)
	if walk, isCorridor := s.corridor(loop); isCorridor {
		exact = !s.keepRules && c.enter(s.corridorRanking(loop, walk))
	} else if walk, isChain := s.chain(loop); isChain && !s.keepRules {
		s.chains[loop] = walk
		found, ok := s.chainRanking(loop, walk)
		exact = ok && c.enter(found)
	}
	c.undivide()
	for _, shape := range s.rankingShapes(loop) {
		exact = exact || s.attempt(func() bool {
			found, ok := s.leastRanking(loop, shape, s.Bounds, c.old)
			if ok {
				c.enter(found)
				s.noteRanking(found, onePoly)
			}
			return ok && s.isExact(found, loop)
		})
	}
	if s.keepRules {
		return c.best
	}
	price, owed := s.roundPrice(loop, s.lastRound(loop))
	pay := rule.Ranking{
		H: s.Exprs(owed), Epsilon: lang.Number(one), Inner: s.Bounds, Rise: s.Expr(price),
	}
	if price.Degree() > 0 && !exact {
		s.attempt(func() bool {
			rounds, ok := s.leastRanking(loop, basis.Linear, nil, onePoly)
			return ok && c.enter(rounds, pay)
		})
	}
	if len(loop.Inside) > 1 && !exact {
		c.enterHarmonic()
	}
	for _, d := range s.multiplicative(loop) {
		if len(loop.Inside) == 1 {
			c.enter(s.stage(d))
		} else if owed != nil {
			c.enter(s.stage(d), pay)
		}
	}
	return c.best
}

// longPenalty is the factor by which a function with long numbers must beat one without.
const longPenalty = 1.25

// isLong reports whether a text has a number of more than four digits.
var isLong = regexp.MustCompile(`\d{5}`).MatchString

// contest keeps the proof of a loop whose bound is least, as a share of the old bound.
type contest struct {
	*sharpener
	loop  *step.Location
	old   poly
	best  []prove.Stage
	least float64
}

// enter takes stages on the loop's iteration for the best proof, if they are that and hold.
func (c *contest) enter(stages ...rule.Stage) bool {
	return c.attempt(func() bool {
		region, target := rule.Whole(c.loop, c.Inv), iteration(c.loop)
		var proof []prove.Stage
		var regions []rule.Region
		for _, stage := range stages {
			next := prove.Stage{Rule: stage, Target: target}
			next.Text = prove.Write(stage, c.loop, c.loop.Inside[1:])
			regions = append(regions, region)
			region, next.Bound = region.After(stage, target)
			proof = append(proof, next)
		}
		bound, states := c.Value(prove.Bound(proof), nil), c.states(c.loop)
		share := 0.0
		for _, at := range states {
			share += at.ratio(bound, c.old) / float64(len(states))
		}
		if isLong(proof[0].Text.H) && !isLong(c.Proofs[c.loop][0].Text.H) {
			share *= longPenalty
		}
		wins := len(states) > 0 && share < c.least && c.Discharges(func(l *rule.Ledger) {
			for i, stage := range stages {
				stage.Demand(l, regions[i], target)
			}
		})
		if wins {
			c.best, c.least = proof, share
		}
		if wins && share == 0 { // the old bound is too large to measure others by
			c.old, c.least = bound, worthwhile
		}
		return wins
	})
}

// undivide moves an ε that is a quotient into the ranking function, if the loop around changes it.
// The bound stays the same, but as n/k it is far easier to pay for than as 1/(k/n).
func (c *contest) undivide() {
	k, isRanking := c.ranking(c.loop)
	if !isRanking || c.loop.Parent == nil || len(c.loop.Inside) > 1 || k.Overshoot != nil {
		return
	}
	eps := c.Value(k.Epsilon, nil)
	if !c.hasQuotient([]poly{eps}) || c.Fixed(eps, c.loop.Parent) {
		return
	}
	h := c.Value(k.H[c.loop], nil)
	for _, v := range eps.Vars() {
		if sym := c.Symbols[v]; sym.Kind == step.Inverse {
			h, eps = c.Mul(h, sym.Args[0]), c.cancel(c.known(c.loop), c.Mul(eps, sym.Args[0]))
		}
	}
	h = c.Mul(h, c.reciprocal(eps))
	k.H, k.Epsilon = c.Exprs(values{c.loop: h}), lang.Number(one)
	c.least = 1 / worthwhile
	c.enter(k)
	c.least = min(c.least, worthwhile)
}

// repay returns the proof of loop as it stands, if it also pays for the new bounds inside it.
func (s *sharpener) repay(loop *step.Location) []prove.Stage {
	stages, region := slices.Clone(s.Proofs[loop]), rule.Whole(loop, s.Inv)
	for i, stage := range stages {
		if ranking, isRanking := stage.Rule.(rule.Ranking); isRanking && ranking.Inner != nil {
			ranking.Inner = s.Bounds
			stages[i].Rule = ranking
			demand := func(l *rule.Ledger) { ranking.Demand(l, region, stage.Target) }
			if !s.attempt(func() bool { return s.Discharges(demand) }) {
				return nil
			}
		}
		region, _ = region.After(stage.Rule, stage.Target)
	}
	return stages
}

// ranking returns the ranking function that is the whole proof of loop, if there is one.
func (s *sharpener) ranking(loop *step.Location) (k rule.Ranking, ok bool) {
	if stages := s.Proofs[loop]; len(stages) == 1 {
		k, ok = stages[0].Rule.(rule.Ranking)
	}
	return k, ok
}

// writePlainly gives the potential at the start as a simpler expression, if that is confirmed.
func (s *sharpener) writePlainly() {
	start := s.Start.Edges[0]
	plain := rule.Potential{Inv: s.Inv, F: maps.Clone(s.potential), Bounds: s.Bounds}
	confirmed := s.attempt(func() bool {
		bound := s.mean()
		simple := s.simplify(s.known(s.Start), bound)
		plain.F[s.Start] = s.Expr(simple)
		demand := func(l *rule.Ledger) { plain.DemandOn(l, start) }
		return !simple.Equal(bound) && s.Discharges(demand)
	})
	if confirmed {
		s.potential = plain.F
	}
}

// mean returns the bound on the expected number of iterations, in the inputs.
func (s *sharpener) mean() poly {
	if atStart := s.potential[s.Start]; atStart != nil {
		return s.Value(atStart, nil)
	}
	return rule.Potential{F: s.potential, Bounds: s.Bounds}.Due(s.Ledger(), s.Start.Edges[0])
}
