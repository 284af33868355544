package interp

import (
	"math/big"

	"github.com/surely/surely/internal/kernel/lang"
)

// maxOutcomes bounds the size of a distribution over states.
const maxOutcomes = 1 << 18

// Outcome is a state with its probability.
type Outcome struct {
	Prob  *big.Rat
	State State
}

// Chooser resolves a demon or an angel in a state: true takes the first branch. A nil Chooser
// serves for blocks that have neither.
type Chooser = func(*lang.Stmt, State) bool

// Enumerate returns the exact distribution of states after a block without loops whose draws are
// finite. The states are distinct, their probabilities positive, and their order deterministic.
func Enumerate(block []*lang.Stmt, s State, choose Chooser) ([]Outcome, error) {
	outcomes := []Outcome{{integer(1), s}}
	for _, stmt := range block {
		var merged []Outcome
		index := map[string]int{}
		for _, before := range outcomes {
			results, err := enumerateStmt(stmt, before.State, choose)
			if err != nil {
				return nil, err
			}
			for _, after := range results {
				key, prob := after.State.String(), mul(before.Prob, after.Prob)
				if i, seen := index[key]; seen {
					merged[i].Prob = add(merged[i].Prob, prob)
				} else {
					index[key], merged = len(merged), append(merged, Outcome{prob, after.State})
				}
			}
			if len(merged) > maxOutcomes {
				return nil, failAt(stmt.Pos, ErrTooLarge, "too many outcomes")
			}
		}
		outcomes = merged
	}
	return outcomes, nil
}

func enumerateStmt(stmt *lang.Stmt, s State, choose Chooser) ([]Outcome, error) {
	switch stmt.Kind {
	case lang.Skip:
		return []Outcome{{integer(1), s}}, nil
	case lang.Assign:
		value, err := Eval(stmt.Expr, s)
		if err != nil {
			return nil, err
		}
		return []Outcome{{integer(1), s.With(stmt.Var, value)}}, nil
	case lang.Draw:
		return draw(stmt, s)
	case lang.While:
		return nil, failAt(stmt.Pos, ErrNotFinite, "a loop")
	}
	p, err := thenProbability(stmt, s, choose)
	if err != nil {
		return nil, err
	}
	var outcomes []Outcome
	for i, weight := range []*big.Rat{p, sub(integer(1), p)} {
		if weight.Sign() == 0 {
			continue
		}
		results, err := Enumerate([][]*lang.Stmt{stmt.Then, stmt.Else}[i], s, choose)
		if err != nil {
			return nil, err
		}
		for _, o := range results {
			outcomes = append(outcomes, Outcome{mul(weight, o.Prob), o.State})
		}
	}
	return outcomes, nil
}

// thenProbability returns the probability that an `if` or a `while` enters its first block.
func thenProbability(stmt *lang.Stmt, s State, choose Chooser) (*big.Rat, error) {
	var taken bool
	switch stmt.Kind {
	case lang.IfProb:
		p, err := Eval(stmt.Expr, s)
		if err == nil && !isProbability(p) {
			return nil, failAt(stmt.Pos, ErrUndefined, "the probability is out of range")
		}
		return p, err
	case lang.IfDemon, lang.IfAngel:
		if choose == nil {
			return nil, failAt(stmt.Pos, ErrChoice, "there is no chooser")
		}
		taken = choose(stmt, s)
	default:
		var err error
		if taken, err = Holds(stmt.Expr, s); err != nil {
			return nil, err
		}
	}
	if taken {
		return integer(1), nil
	}
	return integer(0), nil
}
