package rule_test

import "testing"

// Programs that several claims are about.
const (
	countdown  = "while x >= 1 do x := x - 1 od"
	standing   = "while x >= 1 do skip od"
	fairWalk   = "while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od"
	upwardWalk = "while x >= 1 do r ~ discrete(-1: 1/3, 1: 2/3); x := x + r od"
	// A rare, deep fall pays for a steady rise: from x = 2 it never ends with probability 1/2.
	deepFall = "while x >= 2 do if prob(1/x^2) then x := -x^3 else x := x + 1 fi od"
	// From x = 10 and s = 1, all steps together move x by less than 2.
	shrinking = "real x, s; while s > 0 and x >= 2 * s do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r * s; s := s / 2 od"
	// x tends to 1, and never gets there.
	zeno     = "real x; while x > 1 do x := (x + 1) / 2 od"
	flipFlop = "while x = 0 or x = 1 do x := 1 - x od"
	// The first loop ends after 2 iterations on average, and leaves x with an infinite mean.
	tripleThenCount = "c := 1; x := 1; while c = 1 do x := 3 * x; c ~ bernoulli(1/2) od; while x >= 1 do x := x - 1 od"
)

func TestDefined(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "assume y >= 1; while x >= 1 do z := floor(x / y); x := x - 1 od",
			claim: "'invariants': {'loop1': 'y >= 1'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
		},
		{
			name: "divisor", program: "while x >= 1 do z := floor(x / y); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=1 y=0",
		},
		{
			name: "modulus", program: "while x >= 1 do z := x mod y; x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=1 y=0",
		},
		{
			name: "root", program: "while x >= 1 do z := floor(sqrt(y)); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=1 y=-1",
		},
		{
			name: "exponent", program: "while x >= 1 do z := 2^y; x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=1 y=-1",
		},
		{
			name: "negative power", program: "while x >= 1 do z := floor(y^-1); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=1 y=0",
		},
		{
			name: "probability below 0", program: "while x >= 1 do if prob(1 - x) then skip fi; x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "probability above 1", program: "while x >= 1 do if prob(x) then skip fi; x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "bernoulli below 0", program: "while x >= 1 do z ~ bernoulli(1 - x); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "bernoulli above 1", program: "while x >= 1 do z ~ bernoulli(x); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "discrete, a negative weight", program: "while x >= 1 do z ~ discrete(0: x, 1: 1 - x); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "discrete, the total", program: "while x >= 1 do z ~ discrete(0: x, 1: x); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "named law", program: "while x >= 1 do z ~ uniform_int(x, 1); x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1/0", wrongAt: "x=2",
		},
		{
			name: "before the loop", program: "z := floor(1 / x); while x >= 1 do x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on start/0", wrongAt: "x=0",
		},
		{
			name: "after the loop", program: "while x >= 1 do x := x - 1 od; z := floor(1 / x)",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1.exit/0", wrongAt: "x=0",
		},
		{
			name: "guard that is false", program: "while x >= 1 or 1 / x > 5 do x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program defined on loop1.exit/0", wrongAt: "x=0",
		},
	})
}

func TestInvariant(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "assume x >= 0; while x != 0 do x := x - 1 od",
			claim: "'invariants': {'loop1': 'x >= 0'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
		},
		{
			name: "on entry", program: "x := -1; while x != 0 do x := x - 1 od",
			claim: "'invariants': {'loop1': 'x >= 0'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "program invariant on start/0",
		},
		{
			name: "after an iteration", program: "x := 1; while x != 0 do x := x - 2 od",
			claim: "'invariants': {'loop1': 'x >= 0'}, 'proof': {'rule': 'ranking', 'h': 'x + 1', 'epsilon': '1'}",
			open:  "program invariant on loop1/0",
		},
		{
			name: "after an exit", program: "while x >= 1 do x := x - 1 od; while x != 0 do x := x - 1 od",
			claim: "'invariants': {'loop2': 'x >= 0'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': 'x', 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'x', 'epsilon': '1'}]}",
			open:  "program invariant on loop1.exit/0",
		},
		{
			name: "at a cut", program: "while x >= 1 do y := 0; x := x - y od",
			claim: "'cuts': ['stmt3'], 'invariants': {'stmt3': 'false'}, 'proof': {'rule': 'lexicographic', 'h': '1', 'inner': {'stmt3': '0'}, 'epsilon': '1'}",
			open:  "program invariant on loop1/0", wrongAt: "x=1",
		},
		{
			name: "a hint is not trusted", program: "while x != 0 invariant x >= 0 do x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "loop1 R1 on loop1/1, loop1 R3 on loop1/0",
		},
	})
}

