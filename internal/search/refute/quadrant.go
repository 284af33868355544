package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Quadrant refutes a finite expected run time of a walk between two walls, neither of which it
// drifts towards. The function is a product, with a factor that is 0 on each wall.
func Quadrant(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "stopping"}
	r.fit = r.fitStopping
	walls := r.LinearDistances(loop)
	if len(walls) != 2 || r.Profile(loop).Guard.Op != step.OpAnd {
		return nil
	}
	fair, other := walls[0], walls[1]
	if len(r.Drift(fair, loop.Edges[0])) > 0 {
		fair, other = other, fair
	}
	drift, known := r.Drift(other, loop.Edges[0]).Const()
	if !known || drift.Sign() < 0 || len(r.Drift(fair, loop.Edges[0])) > 0 {
		return nil
	}
	g := r.guessing(fair, other)
	if drift.Sign() == 0 {
		g.betweenFairWalls(fair, other)
	} else {
		g.alongFairWall(fair, other, drift)
	}
	return g.found
}

// betweenFairWalls tries x·y, which does not fall unless the two move against each other.
func (g *guesses) betweenFairWalls(x, y poly) {
	corner := g.Stride(x, g.loop).Mul(g.Stride(y, g.loop)) // one step may pass both walls
	height := g.Mul(x, y).Plus(corner.Neg())
	g.product(height, g.Pow(x, 2).Add(g.Pow(y, 2)), number{}, x, y)
}

// alongFairWall tries x·y/(y + a), where y drifts away from its wall. The second factor stays below
// 1, and rises on average once a is so large that the drift outweighs its curvature.
func (g *guesses) alongFairWall(x, y poly, drift number) {
	noise, known := g.Comovement(y, y, g.loop).Const()
	if !known {
		return
	}
	stride := g.Stride(x, g.loop)
	width := noise.Div(drift).Ceil().Add(g.Stride(y, g.loop).Mul(rational.Int(2)))
	share := onePoly.Sub(g.Inverse(y.Plus(width)).Scale(width))
	for _, mark := range marks {
		floor := stride.Add(rational.Int(mark))
		g.product(g.Mul(x, share).Plus(floor.Neg()), x.Plus(stride), floor, x, y)
	}
}

// product tries a height that size bounds, where x is above floor and y is positive.
func (g *guesses) product(height, size poly, floor number, x, y poly) {
	set := step.And(g.Profile(g.loop).Guard, g.Below(rational.Const(floor), x))
	c := candidate{
		heights:   []poly{height},
		guides:    []poly{x, y},
		promising: step.And(set, g.Below(nil, height)),
		given: rule.Trap{
			Set:  rule.Function{g.loop: g.Cond(set)},
			Size: rule.Function{g.loop: g.Expr(size)},
		},
	}
	g.try(c, g.Drift(height, g.loop.Edges[0]))
}
