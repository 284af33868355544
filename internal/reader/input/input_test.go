package input

import (
	"strings"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

func TestVariables(t *testing.T) {
	for source, want := range map[string]string{
		"x := 1; y := x":                                    "",
		"x := x + b; y ~ uniform_int(a, x)":                 "a b x",
		"assume n > 0; n := 1":                              "n",
		"if * then x := 1 else x := 2; y := 1 fi; z := x+y": "y",
		"while c > 0 do x := 1; y := x od; z := y":          "c y",
		"while true invariant h > 0 do y := x; x := 1 od":   "x",
	} {
		p, err := lang.Parse("test", source)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(Variables(p), " "); got != want {
			t.Errorf("%s: inputs %q, want %q", source, got, want)
		}
	}
}

func TestAdmitted(t *testing.T) {
	for _, c := range []struct {
		header string
		given  State
		exists bool
	}{
		{"assume x >= y and y >= 1000", nil, true},
		{"real p; assume 0.31 < p and p < 0.32", nil, true},
		{"assume n mod 7 = 3 and n > 500", nil, true},
		{"assume x + y = 7 and x - y = 1", nil, true},
		{"real p, q; assume p > 0 and q > 0 and p + q < 1/100", nil, true},
		{"assume x >= y and y >= 0", State{"x": rational.Int(3)}, true},
		{"assume x >= y and y >= 0", State{"x": rational.Int(-3)}, false},
		{"assume p > 0 and p < 1", nil, false},
		{"assume a > b and b > c and c > d and d > e and e > f and f > a", nil, false},
		{"assume 2^n <= 10", State{"n": rational.Int(100_000)}, false},
	} {
		prog, err := lang.Parse("", c.header+"; z := z + 1")
		if err != nil {
			t.Fatal(err)
		}
		found, ok := Admitted(prog, c.given)
		if ok != c.exists {
			t.Errorf("%s, given %v: found %v", c.header, c.given, found)
		}
		start := interp.State{}
		for name, value := range found {
			start[name] = value.Big()
		}
		if ok && (interp.Admit(prog, start) != nil || len(found) != len(Variables(prog))) {
			t.Errorf("%s: %v is not an admitted input", c.header, found)
		}
	}
}
