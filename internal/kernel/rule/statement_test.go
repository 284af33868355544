package rule_test

import (
	"errors"
	"testing"

	"github.com/surely/surely/cert"
)

// A run that breaks an assume has ended, and every function is 0 there.
func TestAssume(t *testing.T) {
	const fenced = "while true do x := x + 1; assume x <= 9 od"
	trap := func(keys string) string {
		return `'refutation': {'loop': 'loop1', 'start': {'x': '1'}, ` + keys + `}`
	}
	runLatest(t, []premise{
		{
			name: "control", program: fenced,
			claim: `'proof': {'rule': 'ranking', 'h': 'max(10 - x, 1)', 'epsilon': '1'}, 'potential': {}`,
		},
		{
			name: "progress", program: "while x >= 1 do x := x - 1; assume x != 5 od",
			claim: `'proof': {'rule': 'progress', 'h': 'x'}`, refused: "L1: the loop has inner loops or cuts, or an assume",
		},
		{
			name: "a recurrent set", program: fenced, wrongAt: "x=1",
			claim: trap(`'rule': 'recurrent'`), open: "refutation N2 on loop1/0",
		},
		{
			name: "a barrier", program: fenced, wrongAt: "x=1",
			claim: trap(`'rule': 'barrier', 'spread': '1', 'functions': [{'g': {'loop1': '1'}}]`), open: "refutation N3 on loop1/0",
		},
		{
			name: "on the path", program: "skip; assume x = 0; while true do skip od", wrongAt: "x=1",
			claim: trap(`'rule': 'recurrent'`), open: "refutation N0 on start/0",
		},
	})
}

func TestDemonsValue(t *testing.T) {
	// Only a fraction would keep this loop going.
	const between = "x := *; while 0 < 2*x and 2*x < 2 do skip od"
	trap := func(keys string) string {
		return `'refutation': {'rule': 'recurrent', 'loop': 'loop1', 'set': {'loop1': '0 < x and x < 1'}, ` + keys + `}`
	}
	const half = `'path': [{'labels': '1/2', 'times': 1}]`
	runLatest(t, []premise{
		{name: "control, a path", program: "real x; " + between, claim: trap(half)},
		{name: "control, a strategy", program: "real x; " + between, claim: trap(`'demons': {'stmt1': '1/2'}`)},
		{name: "a path picks an integer", program: between, claim: trap(half), refused: "N0: the path cannot choose"},
		{name: "a strategy is rounded", program: between, claim: trap(`'demons': {'stmt1': '1/2'}`), open: "refutation N0 on start/0"},
		{
			name: "a proof has no strategy for it", program: "while x >= 1 do x := * od",
			claim:   `'angels': {'stmt2': '0'}, 'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1'}`,
			refused: "$.angels.stmt2: this statement is not a choice",
		},
		{
			// With y = 1/u², the term r·y is not integrable, so its mean is not 0.
			name: "after a sample it is wild", refused: "B1: the mean of Δh has no closed form",
			program: "real u, r, y; u ~ uniform(0, 1); y := *; r ~ uniform(-1, 1); skip",
			claim: `'cuts': ['stmt4'], 'proofs': {}, 'tails': [
				{'rule': 'bennett', 'h': '0', 'inner': {'stmt4': 'r * y + 0 * u'}, 'variance': '1', 'rise': '1'}]`,
		},
	})
}

func TestNoFigureForLamperti(t *testing.T) {
	result := certified(t, upwardWalk, `'refutation': {'rule': 'lamperti', 'loop': 'loop1', 'spread': '20',
		'margin': '1/2', 'functions': [{'g': {'loop1': 'x'}}], 'start': {'x': '1'}}`)
	if result.AST != cert.No || result.Forever != nil {
		t.Errorf("AST is %s, with the figure %v", result.AST, result.Forever)
	}
}

// The mean on entry would leave out the runs that pass the cut, and come to 0.
func TestNoTailAfterACut(t *testing.T) {
	result := certified(t, "skip; "+fairWalk, fairProof+`'cuts': ['stmt1']`)
	if bound, err := result.Tail(1, startOfFigures()); !errors.Is(err, cert.ErrNoBound) {
		t.Errorf("got %v, %v, want no bound", bound, err)
	}
}
