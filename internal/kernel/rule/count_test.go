package rule_test

import (
	"errors"
	"testing"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/rational"
)

// runLatest is run for claims in the latest format.
func runLatest(t *testing.T, table []premise) {
	t.Helper()
	for i := range table {
		table[i].format = proof.Format
	}
	run(t, table)
}

const (
	// The chances of an exit have a finite sum.
	fading = "while x >= 2 do if prob(1/x^2) then x := 0 else x := x + 1 fi od"
	// The steps with c = 1 are two on average, and leave y with an infinite mean.
	tripling = "y := 1; while y >= 1 do if c = 1 then y := 3 * y; c ~ bernoulli(1/2) else y := y - 1 fi od"
	// The first stage of a proof for tripling, and the start of the second.
	afterTripling = `'invariants': {'loop1': 'y >= 0'}, 'potential': {}, 'proofs': {'loop1': [
		{'rule': 'lexicographic', 'h': '2*[c = 1]', 'epsilon': '1', 'where': 'c = 1'}, `
)

func TestSteady(t *testing.T) {
	const quickening = "while n >= 1 do if prob(1/n) then n := n - 1 fi od"
	runLatest(t, []premise{
		{
			name: "control", program: quickening,
			claim: `'proof': {'rule': 'ranking', 'h': 'n', 'epsilon': '1/n'}, 'potential': {}`,
		},
		{
			name: "epsilon of a ranking", program: zeno,
			claim: `'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '(x - 1)/2'}`,
			open:  "loop1 steady on loop1/0",
		},
		{
			name: "epsilon of geometric drift", program: "real x; while x > 1 do x := (x + 1) / 2 od",
			claim: `'proof': {'rule': 'geometric', 'h': 'x', 'epsilon': '(x - 1)/(2*x)'}`,
			open:  "loop1 steady on loop1/0",
		},
		{
			name: "p of a variant", program: fading,
			claim: `'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/x^2'}`,
			open:  "loop1 steady on loop1/1",
		},
		{
			name: "p of a retry", program: fading,
			claim: `'proof': {'rule': 'retry', 'paths': ['loop then'], 'p': '1/x^2'}`,
			open:  "loop1 steady on loop1/1",
		},
		{
			name: "max", program: upwardWalk,
			claim: `'proof': {'rule': 'variant', 'h': 'x', 'max': 'x', 'p': '1/3'}`,
			open:  "loop1 steady on loop1/1",
		},
		{
			name: "rise", program: tripling,
			claim: afterTripling + `{'rule': 'ranking', 'h': 'y', 'epsilon': '1', 'rise': '2*y'}]}`,
			open:  "loop1.2 steady on loop1/0, loop1.2 steady on loop1/1",
		},
		{
			// At c = 1 the count would be 0, although a step of the target follows.
			name: "positive outside the target", program: "while c >= 0 do c := c - 1 od",
			claim: `'proofs': {'loop1': [
				{'rule': 'retry', 'paths': ['loop'], 'p': '[c <= 0]', 'where': 'c = 0'},
				{'rule': 'lexicographic', 'h': 'c', 'epsilon': '1'}]}`,
			open: "loop1.1 steady on loop1/1",
		},
		{
			name: "on the steps of an inner loop",
			program: "while x >= 2 do if prob(1/x^2) then x := 0 else c := 1; " +
				"while c = 1 do x := x + 1; c := 0 od fi od",
			claim: `'invariants': {'loop2': 'x >= 2'}, 'proofs': {
				'loop1': [{'rule': 'retry', 'paths': ['loop then'], 'p': '1/x^2'}],
				'loop2': [{'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]}`,
			open: "loop1 steady on loop2/0",
		},
		{
			name:    "on the steps of an earlier stage",
			program: "while x >= 2 do if c = 1 then x := x + 1; c := 0 else c := 1; if prob(1/x^2) then x := 0 fi fi od",
			claim: `'potential': {}, 'proofs': {'loop1': [
				{'rule': 'retry', 'paths': ['loop else then'], 'p': '1/x^2', 'where': 'c != 1'},
				{'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]}`,
			open: "loop1.1 steady on loop1/0",
		},
	})
	run(t, []premise{{
		name: "not in the first format", program: quickening,
		claim:   `'proof': {'rule': 'ranking', 'h': 'n', 'epsilon': '1/n'}`,
		refused: "constants: epsilon depends on n",
	}})
}

