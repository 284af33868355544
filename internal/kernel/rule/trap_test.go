package rule_test

import "testing"

func TestRecurrent(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: standing,
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
		},
		{
			name: "N1", program: countdown,
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'start': {'x': '1'}}",
			open:  "refutation N1 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "defined", program: "while x >= 1 do y := floor(1 / (x - 1)) od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
			open:  "refutation defined on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N2", program: countdown,
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
			open:  "refutation N2 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N2 at a cut", program: countdown,
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1', 'stmt2': 'x >= 1'}, 'start': {'x': '1'}, 'cuts': ['stmt2']}",
			open:  "refutation N2 on stmt2/0", wrongAt: "x=1",
		},
		{
			name: "N2 on the exit of an inner loop", program: "while x >= 1 do while y >= 1 do y := y - 1 od; x := 0 od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
			open:  "refutation N2 on loop2.exit/0", wrongAt: "x=1 y=0",
		},
		{
			name: "N2 in the tail of a draw", program: "real x; while x >= 1 do x ~ normal(100, 1) od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
			open:  "refutation N2 on loop1/0",
		},
	})
}

func TestRepulsing(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: upwardWalk,
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1/3'}}], 'spread': '3', 'start': {'x': '1'}}",
		},
		{
			name: "the spread is positive", program: countdown,
			claim:   "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '0'}}], 'spread': '-1', 'start': {'x': '1'}}",
			refused: "N4: the spread", wrongAt: "x=1",
		},
		{
			name: "the spread is not zero", program: standing,
			claim:   "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '0'}}], 'spread': '0', 'start': {'x': '1'}}",
			refused: "N4: the spread",
		},
		{
			name: "N1", program: "while x >= 1 and x <= 5 do x := x + 1 od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '1', 'start': {'x': '1'}}",
			open:  "refutation N1 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N2", program: "while x >= 1 and y = 0 do x := x + 1; y := 1 od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'set': {'loop1': 'y = 0'}, 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '1', 'start': {'x': '1'}}",
			open:  "refutation N2 on loop1/0", wrongAt: "x=1 y=0",
		},
		{
			name: "N3, the mean", program: fairWalk,
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '2', 'start': {'x': '1'}}",
			open:  "refutation N3 on loop1/0",
		},
		// With a positive spread N4 implies this goal, so it cannot fail alone.
		{
			name: "N3, the drift is not negative", program: countdown,
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '-1'}}], 'spread': '1', 'start': {'x': '1'}}",
			open:  "refutation N3 on loop1/1, refutation N4 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N4", program: "while x >= 1 do if prob(1/2) then x := 0 else x := 2 * x + 2 fi od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '100', 'start': {'x': '1'}}",
			open:  "refutation N4 on loop1/0",
		},
		{
			name: "N4 without a drift", program: fairWalk,
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '0'}}], 'spread': '100', 'start': {'x': '1'}}",
			open:  "refutation N4 on loop1/0",
		},
		{
			name: "N3 for the second function", program: "while x >= 1 and y >= 1 do x := x + 1; y := y - 1 od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}, {'g': {'loop1': 'y'}, 'drift': {'loop1': '1'}}], 'spread': '4', 'start': {'x': '5', 'y': '5'}}",
			open:  "refutation N3 on loop1 #2/0", wrongAt: "x=5 y=5",
		},
	})
}

