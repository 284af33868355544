package rule_test

import (
	"fmt"
	"strings"
	"testing"
)

const (
	lazyCountdown = "while x >= 1 do if prob(9/10) then x := x - 1 fi od"
	lazyProof     = `'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '9/10'}, `
	fairProof     = `'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'}, `
	countProof    = `'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}, `
)

func TestGeometricTail(t *testing.T) {
	const halving = "while x >= 1 do x := floor(x / 2) od"
	const proof = `'proof': {'rule': 'geometric', 'h': 'x', 'epsilon': '1/2'}, `
	runLatest(t, []premise{
		{
			name: "control", program: halving,
			claim: proof + `'tails': [{'rule': 'geometric', 'h': 'max(x, 0)', 'epsilon': '1/2'}]`,
		},
		{
			name: "M2, at the start", program: halving,
			claim: proof + `'tails': [{'rule': 'geometric', 'h': '0', 'inner': {'loop1': 'max(x, 0)'}, 'epsilon': '1/2'}]`,
			open:  "tail1 M2 on start/0",
		},
		{
			name: "epsilon is steady before the loop", program: "e := 0; " + halving,
			claim: `'invariants': {'loop1': 'e = 0'}, ` + proof +
				`'tails': [{'rule': 'geometric', 'h': 'max(x, 0)', 'epsilon': '1/2 + e^2'}]`,
			open: "tail1 steady on start/0",
		},
	})
}

func TestBennett(t *testing.T) {
	tail := func(h, variance, rise string) string {
		return `'tails': [{'rule': 'bennett', 'h': '` + h + `', 'variance': '` + variance + `', 'rise': '` + rise + `'}]`
	}
	runLatest(t, []premise{
		{name: "control", program: lazyCountdown, claim: lazyProof + tail("10/9 * x", "1/9", "1")},
		{name: "B1, an iteration", program: lazyCountdown, claim: lazyProof + tail("x", "1/9", "1"), open: "tail1 B1 on loop1/0"},
		{name: "B1, another edge", program: "x := x + 9; " + countdown, claim: countProof + tail("x", "1", "1"), open: "tail1 B1 on start/0, tail1 B2 on start/1"},
		{
			name: "B1, a mean with a sample", program: "while x >= 1 do r ~ poisson(1); x := x - 1 - min(r, 1) od",
			claim:   `'proofs': {'loop1': [{'rule': 'multiphase', 'chain': ['x']}]}, ` + tail("x", "1", "1"),
			refused: "B1: the mean of Δh has no closed form",
		},
		{name: "B2, the rise", program: lazyCountdown, claim: lazyProof + tail("10/9 * x", "1/9", "9/10"), open: "tail1 B2 on loop1/0"},
		{name: "B2, the variance", program: lazyCountdown, claim: lazyProof + tail("10/9 * x", "1/10", "1"), open: "tail1 B2 on loop1/2"},
		{name: "B3, the variance", program: countdown, claim: countProof + tail("x", "0", "1"), open: "tail1 B3 on start/0, tail1 B3 on loop1/0, tail1 B3 on loop1.exit/0"},
		{name: "B3, the rise", program: countdown, claim: countProof + tail("x", "1", "0"), open: "tail1 B3 on start/1, tail1 B3 on loop1/1, tail1 B3 on loop1.exit/1"},
		{name: "B3, h", program: countdown, claim: countProof + tail("x - 9", "1", "1"), open: "tail1 B3 on loop1/2"},
		{name: "the variance is steady", program: countdown, claim: countProof + tail("x", "1 + [x < 5]", "1"), open: "tail1 steady on loop1/0"},
		{name: "the rise is steady", program: countdown, claim: countProof + tail("x", "1", "1 + [x < 5]"), open: "tail1 steady on loop1/0"},
	})
}

