package cert_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/surely/surely/cert"
)

func check(text string) (*cert.Result, error) {
	c, err := cert.Parse([]byte(text))
	if err != nil {
		return nil, err
	}
	return cert.Check(c)
}

func accept(t *testing.T, text string) *cert.Result {
	t.Helper()
	result, err := check(text)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// edit returns the certificate of the countdown with the first from replaced.
func edit(from, to string) string {
	if !strings.Contains(countdown, from) {
		panic("the certificate has no " + from)
	}
	return strings.Replace(countdown, from, to, 1)
}

// confirmMalformed fails unless text is refused as malformed, at path and for cause.
func confirmMalformed(t *testing.T, text, path, cause string) {
	t.Helper()
	_, err := check(text)
	var malformed *cert.FormatError
	if !errors.As(err, &malformed) || !strings.HasPrefix(malformed.Path, path) || !strings.Contains(malformed.Cause.Error(), cause) {
		t.Errorf("got %T %.300v, want a format error at %s with %q", err, err, path, cause)
	}
}

const firstWitness = `$.witnesses["loop1 R1 on loop1"]`

func TestMalformed(t *testing.T) {
	for _, c := range []struct{ name, text, path, cause string }{
		{"empty", " \n", "$", "empty"},
		{"not JSON", "while x >= 1 do skip od", "$", "invalid character"},
		{"not an object", "[]", "$", "expected an object"},
		{"cut short", countdown[:len(countdown)-2], "$.witnesses", "ends too early"},
		{"trailing value", countdown + "{}", "$", "more data"},
		{"trailing bracket", countdown + "}", "$", "more data"},
		{"duplicate key", edit(`"h": "x"`, `"h": "x", "h": "x"`), "$.proof.h", "duplicate key (line 3)"},
		{"duplicate key with an escape", edit(`"h": "x"`, `"h": "x", "\u0068": "x"`), "$.proof.h", "duplicate key"},
		{"duplicate program", edit(`"potential"`, `"program": "skip", "potential"`), "$.program", "duplicate key"},
		{"duplicate witness", edit("R3", "R1"), firstWitness, "duplicate key"},
		{"unknown key", edit(`"potential"`, `"verdict"`), "$.verdict", "unknown key"},
		{"key in another case", edit(`"h"`, `"H"`), `$.proof["H"]`, "unknown key"},
		{"unknown key in a witness", edit(`"facts": [1]`, `"fact": [1]`), firstWitness + ".sum[1].fact", "unknown key"},
		{"unknown version", edit("surely/1", "surely/9"), "$.format", `"surely/9"`},
		{"unknown version with new keys", edit(`"surely/1"`, `"surely/9", "lemmas": []`), "$.format", `"surely/9"`},
		{"no version", edit(`"format": "surely/1",`, ""), "$.format", "unknown format version"},
		{"no program", edit(`"program": "while x >= 1 do x := x - 1 od",`, ""), "$.program", ""},
		{"null", edit(`"potential": {}`, `"potential": null`), "$.potential", "expected an object"},
		{"empty string", edit(`"h": "x"`, `"h": ""`), "$.proof.h", "not empty"},
		{"a truth value", edit(`"h": "x"`, `"h": true`), "$.proof.h", "expected a string"},
		{"negative index", edit("[0]", "[-1]"), firstWitness + ".sum[0].facts[0]", "whole number"},
		{"fractional index", edit("[0]", "[0.0]"), firstWitness + ".sum[0].facts[0]", "whole number"},
		{"index in a string", edit("[0]", `["0"]`), firstWitness + ".sum[0].facts[0]", "whole number"},
		{"zero denominator", edit(`"epsilon": "1"`, `"epsilon": "1/0"`), "$.proof.epsilon", "zero"},
		{"zero denominator in the program", edit("x - 1", "x - 1/0"), "$.program", "zero"},
		{"syntax of the program", edit(" od", ""), "$.program", "program:1:"},
		{"syntax of a function", edit(`"h": "x"`, `"h": "x +"`), "$.proof.h", "1:4"},
		{"unknown variable", edit(`"h": "x"`, `"h": "y"`), "$.proof.h", "no variable y"},
	} {
		t.Run(c.name, func(t *testing.T) { confirmMalformed(t, c.text, c.path, c.cause) })
	}
}

func TestRejectedWitnesses(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       cert.Rejection
	}{
		{"missing", edit("loop1 R1", "loop1 R0"), cert.Rejection{Path: firstWitness, Rule: "ranking", Condition: "R1", Line: 1, Cause: "missing"}},
		{"unknown name", edit(`"witnesses": {`, `"witnesses": {"extra": {},`), cert.Rejection{Path: "$.witnesses.extra", Cause: "surplus"}},
		{"not due", edit(`"witnesses": {`, `"witnesses": {"loop1 R2 on loop1": {},`), cert.Rejection{Path: `$.witnesses["loop1 R2 on loop1"]`, Cause: "surplus"}},
		{"wrong sum", edit(`"coeff": "1"`, `"coeff": "2"`), cert.Rejection{Path: firstWitness + ".sum", Rule: "ranking", Condition: "R1", Line: 1, Cause: "no contradiction"}},
		{"zero denominator", edit(`"coeff": "1"`, `"coeff": "1/0"`), cert.Rejection{Path: firstWitness + ".sum[0]", Rule: "ranking", Condition: "R1", Line: 1, Cause: "zero"}},
	} {
		_, err := check(c.text)
		var got *cert.Rejection
		if !errors.As(err, &got) || !strings.Contains(got.Cause, c.want.Cause) || !cmp.Equal(*got, c.want, cmpopts.IgnoreFields(c.want, "Cause")) {
			t.Errorf("%s: got %#v, want %#v", c.name, err, c.want)
		}
	}
}

