package cert_test

import (
	"errors"
	"math/big"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/rational"
)

func checkText(text string) (*cert.Result, error) {
	parsed, err := cert.Parse([]byte(text))
	if err != nil {
		return nil, err
	}
	return cert.Check(parsed)
}

// Every witness in this certificate is right, but the walk has no mean, and escapes.
func TestStepWithoutAMeanIsRejected(t *testing.T) {
	data, err := os.ReadFile("testdata/no-mean.json")
	if err != nil {
		t.Fatal(err)
	}
	_, err = checkText(string(data))
	if rejection, ok := errors.AsType[*cert.Rejection](err); !ok || rejection.Condition != "L3" {
		t.Errorf("got %v, want a rejection of L3", err)
	}
}

// The checker gives 2^n a value at every n, and the printed bound must have that value too.
func TestPrintedBoundHasNoNegativeExponent(t *testing.T) {
	for assume, want := range map[string]string{
		"true":    "2^max(n, 0)",
		"n >= -1": "2^max(n, 0)",
		"n <= 5":  "2^max(n, 0)",
		"n >= 2":  "2^n",
	} {
		claimed := `{"format": "surely/1", "program": "assume ` + assume + `; skip",
			"proofs": {}, "potential": {"start": "2^n"}}`
		if assume == "true" {
			claimed = strings.Replace(claimed, "skip", "n := n", 1)
		}
		done, err := claim.Complete(t.Context(), []byte(claimed))
		if err != nil || done.Checked == nil {
			t.Fatalf("assume %s: %v, %+v", assume, err, done)
		}
		if done.Checked.Bound != want {
			t.Errorf("assume %s: the bound is %s, want %s", assume, done.Checked.Bound, want)
		}
	}
}

// Nothing reads y, so the static check is the only one that this draw gets.
func TestProbabilitiesTooLargeToAddAreRefused(t *testing.T) {
	_, err := checkText(`{"format": "surely/1", "proofs": {}, "witnesses": {},
		"program": "y ~ discrete(0: 1/3^12000, 1: 1/5^12000)"}`)
	if err == nil || !strings.Contains(err.Error(), "over the limit") {
		t.Errorf("probabilities that do not sum to 1: got %v, want a refusal", err)
	}
}

func TestNoBoundWhereAssumeCannotBeWorkedOut(t *testing.T) {
	result, err := checkText(`{"format": "surely/1", "proofs": {}, "potential": {}, "witnesses": {},
		"program": "assume 2^n <= 10 and m >= 0; skip"}`)
	if err != nil {
		t.Fatal(err)
	}
	for n, admitted := range map[int64]bool{3: true, 4: false, 100_000: false} {
		if _, err := result.Expected(map[string]*big.Rat{"n": big.NewRat(n, 1)}); (err == nil) != admitted {
			t.Errorf("n = %d: got error %v, want admitted = %v", n, err, admitted)
		}
	}
}

// joinNumbered joins n copies of item, in which each "#" becomes the number of the copy.
func joinNumbered(n int, item, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = strings.ReplaceAll(item, "#", strconv.Itoa(i+1))
	}
	return strings.Join(items, separator)
}

// countdownWith returns a certificate for a loop with the given body, and the given witness of R1.
func countdownWith(body, witness string) string {
	return `{"format": "surely/1", "program": "real y; while x >= 1 do ` + body + ` od",
		"proof": {"rule": "ranking", "h": "x", "epsilon": "1"}, "witnesses": {"loop1 R1 on loop1": ` + witness + `}}`
}

// wantCharged demands that each certificate exhausts a small meter, which is ample for a plain one.
func wantCharged(t *testing.T, texts map[string]string) {
	t.Helper()
	texts["plain"] = countdownWith("x := x - 1", "{}")
	for name, text := range texts {
		doc, err := proof.Decode([]byte(text))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		d, err := proof.Derive(doc, &rational.Meter{Left: 200_000})
		if err == nil {
			err = d.Discharge(doc.Witnesses)
		}
		if limited := err != nil && strings.Contains(err.Error(), "over the limit"); limited == (name == "plain") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
}

func TestArithmeticIsCharged(t *testing.T) {
	wantCharged(t, map[string]string{
		"a product with many terms":     countdownWith("x := ("+joinNumbered(150, "a#", "+")+") * ("+joinNumbered(150, "b#", "+")+") * 0", "{}"),
		"a large fraction times 2":      countdownWith("y := 3^2000/5^1500"+strings.Repeat("*2/2", 400)+"; if y > 0 then x := 0 fi", "{}"),
		"coefficients that cancel to 1": countdownWith("x := x - 1", `{"sum": [`+joinNumbered(100, `{"coeff": "1e5000/1e5000"}`, ",")+`]}`),
		"a window that cancels to 1": `{"format": "surely/1", "program": "real x; while x = x do x ~ uniform(0, 1) od",
			"refutation": {"rule": "recurrent", "loop": "loop1", "path": [{"labels": "loop 0..1e5000/1e5000", "times": 100}]}}`,
	})
}

func TestLongTextsAreCharged(t *testing.T) {
	flips := joinNumbered(7, "if prob(1/2) then x := 2*x + 1 else x := 2*x fi", ";")
	ones := joinNumbered(3000, "1", "*")
	wantCharged(t, map[string]string{
		"conditions without atoms":    countdownWith(flips+"; if "+joinNumbered(6, strings.Repeat("not ", 500)+"true", " and ")+" then x := 0 fi", "{}"),
		"a long conjunction":          countdownWith("if "+joinNumbered(700, "x > #", " and ")+" then skip; y := 1/x fi", "{}"),
		"nested constant exponents":   countdownWith("x := "+strings.Repeat("1^(", 100)+ones+strings.Repeat(")", 100), "{}"),
		"constants, in each analysis": countdownWith(joinNumbered(100, "a# := 0", ";")+"; y := "+strings.Repeat("1/(", 100)+ones+strings.Repeat(")", 100), "{}"),
		"a long name":                 countdownWith(strings.Repeat("n", 201)+" := 0", "{}"),
		"many large numbers":          countdownWith(joinNumbered(200, "y := 1e-4900", ";"), "{}"),
		"many stages": `{"format": "surely/1", "program": "while false do skip od", "proofs": {"loop1": [` +
			joinNumbered(2000, `{"rule": "lexicographic", "h": "0", "epsilon": "1"}`, ",") + `]}}`,
		"a bound that doubles with each statement": `{"format": "surely/1", "potential": {}, "proof": {"rule": "ranking", "h": "x", "epsilon": "1"},
			"program": "` + strings.Repeat("x := max(x, 1) * max(x, 2) * "+strings.Repeat("n", 200)+";", 6) + ` while false do skip od"}`,
	})
}

// Each outcome holds a map of its own, so the limit on work is also the limit on memory.
func TestFifteenDistinctFlipsAreOverTheLimit(t *testing.T) {
	_, err := checkText(countdownWith(joinNumbered(15, "if prob(1/2) then x := 2*x + 1 else x := 2*x fi", ";"), "{}"))
	if err == nil || !strings.Contains(err.Error(), "over the limit") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestCopiesOfAConditionAreCharged(t *testing.T) {
	wantCharged(t, map[string]string{
		"many outcomes under one long test": countdownWith("if "+joinNumbered(100, "x > #", " and ")+" then x ~ discrete("+joinNumbered(300, "#: 1/300", ",")+") fi", "{}"),
	})
}