func TestChernoff(t *testing.T) {
	// drawn moves x once, by a draw, and claims that exp(h) then has a mean of at most exp(0).
	drawn := func(name, draw, h, open string) premise {
		cut := fmt.Sprint("stmt", strings.Count(draw, ";")+3)
		return premise{
			name: name, program: "real x, r, s; " + draw + "; x := r; skip", open: open,
			claim: `'cuts': ['` + cut + `'], 'proofs': {},
				'tails': [{'rule': 'chernoff', 'h': '0', 'inner': {'` + cut + `': '` + h + `'}, 'epsilon': '0'}]`,
		}
	}
	tail := func(h, epsilon string) string {
		return `'tails': [{'rule': 'chernoff', 'h': '` + h + `', 'epsilon': '` + epsilon + `'}]`
	}
	const tooLarge, infinite = "tail1 C2 on start/0", "tail1 C1 on start/1"
	runLatest(t, []premise{
		{name: "control", program: countdown, claim: countProof + tail("x", "5/8")},
		{name: "C1, h", program: countdown, claim: countProof + tail("x - 9", "5/8"), open: "tail1 C1 on loop1/0"},
		{name: "C2", program: countdown, claim: countProof + tail("x", "2/3"), open: "tail1 C2 on loop1/0"},
		{name: "epsilon is steady", program: countdown, claim: countProof + tail("x", "(1 + [x > 5])/4"), open: "tail1 steady on loop1/0"},
		drawn("normal", "r ~ normal(1, 3)", "2*x - 8.01", ""),
		drawn("normal, too large", "r ~ normal(1, 3)", "2*x - 7.99", tooLarge),
		drawn("poisson", "r ~ poisson(2)", "x - 3.44", ""),
		drawn("poisson, too large", "r ~ poisson(2)", "x - 3.43", tooLarge),
		drawn("exponential", "r ~ exponential(3)", "x - 0.41", ""),
		drawn("exponential, too large", "r ~ exponential(3)", "x - 0.40", tooLarge),
		drawn("exponential, infinite", "r ~ exponential(3)", "3*x", infinite),
		drawn("laplace", "r ~ laplace(1, 1/4)", "2*x - 2.29", ""),
		drawn("laplace, too large", "r ~ laplace(1, 1/4)", "2*x - 2.28", tooLarge),
		drawn("laplace, infinite", "r ~ laplace(1, 1/4)", "-4*x", infinite),
		drawn("geometric", "r ~ geometric(3/4)", "x - 1.86", ""),
		drawn("geometric, too large", "r ~ geometric(3/4)", "x - 1.85", tooLarge),
		drawn("geometric, infinite", "r ~ geometric(3/4)", "2*x", infinite),
		// Here the draw is not independent of the rest, so it stays, and may be of any size.
		drawn("a test on the draw", "r ~ normal(0, 1); assume r > 0", "x - 9", tooLarge),
		drawn("a probability from the draw", "r ~ normal(0, 1); s ~ bernoulli([r > 0]); assume s = 1", "x - 9", tooLarge),
		drawn("another term", "r ~ normal(0, 1); r := r + [r > 0]", "x - 9", tooLarge),
		drawn("a random parameter", "s ~ uniform(0, 1); r ~ normal(s, 1)", "x - 9", tooLarge),
	})
}

func TestDiffusion(t *testing.T) {
	tail := func(h, variance string) string {
		return `'tails': [{'rule': 'diffusion', 'h': '` + h + `', 'variance': '` + variance + `'}]`
	}
	runLatest(t, []premise{
		{name: "control", program: fairWalk, claim: fairProof + tail("max(x, 0)", "1/2")},
		{name: "W1, the variance", program: fairWalk, claim: fairProof + tail("max(x, 0)", "0"), open: "tail1 W1 on start/1, tail1 W1 on loop1/2, tail1 W1 on loop1.exit/1"},
		{name: "W1, the mean", program: fairWalk, claim: fairProof + tail("max(x, 0)^2", "1/2"), open: "tail1 W1 on loop1/3"},
		{name: "W1, after the step", program: fairWalk, claim: fairProof + tail("x", "1/2"), open: "tail1 W1 on start/0, tail1 W1 on loop1.exit/2"},
		{name: "W2, h", program: fairWalk, claim: fairProof + tail("max(x, 0) / 2", "1/8"), open: "tail1 W2 on loop1/0"},
		{name: "W2, only falls count", program: fairWalk, claim: fairProof + tail("max(x, 0)", "1"), open: "tail1 W2 on loop1/1"},
		{name: "the variance is steady", program: fairWalk, claim: fairProof + tail("max(x, 0)", "(1 + [x > 5])/4"), open: "tail1 steady on loop1/0"},
	})
}

func TestCost(t *testing.T) {
	const ticking = "while x >= 1 do tick(2); x := x - 1 od"
	cost := func(keys string) string {
		return countProof + `'potential': {}, 'cost': {'rule': 'cost', ` + keys + `}`
	}
	runLatest(t, []premise{
		{name: "control", program: ticking, claim: cost(`'h': 'max(x, 0)', 'rise': '1'`)},
		{name: "Q1, h", program: ticking, claim: cost(`'h': '2*x - 2', 'rise': '0'`), open: "cost Q1 on start/0, cost Q1 on loop1/0, cost Q2 on loop1.exit/0"},
		{name: "Q1, the rise", program: ticking, claim: cost(`'h': '3*max(x, 0)', 'rise': '-1'`), open: "cost Q1 on start/1, cost Q1 on loop1/1, cost Q1 on loop1.exit/1"},
		{name: "Q2, an iteration", program: ticking, claim: cost(`'h': '0', 'rise': '1'`), open: "cost Q2 on loop1/0"},
		{name: "Q2, another edge", program: "tick(1); " + ticking, claim: cost(`'h': '0', 'rise': '2'`), open: "cost Q2 on start/0"},
		{
			name: "Q2, a tick before a failed assume", program: "while x >= 1 do tick(2); assume false od",
			claim: cost(`'h': '0', 'rise': '1'`), open: "cost Q2 on loop1/0",
		},
		{
			name: "Q2, ways that differ only in their ticks", claim: cost(`'h': '0', 'rise': '1'`), open: "cost Q2 on loop1/0",
			program: "while x >= 1 do if prob(1/2) then skip else tick(3) fi; x := x - 1 od",
		},
		{
			name: "the rise is steady", program: "y := 9; while x >= 1 do tick(y^2); x := x - 1 od",
			claim: cost(`'h': '0', 'rise': 'y^2'`), open: "cost steady on start/0",
		},
		{
			name: "a rise needs a bound", program: ticking,
			claim:   countProof + `'cost': {'rule': 'cost', 'h': '0', 'rise': '2'}`,
			refused: "$.cost.rise: a rise needs a bound",
		},
	})
}
