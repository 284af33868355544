package simulate

import (
	"fmt"
	"math"
	"math/big"
	"sort"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// draw compiles a draw. Constant parameters are evaluated and checked only once.
func (m *machine) draw(s *lang.Stmt) func() number {
	if s.Dist == "moments" {
		m.notes["moments(mean, variance) is sampled as a normal distribution."] = true
	}
	params, constant := make([]compiled, len(s.Args)), true
	for i, arg := range s.Args {
		params[i] = m.expr(arg)
		constant = constant && params[i].constant
	}
	args := make([]number, len(params))
	prepare := func() func() number {
		for i, param := range params {
			args[i] = param.value()
		}
		if need, met := requirement(s.Dist, args); !met {
			texts := make([]string, len(args))
			for i, arg := range args {
				texts[i] = fmt.Sprintf("%.40s", arg)
			}
			cause := fmt.Sprintf("a run reached %s with the parameters %.200s, but it needs %s", s.Dist, strings.Join(texts, ", "), need)
			panic(&lang.Error{Pos: s.Pos, Cause: cause})
		}
		return m.sampler(s.Dist, args)
	}
	if constant {
		prepare = lazy(prepare)
	}
	return func() number { return prepare()() }
}

// requirement returns what a distribution asks of its parameters, and whether they meet it.
func requirement(dist string, a []number) (need string, met bool) {
	switch dist {
	case "discrete":
		total, signs := number{}, true
		for i := 1; i < len(a); i += 2 {
			total, signs = total.add(a[i]), signs && a[i].sign() >= 0
		}
		return "probabilities that are not negative and sum to 1", signs && (total.cmp(one) == 0 || math.Abs(total.f-1) < 1e-9)
	case "bernoulli":
		return "0 <= p <= 1", a[0].isProbability()
	case "geometric", "two_sided_geometric":
		return "0 < p <= 1", a[0].isProbability() && a[0].sign() > 0
	case "uniform_int":
		return "a <= b", a[0].cmp(a[1]) <= 0
	case "uniform":
		return "a < b", a[0].cmp(a[1]) < 0
	case "binomial":
		return "n >= 0 and 0 <= p <= 1", a[0].sign() >= 0 && a[1].isProbability()
	case "hypergeometric":
		return "N >= 1, 0 <= K <= N and 0 <= n <= N",
			a[0].sign() > 0 && a[1].div(a[0]).isProbability() && a[2].div(a[0]).isProbability()
	case "normal":
		return "a positive variance", a[1].sign() > 0
	case "laplace":
		return "a positive scale", a[1].sign() > 0
	case "moments":
		return "a variance that is not negative", a[1].sign() >= 0
	}
	return "positive ones", a[0].sign() > 0 && a[len(a)-1].sign() > 0
}

// sampler returns a function that draws with the valid parameters a.
func (m *machine) sampler(dist string, a []number) func() number {
	rng, first, last := m.rng, a[0].float(), a[len(a)-1].float()
	switch dist {
	case "discrete":
		return m.discrete(a)
	case "bernoulli":
		return func() number { return indicator(rng.Float64() < first) }
	case "uniform_int":
		count := a[1].sub(a[0]).add(one).q
		return func() number { return a[0].add(m.below(count)) }
	case "binomial":
		return func() number { return m.binomial(a[0], a[1]) }
	case "hypergeometric":
		return func() number { return m.hypergeometric(rounded(first).f, a[1].float(), last) }
	case "poisson":
		return func() number { return m.poisson(first) }
	case "geometric", "two_sided_geometric":
		rate, signed := -math.Log1p(-first), dist != "geometric"
		return func() number {
			k := whole(rng.ExpFloat64() / rate).add(one)
			if signed && rng.Uint64()&1 == 0 {
				return k.neg()
			}
			return k
		}
	case "uniform":
		width := a[1].sub(a[0])
		return func() number { return a[0].add(width.mul(rounded(rng.Float64()))) }
	case "normal", "moments":
		deviation := math.Sqrt(last)
		return func() number { return a[0].add(rounded(deviation * rng.NormFloat64())) }
	case "laplace":
		return func() number { return a[0].add(rounded(last * (rng.ExpFloat64() - rng.ExpFloat64()))) }
	case "exponential":
		return func() number { return nonzero(rng.ExpFloat64() / first) }
	case "rayleigh":
		return func() number { return nonzero(first * math.Sqrt(2*rng.ExpFloat64())) }
	case "beta":
		beta := distuv.Beta{Alpha: nonzero(first).f, Beta: nonzero(last).f, Src: rng}
		return func() number { return rounded(beta.Rand()) }
	}
	chiSquared := distuv.ChiSquared{K: nonzero(first).f, Src: rng}
	return func() number { return rounded(chiSquared.Rand()) }
}

func (m *machine) discrete(a []number) func() number {
	cumulative, total := make([]float64, len(a)/2), 0.0
	for i := range cumulative {
		total += a[2*i+1].float()
		cumulative[i] = total
	}
	// The target is in (0, total], so a value of probability zero is never the first to reach it.
	return func() number { return a[2*sort.SearchFloat64s(cumulative, (1-m.rng.Float64())*total)] }
}

// below returns one of 0, …, count − 1. For a large count, a spare word keeps the bias under 2⁻⁶⁴.
func (m *machine) below(count rational.Q) number {
	if n, small := count.Int(); small {
		return exact(rational.Int(m.rng.Int64N(int64(n))))
	}
	x := new(big.Int)
	for range count.Words() {
		x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(m.rng.Uint64()))
	}
	return exact(rational.FromBig(new(big.Rat).SetInt(x.Mod(x, count.Big().Num()))))
}

// hugeCount is where the usual samplers of counts lose precision, and limit laws take over.
const hugeCount = 1e10

const hugeNote = "Binomial and Poisson draws with a parameter above 10^10 follow their limit laws."

func (m *machine) poisson(mean float64) number {
	if mean > hugeCount {
		m.notes[hugeNote] = true
		return whole(mean + math.Sqrt(mean)*m.rng.NormFloat64() + 0.5)
	}
	return whole(distuv.Poisson{Lambda: nonzero(mean).f, Src: m.rng}.Rand())
}

func (m *machine) binomial(trials, chance number) number {
	switch n, p := rounded(trials.float()).f, chance.float(); {
	case n == 0 || p == 0:
		return number{}
	case p > 0.5:
		return trials.sub(m.binomial(trials, one.sub(chance)))
	case n <= hugeCount:
		return whole(distuv.Binomial{N: n, P: p, Src: m.rng}.Rand())
	case p < 1e-5:
		m.notes[hugeNote] = true
		return m.poisson(n * p)
	default:
		m.notes[hugeNote] = true
		return whole(n*p + math.Sqrt(n*p*(1-p))*m.rng.NormFloat64() + 0.5)
	}
}

// hypergeometric draws one item at a time. The law is symmetric in marked and taken.
func (m *machine) hypergeometric(all, marked, taken float64) number {
	marked, taken = max(marked, taken), min(marked, taken)
	hits := 0.0
	for i := 0.0; i < taken; i++ {
		if m.poll(); m.rng.Float64()*(all-i) < marked-hits {
			hits++
		}
	}
	return whole(hits)
}