func TestRise(t *testing.T) {
	// The first iteration adds 5 to y.
	const topUp = "while y >= 1 do if c = 1 then y := y + 5; c := 0 else y := y - 1 fi od"
	const peeled = `'potential': {}, 'proofs': {'loop1': [{'rule': 'peel', 'where': 'c = 1'}, `
	runLatest(t, []premise{
		{
			name: "control", program: topUp,
			claim: peeled + `{'rule': 'ranking', 'h': 'y', 'epsilon': '1', 'rise': '5'}]}`,
		},
		{
			name: "R4, outside the region", program: tripling,
			claim: afterTripling + `{'rule': 'ranking', 'h': 'y', 'epsilon': '1', 'rise': '100'}]}`,
			open:  "loop1.2 R4 on loop1/1",
		},
		{
			name: "R4, on an edge that is gone", program: "while x >= 1 do y := y + 5; x := 0; skip od",
			claim: `'cuts': ['stmt4'], 'proofs': {'loop1': [
				{'rule': 'lexicographic', 'h': 'max(x, 0)', 'epsilon': '1'},
				{'rule': 'lexicographic', 'h': '0', 'inner': {'stmt4': '5'}, 'epsilon': '1', 'rise': '4', 'edges': ['stmt4']}]}`,
			open: "loop1.2 R4 on loop1/1",
		},
		{
			name: "R4, the fee", program: "while c = 1 do c := 0; j := 5; while j >= 1 do j := j - 1 od od",
			claim: `'invariants': {'loop2': 'c = 0'}, 'proofs': {
				'loop1': [{'rule': 'lexicographic', 'h': '[c = 1]', 'epsilon': '1'},
					{'rule': 'ranking', 'h': '0', 'epsilon': '1', 'rise': '4'}],
				'loop2': [{'rule': 'ranking', 'h': 'j', 'epsilon': '1'}]}`,
			open: "loop1.2 R4 on loop1/1",
		},
		{
			name: "R4, the sign", program: countdown,
			claim: `'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'rise': '-1'}`,
			open:  "loop1 R4 on loop1/0",
		},
		{
			name: "R3, outside the region", program: "while c = 1 do c := 0 od",
			claim: peeled + `{'rule': 'ranking', 'h': 'c - 1', 'epsilon': '1', 'rise': '0'}]}`,
			open:  "loop1.2 R3 on loop1/0",
		},
		{
			name: "R1, outside the region", program: topUp,
			claim: peeled + `{'rule': 'ranking', 'h': 'y - 5*[y = 6 and c = 1]*2', 'epsilon': '1', 'rise': '15'}]}`,
			open:  "loop1.2 R1 on loop1/1",
		},
		{
			name: "no overshoot", program: topUp,
			claim:   peeled + `{'rule': 'ranking', 'h': 'y', 'epsilon': '1', 'rise': '5', 'overshoot': '0'}]}`,
			refused: "R3: an overshoot needs",
		},
		{
			name: "a later ranking needs one", program: tripling,
			claim:   afterTripling + `{'rule': 'ranking', 'h': 'y', 'epsilon': '1'}]}`,
			refused: "R2: a bound on the run time needs",
		},
		{
			name: "no count for a later lexicographic stage", program: tripling,
			claim:   afterTripling + `{'rule': 'lexicographic', 'h': 'y', 'epsilon': '1'}]}`,
			refused: "bounds: loop1 has no bound",
		},
		{
			name: "no count for later geometric drift", program: tripling,
			claim:   afterTripling + `{'rule': 'geometric', 'h': 'y', 'epsilon': '1/y'}]}`,
			refused: "bounds: loop1 has no bound",
		},
		{
			name: "no count for a later chain", program: tripling,
			claim:   afterTripling + `{'rule': 'multiphase', 'chain': ['y']}]}`,
			refused: "bounds: loop1 has no bound",
		},
		{
			name: "no count after a stage without one", program: fairWalk,
			claim: `'potential': {}, 'proofs': {'loop1': [
				{'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1', 'where': 'x >= 2'},
				{'rule': 'retry', 'paths': ['loop #1'], 'p': '1/2'}]}`,
			refused: "bounds: loop1 has no bound",
		},
		{
			name:    "no bound while an inner loop is not counted",
			program: "while c = 1 do c ~ bernoulli(1/2); x := c; " + fairWalk + " od",
			claim: `'potential': {}, 'proofs': {
				'loop1': [{'rule': 'retry', 'paths': ['loop 0 exit'], 'p': '1/2'}],
				'loop2': [{'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'}]}`,
			refused: "bounds: loop1 has no bound",
		},
	})
}

