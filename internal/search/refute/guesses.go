package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// marks are the distances from the exit at which a trap may begin. A drift that fades shows its
// true order only far out, but the path must get there.
var marks = []int64{0, 4, 32, 256, 1024}

// maxGuesses bounds the guesses that pass the landmarks and are pursued, which is the dear part.
const maxGuesses = 2

// guesses tests candidates on the landmarks of a loop, and pursues those that pass.
type guesses struct {
	*refuter
	landmarks []oracle.Point
	pursued   int
	found     *proof.Refutation
}

// guessing prepares for candidates that are built from the functions. It takes the variables that
// those do not hold from a state that is reached.
func (r *refuter) guessing(functions ...poly) *guesses {
	guard := r.Profile(r.loop).Guard
	x := newExplorer(r.Model, starts(r.Model, r.loop, step.True), r.towards(functions))
	for i := 0; i < len(x.found) || x.turn < reach[model.Linear] && x.step(); {
		for ; i < len(x.found); i++ {
			if at := pointOf(r.Model, x.found[i]); x.found[i].at == r.loop && at.Holds(guard) {
				return &guesses{refuter: r, landmarks: r.Landmarks(at, guard, functions...)}
			}
		}
	}
	return &guesses{refuter: r}
}

// open reports whether another guess is wanted.
func (g *guesses) open() bool {
	return g.found == nil && g.pursued < maxGuesses && g.landmarks != nil
}

// try pursues c, if surplus is nowhere negative at the landmarks where c is promising.
func (g *guesses) try(c candidate, surplus poly) {
	if !g.open() || g.Random(surplus) {
		return
	}
	inside := false
	for _, at := range g.landmarks {
		if !at.Holds(c.promising) {
			continue
		}
		inside = true
		if at.Value(surplus).Sign() < 0 {
			return
		}
	}
	if inside {
		g.pursued++
		g.Oracle.Within(g.Left*2/3, func() { g.found = g.pursue(c, reach[model.Relational]) })
	}
}
