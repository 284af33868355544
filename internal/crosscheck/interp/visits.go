package interp

import "math/big"

// constantTerm is the key, in an equation, of the term that has no unknown.
const constantTerm = -1

// equations says that unknown i is the sum of rows[i][j] times unknown j.
type equations struct {
	rows  []weights
	users []map[int]bool // the rows in which each unknown occurs
}

// oneIf returns the price that counts the configurations of a kind.
func oneIf(counts func(*config) bool) func(*config) *big.Rat {
	return func(n *config) *big.Rat {
		if counts(n) {
			return integer(1)
		}
		return integer(0)
	}
}

// visits returns the expected sum of the prices of the configurations that are visited, among those
// from which the end can be reached. Leaving out the others makes the equations regular.
func (s *Solution) visits(price func(*config) *big.Rat) *big.Rat {
	live := s.canEnd(s.everywhere())
	eq := equations{make([]weights, s.States), make([]map[int]bool, s.States)}
	for i := range eq.rows {
		eq.rows[i], eq.users[i] = weights{constantTerm: integer(0)}, map[int]bool{}
	}
	for i, n := range s.chain.configs {
		if !live[i] {
			continue
		}
		eq.add(i, constantTerm, price(n))
		for _, m := range n.moves {
			eq.add(i, m.to, m.prob)
		}
	}
	// Every cycle starts an iteration. Taking those configurations last keeps the rows short.
	for _, iterate := range []bool{false, true} {
		for i := s.States - 1; i > 0; i-- {
			if s.chain.configs[i].iterate == iterate {
				eq.eliminate(i)
			}
		}
	}
	return eq.isolate(0)[constantTerm]
}

func (eq equations) add(i, j int, amount *big.Rat) {
	eq.rows[i].add(j, amount)
	if j != constantTerm {
		eq.users[j][i] = true
	}
}

// isolate solves row i for unknown i, and returns it.
func (eq equations) isolate(i int) weights {
	row := eq.rows[i]
	if self := row[i]; self != nil {
		delete(row, i)
		delete(eq.users[i], i)
		for j := range row {
			row[j] = quo(row[j], sub(integer(1), self))
		}
	}
	return row
}

// eliminate substitutes row i into the others, and drops it.
func (eq equations) eliminate(i int) {
	row := eq.isolate(i)
	for user := range eq.users[i] {
		factor := eq.rows[user][i]
		delete(eq.rows[user], i)
		for j, weight := range row {
			eq.add(user, j, mul(factor, weight))
		}
	}
	for j := range row {
		if j != constantTerm {
			delete(eq.users[j], i)
		}
	}
	eq.rows[i] = nil
}
