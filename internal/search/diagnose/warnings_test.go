package diagnose_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/internal/search/diagnose"
)

func TestUndefinedSteps(t *testing.T) {
	for _, c := range []struct{ name, program, want string }{
		{"a divisor", "real y; while x > 0 do x := x - 1; " +
			"y := 1/x od", "from x = 1 reaches an undefined step with x = 0"},
		{"no loop", "skip;\ny := floor(1 / (x - 77))", "line 2, column 14: a run from x = 77"},
		{"a guard", "x := 3; while 6 mod x >= 0 do " +
			"x := x - 1 od", "a run reaches an undefined step with x = 0"},
		{"a probability", "k := 0; while k < 9 do k := k + 1; " +
			"if prob(k/4) then skip fi od", "with k = 5; it requires that the probability"},
		{"a root", "x := 2; while x > -5 do x := x - 1; y := floor(sqrt(x)) od", "with x = -1"},
		{"a parameter", "assume n <= 3; r ~ uniform_int(3, n)", "the parameters of uniform_int"},
		{"far from the input", "assume x >= 300; while x > 0 do x := x - 1; " +
			"y := 5 mod x od", "from x = 300 reaches"},
		{"a rare draw", "r ~ geometric(1/2); y := 5 mod (r - 570)", "with r = 570"},
		{"a continuous draw", "real u, y; u ~ uniform(0, 1); " +
			"y := 1 / (3*u - 1)", "may have probability 0"},
		{"a demon", "x := 1; if * then x := 0 fi; y := 5 mod x", "with x = 0"},
		{"beside a refutation", "if z = 7 then y := 1 mod (z - 7) fi; while true do " +
			"skip od", "from z = 7"},

		{"guarded", "real y; while x > 0 do y := 1/x; x := x - 1 od", ""},
		{"excluded", "assume x != 77; y := floor(1 / (x - 77))", ""},
		{"a value that is never drawn", "r ~ geometric(1); y := 5 mod (r - 2)", ""},
		{"a branch that is never taken", "x := 1; if prob(0) then x := 0 fi; y := 5 mod x", ""},
		{"an angel avoids it", "x := 1; if angel then x := 0 fi; y := 5 mod x", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := prove(t, c.program, search.Options{})
			got := strings.Join(result.Warnings, "\n")
			if warned := c.want != ""; result.Undefined != warned || (got != "") != warned ||
				!strings.Contains(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestAdmittedInput(t *testing.T) {
	for program, want := range map[string]string{
		"y := x":                             "x = 0",
		"y := 1":                             "",
		"assume n > 6 and n < 8; y := x + n": "n = 7, x = 0",
		"real p; assume 3*p = 1; skip":       "p = 1/3",
	} {
		result := prove(t, program, search.Options{})
		if result.Admitted == nil || explain.State(result.Admitted) != want ||
			result.Warnings != nil {
			t.Errorf("%s: admitted %v, warnings %q", program, result.Admitted, result.Warnings)
		}
	}
	result := prove(t, "assume n > 0 and n < 1; while n > 0 do skip od", search.Options{})
	if result.Admitted != nil || !slices.Equal(result.Warnings, []string{diagnose.NoInput}) {
		t.Errorf("admitted %v, warnings %q", result.Admitted, result.Warnings)
	}
}
