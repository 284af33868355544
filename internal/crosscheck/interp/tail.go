package interp

import (
	"maps"
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// maxTailConfigs bounds the configurations that [Tail] visits.
const maxTailConfigs = 1 << 19

// Tail returns P(T ≥ k) for a program with finite draws and no choices. Its state space may be
// infinite: only what k iterations can reach is explored.
func Tail(p *lang.Program, start State, k int) (*big.Rat, error) {
	c, err := newChain(p, start, maxTailConfigs)
	if err != nil {
		return nil, err
	}
	return c.tail(k)
}

// weights maps configurations to numbers.
type weights map[int]*big.Rat

func (w weights) add(i int, amount *big.Rat) {
	if w[i] != nil {
		amount = add(w[i], amount)
	}
	w[i] = amount
}

func (c *chain) tail(k int) (_ *big.Rat, err error) {
	mass := weights{0: integer(1)}
	for ; k > 0 && len(mass) > 0; k-- {
		if mass, err = c.nextIteration(mass); err != nil {
			return nil, err
		}
	}
	total := integer(0)
	for _, p := range mass {
		total = add(total, p)
	}
	return total, nil
}

// nextIteration moves probability on until it has entered the body of a loop, or has ended.
func (c *chain) nextIteration(mass weights) (weights, error) {
	byRank := make([]weights, c.points+1)
	for rank := range byRank {
		byRank[rank] = weights{}
	}
	for i, p := range mass {
		byRank[c.configs[i].at.rank][i] = p
	}
	entered := weights{}
	for _, here := range slices.Backward(byRank) {
		for _, i := range slices.Sorted(maps.Keys(here)) {
			n := c.configs[i]
			if n.chooses() {
				return nil, failAt(n.at.stmt.Pos, ErrChoice, "the run time depends on it")
			}
			if err := c.expand(n); err != nil {
				return nil, err
			}
			for _, m := range n.moves {
				target := byRank[c.configs[m.to].at.rank]
				if n.iterate {
					target = entered
				}
				target.add(m.to, mul(here[i], m.prob))
			}
		}
	}
	return entered, nil
}
