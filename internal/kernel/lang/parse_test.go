package lang_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
)

func parseError(t *testing.T, source string) *lang.Error {
	t.Helper()
	_, err := lang.Parse("a.prob", source)
	located, ok := errors.AsType[*lang.Error](err)
	if !ok {
		t.Fatalf("%.80q gave %v, want a *lang.Error", source, err)
	}
	return located
}

// In each source, § stands where the error must point.
func TestErrors(t *testing.T) {
	for marked, cause := range map[string]string{
		"# nothing\n§":                       "the program is empty",
		"x := §":                             "expected an expression, but the text ends",
		"x §= 1":                             `expected ":=" or "~", found "="`,
		"x := 1\n§y := 2":                    `expected ";" between statements, found "y"`,
		"x := 1 §)":                          `expected ";" or the end of the program`,
		"x := (1 + 2§; skip":                 `expected ")"`,
		"while x > 0 do\n\tskip\n§fi":        `expected "od", found "fi"`,
		"while x > 0 do §od":                 "expected a statement",
		"if x > 0 §skip fi":                  `expected "then"`,
		"if x =§= 0 then skip fi":            "expected an expression",
		"§mod := 1":                          "expected a statement",
		"skip;\n§real x;":                    "must come before every statement",
		"real x; int §x; skip":               "x is declared twice",
		"x := 1 §$ 2":                        "unexpected character '$'",
		"x := [1 ≤ 2] − §é":                  "unexpected character 'é'",
		"x := §\xff":                         "not UTF-8 or UTF-16",
		"x := §1.2.3":                        "is not a number",
		"x := §log(2)":                       `unknown function "log"`,
		"x := min(1§)":                       `expected ","`,
		"x ~ §gauss(0, 1)":                   `unknown distribution "gauss"; the known ones are bernoulli, beta`,
		"§x ~ binomial(3)":                   "binomial takes 2 parameter(s), not 1",
		"x ~ uniform_int(0, §1.5)":           "must be an integer",
		"x ~ discrete(1§, 2)":                `expected ":"`,
		"§x ~ discrete(0: 1/2, 1: 1/3)":      "the probabilities sum to 5/6, not to 1",
		"x ~ discrete(0: §-1, 1: 2)":         "the probability -1 is negative",
		"x ~ bernoulli(§1.5)":                "the probability 3/2 is larger than 1",
		"if prob(§2) then skip fi":           "larger than 1",
		"while §x do skip od":                "expected a condition, found a number",
		"while true invariant §1 do skip od": "expected a condition",
		"assume §n; skip":                    "expected a condition",
		"while 0 §< x < 9 do skip od":        `join comparisons with "and"`,
		"§x := sqrt(2)":                      "this value may be fractional",
		"x := floor(§sqrt(-1))":              "the root of a negative number",
		"x := y §mod (1 - 1)":                "division by zero",
		"x := 0§^-1":                         "division by zero",
		"x := 2§^0.5":                        "an exponent must be an integer",
		"§x := x / 2":                        `declare it with "real x;"`,
		"§x := y^-1":                         "may be fractional",
		"real y; §x := min(y, 1)":            "may be fractional",
		"§x ~ normal(0, 1)":                  "may be fractional",
		"§x ~ discrete(0.5: 1)":              "may be fractional",
		"x := x§^999999999":                  "over the limit",
		"x := 9§^999999999":                  "over the limit",
		"x := 9§^9^9^1":                      "over the limit",
		"x := 1§^(10^30)":                    "over the limit",
		"x := §1e999999999":                  "over the limit",
		"x := §1e5000":                       "over the limit",
		"skip # hidden§\x1b[2K":              "the control character U+001B is not allowed",
		"skip # hidden§\u2028; x := 1":       "U+2028",
		"skip # hidden§\u0085; x := 1":       "U+0085",
		"skip # hidden§\r; x := 1":           "U+000D",
		"skip # §\u202e1 =: x":               "U+202E",
		"skip§\x00":                          "U+0000",
		"x§\u200by := 1":                     "unexpected character",
	} {
		before, after, _ := strings.Cut(marked, "§")
		lines := strings.Split(before, "\n")
		want := lang.Pos{Line: len(lines), Col: len([]rune(lines[len(lines)-1])) + 1}
		err := parseError(t, before+after)
		if err.Pos != want || !strings.Contains(err.Cause, cause) || err.Line != strings.Split(before+after, "\n")[want.Line-1] {
			t.Errorf("%q: got %v\nwant %v: %s", marked, err, want, cause)
		}
	}
}

