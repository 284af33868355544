package step_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

func realSpace() *step.Space { return build("real x, y, z; x := y + z", step.Options{}).Space }

func expression(text string) *lang.Expr { return must(lang.ParseExpr(text, false)) }

// drawFractions draws a point whose values are halves and thirds, and near 0.
func drawFractions(t *rapid.T, space *step.Space) point {
	state := gen.State().Draw(t, "state")
	for _, name := range gen.Vars() {
		state[name].Quo(state[name], big.NewRat(rapid.Int64Range(1, 3).Draw(t, "denominator"), 1))
	}
	return point{space: space, state: state}.remembering()
}

// confirmFacts fails unless all that the checker may assume of values is true at p: each
// definition, and the relation of each pair.
func (p point) confirmFacts(t tester, values ...step.Poly) {
	t.Helper()
	var mention step.Formula
	for _, value := range values {
		mention.Args = append(mention.Args, step.Formula{Op: step.GE, Poly: value})
	}
	tautology := step.Or(step.And(mention.Args...), p.space.Not(step.And(mention.Args...)))
	for _, fact := range p.space.Defined(tautology).Conjuncts() {
		if !p.holds(fact) {
			t.Fatalf("at %s the checker assumes %s, which is false", p.state, p.space.Cond(fact))
		}
	}
}

func TestRealExpressionsAgreeWithTheInterpreter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space, e := realSpace(), gen.Real().Draw(t, "e")
		p := drawFractions(t, space)
		want, err := interp.Enclose(e, p.state)
		if err != nil {
			t.Skip("an exponent is a fraction, or a value is at a jump")
		}
		value := space.Value(e, nil)
		if got := p.value(value); !isAbout(got, want.Lo) && !between(want.Lo, got, want.Hi) {
			t.Fatalf("%s = %g, want %g", e, float(got), float(want.Lo))
		}
		p.confirmSymbols(t, closure(space, value))
		p.confirmFacts(t, value)
	})
}

// The definitions must hold where the program goes wrong too, and at the points of equality.
func TestDefinitionsAndRelationsOfFunctionsHoldEverywhere(t *testing.T) {
	space := realSpace()
	var values []step.Poly
	for _, text := range []string{
		"exp(x)", "exp(y)", "exp(1)", "exp(-7/2)", "ln(x)", "ln(y)", "ln(6 * x - 4 * y)", "ln(707/10)",
		"sqrt(x)", "sqrt(x - y)", "sqrt(2)", "sqrt(ln(2) - 1)", "ln(ln(3) - 2)",
	} {
		values = append(values, space.Value(expression(text), nil))
	}
	grid := []string{"-30", "-1", "-1/1000", "0", "1/1000", "1/2", "1", "1001/1000", "3", "40"}
	for _, x := range grid {
		for _, y := range grid {
			p := point{space: space, state: interp.State{"x": number(x), "y": number(y)}}
			p.remembering().confirmFacts(t, values...)
		}
	}
}

// Without this, a relation that said nothing would pass the tests above.
func TestRelationsRefuteFunctionsThatFall(t *testing.T) {
	for _, name := range []string{"exp", "ln"} {
		space := realSpace()
		f, g := space.Value(expression(name+"(x)"), nil), space.Value(expression(name+"(y)"), nil)
		p := point{space: space, state: interp.State{"x": number("2"), "y": number("21/10")}}.remembering()
		symbols := slices.Concat(f.Vars(), g.Vars())
		p.known[symbols[0]], p.known[symbols[1]] = p.value(g), p.value(f)
		p.confirmSymbols(t, symbols)
		if p.holds(space.Defined(space.Below(g, f))) {
			t.Errorf("the facts allow %[1]s(2.1) < %[1]s(2)", name)
		}
	}
}

func between(lo, a, hi *big.Rat) bool { return lo.Cmp(a) <= 0 && a.Cmp(hi) <= 0 }

// confirmEnclosure fails unless near meets truth, an interval so narrow that it stands for a point.
func confirmEnclosure(t tester, e *lang.Expr, near step.Interval, truth interp.Interval) {
	t.Helper()
	if near.Lo.Big().Cmp(truth.Hi) > 0 || truth.Lo.Cmp(near.Hi.Big()) > 0 {
		lo, hi := float(near.Lo.Big()), float(near.Hi.Big())
		t.Fatalf("%s = %g is enclosed from %g to %g", e, float(truth.Lo), lo, hi)
	}
}

