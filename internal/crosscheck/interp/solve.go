package interp

import (
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// Solution is the exact analysis of a program from one start, from which finitely many
// configurations can be reached. The numbers are computed only when asked for.
type Solution struct {
	// AST is whether the program terminates almost surely, for every demon and some angel.
	// With finitely many configurations this is the same as a finite expected run time.
	AST bool
	// Choices is whether a demon or an angel can be reached. If so, the methods give [ErrChoice].
	Choices bool
	// Restricted is whether an x := * can be reached. If so, AST is only about the [Menu].
	Restricted bool
	// States is the number of configurations.
	States int

	chain   *chain
	sources [][]int // of the moves into each configuration
}

// Solve explores the configurations, each a statement with a state, that p can reach from start.
// Its draws must be finite. More than maxStates configurations give [ErrTooLarge].
func Solve(p *lang.Program, start State, maxStates int) (*Solution, error) {
	c, err := newChain(p, start, maxStates)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(c.configs); i++ {
		if err := c.expand(c.configs[i]); err != nil {
			return nil, err
		}
	}
	s := &Solution{States: len(c.configs), chain: c, sources: make([][]int, len(c.configs))}
	for i, n := range c.configs {
		s.Choices = s.Choices || n.chooses()
		s.Restricted = s.Restricted || n.is(lang.Havoc)
		for _, m := range n.moves {
			s.sources[m.to] = append(s.sources[m.to], i)
		}
	}
	// The winning region is the largest set within which the end can be reached from everywhere.
	for region := s.everywhere(); region[0] && !s.AST; {
		smaller := s.canEnd(region)
		s.AST, region = slices.Equal(smaller, region), smaller
	}
	return s, nil
}

func (s *Solution) everywhere() []bool { return slices.Repeat([]bool{true}, s.States) }

// canEnd returns the configurations of region from which the angel can reach the end with
// positive probability, whatever the demon does, and with no risk of leaving region.
func (s *Solution) canEnd(region []bool) []bool {
	good := make([]bool, s.States)
	var queue []int
	if end := slices.IndexFunc(s.chain.configs, (*config).ended); end >= 0 {
		good[end], queue = true, []int{end}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, i := range s.sources[queue[0]] {
			n := s.chain.configs[i]
			allIn := func(set []bool) bool {
				return !slices.ContainsFunc(n.moves, func(m move) bool { return !set[m.to] })
			}
			if !good[i] && region[i] && (n.is(lang.IfAngel) || allIn(region)) && (!n.demonic() || allIn(good)) {
				good[i], queue = true, append(queue, i)
			}
		}
	}
	return good
}

// Probability returns the probability of termination.
func (s *Solution) Probability() (*big.Rat, error) {
	switch {
	case s.Choices:
		return nil, ErrChoice
	case s.AST:
		return integer(1), nil
	}
	return s.visits(oneIf((*config).ended)), nil
}

// Expected returns the expected run time, or nil if it is infinite.
func (s *Solution) Expected() (*big.Rat, error) {
	switch {
	case s.Choices:
		return nil, ErrChoice
	case !s.AST:
		return nil, nil
	}
	return s.visits(oneIf(func(n *config) bool { return n.iterate })), nil
}

// Cost returns the expected sum of the ticks, or nil if the program is not AST.
func (s *Solution) Cost() (*big.Rat, error) {
	switch {
	case s.Choices:
		return nil, ErrChoice
	case !s.AST:
		return nil, nil
	}
	return s.visits(func(n *config) *big.Rat {
		if !n.is(lang.Tick) {
			return integer(0)
		}
		cost, _ := Charge(n.at.stmt, n.state) // Solve has met any error
		return cost
	}), nil
}

// Tail returns P(T ≥ k).
func (s *Solution) Tail(k int) (*big.Rat, error) {
	if s.Choices {
		return nil, ErrChoice
	}
	return s.chain.tail(k)
}