func TestClock(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "n := 1; while x >= 1 do r ~ discrete(-1: 1/3, 1: 2/3); x := x + r * n; n := n + 1 od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'set': {'loop1': 'n >= 1'}, 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': 'n/3'}}], 'spread': '8', 'start': {'x': '1'}, 'clock': 'n', 'growth': '3'}",
		},
		{
			name: "one function", program: "while x >= 1 do x := x + 1 od",
			claim:   "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}, {'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '1', 'start': {'x': '2'}, 'clock': 'x', 'growth': '1'}",
			refused: "N5: a clock needs",
		},
		{
			name: "no cut", program: "while x >= 1 do x := x + 1 od",
			claim:   "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x', 'stmt2': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '1', 'start': {'x': '1'}, 'cuts': ['stmt2'], 'clock': 'x', 'growth': '1'}",
			refused: "N5: a clock needs",
		},
		{
			name: "the growth is not negative", program: "n := 1; while x >= 1 do r ~ discrete(-1: 1/3, 1: 2/3); x := x + r * n; n := n + 1 od",
			claim:   "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'set': {'loop1': 'n >= 1'}, 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': 'n/3'}}], 'spread': '8', 'start': {'x': '1'}, 'clock': 'n', 'growth': '-1'}",
			refused: "N5: a clock needs",
		},
		{
			name: "N4", program: "while x >= 1 do n := n + 1; if prob(1/2) then x := 0 else x := 2 * x + 2 fi od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'set': {'loop1': 'n >= 0'}, 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '100', 'start': {'x': '1'}, 'clock': 'n', 'growth': '1'}",
			open:  "refutation N4 on loop1/0",
		},
		{
			name: "N5, the drift is positive", program: "while x >= 1 do n := n + 1 od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'set': {'loop1': 'n >= 0'}, 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '0'}}], 'spread': '1', 'start': {'x': '1'}, 'clock': 'n', 'growth': '1'}",
			open:  "refutation N5 on loop1/0",
		},
		{
			name: "N5, the clock is not negative", program: "while x >= 1 do n := n + 1; x := x + 1 od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}], 'spread': '1', 'start': {'x': '1'}, 'clock': 'n', 'growth': '1'}",
			open:  "refutation N5 on loop1/1",
		},
		{
			name: "N5, the clock advances", program: "while x >= 1 do if prob(1/2) then x := 0 else x := 4 * x fi od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '1'}, 'clock': '1', 'growth': '3'}",
			open:  "refutation N5 on loop1/2, refutation N5 on loop1/3",
		},
		{
			name: "N5, the drift grows slowly", program: "while x >= 1 do n := n + 1; if prob(1/2) then x := 0 else x := 4 * x fi od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'set': {'loop1': 'n >= 0'}, 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '1'}, 'clock': 'n', 'growth': '10'}",
			open:  "refutation N5 on loop1/5",
		},
	})
}

func TestBarrier(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "while x >= 1 do if x < 4 then r ~ discrete(-1: 1/2, 1: 1/2); x := x + r fi od",
			claim: "'refutation': {'rule': 'barrier', 'loop': 'loop1', 'set': {'loop1': 'x <= 4'}, 'functions': [{'g': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '1'}}",
		},
		{
			name: "one function", program: "while x >= 1 do if x < 4 then r ~ discrete(-1: 1/2, 1: 1/2); x := x + r fi od",
			claim:   "'refutation': {'rule': 'barrier', 'loop': 'loop1', 'set': {'loop1': 'x <= 4'}, 'functions': [{'g': {'loop1': 'x'}}, {'g': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '4'}}",
			refused: "N3: the rule takes exactly one",
		},
		{
			name: "N1", program: "while x >= 1 and x <= 3 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od",
			claim: "'refutation': {'rule': 'barrier', 'loop': 'loop1', 'set': {'loop1': 'x <= 4'}, 'functions': [{'g': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '1'}}",
			open:  "refutation N1 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N3", program: countdown,
			claim: "'refutation': {'rule': 'barrier', 'loop': 'loop1', 'set': {'loop1': 'x <= 4'}, 'functions': [{'g': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '1'}}",
			open:  "refutation N3 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N4", program: fairWalk,
			claim: "'refutation': {'rule': 'barrier', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '1'}}",
			open:  "refutation N4 on loop1/0, refutation N4 on loop1/1",
		},
		{
			name: "N0", program: "while x >= 1 do if x < 4 then r ~ discrete(-1: 1/2, 1: 1/2); x := x + r fi od",
			claim: "'refutation': {'rule': 'barrier', 'loop': 'loop1', 'set': {'loop1': 'x <= 4'}, 'functions': [{'g': {'loop1': 'x'}}], 'spread': '4', 'start': {'x': '0'}}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
	})
}

func TestStopping(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: fairWalk,
			claim: "'refutation': {'rule': 'stopping', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}], 'spread': '1', 'start': {'x': '1'}}",
		},
		{
			name: "one function", program: fairWalk,
			claim:   "'refutation': {'rule': 'stopping', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}, {'g': {'loop1': 'x'}}], 'spread': '1', 'start': {'x': '2'}}",
			refused: "N3: the rule takes exactly one",
		},
		{
			name: "N1", program: "while x >= 1 and x <= 5 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od",
			claim: "'refutation': {'rule': 'stopping', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}], 'spread': '1', 'start': {'x': '1'}}",
			open:  "refutation N1 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N3", program: countdown,
			claim: "'refutation': {'rule': 'stopping', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}], 'spread': '1', 'start': {'x': '1'}}",
			open:  "refutation N3 on loop1/0", wrongAt: "x=1",
		},
		{
			name: "N4", program: "while x >= 1 do if prob(1/2) then x := 0 else x := 2 * x fi od",
			claim: "'refutation': {'rule': 'stopping', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}], 'spread': '100', 'start': {'x': '1'}}",
			open:  "refutation N4 on loop1/0",
		},
		{
			name: "N0", program: "x := 0; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'stopping', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}}], 'spread': '1', 'start': {'x': '1'}}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
	})
}

