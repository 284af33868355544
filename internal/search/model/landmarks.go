package model

import (
	"maps"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Horizon is the size of the farthest landmarks. What holds there is taken to hold for ever after.
var Horizon = rational.Int(1 << 20)

// Landmarks returns states of every order of magnitude that meet a condition. They differ from
// base in up to two variables of the functions. A guess is much cheaper to test on them than to
// prove.
func (m *Model) Landmarks(base oracle.Point, cond formula, functions ...poly) []oracle.Point {
	var moving []rational.Var
	grid := []map[rational.Var]number{{}}
	for i := range m.Vars {
		v := rational.Var(i)
		grid[0][v] = base.Get(v)
		for _, f := range functions {
			if f.Has(v) && len(moving) < 2 {
				moving = append(moving, v)
				break
			}
		}
	}
	ratio := rational.Int(2).Pow(len(moving)) // keeps a grid on two variables small
	for _, v := range moving {
		var finer []map[rational.Var]number
		for _, values := range grid {
			for size := one; size.Cmp(Horizon) <= 0; size = size.Mul(ratio) {
				for _, value := range []number{size, size.Neg()} {
					moved := maps.Clone(values)
					moved[v] = value
					finer = append(finer, moved)
				}
			}
		}
		grid = finer
	}
	var points []oracle.Point
	for _, values := range grid {
		if at := oracle.NewPoint(m.Space, values); at.Holds(cond) {
			points = append(points, at)
		}
	}
	return points
}

// Comovement returns E[Δp·Δq] over one iteration of loop.
func (m *Model) Comovement(p, q poly, loop *step.Location) poly {
	return m.Expect(loop.Edges[0].Outcomes, func(o step.Outcome) poly {
		return m.Mul(m.ValueAfter(p, o).Sub(p), m.ValueAfter(q, o).Sub(q))
	})
}

// usualStride is the guess at a step whose length is not a number.
var usualStride = rational.Int(8)

// Stride returns a whole number that bounds the change of p in one iteration of loop, or a guess.
func (m *Model) Stride(p poly, loop *step.Location) number {
	longest := one
	for _, o := range loop.Edges[0].Outcomes {
		change, known := m.ValueAfter(p, o).Sub(p).Const()
		if !known {
			change = usualStride
		}
		longest = rational.Max(longest, change.Abs().Ceil())
	}
	return longest
}

// LinearDistances returns the distances to the exit of loop that are linear in the variables. It
// returns none if loop has inner locations.
func (m *Model) LinearDistances(loop *step.Location) (distances []poly) {
	for _, d := range m.Distances(m.Profile(loop).Guard, loop) {
		if len(loop.Inside) == 1 && d.Degree() == 1 && !d.Any(m.Derived) {
			distances = append(distances, d)
		}
	}
	return distances
}
