package witness_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/rational"
)

// assume returns the state of a condition over the integers m and n and the reals x and y.
func assume(t *testing.T, cond string) witness.State {
	t.Helper()
	space := step.NewSpace(&rational.Meter{Left: 1 << 30})
	for _, name := range []string{"m", "n", "x", "y"} {
		space.Add(step.Symbol{Name: name, Int: name < "x"})
	}
	e, err := lang.ParseExpr(cond, true)
	if err != nil {
		t.Fatal(err)
	}
	return witness.State{Space: space}.Assume(space.Holds(e, nil))
}

func check(t *testing.T, cond, text string) *witness.Fault {
	t.Helper()
	var w *witness.Witness
	if err := json.Unmarshal([]byte(strings.ReplaceAll(text, "'", `"`)), &w); err != nil {
		t.Fatal(err)
	}
	return witness.Check(assume(t, cond), w)
}

const firstTwo = "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'facts': [1]}]}"

func TestValidWitnesses(t *testing.T) {
	for _, c := range []struct{ name, cond, witness string }{
		{"absurd", "false", "{}"},
		{"a negative sum", "x >= 1 and x <= 0", firstTwo},
		{"zero with a strict term", "x > 0 and x <= 0", firstTwo},
		{"rounding", "n > 0 and n < 1", firstTwo},
		{"an equation without an integer solution", "2 * n = 1", "{}"},
		{"elimination", "x = y + 1 and x <= y", "{}"},
		{"two bounds that make an equation", "x >= y and x <= y and x^2 > y^2", "{}"},
		{"a product", "x > 0 and y > 0 and x * y <= 0", "{'sum': [{'coeff': '1', 'facts': [0, 1]}, {'coeff': '1', 'facts': [2]}]}"},
		{"a square", "x^2 + y^2 < 2 * x * y", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'square': 'x - y'}]}"},
		{"a multiple of an equation", "x^2 = 0 and x^3 > 0", "{'sum': [{'coeff': '-1', 'facts': [0], 'times': 'x'}, {'coeff': '1', 'facts': [1]}]}"},
		{"cases", "x = 0 and (x > 0 or x < 0)", "{'cases': 0, 'branches': [{}, {}]}"},
		{"rounding after elimination", "x > 0 and x < 1 and 2 * n = 2 * x", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'facts': [1]}]}"},
		{"a split", "n^2 < n", "{'split': 'n - 1', 'branches': [{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'facts': [1]}, {'coeff': '1', 'square': 'n - 1'}]}, " +
			"{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'facts': [1]}, {'coeff': '1', 'square': 'n'}]}]}"},
	} {
		if err := check(t, c.cond, c.witness); err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

// Each condition has a solution, and each witness would be accepted but for one side condition.
func TestSideConditions(t *testing.T) {
	const noContradiction, notAnEquation = ".sum: the terms add up to", ".sum[1]: only a multiple of an equation"
	for _, c := range []struct{ name, cond, witness, want string }{
		{"there is a witness", "x > 0", "null", ": a witness is missing"},
		{"the empty witness needs an absurd state", "x > 0", "{}", ": this case needs exactly one"},
		{"the sum is a number", "x >= 1", "{'sum': [{'coeff': '1', 'facts': [0]}]}", noContradiction},
		{"the sum is not positive", "x > 0 and x <= 1", firstTwo, noContradiction},
		{"the empty sum", "x > 0", "{'sum': []}", noContradiction},
		{"zero needs a strict term", "x >= 0 and y >= 0 and x + y <= 0", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'facts': [1]}, {'coeff': '1', 'facts': [2]}]}", noContradiction},
		{"every factor of a strict term is strict", "x > 0 and y >= 0 and x * y <= 0", "{'sum': [{'coeff': '1', 'facts': [1, 0]}, {'coeff': '1', 'facts': [2]}]}", noContradiction},
		{"a square is not strict", "x^2 <= 0", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'square': 'x'}]}", noContradiction},
		{"a multiple of an equation is not strict", "x > 0 and y^2 = 0", "{'sum': [{'coeff': '0', 'facts': [0, 1]}]}", noContradiction},
		{"a square counts twice", "x < 0", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'square': 'x'}]}", noContradiction},
		{"a coefficient is not negative", "x >= 1 and x >= 0", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '-1', 'facts': [1]}]}", notAnEquation},
		{"a coefficient is not zero", "x > 0", "{'sum': [{'coeff': '0', 'facts': [0]}]}", ".sum[0]: only a multiple"},
		{"a bare number is positive", "x > 0", "{'sum': [{'coeff': '-1'}]}", ".sum[0]: only a multiple"},
		{"times needs an equation", "x >= 1 and x >= 0", "{'sum': [{'coeff': '1', 'facts': [0]}, {'coeff': '1', 'facts': [1], 'times': '-1'}]}", notAnEquation},
		{"a fact exists", "x > 0", "{'sum': [{'coeff': '1', 'facts': [1]}]}", ".sum[0]: there is no fact 1"},
		{"a fact's number is not negative", "x > 0", "{'sum': [{'coeff': '1', 'facts': [-1]}]}", ".sum[0]: there is no fact -1"},
		{"a fact that has become true is gone", "x > 0 and x = 1", "{'sum': [{'coeff': '1', 'facts': [0]}]}", ".sum[0]: there is no fact 0"},
		{"a coefficient is a number", "x > 0", "{'sum': [{'coeff': '1/0'}]}", ".sum[0]: "},
		{"a square has known symbols", "x > 0", "{'sum': [{'coeff': '1', 'square': 'z'}]}", ".sum[0]: there is no symbol z"},
		{"a split has known symbols", "x > 0", "{'split': 'z', 'branches': [{}, {}]}", ".split: there is no symbol z"},
		{"a split is a number", "x > 0", "{'split': 'x > 0', 'branches': [{}, {}]}", ".split: "},
		{"a split has two branches", "x = -1", "{'split': 'x', 'branches': [{}]}", ".branches: 2 branches are needed"},
		{"the first branch of a split has the zero", "x = 0", "{'split': 'x', 'branches': [{}, {}]}", ".branches[0]: this case needs"},
		{"the second branch of a split is checked", "x = -1/2", "{'split': 'x', 'branches': [{}, {}]}", ".branches[1]: this case needs"},
		{"a disjunction exists", "x > 0", "{'cases': 0}", ".cases: the witness does not fit this condition, which has no disjunction 0"},
		{"a disjunction's number is not negative", "x != 0", "{'cases': -1}", ".cases: the witness does not fit this condition, which has no disjunction -1"},
		{"each alternative has a branch", "x = 1 and (x < 0 or x > 0)", "{'cases': 0, 'branches': [{}]}", ".branches: 2 branches are needed"},
		{"a branch does not see its sibling", "x >= 1 or x <= 0", "{'cases': 0, 'branches': [" + firstTwo + ", " + firstTwo + "]}", ".branches[0].sum[1]: there is no fact 1"},
		{"a real is not rounded", "x > 0 and x < 1", firstTwo, noContradiction},
		{"a sum with a real is not rounded", "n + x > 0 and n + x < 1", firstTwo, noContradiction},
	} {
		if err := check(t, c.cond, c.witness); err == nil || !strings.HasPrefix(fmt.Sprintf("%s: %v", err.Path, err.Cause), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

// These conditions have no solution, but a witness has only one reading.
func TestSurplusIsRejected(t *testing.T) {
	for _, c := range []struct{ cond, witness, want string }{
		{"false", firstTwo, ": surplus witness"},
		{"false", "{'branches': [{}]}", ".branches: 0 branches"},
		{"x >= 1 and x <= 0", "{'split': 'x', " + firstTwo[1:], ": this case needs exactly one"},
		{"x >= 1 and x <= 0", "{'branches': [{}], " + firstTwo[1:], ".branches: 0 branches"},
		{"x = 0 and x != 0", "{'cases': 0, 'split': 'x', 'branches': [{}, {}]}", ": this case needs exactly one"},
		{"x = 0 and x != 0", "{'cases': 0, 'branches': [{}, {}, {}]}", ".branches: 2 branches"},
	} {
		if err := check(t, c.cond, c.witness); err == nil || !strings.HasPrefix(fmt.Sprintf("%s: %v", err.Path, err.Cause), c.want) {
			t.Errorf("%s: got %v, want %q", c.witness, err, c.want)
		}
	}
}
