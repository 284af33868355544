package surface

import (
	"fmt"
	"math/big"
	"strings"
)

// A run of either interpreter is steered by a tape of choices, and all tapes are tried in turn.

const (
	maxIterations = 7   // after which a run is cut off
	maxPaths      = 150 // beyond which a program is passed over
	maxBits       = 200 // of a value, likewise
)

// How a run ends. An interpreter panics with any but the first.
type ending string

const (
	finished  ending = "finished"
	undefined ending = "undefined"
	excluded  ending = "excluded by assume"
	cutOff    ending = "cut off"
	tooLarge  ending = "too large"
)

// Choices are resolved by coins, with a different bias for each kind.
var (
	demonChance = big.NewRat(1, 3)
	angelChance = big.NewRat(1, 5)
)

// run is one path.
type run struct {
	tape, widths []int
	prob, cost   *big.Rat
	iterations   int
	hintBroken   bool
}

// pick returns the index of one of the positive weights, which sum to 1.
func (r *run) pick(weights ...*big.Rat) int {
	var possible []int
	for i, weight := range weights {
		if weight.Sign() < 0 {
			panic(undefined)
		} else if weight.Sign() > 0 {
			possible = append(possible, i)
		}
	}
	at := len(r.widths)
	if at == len(r.tape) {
		r.tape = append(r.tape, 0)
	}
	r.widths = append(r.widths, len(possible))
	chosen := possible[r.tape[at]]
	r.prob.Mul(r.prob, weights[chosen])
	return chosen
}

func (r *run) toss(p *big.Rat) bool { return r.pick(p, new(big.Rat).Sub(whole(1), p)) == 0 }

func (r *run) anyValue() *big.Rat {
	if r.toss(big.NewRat(1, 7)) {
		return whole(-1)
	}
	return whole(2)
}

func (r *run) iterate() {
	r.iterations++
	if r.iterations > maxIterations {
		panic(cutOff)
	}
}

func whole(n int64) *big.Rat { return big.NewRat(n, 1) }

func small(value *big.Rat) *big.Rat {
	if value.Num().BitLen()+value.Denom().BitLen() > maxBits {
		panic(tooLarge)
	}
	return value
}

// law is the joint distribution of how a run ends, its iterations, its cost and its final state.
type law struct {
	chances    map[string]string
	hintBroken bool // on some path
}

// lawOf tries every path of program, which returns its final state. It reports false if that is
// too much work.
func lawOf(program func(*run) string) (law, bool) {
	var result law
	sums := map[string]*big.Rat{}
	var tape []int
	for range maxPaths {
		r := &run{tape: tape, prob: whole(1), cost: whole(0)}
		end, state := r.follow(program)
		if end == tooLarge {
			break
		}
		key := fmt.Sprintf("%s after %d iterations at cost %s%s", end, r.iterations, r.cost, state)
		if sums[key] != nil {
			r.prob.Add(r.prob, sums[key])
		}
		sums[key] = r.prob
		result.hintBroken = result.hintBroken || r.hintBroken
		tape = r.nextTape()
		if tape == nil {
			result.chances = map[string]string{}
			for key, sum := range sums {
				result.chances[key] = sum.RatString()
			}
			return result, true
		}
	}
	return result, false
}

func (r *run) follow(program func(*run) string) (end ending, state string) {
	defer func() {
		switch stop := recover().(type) {
		case nil:
		case ending:
			end = stop
		default:
			panic(stop)
		}
	}()
	return finished, program(r)
}

func (r *run) nextTape() []int {
	for at := len(r.widths) - 1; at >= 0; at-- {
		if r.tape[at]+1 < r.widths[at] {
			return append(r.tape[:at], r.tape[at]+1)
		}
	}
	return nil
}

// describe writes the program's own variables, with 0 for one that has no value.
func describe(tree *program, valueOf func(*symbol) *big.Rat) string {
	var out strings.Builder
	for _, sym := range tree.symbols {
		if sym.owner != nil || sym.value != nil {
			continue
		}
		if value := valueOf(sym); value != nil && value.Sign() != 0 {
			fmt.Fprintf(&out, " %s=%s", sym.name, value.RatString())
		}
	}
	return out.String()
}
