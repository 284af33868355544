package rule_test

import "testing"

func TestTable(t *testing.T) {
	const (
		coin  = "x := 1; while x = 1 do tick(1); x ~ bernoulli(1/2) od"
		stuck = "x := 1; while x = 1 do skip od"
		inOne = `T2: in the state "loop1 x=1", `
	)
	table := func(keys string) string { return `'table': {` + keys + `}` }
	const time = `'time': {'loop1 x=1': '2'}`
	const box = `'inputs': {'x': ['0', '1']}, 'time': {'loop1 x=1': '1'}`
	runLatest(t, []premise{
		{
			name: "control", program: coin,
			claim: table(time + `, 'cost': {'loop1 x=1': '2'}, 'tail': {'loop1 x=1': '1'}, 'epsilon': '1/2'`),
		},
		{name: "T1, below", program: "assume x <= 1; while x != 0 do x := x - 1 od", claim: table(box), open: "program T1 on start/0"},
		{name: "T1, above", program: "assume x >= 0; while x != 0 do x := 2*x - 2 od", claim: table(box), open: "program T1 on start/0"},
		{
			name: "T1, a real input", program: "real x; assume 0 <= x and x <= 1; while x != 0 do x := x - 1 od",
			claim: table(box), refused: "T1: the input x",
		},
		{
			name: "T1, a fractional end", program: "assume x = 1; while x = 1 do skip od", wrongAt: "x=1",
			claim: table(`'inputs': {'x': ['1/2', '2']}`), refused: "T1: the input x",
		},
		{name: "the first state", program: stuck, claim: table(`'time': {}`), refused: `T2: the state "loop1 x=1" is not`},
		{name: "the charge", program: stuck, wrongAt: "x=1", claim: table(time), refused: inOne + "a mean of 2 is above 1"},
		{
			name: "the least time", program: "x := 1; while x = 1 do x := 0 od",
			claim: table(`'time': {'loop1 x=1': '-1'}, 'p': '1'`), refused: inOne + "the value is below 0",
		},
		{name: "p", program: coin, claim: table(time + `, 'p': '2/3'`), refused: inOne + "a mean of 1/2 is above 1/3"},
		{name: "p = 0 is no variant", program: stuck, claim: table(time + `, 'p': '0'`), refused: inOne + "a mean of"},
		{
			name: "a fall by less than 1", program: "x := 1; while x >= 0 do x := x - 1 od",
			claim: table(`'time': {'loop1 x=1': '1/2', 'loop1 x=0': '0'}, 'p': '1'`), refused: inOne + "a mean of",
		},
		{
			name: "a missing state, although the step is lucky", wrongAt: "x=1",
			program: "x := 1; while x >= 1 do if x = 1 then x ~ discrete(0: 1/2, 2: 1/2) fi od",
			claim:   table(time + `, 'p': '1/2'`), refused: inOne + `the state "loop1 x=2" is not`,
		},
		{name: "the cost", program: coin, claim: table(time + `, 'cost': {'loop1 x=1': '1'}`), refused: inOne + "a mean of"},
		{
			name: "a cost that is not known", program: "x := 1; while x = 1 do tick([y = 0]); x := 0 od",
			claim: table(time + `, 'cost': {'loop1 x=1': '0'}`), refused: inOne + "it is not sure",
		},
		{
			name: "the factor of the tail", program: coin,
			claim: table(time + `, 'tail': {'loop1 x=1': '1'}, 'epsilon': '2/3'`), refused: inOne + "a mean of",
		},
		{
			name: "the least tail", program: coin,
			claim: table(time + `, 'tail': {'loop1 x=1': '1/2'}, 'epsilon': '1/2'`), refused: inOne + "the value is below 1",
		},
		{
			name: "a test on an input", program: "x := 1; while x = 1 do if y = 0 then x := 0 fi od",
			claim: table(time), refused: inOne + "stmt3 depends on a value that is not known",
		},
		{
			name: "a demon's value", program: "x := 1; while x = 1 do x := * od",
			claim: table(time), refused: inOne + "loop1 depends on a value that is not known",
		},
		{
			name: "the demon, first", program: "x := 1; while x = 1 do if * then skip else x := 0 fi od", wrongAt: "x=1",
			claim: table(time), refused: inOne + "a mean of",
		},
		{
			name: "the demon, second", program: "x := 1; while x = 1 do if * then x := 0 else x := 1 / 1 fi od", wrongAt: "x=1",
			claim: table(time), refused: inOne + "a mean of",
		},
		{
			name: "the demon prefers a fault", program: "x := 1; while x >= 1 do if * then x := 2 else x := 0 fi od", wrongAt: "x=1",
			claim: table(time), refused: inOne + `the state "loop1 x=2" is not`,
		},
		{
			name: "control, an angel avoids a fault", claim: table(time),
			program: "x := 1; while x >= 1 do if angel then x := 2 else x := 0 fi od",
		},
	})
}

func TestTableOfATrap(t *testing.T) {
	const trap = `'refutation': {'rule': 'table', 'loop': 'loop1', 'start': {'x': '1'}, 'states': ['loop1 x=1', 'end']}`
	const reaches = `T2: in the state "loop1 x=1", the state `
	runLatest(t, []premise{
		{name: "control", program: "while x = 1 do if * then x := 0 fi od", claim: trap},
		{name: "the end", program: countdown, wrongAt: "x=1", claim: trap, refused: reaches + `"end"`},
		{name: "an assume", program: "while x = 1 do assume x = 0 od", claim: trap, refused: reaches + `"end"`},
		{name: "a missing state", program: "while x <= 2 do x := x + 1 od", wrongAt: "x=1", claim: trap, refused: reaches + `"loop1 x=2"`},
		{name: "an angel", program: "while x = 1 do if angel then x := 0 fi od", wrongAt: "x=1", claim: trap, refused: reaches + `"end"`},
		{name: "N0", program: "assume x = 0; while x = 1 do skip od", claim: trap, open: "refutation N0 on start/0"},
	})
}
