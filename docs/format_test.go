package docs

import (
	"fmt"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// system takes a program apart, and tracks the given variables everywhere.
func system(source string, keep ...string) *step.System {
	space := step.NewSpace(&rational.Meter{Left: proof.MaxWork})
	options := step.Options{Keep: func(*step.Location) []string { return keep }}
	return must(step.Build(space, must(lang.Parse("", source)), options))
}

// spell writes a formula with its atoms in normal form.
func spell(s *step.Space, f step.Formula) string {
	if f.IsFalse() {
		return "false"
	}
	if f.Op >= step.GE {
		return f.Poly.Format(s.Name) + map[step.Op]string{step.GE: " >= 0", step.GT: " > 0", step.EQ: " = 0"}[f.Op]
	}
	var parts []string
	for _, arg := range f.Args {
		parts = append(parts, spell(s, arg))
	}
	return strings.Join(parts, map[step.Op]string{step.OpAnd: " and ", step.OpOr: " or "}[f.Op])
}

func says(t *testing.T, page, format string, args ...any) {
	t.Helper()
	if want := fmt.Sprintf(format, args...); !strings.Contains(string(read(t, page)), want) {
		t.Errorf("%s does not say %q", page, want)
	}
}

func TestExamplesOfFormulas(t *testing.T) {
	const page = "format/formulas.md"
	y := system("real y; y := x")
	for _, text := range []string{"2*x > 3", "2*y > 3", "2*x = 3", "x != 0"} {
		says(t, page, "| `%s` | `%s` |", text, spell(y.Space, y.Holds(must(lang.ParseExpr(text, true)), nil)))
	}
	const half = "floor(3*x/2)"
	says(t, page, "`%s` has the value `%s`", half, y.Value(must(lang.ParseExpr(half, false)), nil).Format(y.Name))

	const program = "real y; while n > 0 do x := floor(y); n := n - x od"
	y = system(program)
	says(t, page, "`%s` the symbols 0 to 2 are %s, %s and %s. Symbol 3 is `%s`",
		program, y.Name(0), y.Name(1), y.Name(2), y.Name(3))
}

func TestExampleOfAnEdge(t *testing.T) {
	const page = "format/execution.md"
	const program = "while x >= 1 do r ~ bernoulli(1/3); count := count + 1; x := x - r od"
	says(t, page, "%s", program)
	y, rows := system(program), ""
	for _, o := range y.Loops[0].Edges[0].Outcomes {
		rows += "| " + o.To.Name + " | " + o.Prob.Format(y.Name) + " |"
		for name, value := range o.Env {
			rows += " " + name + " = " + value.Format(y.Name)
		}
		rows += " |\n"
	}
	says(t, page, "--- |\n%s\n", rows)
}

func TestExamplesOfExpectations(t *testing.T) {
	y := system("real x, u; while true do u ~ uniform(0, 2) od", "u")
	for _, text := range []string{"x * u^2", "u * [u >= 1]", "1 / u"} {
		e := must(lang.ParseExpr(text, false))
		mean := y.Expect(y.Loops[0].Edges[0].Outcomes, func(o step.Outcome) step.Poly { return y.Value(e, o.Env) })
		shown := "`" + mean.Format(y.Name) + "`"
		if y.Random(mean) {
			shown = "random"
		}
		says(t, "format/expectations.md", "| `%s` | %s |", text, shown)
	}
}
