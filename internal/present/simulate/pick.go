package simulate

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// How x := * is played. More tries meet narrower assumptions, and slow the runs that cannot.
const (
	pickRadius    = 10 // of the first tries
	triesPerScale = 100
	pickScales    = 7 // each ten times as wide as the one before
)

const pickNote = "At x := * the demon draws uniformly from -10 to 10, which may be far from its " +
	"best play. If an assume follows, it draws again, ever wider, to meet that."

// picks compiles the statements x := * at the start of block, and returns the rest of block.
func (m *machine) picks(block []*lang.Stmt) (pick func(), rest []*lang.Stmt) {
	m.notes[pickNote] = true
	var draws []func(radius int64)
	for rest = block; len(rest) > 0 && rest[0].Kind == lang.Havoc; rest = rest[1:] {
		draws = append(draws, m.arbitrary(rest[0].Var))
	}
	suits := func() bool { return true }
	if len(rest) > 0 && rest[0].Kind == lang.Assume {
		suits = m.cond(rest[0].Expr)
	}
	return func() {
		m.line = block[0].Pos.Line
		radius := int64(pickRadius)
		for range pickScales {
			for range triesPerScale {
				for _, draw := range draws {
					draw(radius)
				}
				if m.poll(); suits() {
					return
				}
			}
			radius *= 10
		}
	}, rest
}

// arbitrary returns a function that gives a variable a value from −radius to radius.
func (m *machine) arbitrary(name string) func(radius int64) {
	slot := m.slot(name)
	if slices.Contains(m.reals, name) {
		return func(radius int64) { *slot = rounded(float64(radius) * (2*m.rng.Float64() - 1)) }
	}
	return func(radius int64) { *slot = exact(rational.Int(m.rng.Int64N(2*radius+1) - radius)) }
}