func TestSupermartingale(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: fairWalk,
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1', 'zeta': '1'}",
		},
		{
			name: "control with a continuous draw", program: "real x, r; while x >= 1 do r ~ uniform(-1, 1); x := x + r od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1/2'}",
		},
		{
			name: "δ is constant", program: shrinking,
			claim:   "'proof': {'rule': 'supermartingale', 'h': 'x', 'delta': 's'}",
			refused: "constants: delta",
		},
		{
			name: "D2, δ > 0", program: standing,
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x', 'delta': '0'}",
			open:  "loop1 D2 on loop1/0", wrongAt: "x=1",
		},
		// D2 after the step and D3.1 imply this goal, so it cannot fail alone.
		{
			name: "D2, before the step", program: "while x = 0 do x := 1 od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x', 'delta': '1'}",
			open:  "loop1 D2 on loop1/1, loop1 D3.1 on loop1/0",
		},
		{
			name: "D2, after the step", program: deepFall,
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x', 'delta': '1'}",
			open:  "loop1 D2 on loop1/2",
		},
		{
			name: "D3.1", program: upwardWalk,
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'}",
			open:  "loop1 D3.1 on loop1/0",
		},
		{
			name: "D3.1, a demon sees the draw", program: "while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); if * then x := x + r else x := x - r fi od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'}",
			open:  "loop1 D3.1 on loop1/0",
		},
		{
			name: "D3.2", program: standing,
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x', 'delta': '1'}",
			open:  "loop1 D3.2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "D3.2, a continuous draw", program: "real x, r; while x >= 1 do r ~ uniform(-1, 1); x := x + r od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '0.51'}",
			open:  "loop1 D3.2 on loop1/0",
		},
		{
			name: "D3.2, a bounded draw", program: "real x, r; while x >= 1 do r ~ beta(1, 1); x := x + 2 * r - 1 od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '0.51'}",
			open:  "loop1 D3.2 on loop1/0",
		},
		// D4 only sharpens the tail bound.
		{
			name: "ζ is constant", program: fairWalk,
			claim:   "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1', 'zeta': 'x + 1'}",
			refused: "constants: zeta",
		},
		{
			name: "D4, a rise", program: "while x >= 1 do r ~ discrete(-1: 3/4, 3: 1/4); x := x + r od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1', 'zeta': '1'}",
			open:  "loop1 D4 on loop1/1",
		},
		{
			name: "D4, a fall", program: "while x >= 1 do r ~ discrete(-3: 1/4, 1: 3/4); x := x + r od",
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 5/2', 'delta': '1/2', 'zeta': '5/2'}",
			open:  "loop1 D4 on loop1/2",
		},
		{
			name: "D4, at the exit", program: fairWalk,
			claim: "'proof': {'rule': 'supermartingale', 'h': 'x + 100', 'delta': '1', 'zeta': '1'}",
			open:  "loop1 D4 on loop1/4",
		},
	})
}

