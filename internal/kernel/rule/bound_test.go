package rule_test

import (
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

// certified returns what a true claim in the latest format proves.
func certified(t *testing.T, program, keys string) *cert.Result {
	t.Helper()
	doc := premise{format: proof.Format, program: program, claim: keys}.document(t)
	doc.Witnesses = nil
	completed, err := claim.Complete(t.Context(), seal.Encode(doc))
	if err != nil {
		t.Fatal(err)
	}
	c, err := cert.Parse(completed.Certificate)
	if err != nil {
		t.Fatalf("%v: %s", err, completed.Cause)
	}
	result, err := cert.Check(c)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The count doubles with each of these stages. Its expression must not.
func TestLongListOfCounts(t *testing.T) {
	for _, stage := range []string{
		`{'rule': 'peel', 'where': 'false'}, `,
		`{'rule': 'variant', 'h': '0', 'max': '0', 'p': '1', 'where': 'false'}, `,
	} {
		result := certified(t, "while x >= 1 do x := 0 od", `'potential': {}, 'proofs': {'loop1': [`+
			strings.Repeat(stage, 60)+`{'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]}`)
		if want := "2305843009213693951"; result.Bound != want { // 2⁶¹ − 1
			t.Errorf("the bound is %s, want %s", result.Bound, want)
		}
	}
}

// Each tail is cheap to state, and dear to evaluate.
func TestTailsShareOneAllowance(t *testing.T) {
	const tail = `{'rule': 'chernoff', 'h': 'ln(2 + ln(2 + ln(2 + ln(2 + x))))', 'epsilon': '0'}`
	at := map[string]*big.Rat{"x": big.NewRat(1, 1)}
	for _, copies := range []int{1, 200} {
		result := certified(t, "y := x",
			`'proofs': {}, 'tails': [`+strings.Repeat(tail+", ", copies-1)+tail+`]`)
		_, err := result.Tail(2, at)
		var limit *rational.LimitError
		if errors.As(err, &limit) != (copies > 1) {
			t.Errorf("with %d tails, the error is %v", copies, err)
		}
	}
}

func TestBoundOfATableWithAVariant(t *testing.T) {
	result := certified(t, "x := 2; while x >= 1 do if prob(1/2) then x := x - 1 fi od",
		`'table': {'time': {'loop1 x=1': '0', 'loop1 x=2': '1'}, 'p': '1/2'}`)
	if result.Bound != "8" {
		t.Errorf("the bound is %s, want 8", result.Bound)
	}
}

// figure is a claim, with the bound that its page gives for it from x = 20.
type figure struct {
	name, program, claim string
	want                 float64
}

func startOfFigures() interp.State { return interp.State{"x": big.NewRat(20, 1)} }

// confirm demands that got is the figure, and not below the truth.
func (f figure) confirm(t *testing.T, got, truth *big.Rat) {
	t.Helper()
	if value, _ := got.Float64(); math.Abs(value-f.want) > f.want/1e9 {
		t.Errorf("the bound is %v, want %v", value, f.want)
	}
	if got.Cmp(truth) < 0 {
		t.Errorf("the bound %s is below the true value %s", got, truth)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestCounts(t *testing.T) {
	// The first iteration adds 5 to x.
	const topUp = "c := 1; while x >= 1 do if c = 1 then x := x + 5; c := 0 else x := x - 1 fi od"
	const peel = `{'rule': 'peel', 'where': 'c = 1'}, `
	for _, f := range []figure{
		{"a rise", topUp, peel + `{'rule': 'ranking', 'h': '2*x', 'epsilon': '2', 'rise': '10'}`, 26},
		{
			"a later peel", "c := 2; while c >= 0 do c := c - 1; y := x od",
			`{'rule': 'lexicographic', 'h': 'c + 1', 'epsilon': '1', 'where': 'c >= 1'}, {'rule': 'peel', 'where': 'true'},
			 {'rule': 'retry', 'paths': ['loop'], 'p': '1'}`, 3 + (1 + 3) + 1,
		},
		{
			"a later variant", "c := 1; while x >= 1 do if c = 1 then c := 0 else x ~ bernoulli(1/2) fi od",
			peel + `{'rule': 'variant', 'h': '0', 'max': '3/2', 'p': '1/2'}`, 1 + (1+1)*2*4,
		},
		{
			"a retry of two rounds", "while x >= 1 do if prob(1/2) then x := [x > 1] else x := 2 fi od",
			`{'rule': 'retry', 'paths': ['loop then', 'loop then loop then'], 'p': '1/4'}`, 2 * 4,
		},
		{"a steady epsilon", "while x >= 1 do if prob(1/x) then x := x - 1 fi od", `{'rule': 'ranking', 'h': 'x', 'epsilon': '1/x'}`, 400},
		{
			"geometric drift", "while x >= 1 do if prob(1/2) then x := floor(x / 2) fi od",
			`{'rule': 'geometric', 'h': 'x', 'epsilon': '1/4'}`, 3.5*math.Log(20) + 4,
		},
		{
			"a chain", "y := 30; while x >= 1 do x := x + y; y := y - 1 od",
			`{'rule': 'multiphase', 'chain': ['y + 1', 'x']}`, 2*(31+1) + 1,
		},
		{
			"a chain with noise", "y := 0; while x >= 1 do x := x + y; y := y - 1 od",
			`{'rule': 'multiphase', 'chain': ['y + 1', 'x'], 'noise': '2'}`, 2*2*(20+1) + 64*8 + 66,
		},
	} {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			result := certified(t, f.program, `'potential': {}, 'proofs': {'loop1': [`+f.claim+`]}`)
			chain := must(interp.Solve(must(lang.Parse("", f.program)), startOfFigures(), 1000))
			f.confirm(t, must(result.Expected(startOfFigures())), must(chain.Expected()))
		})
	}
}

func TestTails(t *testing.T) {
	const k = 41
	// Markov's inequality has no part in these, since no claim but the table has a potential.
	bennett := func(t, w float64) float64 { return math.Exp(t - (t+w)*math.Log(1+t/w)) }
	diffusion := func(z float64) float64 { return 1 - (1-z)*(1-z) }
	const slowWalk = "x := x - 19; " + fairWalk
	for _, f := range []figure{
		{
			"geometric", "while x >= 1 do if prob(1/2) then x := floor(x / 2) fi od",
			`'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1/2'},
			 'tails': [{'rule': 'geometric', 'h': 'max(x, 0)', 'epsilon': '1/4'}]`, 20 * math.Pow(0.75, k-1),
		},
		{
			"bennett", lazyCountdown,
			lazyProof + `'tails': [{'rule': 'bennett', 'h': '10/9 * x', 'variance': '1/8', 'rise': '2'}]`,
			bennett((k-1-200.0/9)/2, (k-1)/8.0/4),
		},
		{
			"chernoff, the better of two", lazyCountdown,
			lazyProof + `'tails': [{'rule': 'chernoff', 'h': 'x', 'epsilon': '1/2'}, {'rule': 'chernoff', 'h': 'x', 'epsilon': '2/5'}]`,
			math.Exp(20) * math.Pow(0.5, k-1),
		},
		{
			"diffusion", slowWalk,
			fairProof + `'tails': [{'rule': 'diffusion', 'h': 'max(x - 19, 0)', 'inner': {'loop1': 'max(x, 0)'}, 'variance': '1/2'}]`,
			diffusion(1/math.Sqrt(2*k)) / diffusion(1/math.Sqrt2),
		},
		{
			"a supermartingale map", "r ~ bernoulli(1/4); x := x - 20 + 2*r; " + fairWalk,
			`'proof': {'rule': 'supermartingale', 'h': '2*x + 2', 'delta': '2'}`, diffusion(3.0 / 4 / math.Sqrt(k)),
		},
		{
			"a table", "x ~ bernoulli(1/2); while x = 1 do x ~ bernoulli(9/10) od",
			`'table': {'time': {'loop1 x=1': '10'}, 'tail': {'loop1 x=1': '1'}, 'epsilon': '1/10'}`, math.Pow(0.9, k-1) / 2,
		},
	} {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			got := must(certified(t, f.program, f.claim).Tail(k, startOfFigures()))
			f.confirm(t, got, must(interp.Tail(must(lang.Parse("", f.program)), startOfFigures(), k)))
		})
	}
}

func TestCosts(t *testing.T) {
	const program = "assume x = 20; tick(7); x := 2; while x >= 1 do tick(3); x := x - 1 od"
	for _, claim := range []string{
		countProof + `'potential': {}, 'cost': {'rule': 'cost', 'h': '9', 'inner': {'loop1': 'max(x, 0)'}, 'rise': '2'}`,
		`'table': {'time': {'loop1 x=2': '2', 'loop1 x=1': '1'}, 'cost': {'loop1 x=2': '6', 'loop1 x=1': '3'}}`,
	} {
		got := must(certified(t, program, claim).ExpectedCost(startOfFigures()))
		if got.RatString() != "13" {
			t.Errorf("the cost is at most %s, want 13: %s", got, claim)
		}
	}
}
