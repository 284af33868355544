package interp

import (
	"math"
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/surely/surely/internal/kernel/lang"
)

// maxSampleSteps bounds the iterations of one run, and the trials of one draw.
const maxSampleSteps = 100_000

// Sample returns the state after one random run of a block. Every value drawn is a rational in
// the support, though draws with infinite support follow their law only to the precision of a
// float64. `moments` is drawn as a normal. A run of over 100,000 iterations gives [ErrTooLarge].
// One that breaks an `assume` gives its last state, and [ErrEnded].
func Sample(block []*lang.Stmt, s State, rng *rand.Rand, choose Chooser) (State, error) {
	return (&sampler{rng: rng, choose: choose}).block(block, s)
}

type sampler struct {
	rng        *rand.Rand
	choose     Chooser
	iterations int
}

func (r *sampler) block(block []*lang.Stmt, s State) (_ State, err error) {
	for _, stmt := range block {
		if s, err = r.stmt(stmt, s); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (r *sampler) stmt(stmt *lang.Stmt, s State) (State, error) {
	switch stmt.Kind {
	case lang.Skip:
		return s, nil
	case lang.Tick:
		_, err := Charge(stmt, s)
		return s, err
	case lang.Assign:
		value, err := Eval(stmt.Expr, s)
		return s.With(stmt.Var, value), err
	case lang.Havoc:
		return pick(stmt, s, r.choose)
	case lang.Assume:
		holds, err := Holds(stmt.Expr, s)
		if err == nil && !holds {
			err = failAt(stmt.Pos, ErrEnded, "the assumption is false")
		}
		return s, err
	case lang.Draw:
		args, err := parameters(stmt, s)
		if err != nil {
			return nil, err
		}
		if value := r.draw(stmt.Dist, args); value != nil {
			return s.With(stmt.Var, value), nil
		}
		return nil, failAt(stmt.Pos, ErrTooLarge, "a parameter of "+stmt.Dist+" is too extreme")
	}
	for {
		p, err := thenProbability(stmt, s, r.choose)
		switch {
		case err != nil:
			return nil, err
		case !r.coin(p):
			return r.block(stmt.Else, s)
		case stmt.Kind != lang.While:
			return r.block(stmt.Then, s)
		}
		if r.iterations++; r.iterations > maxSampleSteps {
			return nil, failAt(stmt.Pos, ErrTooLarge, "too many iterations")
		}
		if s, err = r.block(stmt.Then, s); err != nil {
			return s, err
		}
	}
}

// below returns one of 0, …, n − 1. A spare word keeps the bias under 2⁻⁶⁴.
func (r *sampler) below(n *big.Int) *big.Int {
	x := new(big.Int)
	for range n.BitLen()/64 + 2 {
		x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(r.rng.Uint64()))
	}
	return x.Mod(x, n)
}

func (r *sampler) coin(p *big.Rat) bool { return r.below(p.Denom()).Cmp(p.Num()) < 0 }

// draw returns a value, or nil if the parameters are too extreme.
func (r *sampler) draw(dist string, a []*big.Rat) *big.Rat {
	one := integer(1)
	switch dist {
	case "discrete":
		i := 0
		for left := one; !r.coin(quo(a[i+1], left)); i += 2 {
			left = sub(left, a[i+1])
		}
		return a[i]
	case "bernoulli":
		return r.successes(one, func(_, _ *big.Rat) *big.Rat { return a[0] })
	case "binomial":
		return r.successes(a[0], func(_, _ *big.Rat) *big.Rat { return a[1] })
	case "hypergeometric":
		return r.successes(a[2], func(tried, won *big.Rat) *big.Rat { return quo(sub(a[1], won), sub(a[0], tried)) })
	case "uniform_int":
		return add(a[0], whole(r.below(add(sub(a[1], a[0]), one).Num())))
	case "uniform":
		return add(a[0], mul(sub(a[1], a[0]), big.NewRat(2*r.rng.Int64N(1<<31)+1, 1<<32)))
	case "normal", "moments", "laplace":
		if noise := new(big.Rat).SetFloat64(r.noise(dist, float(a[1]))); noise != nil {
			return add(a[0], noise)
		}
		return nil
	}
	return new(big.Rat).SetFloat64(r.unbounded(dist, float(a[0]), float(a[len(a)-1])))
}

// successes counts the wins in n trials, each with a chance that may depend on the earlier ones.
func (r *sampler) successes(n *big.Rat, chance func(tried, won *big.Rat) *big.Rat) *big.Rat {
	if n.Cmp(integer(maxSampleSteps)) > 0 {
		return nil
	}
	won := int64(0)
	for tried := range n.Num().Int64() {
		if r.coin(chance(integer(tried), integer(won))) {
			won++
		}
	}
	return integer(won)
}

func (r *sampler) sign() float64 { return float64(2*r.rng.IntN(2) - 1) }

func (r *sampler) noise(dist string, spread float64) float64 {
	if dist == "laplace" {
		return r.sign() * r.rng.ExpFloat64() * spread
	}
	return r.rng.NormFloat64() * math.Sqrt(spread)
}

// unbounded draws from the remaining distributions. It gives NaN if the parameters are too extreme.
func (r *sampler) unbounded(dist string, a, b float64) float64 {
	if min(a, b) < 1e-300 || max(a, b) > 1e15 {
		return math.NaN()
	}
	const tiny = math.SmallestNonzeroFloat64
	switch dist {
	case "geometric":
		return 1 + math.Floor(r.rng.ExpFloat64()/-math.Log1p(-a))
	case "two_sided_geometric":
		return r.sign() * r.unbounded("geometric", a, b)
	case "poisson":
		return distuv.Poisson{Lambda: a, Src: r.rng}.Rand()
	case "exponential":
		return max(r.rng.ExpFloat64()/a, tiny)
	case "rayleigh":
		return max(a*math.Hypot(r.rng.NormFloat64(), r.rng.NormFloat64()), tiny)
	case "chi_squared":
		return max(distuv.ChiSquared{K: a, Src: r.rng}.Rand(), tiny)
	case "beta":
		return min(max(distuv.Beta{Alpha: a, Beta: b, Src: r.rng}.Rand(), tiny), math.Nextafter(1, 0))
	}
	return math.NaN()
}

func float(a *big.Rat) float64 {
	f, _ := a.Float64()
	return f
}
