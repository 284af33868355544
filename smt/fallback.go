package smt

import (
	"context"
	"errors"
	"time"
)

// leastPatience keeps a short deadline from making a solver that is still starting look hung.
const leastPatience = 500 * time.Millisecond

// patience returns how long a solver that nobody asked for may stay silent. One that has never
// answered gets no more than half of the time left, so that the built-in solver has the rest.
func (s *Solver) patience(ctx context.Context) time.Duration {
	deadline, limited := ctx.Deadline()
	if s.answered || !limited {
		return leastTime
	}
	half := (time.Until(deadline) / 2).Round(100 * time.Millisecond)
	return min(leastTime, max(half, leastPatience))
}

// solveOutsideOrFallBack has the external solver decide q, and minimises from its model. If that
// solver fails and nobody asked for it, the built-in one takes this query and all later ones.
func (s *Solver) solveOutsideOrFallBack(ctx context.Context, q Query) (Answer, error) {
	answer, err := s.solveOutside(ctx, q)
	crash, crashed := errors.AsType[*CrashError](err)
	if crashed && s.optional && ctx.Err() == nil {
		s.name, s.dialect = "builtin", nil
		s.fallback = "the built-in solver took over, because " + crash.Backend + " failed: " + crash.Cause
		return s.solveInProcess(ctx, q, nil)
	}
	if answer.Sat && len(q.Minimize) > 0 {
		if smaller, _ := s.solveInProcess(ctx, q, answer.Model); smaller.Sat {
			answer = smaller
		}
	}
	return answer, err
}
