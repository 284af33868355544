package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// RepulsingAfterDraws is [Repulsing] for a loop that tests where a draw has moved its state.
func RepulsingAfterDraws(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	return afterDraws(m, loop, lv, (*refuter).seekRepulsing)
}

// StoppingAfterDraws is [Stopping] for such a loop.
func StoppingAfterDraws(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	return afterDraws(m, loop, lv, (*refuter).seekStopping)
}

// afterDraws cuts a loop between a draw that is not enumerated and a test of the moved state, as a
// repeat has. The step up to the cut has no branch, so the moments of the draw give its mean.
func afterDraws(
	m *model.Model, loop *step.Location, lv model.Level, seek func(*refuter) *proof.Refutation,
) (found *proof.Refutation) {
	moves := func(s *step.Symbol) bool { return s.Kind == step.Variable && loop.Writes[s.Name] }
	testsMove := func(o step.Outcome) bool {
		return model.HasSample(m.Space, o.Flag) && m.Mentions(o.Flag, moves)
	}
	if hasInnerLoop(loop) || !slices.ContainsFunc(loop.Edges[0].Outcomes, testsMove) {
		return nil
	}
	draw := m.Profile(loop).Samples[0]
	test := slices.IndexFunc(m.Nodes, func(n *step.Node) bool {
		follows := n.Loop == draw.Loop && n.Index > draw.Index && n.At == nil
		return follows && n.Stmt != nil && n.Stmt.Kind == lang.IfCond
	})
	if test < 0 {
		return nil
	}
	cuts := append(slices.Clone(m.Cuts), m.Nodes[test].Name)
	cut, err := m.Session.Build(m.Program, step.Options{Cuts: cuts, Strategy: m.Strategy})
	if err != nil {
		return nil
	}
	r := &refuter{Model: cut, loop: cut.Nodes[loop.Node.Index].At, level: lv, afterDraws: true}
	cut.Try(m.Left, func() { found = seek(r) })
	return found
}

// withCuts spends what is left of the allowance of m in a model that is cut after its draws.
func withCuts(
	m *model.Model, loop *step.Location, seek func(*model.Model, *step.Location) *proof.Refutation,
) (found *proof.Refutation) {
	cut, err := m.Session.Plan(m.Strategy, true)
	if err != nil || len(cut.Cuts) <= len(m.Cuts) {
		return nil
	}
	cut.Try(m.Left, func() { found = seek(cut, cut.Nodes[loop.Node.Index].At) })
	return found
}

// opaque reports whether the checker cannot work out the chance of the tests on the way to o.
func (r *refuter) opaque(o step.Outcome) bool { return r.Random(r.Integrate(o.Flag, o.Draws)) }

// movesFirst reports whether only the first step of a round can change p.
func (r *refuter) movesFirst(p poly) bool {
	changes := func(o step.Outcome) bool { return !r.ValueAfter(p, o).Equal(p) }
	return !slices.ContainsFunc(r.loop.Inside[1:], func(at *step.Location) bool {
		return at.IsHead() || slices.ContainsFunc(at.Edges[0].Outcomes, changes)
	})
}