func TestProgress(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "while x >= 1 do r ~ two_sided_geometric(1/2); x := x + r od",
			claim: "'proof': {'rule': 'progress', 'h': 'x'}",
		},
		{
			name: "L1, no inner loop", program: "while x >= 1 do x := x - 1; j := 1; while j = 1 do x := x + 1; j := 0 od od",
			claim:   "'proofs': {'loop1': [{'rule': 'progress', 'h': 'x'}], 'loop2': [{'rule': 'ranking', 'h': 'j', 'epsilon': '1'}]}",
			refused: "L1: the loop has inner", wrongAt: "x=1",
		},
		{
			name: "L1, no cut", program: "while x >= 1 do x := x - 1; x := x + 1 od",
			claim:   "'cuts': ['stmt3'], 'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L1: the loop has inner", wrongAt: "x=1",
		},
		{
			name: "L1, no choice", program: "while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); if * then x := x + r else x := x - r fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L1: a choice",
		},
		{
			name: "L1, no state in a test", program: "while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); if x > 5 then x := x + r else x := x - r fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L1: the change of h depends on the state",
		},
		{
			name: "L1, no state in a probability", program: "while x >= 2 do if prob(1/x^2) then x := x - 1 fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L1: the change of h depends on the state",
		},
		{
			name: "L1, no state in the change", program: shrinking,
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L1: the change of h depends on the state",
		},
		{
			name: "L1, no state in a parameter", program: "real x, s, r; while x >= 1 and s > 0 do r ~ normal(0, s); x := x + r; s := s / 4 od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L1: the change of h depends on the state",
		},
		{
			name: "L2", program: "while true do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od",
			claim: "'proof': {'rule': 'progress', 'h': 'x'}",
			open:  "loop1 L2 on loop1/0",
		},
		{
			name: "L3, the mean", program: upwardWalk,
			claim: "'proof': {'rule': 'progress', 'h': 'x'}",
			open:  "loop1 L3 on loop1/0",
		},
		{
			name:    "L3, heavy tails",
			program: "real x, u; while x > 0 do u ~ uniform(0, 1); if prob(u) then x := x - (1/u)^3 else x := x + (1/u)^2 fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L3: Δh may have no mean",
		},
		{
			name:    "L3, heavy tails in integers",
			program: "while x > 0 do k ~ geometric(1/2); w := 2^k; if prob(1/w) then x := x - w^3 else x := x + w^2 fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
			refused: "L3: Δh may have no mean",
		},
		{
			name:    "control, one heavy outcome",
			program: "real x, u; while x > 0 do u ~ uniform(0, 1); if prob(u) then x := x - 1/u else x := x + 1 fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
		},
		{
			name:    "control, heavy tails behind a fixed coin",
			program: "while x > 0 do k ~ geometric(1/2); if prob(1/2) then x := x - 4^k else x := x + 4^k fi od",
			claim:   "'proof': {'rule': 'progress', 'h': 'x'}",
		},
		{
			name: "L3, the second moment", program: standing,
			claim: "'proof': {'rule': 'progress', 'h': 'x'}",
			open:  "loop1 L3 on loop1/1", wrongAt: "x=1",
		},
	})
}