func TestGeometric(t *testing.T) {
	runLatest(t, []premise{
		{
			name: "control", program: "while x >= 1 do x := floor(x / 2) od",
			claim: `'proof': {'rule': 'geometric', 'h': 'x', 'epsilon': '1/2'}, 'potential': {}`,
		},
		{
			name: "M1, epsilon", program: standing, wrongAt: "x=1",
			claim: `'proof': {'rule': 'geometric', 'h': 'x', 'epsilon': '0'}`,
			open:  "loop1 M1 on loop1/1",
		},
		{
			name: "M1, before the step", program: standing, wrongAt: "x=1",
			claim: `'proof': {'rule': 'geometric', 'h': '0', 'epsilon': '1/2'}`,
			open:  "loop1 M1 on loop1/2",
		},
		{
			name: "M1, after the step", program: deepFall,
			claim: `'proof': {'rule': 'geometric', 'h': 'x', 'epsilon': '1/4'}`,
			open:  "loop1 M1 on loop1/0",
		},
		{
			name: "M2, on the target", program: standing, wrongAt: "x=1",
			claim: `'proof': {'rule': 'geometric', 'h': 'x', 'epsilon': '1/2'}`,
			open:  "loop1 M2 on loop1/0",
		},
		{
			name: "M2, on the rest", program: flipFlop, wrongAt: "x=1",
			claim: `'proofs': {'loop1': [{'rule': 'geometric', 'h': 'x', 'epsilon': '1', 'where': 'x = 1'},
				{'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]}`,
			open: "loop1.1 M2 on loop1/1",
		},
	})
}

func TestMultiphase(t *testing.T) {
	runLatest(t, []premise{
		{
			name: "control", program: "while x >= 1 do x := x + y; y := y - 1; assume y != 7 od",
			claim: `'proof': {'rule': 'multiphase', 'chain': ['y + 1', 'x']}, 'potential': {}`,
		},
		{
			name: "F1, the first function", program: "while x >= 1 do x := x + y od", wrongAt: "x=1 y=0",
			claim: `'proof': {'rule': 'multiphase', 'chain': ['y + 1', 'x']}`,
			open:  "loop1 F1 on loop1/0",
		},
		{
			name: "F1, a later function", program: "while x >= 1 do y := y - 1 od",
			claim: `'proof': {'rule': 'multiphase', 'chain': ['y', 'x']}`,
			open:  "loop1 F1 on loop1 #2/0",
		},
		{
			name: "F1, every outcome", program: deepFall,
			claim: `'proof': {'rule': 'multiphase', 'chain': ['x']}`,
			open:  "loop1 F1 on loop1/1",
		},
		{
			name: "F1, the mean", program: upwardWalk,
			claim: `'proof': {'rule': 'multiphase', 'chain': ['x'], 'noise': '1'}`,
			open:  "loop1 F1 on loop1/0",
		},
		{
			name: "F1, the fourth moment", program: deepFall,
			claim: `'proof': {'rule': 'multiphase', 'chain': ['x'], 'noise': '1000'}`,
			open:  "loop1 F1 on loop1/1",
		},
		{
			name: "the noise is a constant", program: deepFall,
			claim:   `'proof': {'rule': 'multiphase', 'chain': ['x'], 'noise': '16 * x^10'}`,
			refused: "constants: noise depends on x",
		},
		{
			name: "F2", program: "while true do x := x - 1 od",
			claim: `'proof': {'rule': 'multiphase', 'chain': ['x']}`,
			open:  "loop1 F2 on loop1/0",
		},
		{
			name: "a cut", program: standing, wrongAt: "x=1",
			claim:   `'cuts': ['stmt2'], 'proof': {'rule': 'multiphase', 'chain': ['x']}`,
			refused: "F1: the rule needs a function",
		},
	})
}

