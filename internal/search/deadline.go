package search

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
)

// The trusted code knows nothing of time, so the search looks at the clock between its calls of
// that code. The methods here stand in front of those that every long loop of the search calls.

func (m *model) Spend(n int) { m.oracle.Spend(n) }

func (m *model) Value(e expr, env step.Env) poly {
	m.oracle.Tick()
	return m.System.Value(e, env)
}

func (m *model) Holds(e expr, env step.Env) formula {
	m.oracle.Tick()
	return m.System.Holds(e, env)
}

// ended returns the error of the context, by the clock as it is now.
func (s *search) ended() error { return oracle.Ended(s.ctx) }

// watchClock returns options under which symbolic execution stops when the context ends.
func (s *search) watchClock(options step.Options) step.Options {
	watch := options.Watch
	options.Watch = func(n *step.Node, arriving []step.Outcome) {
		oracle.StopIfEnded(s.ctx)
		if watch != nil {
			watch(n, arriving)
		}
	}
	return options
}