func TestRanking(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: countdown,
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}, 'potential': {}",
		},
		{
			name: "control with a fee", program: "while n >= 1 do j := 3; while j >= 1 do j := j - 1 od; n := n - 1 od",
			claim: "'invariants': {'loop2': 'n >= 1'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': '4*n', 'inner': {'loop2': '4*n - 4'}, 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'j', 'epsilon': '1'}]}, 'potential': {}",
		},
		{
			name: "control with an overshoot", program: "real x, r; while x >= 0 do r ~ normal(-1, 1); x := x + r od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '2', 'decay': '1'}",
		},
		{
			name: "control with two stages", program: "while x >= 1 do if y >= 1 then y := y - 1 else x := x - 1; y ~ geometric(1/2) fi od",
			claim: "'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'where': 'y <= 0'}, {'rule': 'lexicographic', 'h': 'y', 'epsilon': '1'}]}",
		},
		{
			name: "ε is constant", program: zeno,
			claim:   "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '(x - 1) / 2'}",
			refused: "constants: epsilon",
		},
		{
			name: "ε is not written by an inner loop", program: "while x >= 1 do x := x - 1; while e >= 1 do e := e - 1 od od",
			claim:   "'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'x', 'epsilon': 'e'}], 'loop2': [{'rule': 'lexicographic', 'h': 'e', 'epsilon': '1'}]}",
			refused: "constants: epsilon",
		},
		{
			name: "R1, ε > 0", program: standing,
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '0'}",
			open:  "loop1 R1 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "R1, h ≥ 0", program: "while true do x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '1', 'decay': '1'}",
			open:  "loop1 R1 on loop1/1",
		},
		{
			name: "R2 on the target", program: standing,
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "loop1 R2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "R2 on a target with a condition", program: standing,
			claim: "'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'where': 'x >= 1'}, {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1'}]}",
			open:  "loop1.1 R2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "R2 outside the condition", program: flipFlop,
			claim: "'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'where': 'x = 1'}, {'rule': 'lexicographic', 'h': '1 - x', 'epsilon': '1'}]}",
			open:  "loop1.1 R2 on loop1/1", wrongAt: "x=1",
		},
		{
			name: "R2 on the other edges", program: "while x >= 1 do x := x - 1; x := x + 1 od",
			claim: "'cuts': ['stmt3'], 'invariants': {'stmt3': 'x >= 0'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "loop1 R2 on stmt3/0", wrongAt: "x=1",
		},
		{
			name: "R2, the fee", program: "while n >= 1 do j := 3; while j >= 1 do j := j - 1 od; n := n - 1 od",
			claim: "'invariants': {'loop2': 'n >= 1'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': '3*n', 'inner': {'loop2': '3*n - 3'}, 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'j', 'epsilon': '1'}]}, 'potential': {}",
			open:  "loop1 R2 on loop1/0",
		},
		{
			name: "R2, a mean that may not exist", program: "real x, r; while x >= 0 do r ~ moments(0, 1); x := x - 1 + r^3 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '100', 'decay': '1'}",
			open:  "loop1 R2 on loop1/0, loop1 R3 on loop1/0",
		},
		{
			name: "a bound needs the whole loop", program: "while x >= 1 do if y >= 1 then y := y - 1 else x := x - 1; y := 9 fi od",
			claim:   "'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'where': 'y <= 0'}, {'rule': 'ranking', 'h': 'y', 'epsilon': '1'}]}, 'potential': {}",
			refused: "R2: a bound on the run time",
		},
		{
			name: "a bound needs every edge", program: "while x >= 1 do if y >= 1 then y := y - 1 else x := x - 1 fi od",
			claim:   "'cuts': ['stmt3'], 'invariants': {'stmt3': 'y >= 1'}, 'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'max(y, 0)', 'epsilon': '1', 'edges': ['stmt3']}, {'rule': 'ranking', 'h': 'x', 'inner': {'stmt3': '0'}, 'epsilon': '1'}]}, 'potential': {}",
			refused: "R2: a bound on the run time",
		},
		{
			name: "an inner loop needs a bound", program: "while n >= 1 do n := n - 1; x := 1; while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od od",
			claim:   "'invariants': {'loop2': 'n >= 0'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': 'n', 'epsilon': '1'}], 'loop2': [{'rule': 'progress', 'h': 'x'}]}, 'potential': {}",
			refused: "bounds: loop2",
		},
		{
			name: "R3", program: deepFall,
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "loop1 R3 on loop1/0",
		},
		{
			name: "R3 with an overshoot", program: deepFall,
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '100', 'decay': '1'}",
			open:  "loop1 R3 on loop1/0",
		},
		{
			name: "control without a decay", program: "real x, r; while x >= 1 do r ~ normal(-1, 1); x := x + r od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '1'}",
		},
		{
			name: "R3 without a decay, the base", program: deepFall,
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '100'}",
			open:  "loop1 R3 on loop1/0",
		},
		{
			name: "R3 without a decay, the noise", program: "real x, r; while x >= 2 do r ~ moments(0, x^4); x := x - 1 + r od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '100'}",
			open:  "loop1 R3 on loop1/1",
		},
		{
			name: "the overshoot is constant", program: deepFall,
			claim:   "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'overshoot': '9 * x^6', 'decay': '1'}",
			refused: "constants: overshoot",
		},
		{
			name: "an overshoot takes no cut", program: countdown,
			claim:   "'cuts': ['stmt2'], 'invariants': {'stmt2': 'x >= 1'}, 'proof': {'rule': 'ranking', 'h': '2*x', 'inner': {'stmt2': '2*x - 1'}, 'epsilon': '1', 'overshoot': '1', 'decay': '1'}",
			refused: "R3: an overshoot",
		},
		{
			name: "an overshoot takes no condition", program: countdown,
			claim:   "'proofs': {'loop1': [{'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'overshoot': '1', 'decay': '1', 'where': 'x >= 2'}, {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1'}]}",
			refused: "R3: an overshoot",
		},
		{
			name: "the decay is not negative", program: "while x = 1 do x := -1 od",
			claim:   "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '2', 'overshoot': '0', 'decay': '-1'}",
			refused: "R3: an overshoot",
		},
	})
}

