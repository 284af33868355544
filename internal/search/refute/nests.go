package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Limits on a nest whose iterations are counted. Its polynomial must be proved not negative.
const (
	maxNestLocations = 4
	maxNestDegree    = 4
)

// nestWork counts the iterations that are left in a nest of counting loops, from each of its
// locations. It returns nil for any other loop.
func (r *refuter) nestWork(nest *step.Location) map[*step.Location]poly {
	if !hasInnerLoop(nest) || len(nest.Inside) > maxNestLocations {
		return nil
	}
	own := map[*step.Location]poly{} // the iterations of a loop and of those inside it
	for _, loop := range slices.Backward(nest.Inside) {
		if !loop.IsHead() {
			continue
		}
		own[loop] = r.sumOverRounds(loop, r.afterRound(loop, nil, own).Plus(one))
		if own[loop] == nil {
			return nil
		}
	}
	work := map[*step.Location]poly{}
	for _, at := range nest.Inside {
		work[at] = r.untilHead(at, nest, own[nest], own)
	}
	return work
}

func hasInnerLoop(loop *step.Location) bool {
	return slices.ContainsFunc(loop.Inside[1:], (*step.Location).IsHead)
}

// sumOverRounds adds up price over the rounds that loop has left, if its distance d to the exit
// falls by 1 in each. By Newton's formula that is the sum of C(d, k + 1)·Δᵏprice.
func (r *refuter) sumOverRounds(loop *step.Location, price poly) (sum poly) {
	distances := r.References(loop)
	if len(distances) != 1 {
		return nil
	}
	d := distances[0]
	if !r.afterRound(loop, d, nil).Plus(one).Equal(d) {
		return nil
	}
	choices := d
	for k := int64(1); k <= maxNestDegree && !r.Random(price); k++ {
		sum = sum.Add(r.Mul(choices, price))
		price = r.afterRound(loop, price, nil).Sub(price)
		if len(price) == 0 {
			return sum
		}
		choices = r.Mul(choices, d.Plus(rational.Int(-k))).Scale(rational.Frac(1, k+1))
	}
	return nil
}

// afterRound returns the mean of p after a round of loop, plus the fees of the inner loops on the
// way. It takes those loops to change nothing.
func (r *refuter) afterRound(loop *step.Location, p poly, fees map[*step.Location]poly) poly {
	return r.Expect(loop.Edges[0].Outcomes, func(o step.Outcome) poly {
		return r.ValueAfter(r.untilHead(o.To, loop, p, fees), o)
	})
}

// untilHead is afterRound for what is left of a round at a location.
func (r *refuter) untilHead(at, loop *step.Location, p poly, fees map[*step.Location]poly) poly {
	if at == loop {
		return p
	}
	if !loop.Holds(at.Node) {
		return nil
	}
	return fees[at].Add(r.Expect(at.Edges[len(at.Edges)-1].Outcomes, func(o step.Outcome) poly {
		return r.ValueAfter(r.untilHead(o.To, loop, p, fees), o)
	}))
}
