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
	Ended bool // whether the run broke an `assume`, and left out the rest of the block
}

// Chooser resolves a demon or an angel in a state: true takes the first branch. At x := * it is
// offered the state with each value of the [Menu] in turn, and gets the last if it takes none.
// A nil Chooser serves for blocks that have no choices.
type Chooser = func(*lang.Stmt, State) bool

// Menu returns the values from which the demon picks at x := *. The real demon has every value, so
// a program that fails against the menu fails in truth, but not the other way round.
func Menu() []*big.Rat {
	return []*big.Rat{integer(0), integer(1), integer(-1), integer(2), integer(-4), integer(7)}
}

// pick returns the state after x := *.
func pick(stmt *lang.Stmt, s State, choose Chooser) (offer State, err error) {
	if choose == nil {
		return nil, failAt(stmt.Pos, ErrChoice, "there is no chooser")
	}
	for _, value := range Menu() {
		offer = s.With(stmt.Var, value)
		if choose(stmt, offer) {
			break
		}
	}
	return offer, nil
}

// Enumerate returns the exact distribution of states after a block without loops whose draws are
// finite. The outcomes are distinct, their probabilities positive, and their order deterministic.
func Enumerate(block []*lang.Stmt, s State, choose Chooser) ([]Outcome, error) {
	outcomes := surely(s)
	for _, stmt := range block {
		var merged []Outcome
		index := map[outcomeKey]int{}
		for _, before := range outcomes {
			results, err := before.after(stmt, choose)
			if err != nil {
				return nil, err
			}
			for _, after := range results {
				key := outcomeKey{after.State.String(), after.Ended}
				prob := mul(before.Prob, after.Prob)
				if i, seen := index[key]; seen {
					merged[i].Prob = add(merged[i].Prob, prob)
				} else {
					index[key], merged = len(merged), append(merged, Outcome{prob, after.State, after.Ended})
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

type outcomeKey struct {
	state string
	ended bool
}

func surely(s State) []Outcome { return []Outcome{{Prob: integer(1), State: s}} }

// after returns what stmt makes of o, given that o happened.
func (o Outcome) after(stmt *lang.Stmt, choose Chooser) ([]Outcome, error) {
	if o.Ended {
		return []Outcome{{integer(1), o.State, true}}, nil
	}
	return enumerateStmt(stmt, o.State, choose)
}

// Charge returns what a tick costs, rounded down if that is irrational. It must not be negative.
func Charge(stmt *lang.Stmt, s State) (*big.Rat, error) {
	cost, err := Enclose(stmt.Expr, s)
	if err == nil && cost.Hi.Sign() < 0 {
		return nil, failAt(stmt.Pos, ErrUndefined, "the cost is negative")
	}
	return cost.Lo, err
}

func enumerateStmt(stmt *lang.Stmt, s State, choose Chooser) ([]Outcome, error) {
	switch stmt.Kind {
	case lang.Skip:
		return surely(s), nil
	case lang.Tick:
		_, err := Charge(stmt, s)
		return surely(s), err
	case lang.Assign:
		value, err := Eval(stmt.Expr, s)
		if err != nil {
			return nil, err
		}
		return surely(s.With(stmt.Var, value)), nil
	case lang.Havoc:
		picked, err := pick(stmt, s, choose)
		return surely(picked), err
	case lang.Assume:
		holds, err := Holds(stmt.Expr, s)
		return []Outcome{{integer(1), s, !holds}}, err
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
			outcomes = append(outcomes, Outcome{mul(weight, o.Prob), o.State, o.Ended})
		}
	}
	return outcomes, nil
}

// thenProbability returns the probability that an `if` or a `while` enters its first block, or
// that an `assume` lets the run go on.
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