func TestVariant(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "k := 0; while k < 4 do if prob(1/2) then k := k + 1 else k := 0 fi od",
			claim: "'invariants': {'loop1': 'k >= 0'}, 'proof': {'rule': 'variant', 'h': '3 - k', 'max': '3', 'p': '1/2'}, 'potential': {}",
		},
		{
			name: "control with a window", program: "real u; while u < 3 do u ~ uniform(0, 4) od",
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/4', 'windows': {'stmt2': ['3/4', '1']}}",
		},
		{
			name: "max is constant", program: upwardWalk,
			claim:   "'proof': {'rule': 'variant', 'h': 'x', 'max': 'x', 'p': '1/3'}",
			refused: "constants: max",
		},
		{
			name: "p is constant", program: deepFall,
			claim:   "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/x^2'}",
			refused: "constants: p ",
		},
		{
			name: "V1, p > 0", program: standing,
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '0'}",
			open:  "loop1 V1 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "V1, h ≥ 0", program: "while x <= 0 do x := x - 1 od",
			claim: "'proof': {'rule': 'variant', 'h': 'x', 'max': '0', 'p': '1'}",
			open:  "loop1 V1 on loop1/1",
		},
		{
			name: "V1, h ≤ max", program: upwardWalk,
			claim: "'proof': {'rule': 'variant', 'h': 'x', 'max': '100', 'p': '1/3'}",
			open:  "loop1 V1 on loop1/2",
		},
		{
			name: "V2, the probability", program: deepFall,
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/100'}",
			open:  "loop1 V2 on loop1/0",
		},
		{
			name: "V2, h falls by 1", program: "real x; while x > 0 and x <= 1 do x := x / 2 od",
			claim: "'proof': {'rule': 'variant', 'h': 'x', 'max': '1', 'p': '1'}",
			open:  "loop1 V2 on loop1/0",
		},
		{
			name: "V2, a lucky step stays in the target", program: flipFlop,
			claim: "'proofs': {'loop1': [{'rule': 'variant', 'h': 'x', 'max': '1', 'p': '1', 'where': 'x = 1'}, {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]}",
			open:  "loop1.1 V2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "V2, against a demon", program: "while x = 1 do if * then x := 0 fi od",
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}",
			open:  "loop1 V2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "V2, the mass of a window", program: "real u; while u < 3 do u ~ uniform(0, 4) od",
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '0.26', 'windows': {'stmt2': ['3/4', '1']}}",
			open:  "loop1 V2 on loop1/0",
		},
		{
			name: "V2, all of a window", program: "real u; while u < 3 do u ~ uniform(0, 4) od",
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/2', 'windows': {'stmt2': ['1/2', '1']}}",
			open:  "loop1 V2 on loop1/0",
		},
		{
			name: "V2, a window outside the support", program: "real u; while u < 5 do u ~ uniform(0, 4) od",
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1', 'windows': {'stmt2': ['2', '3']}}",
			open:  "loop1 V2 on loop1/0",
		},
		{
			name: "V2, a window that is empty", program: "real u; while true do u ~ uniform(0, 4) od",
			claim: "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/4', 'windows': {'stmt2': ['1', '1/2']}}",
			open:  "loop1 V2 on loop1/0",
		},
		{
			name: "a bound needs the whole loop", program: fairWalk,
			claim:   "'proofs': {'loop1': [{'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1', 'where': 'x >= 2'}, {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1/2'}]}, 'potential': {}",
			refused: "bounds: loop1",
		},
	})
}