func TestErrorShowsLineAndCaret(t *testing.T) {
	for source, want := range map[string]string{
		"skip;\n\tx := 1 − ;\nskip": "a.prob:2:11: expected an expression, found \";\"\n   x := 1 − ;\n            ^",
		"x := \x1b[2J":              "a.prob:1:6: the control character U+001B is not allowed\n  x := \ufffd[2J\n       ^",
		"":                          "a.prob:1:1: the program is empty",
		"x :=" + strings.Repeat(" ", 500) + "?" + strings.Repeat("y", 500): "a.prob:1:505: unexpected character '?'\n  " +
			strings.Repeat(" ", 60) + "?" + strings.Repeat("y", 59) + "\n  " + strings.Repeat(" ", 60) + "^",
	} {
		if got := parseError(t, source).Error(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	nest := func(prefix, open, core, shut string) func(int) string {
		return func(n int) string { return prefix + strings.Repeat(open, n) + core + strings.Repeat(shut, n) }
	}
	for name, c := range map[string]struct {
		source       func(int) string
		within, past int
	}{
		"brackets":    {nest("x := ", "(", "1", ")"), 1000, 100_000},
		"signs":       {nest("x := ", "+", "1", ""), 1000, 100_000},
		"negations":   {nest("x := ", "-", "x", ""), 900, 100_000},
		"calls":       {nest("x := ", "abs(", "x", ")"), 1000, 1001},
		"powers":      {nest("x := ", "x^", "x", ""), 900, 100_000},
		"chain":       {nest("x := ", "x+", "x", ""), 9000, 100_000},
		"loops":       {nest("", "while true do ", "skip", " od"), 1000, 50_000},
		"assumptions": {nest("", "assume true;", "skip", ""), 1000, 50_000},
		"length":      {nest("", " ", "skip", ""), lang.MaxSource - 4, lang.MaxSource - 3},
		"digits":      {nest("x := ", "9", "", ""), 5000, 5001},
		"constants":   {nest("", "x := 3^20000;", "skip", ""), 10, 10_000},
		"literals":    {nest("", "x := 1e4999;", "skip", ""), 100, 80_000},
	} {
		t.Run(name, func(t *testing.T) {
			p, err := lang.Parse("a.prob", c.source(c.within))
			if err != nil {
				t.Fatal(err)
			}
			roundTrip(t, p)
			if err := parseError(t, c.source(c.past)); !strings.HasPrefix(err.Cause, "over the limit") || len(err.Error()) > 400 {
				t.Errorf("got %.500v", err)
			}
		})
	}
}

// shape writes e with brackets around every operator.
func shape(e *lang.Expr) string {
	if len(e.Args) == 0 {
		return e.String()
	}
	return fmt.Sprint(e.Op, "(", shape(e.Args[0]), ",", shape(e.Args[len(e.Args)-1]), ")")
}

func TestPrecedenceAndSpelling(t *testing.T) {
	for source, meaning := range map[string]string{
		"a - b - c":                         "(a - b) - c",
		"a / b * c mod d":                   "((a / b) * c) mod d",
		"a + b * c^d":                       "a + (b * (c^d))",
		"a^b^c":                             "a^(b^c)",
		"-a^2":                              "-(a^2)",
		"-a mod b":                          "(-a) mod b",
		"a^-b * c":                          "(a^(-b)) * c",
		"+a - +1.50e1":                      "a - 15",
		"[not a < b and true or c = d + 1]": "[((not (a < b)) and true) or (c = (d + 1))]",
		"[true or false and true]":          "[true or (false and true)]",
		"[¬ a ≤ −b ∧ a ≥ b · c ∨ a ≠ b × 2]": "[not a <= -b and a >= b * c or a != b * 2]",
	} {
		got, err1 := lang.ParseExpr(source, false)
		want, err2 := lang.ParseExpr(meaning, false)
		if err := errors.Join(err1, err2); err != nil || shape(got) != shape(want) {
			t.Errorf("%s is not read as %s: %v", source, meaning, err)
		}
	}
	for source, cond := range map[string]bool{"x y": false, "x > 0": false, "x": true, "": false} {
		if _, err := lang.ParseExpr(source, cond); err == nil {
			t.Errorf("ParseExpr(%q, %t) gave no error", source, cond)
		}
	}
}

func TestValidateChecksBuiltTrees(t *testing.T) {
	p, err := lang.Parse("a.prob", "real x; x := x / 2")
	if err != nil {
		t.Fatal(err)
	}
	if err := lang.Validate(p, "b.txt", "source"); err != nil {
		t.Error(err)
	}
	p.Reals = nil
	if err := lang.Validate(p, "b.txt", "source"); err == nil || !strings.HasPrefix(err.Error(), "b.txt:1:9: x is an integer") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range corpus(f) {
		f.Add([]byte(text))
	}
	f.Add([]byte("\xff\xfex\x00:\x00=\x001\x00"))
	f.Add([]byte("real x; x ≔ −1.5e-3 ^ -2 mod [¬ true]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := lang.Parse("a.prob", lang.Decode(data))
		if err == nil {
			roundTrip(t, p)
			return
		}
		located, ok := errors.AsType[*lang.Error](err)
		if !ok || located.Pos.Line < 1 || located.Pos.Col < 1 || strings.ContainsFunc(err.Error(), lang.Deceptive) {
			t.Fatalf("a bad error: %q", err)
		}
	})
}