func TestEncloseContainsGeneratedValues(t *testing.T) {
	enclosed := 0
	rapid.Check(t, func(t *rapid.T) {
		space, e := realSpace(), gen.Real().Draw(t, "e")
		state, env := drawFractions(t, space).state, step.Env{}
		for name, value := range state {
			env[name] = rational.Const(rational.FromBig(value))
		}
		truth, err := interp.Enclose(e, state)
		if err != nil {
			t.Skip("an exponent is a fraction, or a value is at a jump")
		}
		if near, ok := space.Enclose(space.Value(e, env)); ok {
			enclosed++
			confirmEnclosure(t, e, near, truth)
		}
	})
	if enclosed == 0 {
		t.Error("nothing was enclosed")
	}
}

func TestEncloseContainsExtremeValuesAndIsNarrow(t *testing.T) {
	for text, relativeWidth := range map[string]float64{
		"exp(1)": 1e-17, "exp(-1)": 1e-17, "exp(1/10^30)": 1e-17, "exp(-1/10^50)": 1e-17,
		"exp(700)": 1e-12, "exp(9999)": 1e-10, "exp(-1000)": 1e-12, "exp(exp(2))": 1e-15,
		"ln(2)": 1e-16, "ln(1/3)": 1e-16, "ln(10007)": 1e-16, "ln(10^300 + 1)": 1e-15,
		"ln(1/(10^300 + 1))": 1e-15, "ln(1.000001)": 1e-10, "ln(ln(20))": 1e-15,
		"ln(ln(2))": 1e-15, "ln(exp(-50))": 1e-15, "ln(1/floor(exp(1)))": 1e-15,
		"sqrt(2)": 1e-30, "sqrt(10^101)": 1e-30, "sqrt(2/10^20)": 1e-25, "1/(sqrt(2) - 2)": 1e-30,
		"(-ln(2))^3": 1e-15, "floor(1000 * ln(2))": 0, "[exp(1) > 2.7 and ln(2) < 0.7]": 0,
		"(99/100)^40000": 1e-25, "(1 + 1/10^6)^(10^7)": 1e-25,
		// Below the last binary place, only containment is promised.
		"exp(-1400)": -1, "exp(-10000)": -1, "exp(-15000)": -1, "sqrt(2/10^200)": -1,
		"ln(1 + 1/10^60)": -1, "ln(1 - 1/10^60)": -1,
	} {
		space, e := newSpace(), expression(text)
		near, ok := space.Enclose(space.Value(e, nil))
		if !ok {
			t.Errorf("%s is not enclosed", text)
			continue
		}
		truth, err := interp.Enclose(e, nil)
		if errors.Is(err, interp.ErrTooLarge) { // a long power, which the interpreter keeps exact
			power := lang.Apply(lang.Mul, e.Args[1], lang.Apply(lang.Ln, e.Args[0]))
			truth = must(interp.Enclose(lang.Apply(lang.Exp, power), nil))
		}
		confirmEnclosure(t, e, near, truth)
		width := new(big.Rat).Quo(near.Hi.Sub(near.Lo).Big(), new(big.Rat).Abs(truth.Lo))
		if relativeWidth >= 0 && float(width) > relativeWidth {
			t.Errorf("%s is enclosed only to %g of its size", text, float(width))
		}
	}
}

func TestEncloseRefusesWhatItCannotKnow(t *testing.T) {
	for _, text := range []string{
		"exp(x)", "exp(10001)", "1/(sqrt(2) * sqrt(2) - 2)", "ln(sqrt(2) * sqrt(2) - 2)",
	} {
		space := realSpace()
		if near, ok := space.Enclose(space.Value(expression(text), nil)); ok {
			t.Errorf("%s is enclosed from %s to %s", text, near.Lo, near.Hi)
		}
	}
}

func TestRayleighMomentsMeetTheirDefinitions(t *testing.T) {
	space := newSpace()
	mean := space.Moment(&step.Law{Name: "rayleigh", Args: []step.Poly{rational.Const(rational.Int(1))}}, 1)
	if len(mean.Vars()) != 1 {
		t.Fatalf("the mean %s has no symbol for √(π/2)", mean.Format(space.Name))
	}
	point{space: space}.confirmFacts(t, mean)
}
