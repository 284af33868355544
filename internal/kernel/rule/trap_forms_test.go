package rule_test

import "testing"

// doubleOrNothing is fair, and ends after two iterations on average.
const doubleOrNothing = "while x >= 1 do if prob(1/2) then x := 0 else x := 2 * x fi od"

func TestLamperti(t *testing.T) {
	trap := func(margin string) string {
		return `'refutation': {'rule': 'lamperti', 'loop': 'loop1', 'spread': '20', 'margin': '` + margin + `',
			'functions': [{'g': {'loop1': 'x'}}], 'start': {'x': '1'}}`
	}
	// Each step may lose everything, so this is AST.
	const reckless = "real x; while x > 0 do if prob(1/1000) then x := 0 else x := 1.1 * x + 2 fi od"
	const outOfRange = "N3: the margin must"
	runLatest(t, []premise{
		{name: "control", program: upwardWalk, claim: trap("1/2")},
		{name: "N3", program: fairWalk, claim: trap("1/2"), open: "refutation N3 on loop1/0"},
		{name: "N4", program: reckless, claim: trap("1"), open: "refutation N4 on loop1/0"},
		{name: "a margin above 1", program: reckless, claim: trap("8"), refused: outOfRange},
		{name: "a negative margin", program: upwardWalk, claim: trap("-1"), refused: outOfRange},
		{name: "a margin of 0", program: fairWalk, claim: trap("0"), refused: "$.refutation.margin"},
	})
}

func TestStoppingWithASize(t *testing.T) {
	trap := func(size string) string {
		return `'refutation': {'rule': 'stopping', 'loop': 'loop1', 'spread': '1', 'size': {'loop1': '` + size + `'},
			'functions': [{'g': {'loop1': 'x'}}], 'start': {'x': '1'}}`
	}
	runLatest(t, []premise{
		{name: "control", program: fairWalk, claim: trap("x")},
		{name: "N3", program: countdown, claim: trap("x"), open: "refutation N3 on loop1/0"},
		{name: "N4, above g", program: doubleOrNothing, claim: trap("0"), open: "refutation N4 on loop1/1"},
		{name: "N4, the mean", program: "while x >= 1 do x := x + floor(sqrt(x)) od", claim: trap("x"), open: "refutation N4 on loop1/1"},
		{name: "N4, the noise", program: doubleOrNothing, claim: trap("x"), open: "refutation N4 on loop1/3"},
	})
}

func TestPetersburg(t *testing.T) {
	game := func(stake, payout string) string {
		return "c := 1; x := 1; while c = 1 do if prob(1/2) then c := 0 else x := " + stake + " fi od; " +
			"while x >= 1 do x := " + payout + " od"
	}
	trap := func(set, g, debt string) string {
		return `'refutation': {'rule': 'petersburg', 'loop': 'loop1', 'spread': '1', 'set': {'loop1': '` + set + `'},
			'functions': [{'g': {'loop1': '` + g + `'}}], 'debt': {` + debt + `}}`
	}
	const (
		set   = "x >= 1 and c >= 0 and c <= 1"
		stake = "[c = 1] * x / 2"
		debt  = `'loop1': '[c = 0] * x', 'loop2': 'max(x, 0)'`
	)
	runLatest(t, []premise{
		{name: "control", program: game("2 * x", "x - 1"), claim: trap(set, stake, debt)},
		{name: "N0", program: game("x", "x - 1"), claim: trap(set, "0", debt), open: "refutation N0 on start/0"},
		{name: "defined", program: game("2 * x", "x - 1; y := 1 mod z"), claim: trap(set, stake, debt), open: "refutation defined on loop2/0"},
		{name: "S1, the set", program: game("2 * x", "x - 1"), claim: trap("x = 1 and c >= 0 and c <= 1", stake, debt), open: "refutation S1 on loop1/1"},
		{name: "S1, g", program: game("3 * x", "x - 1"), claim: trap(set, stake+" - [c = 0]/2", debt), open: "refutation S1 on loop1.exit/1"},
		{
			name: "S1, the debt", program: game("2 * x", "x - 1"), open: "refutation S1 on loop1/3, refutation S1 on loop2.exit/2",
			claim: trap(set, stake, `'loop1': '[c = 0] * x - 1', 'loop2': 'max(x, 0) - 1'`),
		},
		{name: "S2", program: game("x", "x - 1"), claim: trap(set, stake, debt), open: "refutation S2 on loop1/0"},
		{name: "S2, at the exit", program: game("x", "x - 1"), claim: trap(set, "x / 2", `'loop1': '[c = 0] * x', 'loop2': 'max(x, 0)'`), open: "refutation S2 on loop1.exit/0"},
		{
			name: "S2, in an inner loop", program: "x := 1; while x >= 1 do " + doubleOrNothing + " od", open: "refutation S2 on loop2/0",
			claim: `'refutation': {'rule': 'petersburg', 'loop': 'loop1', 'spread': '1', 'debt': {'loop2': '1'},
				'set': {'loop1': 'x >= 0 and x <= 1', 'loop2': 'x >= 0'}, 'functions': [{'g': {'loop1': 'x', 'loop2': 'x'}}]}`,
		},
		{name: "S3", program: game("2 * x", "0"), claim: trap(set, stake, debt), open: "refutation S3 on loop2/0"},
		{name: "S4", program: game("2 * x", "0"), claim: trap(set, stake, `'loop2': '0'`), open: "refutation S4 on loop1/0"},
	})
}