func TestLogarithmic(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "while x >= 10 do if prob(1/2 + 1/(8*x)) then x := x + 1 else x := x - 1 fi od",
			claim: "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '1', 'order': 3}",
		},
		{
			name: "the order is odd", program: "while x >= 2 do if prob(1/x^2) then x := x - x^2 else x := x + 1 fi od",
			claim:   "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '1', 'order': 2}",
			refused: "G2: the order",
		},
		{
			name: "the order is small", program: countdown,
			claim:   "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '1', 'order': 129}",
			refused: "G2: the order",
		},
		{
			name: "ε is constant", program: zeno,
			claim:   "'proof': {'rule': 'logarithmic', 'h': 'x + 1', 'epsilon': '(x - 1)^2 / 100', 'order': 1}",
			refused: "constants: epsilon",
		},
		{
			name: "G1, ε > 0", program: "while x >= 2 do skip od",
			claim: "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '0', 'order': 1}",
			open:  "loop1 G1 on loop1/0", wrongAt: "x=2",
		},
		{
			name: "G1, h ≥ 2", program: "while x = 1 do x := 0 od",
			claim: "'proof': {'rule': 'logarithmic', 'h': 'x/8 + 1', 'epsilon': '1/100', 'order': 1}",
			open:  "loop1 G1 on loop1/1",
		},
		{
			name: "G2", program: "while x >= 2 do skip od",
			claim: "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '1', 'order': 1}",
			open:  "loop1 G2 on loop1/0", wrongAt: "x=2",
		},
		{
			name: "G2, an upward drift", program: "while x >= 10 do if prob(1/2 + 1/x) then x := x + 1 else x := x - 1 fi od",
			claim: "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '1', 'order': 3}",
			open:  "loop1 G2 on loop1/0",
		},
		{
			name: "G2, the remainder of the series", program: deepFall,
			claim: "'proof': {'rule': 'logarithmic', 'h': 'x', 'epsilon': '1', 'order': 1}",
			open:  "loop1 G2 on loop1/0",
		},
		{
			name: "G2 outside the condition", program: flipFlop,
			claim: "'proofs': {'loop1': [{'rule': 'logarithmic', 'h': 'x + 10', 'epsilon': '1', 'order': 1, 'where': 'x = 1'}, {'rule': 'lexicographic', 'h': '1 - x', 'epsilon': '1'}]}",
			open:  "loop1.1 G2 on loop1/1", wrongAt: "x=1",
		},
	})
}

func TestPeel(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "while x >= 1 do if y = 1 then x := x * x; y := 0 else x := x - 1 fi od",
			claim: "'proofs': {'loop1': [{'rule': 'peel', 'where': 'y = 1'}, {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1'}]}",
		},
		{
			name: "K1", program: flipFlop,
			claim: "'proofs': {'loop1': [{'rule': 'peel', 'where': 'x = 0'}, {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1'}]}",
			open:  "loop1.1 K1 on loop1/0", wrongAt: "x=0",
		},
	})
}

func TestPotential(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "c := 1; x := 1; while c = 1 do x := x + 1; c ~ bernoulli(1/2) od; while x >= 1 do x := x - 1 od",
			claim: "'invariants': {'loop1': 'x >= 1 and c >= 0 and c <= 1'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': '2*c', 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'x', 'epsilon': '1'}]}, 'potential': {'loop1': 'x + 2*c'}",
		},
		{
			name: "P1", program: tripleThenCount,
			claim: "'invariants': {'loop1': 'x >= 1 and c >= 0 and c <= 1'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': '2*c', 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'x', 'epsilon': '1'}]}, 'potential': {'loop1': 'x - 4*c*x'}",
			open:  "program P1 on loop1/0",
		},
		{
			name: "P2 on an iteration", program: tripleThenCount,
			claim: "'invariants': {'loop1': 'x >= 1 and c >= 0 and c <= 1'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': '2*c', 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'x', 'epsilon': '1'}]}, 'potential': {'loop1': 'x'}",
			open:  "program P2 on loop1/0",
		},
		{
			name: "P2 on an exit", program: tripleThenCount,
			claim: "'invariants': {'loop1': 'x >= 1 and c >= 0 and c <= 1'}, 'proofs': {'loop1': [{'rule': 'ranking', 'h': '2*c', 'epsilon': '1'}], 'loop2': [{'rule': 'ranking', 'h': 'x', 'epsilon': '1'}]}, 'potential': {}",
			open:  "program P2 on loop1.exit/0",
		},
		{
			name: "P2 at the start", program: "x := 5; while x >= 1 do x := x - 1 od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}, 'potential': {'start': '4'}",
			open:  "program P2 on start/0",
		},
		{
			name: "what is due has a mean", program: "r ~ geometric(1/2); x := 3^r; while x >= 1 do x := x - 1 od",
			claim:   "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}, 'potential': {}",
			refused: "P2: what is due at the start",
		},
		{
			name: "what is due is not chosen", program: "if * then x := 1 else x := 9 fi; while x >= 1 do x := x - 1 od",
			claim:   "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}, 'potential': {}",
			refused: "P2: what is due at the start",
		},
		{
			name: "each loop has a bound", program: fairWalk,
			claim:   "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'}, 'potential': {}",
			refused: "bounds: loop1",
		},
		{
			name: "a lexicographic stage gives no bound", program: countdown,
			claim:   "'proof': {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1'}, 'potential': {}",
			refused: "bounds: loop1",
		},
	})
}

