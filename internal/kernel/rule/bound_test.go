package rule_test

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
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
