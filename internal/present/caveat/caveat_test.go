package caveat_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

func describe(t *testing.T, text string, known input.State) caveat.Subject {
	t.Helper()
	prog, err := lang.Parse("", text)
	if err != nil {
		t.Fatal(err)
	}
	return caveat.Of(prog, known)
}

func TestWarnings(t *testing.T) {
	const probability = "the input p is an integer, but is used as a probability at line 1"
	for text, want := range map[string]string{
		"if prob(p) then skip fi":                     probability,
		"if prob(1/2 + p) then skip fi":               probability,
		"q := 1 - p; c ~ bernoulli(q)":                probability,
		"c ~ discrete(n: p, 0: 1 - p)":                probability,
		"c ~ binomial(n, p)":                          probability,
		"while x > 0.5 do x := x - 1 od":              "the input x is an integer, but is compared with the fraction 0.5",
		"assume 1/3 >= e; skip":                       "the input e is an integer, but is compared with the fraction 1/3",
		"real u; u ~ uniform(0, 1); c := [u < p]":     "the input p is an integer, but is compared with a draw",
		"assume n > 5 and n < 3; skip":                "no input is known",
		"count := 1; cuont := count":                  "cuont is written at line 1 and never read; is it meant to be count?",
		"total := 1; totl := total":                   "totl is written",
		"x := 1; X := x":                              "X is written",
		"real p; if prob(p) then skip fi":             "",
		"if prob(1/n) then skip fi":                   "",
		"if prob(k/10) then skip fi":                  "",
		"if prob(0.1 * k) then skip fi":               "",
		"if prob(n mod 2) then skip fi":               "",
		"while x < n/2 do x := x + 1 od":              "",
		"while x/3 < 1/2 do x := x + 1 od":            "",
		"x := 3; while x > 1/2 do x := x - 1 od":      "",
		"real u; u ~ uniform(0, 9); c := [u < n]":     "",
		"x := 1; y := x":                              "",
		"dx := 1; dy := dx":                           "",
		"sum1 := 1; sum2 := sum1":                     "",
		"count := 1; cuont := count; count := cuont":  "",
		"count := 1; cuont := count; cuont := 2":      "",
		"assume n >= 2; while n > 0 do n := n - 1 od": "",
	} {
		got := describe(t, text, nil).Warnings
		if want == "" && len(got) > 0 || want != "" && (len(got) != 1 || !strings.HasPrefix(got[0], want)) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestInputsAndTheirTypes(t *testing.T) {
	got := describe(t, "real p, u; u := p; x := x + 1", nil).Inputs
	if want := map[string]string{"p": "real", "x": "int"}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestKnownInputStandsInForAGuess(t *testing.T) {
	const text = "assume n * n = 1234321 and n > 0; skip"
	if got := describe(t, text, nil); got.Admitted != nil || len(got.Warnings) != 1 {
		t.Errorf("without a known input: %+v", got)
	}
	got := describe(t, text, input.State{"n": rational.Int(1111)})
	if got.Admitted["n"] != "1111" || len(got.Warnings) != 0 {
		t.Errorf("with a known input: %+v", got)
	}
}