// The key of an empty list is not written out, so this claim cannot be a row.
func TestEmptyChain(t *testing.T) {
	doc := premise{format: proof.Format, program: standing, claim: `'proof': {'rule': 'multiphase', 'chain': []}`}.document(t)
	_, err := proof.Derive(doc, &rational.Meter{Left: proof.MaxWork})
	if rejection := (*proof.Rejection)(nil); !errors.As(err, &rejection) || rejection.Condition != "F1" {
		t.Errorf("got %v, want a rejection of F1", err)
	}
}

func TestRetry(t *testing.T) {
	retry := func(paths, p string) string {
		return `'proof': {'rule': 'retry', 'paths': [` + paths + `], 'p': '` + p + `'}`
	}
	const (
		coin   = "while x >= 1 do if prob(1/2) then x := 0 fi od"
		sample = "real u; while u > 0 do u ~ uniform(-1, 1) od"
		angel  = "while x >= 1 do if angel then x := 0 fi od"
		noPath = "loop1 Y1 on loop1/1"
	)
	runLatest(t, []premise{
		{name: "control", program: coin, claim: retry(`'loop then'`, "1/2")},
		{name: "control, a window", program: sample, claim: retry(`'loop 0..1/2'`, "1/2")},
		{name: "control, an angel", program: angel, claim: `'angels': {'stmt2': 'true'}, ` + retry(`'loop then'`, "1")},
		{name: "p > 0", program: fading, claim: retry(`'loop then'`, "0"), open: "loop1 Y1 on loop1/0"},
		{name: "the probability", program: coin, claim: retry(`'loop then'`, "2/3"), open: noPath},
		{name: "a probability that varies", program: fading, claim: retry(`'loop then'`, "1/100"), open: noPath},
		{name: "paths do not add up", program: coin, claim: retry(`'loop then', 'loop then'`, "1"), open: noPath},
		{name: "the window's mass", program: sample, claim: retry(`'loop 0..1/2'`, "2/3"), open: noPath},
		{name: "all of the window", program: sample, claim: retry(`'loop 0..2/3'`, "1/2"), open: noPath},
		{
			name: "an empty window", program: "real u; while u > 0 do u ~ uniform(1, 2) od",
			claim: retry(`'loop 1..0', 'loop 2..3', 'loop 0..0'`, "1/2"), open: noPath,
		},
		{name: "the guard at the end", program: standing, wrongAt: "x=1", claim: retry(`'loop'`, "1"), open: noPath},
		{name: "the guard on the way", program: standing, wrongAt: "x=1", claim: retry(`'exit'`, "1"), open: noPath},
		{
			name: "a test on the way", program: "while x >= 1 do if x = 1 then x := 0 fi od", wrongAt: "x=2",
			claim: retry(`'loop then'`, "1"), open: noPath,
		},
		{
			name: "a demon", program: "while x >= 1 do if * then x := 0 fi od", wrongAt: "x=1",
			claim: retry(`'loop then', 'loop else'`, "1"), open: noPath,
		},
		{name: "a demon's value", program: "while x >= 1 do x := * od", claim: retry(`'loop'`, "1"), open: noPath},
		{name: "an angel without a strategy", program: angel, claim: retry(`'loop then'`, "1"), open: noPath},
		{
			name: "an angel's strategy", program: angel,
			claim: `'angels': {'stmt2': 'x = 1'}, ` + retry(`'loop then'`, "1"), open: noPath,
		},
		{
			name: "an end in an inner loop", program: "while true do c := 1; while c = 1 do c := 0 od od", wrongAt: "c=0",
			claim: `'proofs': {'loop1': [{'rule': 'retry', 'paths': ['loop loop'], 'p': '1'}],
				'loop2': [{'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]}`,
			open: noPath,
		},
		{name: "an unknown label", program: coin, claim: retry(`'loop 7'`, "1/2"), refused: "Y1: the path cannot choose"},
	})
}
