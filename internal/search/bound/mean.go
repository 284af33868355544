package bound

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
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
	s.writePlainly()
}

// lowerLoops takes the loops, inner ones first. It keeps the new bounds only if all still add up.
func (s *sharpener) lowerLoops() {
	proofs, bounds, done := s.Proofs, s.Bounds, false
	s.Proofs, s.Bounds = maps.Clone(proofs), maps.Clone(bounds)
	defer func() {
		if !done {
			s.Proofs, s.Bounds = proofs, bounds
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
	var potential rule.Function
	done = s.attempt(func() bool {
		potential = s.Potential(model.Relational)
		return potential != nil
	})
	if done {
		s.potential = potential
	}
}

// lowerLoop returns a proof of loop with a lower bound than it has, or nil.
func (s *sharpener) lowerLoop(loop *step.Location) (best []prove.Stage) {
	states, old := s.states(loop), s.Value(s.Bounds[loop], nil)
	if len(states) == 0 {
		return nil
	}
	region, target := rule.Whole(loop, s.Inv), rule.Target{Edges: loop.Edges[:1]}
	least := worthwhile
	consider := func(stage rule.Stage) {
		_, bound := region.After(stage, target)
		share := 0.0
		for _, at := range states {
			share += at.about(s.Value(bound, nil)) / at.about(old) / float64(len(states))
		}
		demand := func(l *rule.Ledger) { stage.Demand(l, region, target) }
		if share < least && s.attempt(func() bool { return s.Discharges(demand) }) {
			text := prove.Write(stage, loop, loop.Inside[1:])
			best = []prove.Stage{{Text: text, Rule: stage, Target: target, Bound: bound}}
			least = share
		}
	}
	for _, shape := range s.rankingShapes(loop) {
		var found rule.Ranking
		exact := false
		solved := s.attempt(func() (ok bool) {
			found, ok = s.leastRanking(region, shape, old)
			exact = ok && s.isExact(found, loop)
			return ok
		})
		if solved {
			consider(found)
			s.noteRanking(found)
		}
		if exact {
			break
		}
	}
	if !s.keepRules {
		for _, drift := range s.multiplicative(loop) {
			region.Inv = s.Inv // which may have grown
			consider(drift.stage(s, loop))
		}
	}
	return best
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
