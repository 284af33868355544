package interp

import (
	"fmt"
	"math/big"

	"github.com/surely/surely/internal/kernel/lang"
)

// point is a place in a program. The end has no statement.
type point struct {
	stmt       *lang.Stmt
	then, next *point // after a branch, a guard or an `assume` that holds, and otherwise
	rank       int    // falls along every move, except into the body of a loop
}

// config is a place with a state: a node of the Markov chain, or of the game.
type config struct {
	at      *point
	state   State
	moves   []move // nil until expanded, and at the end
	iterate bool   // whether its move starts an iteration
}

// move leads to a configuration. For a demon or an angel the probability means nothing.
type move struct {
	prob *big.Rat
	to   int
}

type configKey struct {
	at    *point
	state string
}

// chain is the part of a program's configurations that has been found so far. The first is the start.
type chain struct {
	configs []*config
	index   map[configKey]int
	end     *point
	points  int
	limit   int
}

func newChain(p *lang.Program, start State, limit int) (*chain, error) {
	if err := Admit(p, start); err != nil {
		return nil, err
	}
	c := &chain{index: map[configKey]int{}, end: &point{}, limit: limit}
	c.find(c.link(p.Body, c.end), start)
	return c, nil
}

// link returns the first point of a block that continues at next.
func (c *chain) link(block []*lang.Stmt, next *point) *point {
	for i := len(block) - 1; i >= 0; i-- {
		at := &point{stmt: block[i], next: next}
		if at.stmt.Kind != lang.While {
			at.then, at.next = c.link(at.stmt.Then, next), c.link(at.stmt.Else, next)
		}
		if at.stmt.Kind == lang.Assume {
			at.next = c.end
		}
		c.points++
		at.rank = c.points
		if at.stmt.Kind == lang.While {
			at.then = c.link(at.stmt.Then, at)
		}
		next = at
	}
	return next
}

func (c *chain) find(at *point, s State) int {
	if at.stmt == nil {
		s = nil // All ends are alike.
	}
	key := configKey{at, s.String()}
	if _, seen := c.index[key]; !seen {
		c.index[key] = len(c.configs)
		c.configs = append(c.configs, &config{at: at, state: s})
	}
	return c.index[key]
}

func (n *config) ended() bool { return n.at.stmt == nil }

func (n *config) is(kind lang.Kind) bool { return !n.ended() && n.at.stmt.Kind == kind }

func (n *config) demonic() bool { return n.is(lang.IfDemon) || n.is(lang.Havoc) }

func (n *config) chooses() bool { return n.demonic() || n.is(lang.IfAngel) }

// expand finds the moves of n.
func (c *chain) expand(n *config) error {
	switch {
	case n.ended() || n.moves != nil:
		return nil
	case n.is(lang.Havoc):
		for _, value := range Menu() {
			picked := n.state.With(n.at.stmt.Var, value)
			n.moves = append(n.moves, move{integer(1), c.find(n.at.next, picked)})
		}
	case n.chooses():
		c.branch(n, big.NewRat(1, 2))
	case n.at.stmt.Kind >= lang.IfCond || n.is(lang.Assume):
		p, err := thenProbability(n.at.stmt, n.state, nil)
		if err != nil {
			return err
		}
		n.iterate = n.is(lang.While) && p.Sign() > 0
		c.branch(n, p)
	default:
		outcomes, err := enumerateStmt(n.at.stmt, n.state, nil)
		if err != nil {
			return err
		}
		for _, o := range outcomes {
			n.moves = append(n.moves, move{o.Prob, c.find(n.at.next, o.State)})
		}
	}
	if len(c.configs) > c.limit {
		return fmt.Errorf("%w: more than %d configurations", ErrTooLarge, c.limit)
	}
	return nil
}

func (c *chain) branch(n *config, p *big.Rat) {
	if p.Sign() > 0 {
		n.moves = append(n.moves, move{p, c.find(n.at.then, n.state)})
	}
	if q := sub(integer(1), p); q.Sign() > 0 {
		n.moves = append(n.moves, move{q, c.find(n.at.next, n.state)})
	}
}
