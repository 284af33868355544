package refute

import (
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// nearness scores a state by its distance to the exit of the loop that it is in.
func (r *refuter) nearness() func(*visit) number {
	distances := map[*step.Location][]poly{}
	return func(v *visit) number {
		if distances[v.at] == nil {
			distances[v.at] = append(r.References(v.at), nil)
		}
		return pointOf(r.Model, v).Value(distances[v.at][0])
	}
}

// towards scores a state in or around r's loop by the least of heights, which should be large.
// Any other state should get on in the program, and so head for its own exit.
func (r *refuter) towards(heights []poly) func(*visit) number {
	far, nearness := rational.Int(1<<20), r.nearness()
	return func(v *visit) number {
		inside := r.loop.Holds(v.at.Node)
		beyond := !inside && v.at.Node.Index > r.loop.Node.Index && v.at.Parent == nil
		switch {
		case inside && heights == nil, beyond:
			return far.Mul(rational.Int(1 << 10))
		case heights != nil && (inside || v.at.Holds(r.loop.Node)):
			at := pointOf(r.Model, v)
			least := at.Value(heights[0])
			for _, h := range heights[1:] {
				least = rational.Min(least, at.Value(h))
			}
			return least.Neg()
		case v.at.Holds(r.loop.Node):
			return nearness(v).Neg()
		}
		ahead := rational.Int(int64(r.loop.Node.Index - v.at.Node.Index)).Abs()
		return far.Mul(ahead).Add(nearness(v))
	}
}
