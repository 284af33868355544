package interp

import (
	"math/big"

	"github.com/surely/surely/internal/kernel/lang"
)

// maxSupport bounds the number of values of a draw that is enumerated.
const maxSupport = 1 << 12

func isProbability(p *big.Rat) bool { return p.Sign() >= 0 && p.Cmp(integer(1)) <= 0 }

// parameters returns the parameters of a draw, if they are in range.
func parameters(stmt *lang.Stmt, s State) ([]*big.Rat, error) {
	args, err := evalAll(stmt.Args, s)
	if err == nil && !inRange(stmt.Dist, args) {
		return nil, failAt(stmt.Pos, ErrUndefined, "a parameter of "+stmt.Dist+" is out of range")
	}
	return args, err
}

func inRange(dist string, a []*big.Rat) bool {
	switch dist {
	case "discrete":
		total := integer(0)
		for i := 1; i < len(a); i += 2 {
			if total = add(total, a[i]); a[i].Sign() < 0 {
				return false
			}
		}
		return total.Cmp(integer(1)) == 0
	case "bernoulli":
		return isProbability(a[0])
	case "geometric", "two_sided_geometric":
		return isProbability(a[0]) && a[0].Sign() > 0
	case "uniform_int":
		return a[0].IsInt() && a[1].IsInt() && a[0].Cmp(a[1]) <= 0
	case "uniform":
		return a[0].Cmp(a[1]) < 0
	case "binomial":
		return a[0].IsInt() && a[0].Sign() >= 0 && isProbability(a[1])
	case "hypergeometric":
		return a[0].IsInt() && a[1].IsInt() && a[2].IsInt() && a[0].Sign() > 0 &&
			isProbability(quo(a[1], a[0])) && isProbability(quo(a[2], a[0]))
	case "poisson", "exponential", "chi_squared", "rayleigh":
		return a[0].Sign() > 0
	case "normal", "laplace":
		return a[1].Sign() > 0
	case "beta":
		return a[0].Sign() > 0 && a[1].Sign() > 0
	case "moments":
		return a[1].Sign() >= 0
	}
	return false
}

// draw returns the outcomes of positive probability of a draw with finite support.
func draw(stmt *lang.Stmt, s State) ([]Outcome, error) {
	a, err := parameters(stmt, s)
	if err != nil {
		return nil, err
	}
	var outcomes []Outcome
	emit := func(value, prob *big.Rat) {
		if prob.Sign() > 0 {
			outcomes = append(outcomes, Outcome{Prob: prob, State: s.With(stmt.Var, value)})
		}
	}
	one := integer(1)
	lo, hi := integer(0), one
	var mass func(k *big.Rat) *big.Rat
	switch stmt.Dist {
	case "discrete":
		for i := 0; i < len(a); i += 2 {
			emit(a[i], a[i+1])
		}
		return outcomes, nil
	case "bernoulli":
		emit(lo, sub(one, a[0]))
		emit(hi, a[0])
		return outcomes, nil
	case "uniform_int":
		lo, hi = a[0], a[1]
		mass = func(*big.Rat) *big.Rat { return quo(one, add(sub(hi, lo), one)) }
	case "binomial":
		n, p := a[0], a[1]
		hi = n
		mass = func(k *big.Rat) *big.Rat {
			return mul(subsets(n, k), mul(pow(p, k.Num()), pow(sub(one, p), sub(n, k).Num())))
		}
	case "hypergeometric":
		all, marked, n := a[0], a[1], a[2]
		hi = n
		mass = func(k *big.Rat) *big.Rat {
			return quo(mul(subsets(marked, k), subsets(sub(all, marked), sub(n, k))), subsets(all, n))
		}
	default:
		return nil, failAt(stmt.Pos, ErrNotFinite, stmt.Dist)
	}
	if sub(hi, lo).Cmp(integer(maxSupport)) >= 0 {
		return nil, failAt(stmt.Pos, ErrTooLarge, "the draw has too many values")
	}
	for k := lo; k.Cmp(hi) <= 0; k = add(k, one) {
		emit(k, mass(k))
	}
	return outcomes, nil
}

// subsets returns the binomial coefficient of n ≥ 0 over a small k ≥ 0.
func subsets(n, k *big.Rat) *big.Rat {
	count := big.NewInt(1)
	for i := range k.Num().Int64() {
		count.Mul(count, new(big.Int).Sub(n.Num(), big.NewInt(i)))
		count.Quo(count, big.NewInt(i+1))
	}
	return whole(count)
}
