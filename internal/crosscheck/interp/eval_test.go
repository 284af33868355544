package interp_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
)

func TestEval(t *testing.T) {
	for _, c := range []struct {
		source, want string
		err          error
	}{
		{source: "1 + 2 * x - y / 3", want: "-27/2"},
		{source: "-x^2", want: "-49"},
		{source: "x mod 3", want: "2"},
		{source: "7 mod -3", want: "-2"},
		{source: "x mod y", want: "1/2"},
		{source: "floor(x / 2)", want: "-4"},
		{source: "floor(sqrt(6 * y - 0.1))", want: "2"},
		{source: "abs(x) + min(x, y) + max(x, y)", want: "3/2"},
		{source: "y^-2", want: "4/9"},
		{source: "z^z", want: "1"},
		{source: "(-1)^(10^30 + 1)", want: "-1"},
		{source: "[x < y] + 2*[x <= x] + 4*[x = y] + 8*[x != y] + 16*[x >= y] + 32*[y > x] + 64*[x > x]", want: "43"},
		{source: "[z = 0 or 1/z > 0] + [z != 0 and 1/z > 0] + [not false]", want: "2"},
		{source: "sqrt(y^2) + exp(z) + ln(1)", want: "5/2"},
		{source: "floor(exp(y)) + floor(10 * ln(y)) + floor(100 * sqrt(y))", want: "130"},
		{source: "floor(sqrt(10^400 - 1)) - 10^200", want: "-1"},
		{source: "[exp(1) > 2.718] + 2*[exp(1) >= 2.719] + 4*[ln(2) != 0.7]", want: "5"},
		{source: "floor(10 * (exp(2) mod y)) + z * ln(3) + min(exp(1), 2)", want: "15"},
		{source: "floor(abs(ln(2) + ln(3) - ln(6)))", want: "0"},
		{source: "exp(1)", err: interp.ErrIrrational},
		{source: "floor(sqrt(2)^2)", err: interp.ErrIrrational},
		{source: "[ln(4) = 2 * ln(2)]", err: interp.ErrIrrational},
		{source: "[1 / (ln(4) - 2 * ln(2)) > 0]", err: interp.ErrIrrational},
		{source: "[sqrt(ln(4) - 2 * ln(2)) < 1]", err: interp.ErrIrrational},
		{source: "[sqrt(2)^2 mod 1 < 2]", err: interp.ErrIrrational},
		{source: "ln(z)", err: interp.ErrUndefined},
		{source: "sqrt(ln(1/2))", err: interp.ErrUndefined},
		{source: "exp(1) / z", err: interp.ErrUndefined},
		{source: "exp(10^9)", err: interp.ErrTooLarge},
		{source: "[1/z > 0 or true]", err: interp.ErrUndefined},
		{source: "w", err: interp.ErrUndefined},
		{source: "x mod z", err: interp.ErrUndefined},
		{source: "z^-1", err: interp.ErrUndefined},
		{source: "2^x", err: interp.ErrUndefined},
		{source: "2^y", err: interp.ErrUndefined},
		{source: "floor(sqrt(x))", err: interp.ErrUndefined},
		{source: "x^999999999", err: interp.ErrTooLarge},
		{source: "2^60000 * 2^60000", err: interp.ErrTooLarge},
	} {
		e, err := lang.ParseExpr(c.source, false)
		if err != nil {
			t.Fatal(err)
		}
		got, err := interp.Eval(e, state("x=-7 y=3/2 z=0"))
		if !errors.Is(err, c.err) || err == nil && got.RatString() != c.want {
			t.Errorf("%s = %v, %v; want %s, %v", c.source, got, err, c.want, c.err)
		}
	}
}

func enclose(t *testing.T, source string, a *big.Rat) interp.Interval {
	t.Helper()
	got, err := interp.Enclose(parse(t, "real a; a := "+source).Body[0].Expr, interp.State{"a": a})
	if err != nil {
		t.Fatalf("%s at %s: %v", source, a, err)
	}
	return got
}

// Package math vouches for the first digits, and the identities for all the others.
func TestFunctionsAreEnclosedNarrowly(t *testing.T) {
	references := map[string]func(float64) float64{
		"exp(a)": math.Exp, "exp(-a)": func(a float64) float64 { return math.Exp(-a) },
		"ln(a)": math.Log, "sqrt(a)": math.Sqrt,
	}
	zeros := []string{
		"ln(exp(a)) - a", "exp(ln(a)) - a", "exp(a) * exp(-a) - 1", "sqrt(a)^2 - a",
		"exp(a + 1/3) / exp(a) - exp(1/3)", "ln(7 * a) - ln(a) - ln(7)",
	}
	narrow := new(big.Rat).SetFloat64(0x1p-490)
	for _, text := range []string{"1/1000000", "1/3", "1/2", "99/100", "2", "22/7", "64", "601"} {
		a, _ := new(big.Rat).SetString(text)
		for source, reference := range references {
			got, want := float(enclose(t, source, a).Lo), reference(float(a))
			if math.Abs(got/want-1) > 1e-12 {
				t.Errorf("%s at %s is %g, want %g", source, a, got, want)
			}
		}
		for _, source := range zeros {
			got := enclose(t, source, a)
			width := new(big.Rat).Sub(got.Hi, got.Lo)
			if got.Lo.Sign() > 0 || got.Hi.Sign() < 0 || width.Cmp(narrow) > 0 {
				t.Errorf("%s at %s is from %g to %g", source, a, float(got.Lo), float(got.Hi))
			}
		}
	}
}