func TestCheckNeedsAParsedCertificate(t *testing.T) {
	for _, c := range []*cert.Certificate{nil, {}} {
		if _, err := cert.Check(c); !errors.As(err, new(*cert.FormatError)) {
			t.Errorf("Check(%v) gave %v", c, err)
		}
	}
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want, crlf := accept(t, countdown), strings.ReplaceAll(countdown, "\n", "\r\n")
	pasted := edit("x >= 1 do x := x - 1", "x ≥ 1 do x := x − 1")
	for name, text := range map[string]string{
		"last newline": countdown + "\n", "BOM": "\ufeff" + countdown, "CRLF": crlf, "CR": strings.ReplaceAll(countdown, "\n", "\r"),
		"UTF-16LE": inUTF16("\ufeff"+crlf, binary.LittleEndian), "UTF-16BE": inUTF16("\ufeff"+pasted, binary.BigEndian),
		"UTF-16LE without a BOM": inUTF16(pasted, binary.LittleEndian), "UTF-16BE without a BOM": inUTF16(countdown, binary.BigEndian),
		"pasted symbols": pasted, "a pasted minus in a function": edit(`"h": "x"`, `"h": "−(−x)"`),
		"CRLF and tabs in the program": edit("do x", `do # down\r\n\tx`), "CR ends a comment": edit("do x", `do # down\rx`), "BOM in the program": edit("while", `\ufeffwhile`),
		"JSON numbers": strings.ReplaceAll(countdown, `"1"`, "1.0e0"),
	} {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(want, accept(t, text), cmpopts.IgnoreUnexported(*want), cmpopts.IgnoreFields(*want, "Bound")); diff != "" {
				t.Error(diff)
			}
		})
	}
	if got := accept(t, withProgram("if x ≤ 1 and x ≠ 0 then skip fi")).Program; !strings.Contains(got, "x <= 1 and x != 0") {
		t.Errorf("≤ and ≠ are read as %s", got)
	}
}

// withProgram returns a certificate for a program that has no loops and cannot go wrong.
func withProgram(program string) string {
	return `{"format": "surely/1", "program": "` + program + `", "proofs": {}, "witnesses": {}}`
}

func TestJSONNumbersAreExact(t *testing.T) {
	bound, err := accept(t, edit(`"epsilon": "1"`, `"epsilon": 0.1`)).Expected(map[string]*big.Rat{"x": big.NewRat(1, 1)})
	if err != nil || bound.RatString() != "10" {
		t.Errorf("1/0.1 is %v (error: %v)", bound, err)
	}
	// As a float64 this would be 1, and the claim true.
	if _, err := check(edit(`"epsilon": "1"`, `"epsilon": 1.00000000000000000000001`)); !errors.As(err, new(*cert.Rejection)) {
		t.Errorf("an ε just above 1 gave %v", err)
	}
}