func TestPath(t *testing.T) {
	run(t, []premise{
		{
			name: "control", program: "x ~ discrete(0: 1/2, 1: 1/2); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '#2', 'times': 1}]}",
		},
		{
			name: "control with a window", program: "real x; x ~ uniform(0, 2); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '1/2..1', 'times': 1}]}",
		},
		{
			name: "control with a demon", program: "if * then x := 1 else x := 0 fi; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'then', 'times': 1}]}",
		},
		{
			name: "the start is admitted", program: "assume x <= 0; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'start': {'x': '1'}}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "the start is an integer", program: "while x > 0 and x < 1 do skip od",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x > 0 and x < 1'}, 'start': {'x': '1/2'}}",
			refused: "N0: the start needs", wrongAt: "x=0",
		},
		{
			name: "a value has positive probability", program: "x ~ discrete(0: 1, 1: 0); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '#2', 'times': 1}]}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "a branch has positive probability", program: "if prob(0) then x := 1 else x := 0 fi; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'then', 'times': 1}]}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "a test goes the way of its label", program: "x := 0; if x = 5 then x := 1 fi; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'then', 'times': 1}]}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "a guard goes the way of its label", program: "x := 0; while x >= 1 do x := x + 1 od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'loop', 'times': 1}]}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "an earlier loop is left by its guard", program: "x := 1; while x >= 1 do x := x - 1 od; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop2', 'set': {'loop2': 'x >= 1'}, 'path': [{'labels': 'exit', 'times': 1}]}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "each statement is defined", program: "x := 1 + floor(1 / y); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}}",
			open:  "refutation N0 on start/0", wrongAt: "y=0",
		},
		{
			name: "a label names a move", program: "x ~ uniform_int(-1, 0); while x >= 1 do skip od",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '1', 'times': 1}]}",
			refused: "N0: the path cannot choose", wrongAt: "x=0",
		},
		{
			name: "no angel is on the path", program: "if angel then x := 1 else x := 0 fi; while x >= 1 do skip od",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'then', 'times': 1}]}",
			refused: "N0: the path cannot choose", wrongAt: "x=0",
		},
		{
			name: "a demon keeps to its strategy", program: "if * then x := 1 else x := 0 fi; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'then', 'times': 1}], 'demons': {'stmt1': 'false'}}",
			open:  "refutation N0 on start/0",
		},
		{
			name: "a sample needs a window", program: "real x; x ~ uniform(0, 1); while x >= 1 do skip od",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '1', 'times': 1}]}",
			refused: "N0: at stmt1: this draw needs a window",
		},
		{
			name: "a window is more than a point", program: "real x; x ~ uniform(0, 1); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '1..1', 'times': 1}]}",
			open:  "refutation N0 on start/0, refutation N0 on start/1",
		},
		{
			name: "a window lies in the support", program: "real x; x ~ uniform(-1, 0); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '2..3', 'times': 1}]}",
			open:  "refutation N0 on start/0, refutation N0 on start/1",
		},
		{
			name: "all of a window leads into the trap", program: "real x; x ~ uniform(0, 1); while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': '1/2..1', 'times': 1}]}",
			open:  "refutation N0 on start/0",
		},
		{
			name: "the path ends at the loop", program: "x := 1; while x >= 1 do x := 0 od; while x >= 1 do skip od",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop2', 'set': {'loop2': 'x >= 1'}}",
			refused: "N0: the path does not end", wrongAt: "x=0",
		},
		{
			name: "the path does not end the program", program: "x := 1; if false then while x >= 1 do skip od fi",
			claim:   "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}, 'path': [{'labels': 'else', 'times': 1}]}",
			refused: "N0: the path does not end", wrongAt: "x=0",
		},
		{
			name: "the end is in the set", program: "x := 0; while x >= 1 do skip od",
			claim: "'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': 'x >= 1'}}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
		{
			name: "the end is high enough", program: "x := 1; y := 1; while x >= 1 and y >= 1 do r ~ discrete(-2: 1/2, 2: 1/2); x := x + 1 + r; y := y + 1 - r od",
			claim: "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {'loop1': '1'}}, {'g': {'loop1': 'y'}, 'drift': {'loop1': '1'}}], 'spread': '4'}",
			open:  "refutation N0 on start/0", wrongAt: "x=0",
		},
	})
}
