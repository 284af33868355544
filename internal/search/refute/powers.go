package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// maxPower bounds the power of a distance. A chain that moves with a chance of order 1/xⁿ needs up
// to n + 2.
const maxPower = 4

// Powers refutes a finite expected run time of a walk whose pull towards the exit fades so fast
// that, far out, a power of the distance does not fall on average.
func Powers(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation {
	r := &refuter{Model: m, loop: loop, level: lv, rule: "stopping"}
	r.fit = r.fitStopping
	e := loop.Edges[0]
	for _, d := range r.LinearDistances(loop) {
		if !r.Drift(d, e).Any(r.Derived) { // a polynomial does not fade
			continue
		}
		g, stride := r.guessing(d), r.Stride(d, loop)
		for k := 1; k <= maxPower; k++ {
			for _, mark := range marks {
				// The function is 0 one stride above the mark, so no step passes its lowest point.
				above := d.Plus(rational.Int(-mark))
				height := r.Pow(r.Positive(above), k).Plus(stride.Pow(k).Neg())
				high := r.Below(rational.Const(stride), above)
				c := candidate{
					heights:   []poly{height},
					guides:    []poly{d},
					promising: step.And(r.Profile(loop).Guard, high),
				}
				g.try(c, r.Drift(r.Pow(above, k), e))
			}
		}
		if g.found != nil {
			return g.found
		}
	}
	return nil
}