func TestStagesCoverEveryCycle(t *testing.T) {
	run(t, []premise{
		{
			name: "control with another edge", program: countdown,
			claim: "'cuts': ['stmt2'], 'invariants': {'stmt2': 'x >= 1'}, 'proof': {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'edges': ['stmt2']}",
		},
		{
			name: "no stage", program: standing,
			claim:   "'proofs': {}",
			refused: "$.proofs.loop1: no stage shows", wrongAt: "x=1",
		},
		{
			name: "a condition is left", program: "while x >= 1 do if x >= 2 then x := x - 1 fi od",
			claim:   "'proof': {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'where': 'x >= 2'}",
			refused: "$.proofs.loop1: no stage shows", wrongAt: "x=1",
		},
		{
			name: "a later loop", program: "while x >= 1 do x := x - 1 od; while true do skip od",
			claim:   "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			refused: "$.proofs.loop2: no stage shows", wrongAt: "x=1",
		},
		{
			name: "an inner loop", program: "while x >= 1 do x := x - 1; while true do skip od od",
			claim:   "'invariants': {'loop2': 'x >= 0'}, 'proof': {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1'}",
			refused: "$.proofs.loop2: no stage shows", wrongAt: "x=1",
		},
		{
			name: "a cycle round the target", program: "while x >= 1 do if x >= 2 then x := x - 1 fi od",
			claim:   "'cuts': ['stmt3'], 'invariants': {'stmt3': 'x >= 1'}, 'proof': {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', 'edges': ['stmt3']}",
			refused: "$.proofs.loop1: no stage shows", wrongAt: "x=1",
		},
	})
}

func TestStrategies(t *testing.T) {
	run(t, []premise{
		{
			name: "control for an angel", program: "while x >= 1 do if angel then x := x - 1 fi od",
			claim: "'angels': {'stmt2': 'true'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
		},
		{
			name: "control for a demon", program: "while x >= 1 do if * then x := x - 1 fi od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}, 'demons': {'stmt2': 'false'}}",
		},
		{
			name: "a proof does not steer a demon", program: "while x >= 1 do if * then x := x - 1 fi od",
			claim:   "'angels': {'stmt2': 'true'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			refused: "$.angels.stmt2: this statement is not a choice", wrongAt: "x=1",
		},
		{
			name: "a proof does not steer a coin", program: "while x >= 1 do if prob(0) then x := x - 1 fi od",
			claim:   "'angels': {'stmt2': 'true'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			refused: "$.angels.stmt2: this statement is not a choice", wrongAt: "x=1",
		},
		{
			name: "a refutation does not steer an angel", program: "while x >= 1 do if angel then x := x - 1 fi od",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}, 'demons': {'stmt2': 'false'}}",
			refused: "$.refutation.demons.stmt2: this statement is not a choice", wrongAt: "x=1",
		},
		{
			name: "a demon is hostile to a proof", program: "while x >= 1 do if * then x := x - 1 fi od",
			claim: "'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}",
			open:  "loop1 R2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "an angel is hostile to a refutation", program: "while x >= 1 do if angel then x := x - 1 fi od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
			open:  "refutation N2 on loop1/1", wrongAt: "x=1",
		},
		{
			name: "an angel sees no later draw", program: "while x = 1 do if angel then y := 0 else y := 1 fi; r ~ bernoulli(1/2); if r = y then x := 0 fi od",
			claim: "'angels': {'stmt2': 'r = 0'}, 'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}",
			open:  "loop1 V2 on loop1/0",
		},
	})
}