func TestTheProgramShownIsTheProgramChecked(t *testing.T) {
	for _, r := range []rune{0, '\b', '\v', '\f', 0x1b, 0x7f, 0x85, 0x2028, 0x2029, 0x202e, 0x2066, 0x200f} {
		escape := fmt.Sprintf(`\u%04x`, r)
		confirmMalformed(t, edit("od", "od # "+escape+"; while true do skip od"), "$.program", fmt.Sprintf("%U", r))
		confirmMalformed(t, edit(`"h": "x"`, `"h": "x`+escape+`"`), "$.proof.h", fmt.Sprintf("%U", r))
		if _, err := check(edit(`"potential"`, `"`+escape+`"`)); err == nil || strings.ContainsRune(err.Error(), r) {
			t.Errorf("the error for a key with %U is %q", r, err)
		}
	}
	for _, lookalike := range []string{"х", `x\u200b`, "ｘ"} { // Cyrillic, with a zero-width space, full-width
		confirmMalformed(t, edit("do x", "do "+lookalike), "$.program", "unexpected character")
	}
	if got := accept(t, edit("od", "od # ; while true do skip od")).Program; strings.Contains(got, "true") {
		t.Errorf("a comment is shown as part of the program:\n%s", got)
	}
}

func TestLimits(t *testing.T) {
	var flips strings.Builder
	for i := range 60 {
		fmt.Fprintf(&flips, "r ~ bernoulli(1/2); x := x + %d * r; ", int64(1)<<i)
	}
	const anywhere, limit = "$", "limit"
	for _, c := range []struct{ name, text, path, cause string }{
		{"size", countdown + strings.Repeat(" ", cert.MaxSize), anywhere, limit},
		{"nested witnesses", edit(`{"sum"`, strings.Repeat(`{"branches": [`, 100_000)), firstWitness, limit},
		{"nested arrays", edit("[0]", strings.Repeat("[", 100_000)), firstWitness, "whole number"},
		{"values", edit("[0]", "["+strings.Repeat("0,", 600_000)+"0]"), firstWitness, limit},
		{"nested brackets", edit(`"h": "x"`, `"h": "`+strings.Repeat("(", 100_000)+`x"`), "$.proof.h", "1000"},
		{"a long sum", edit(`"h": "x"`, `"h": "x`+strings.Repeat("+x", 100_000)+`"`), "$.proof.h", "1000"},
		{"nested statements", withProgram(strings.Repeat("if * then ", 50_000)), "$.program", "1000"},
		{"exponent", edit(`"h": "x"`, `"h": "x^999999999"`), anywhere, limit},
		{"exponent in the program", edit("x - 1", "x^999999999"), anywhere, limit},
		{"exponent in a witness", edit(`"facts": [0]`, `"square": "(x + 1)^999999999"`), anywhere, limit},
		{"tower", edit(`"h": "x"`, `"h": "9^9^9^9"`), anywhere, limit},
		{"decimal exponent", edit(`"epsilon": "1"`, `"epsilon": 1e999999999`), "$.proof.epsilon", limit},
		{"decimal exponent in a witness", edit(`"coeff": "1"`, `"coeff": 1e999999999`), firstWitness, limit},
		{"digits", edit(`"epsilon": "1"`, `"epsilon": `+strings.Repeat("7", 500_000)), "$.proof.epsilon", limit},
		{"repeated squaring", edit("x := x - 1", strings.Repeat("x := x * x + 1; ", 40)+"skip"), anywhere, limit},
		{"coin flips", edit("x := x - 1", flips.String()+"skip"), anywhere, limit},
		{"a long path", `{"format": "surely/1", "program": "while true do skip od", "witnesses": {},
			"refutation": {"rule": "recurrent", "loop": "loop1", "path": [{"labels": "loop", "times": 2147483647}]}}`, anywhere, limit},
	} {
		t.Run(c.name, func(t *testing.T) { confirmMalformed(t, c.text, c.path, c.cause) })
	}
}

func TestBoundsRefuseBadInputs(t *testing.T) {
	data, err := os.ReadFile("../corpus/golden/sequence.json")
	if err != nil {
		t.Fatal(err)
	}
	result := accept(t, string(data))
	for cause, inputs := range map[string]map[string]*big.Rat{
		"has no value":   {},
		"no variable":    {"n": big.NewRat(1, 1), "m": big.NewRat(1, 1)},
		"is an integer":  {"n": big.NewRat(1, 2)},
		"does not admit": {"n": big.NewRat(-1, 1)},
		"limit":          {"n": new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 1<<20))},
	} {
		if bound, err := result.Tail(5, inputs); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v and %v, want an error with %q", bound, err, cause)
		}
	}
	if _, err := result.Tail(0, map[string]*big.Rat{"n": big.NewRat(1, 1)}); err == nil {
		t.Error("k = 0 is taken")
	}
}
