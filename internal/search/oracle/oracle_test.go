package oracle_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// newOracle has the integers i and j, and the reals x and y.
func newOracle() *oracle.Oracle {
	space := step.NewSpace(&rational.Meter{Left: 20_000_000})
	for _, name := range []string{"i", "j", "x", "y"} {
		space.Add(step.Symbol{Name: name, Int: name < "x"})
	}
	return oracle.New(context.Background(), space)
}

func read(t rapid.TB, text string, cond bool) *lang.Expr {
	e, err := lang.ParseExpr(text, cond)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func check(t rapid.TB, o *oracle.Oracle, f step.Formula, w *witness.Witness) {
	if err := witness.Check(witness.State{Space: o.Space}.Assume(o.Defined(f)), w); err != nil {
		t.Fatalf("the checker rejects the witness: %v", err)
	}
}

func TestRefute(t *testing.T) {
	for _, text := range []string{
		"x > y and y >= x",
		"3*i + 3*j = 1",
		"2*i > 4*j and 2*i < 4*j + 2",
		"i mod 2 = 0 and (i + 3) mod 2 = 0",
		"i >= 1 and floor(sqrt(i)) > i",
		"x > 0 and 1/x <= 0",
		"i >= 1 and i / (2*i + 1) >= 1/2",
		"x^2 - 2*x*y + y^2 < 0",
		"y > 7*x^2 and y - 1000003*x + 1000003^2/28 <= 0",
		"x >= 0 and x^3 - 30*x^2 + 4001 <= 0",
		"x^4 - 4*x + 4 <= 0",
		"x^2 + y^2 <= 1 and x + y > 3/2",
		"abs(x) + abs(y) < abs(x + y)",
		"[x > 0] + [x <= 0] != 1",
		"i*j < 1 and i >= 1 and j >= 1",
		"i >= 1 and j >= 1 and (abs(x) - i^2/j)^2 / i^2 < 0",
		"x <= y and exp(x) > exp(y)",
		"0 < x and x <= y and ln(x) > ln(y)",
		"i >= 0 and 2^(i + 1) != 2 * 2^i",
		"i <= j and (1/2)^i < (1/2)^j",
		"x >= 1 and sqrt(x) > x",
		"x >= 1 and y >= 0 and 16*x*y <= 1 and x*((1 + y)^3 - 1 - ln((1 + y)^3)) > 1/2",
		"1 <= i and i <= j and j >= 2 and i * (1 - 1/j)^(i - 1) * (1 - 1/j)^(j - i) < 1/j",
	} {
		t.Run(text, func(t *testing.T) {
			o := newOracle()
			f := o.Holds(read(t, text, true), nil)
			check(t, o, f, o.Refute(f))
		})
	}
}

func TestFind(t *testing.T) {
	for _, text := range []string{
		"x > 0 and x < 1e-30",
		"5*i - 7*j = 1",
		"floor(sqrt(i)) > 1000",
		"x^2 + y^2 < 1 and x^2 + y^2 > 0",
		"(x - 12345)^2 < 1",
		"1/i < 1/100 and i > 0",
	} {
		t.Run(text, func(t *testing.T) {
			o := newOracle()
			f := o.Holds(read(t, text, true), nil)
			if at, ok := o.Find(f); !ok || !at.Holds(f) {
				t.Error("no solution found")
			}
			if o.Refute(f) != nil {
				t.Error("refuted")
			}
		})
	}
}

func TestSuprema(t *testing.T) {
	for _, c := range []struct{ given, of, want string }{
		{"x < 3", "2*x + 1", "[{true true 7}]"},
		{"2*i < 7", "i", "[{true false 3}]"},
		{"x >= 0", "x", "[{false false 0}]"},
		{"i <= -2 or i = 5", "max(i, 1)", "[{true false 5}]"},
		{"x >= 1 and x <= 2 and y >= 0 and y <= 3", "x*y", "[{true false 6}]"},
		{"x > 0 and x < 0", "x", "[]"},
	} {
		o := newOracle()
		got := o.Suprema(
			o.Holds(read(t, c.given, true), nil),
			[]rational.Poly{o.Value(read(t, c.of, false), nil)},
		)
		if fmt.Sprint(got) != c.want {
			t.Errorf("sup of %s where %s: got %v, want %s", c.of, c.given, got, c.want)
		}
	}
}

// On a small box every answer can be compared with trying all points.
func TestAgreesWithEnumeration(t *testing.T) {
	term := rapid.SampledFrom(
		[]string{
			"i",
			"j",
			"i*j",
			"i^2",
			"abs(j)",
			"(i mod 3)",
			"max(i, j)",
			"floor(j/2)",
			"[i < j]",
		},
	)
	rapid.Check(t, func(t *rapid.T) {
		atoms := make([]string, rapid.IntRange(1, 3).Draw(t, "atoms"))
		for k := range atoms {
			atoms[k] = fmt.Sprintf(
				"%s + %d*%s %s %d",
				term.Draw(t, "a"),
				rapid.IntRange(-2, 2).Draw(t, "c"),
				term.Draw(t, "b"),
				rapid.SampledFrom([]string{"<", ">=", "=", "!="}).
					Draw(t, "op"),
				rapid.IntRange(-9, 9).Draw(t, "d"),
			)
		}
		o, e := newOracle(), read(
			t,
			"abs(i) <= 3 and abs(j) <= 3 and "+strings.Join(atoms, " and "),
			true,
		)
		f, solvable := o.Holds(e, nil), false
		for n := range int64(49) {
			i, j := rational.Int(n/7-3), rational.Int(n%7-3)
			env := step.Env{"i": rational.Const(i), "j": rational.Const(j)}
			solvable = solvable || o.Holds(e, env).IsTrue()
		}
		var w *witness.Witness
		var found bool
		o.Within(500_000, func() { _, found = o.Find(f) })
		if o.Within(500_000, func() { w = o.Refute(f) }); w != nil {
			check(t, o, f, w)
		}
		if w != nil && solvable || found && !solvable {
			t.Fatalf("solvable: %t, refuted: %t, found: %t", solvable, w != nil, found)
		}
	})
}

// Each of these is false, though it holds of the approximations that a point computes with.
func TestAPointNeverAffirmsWhatOnlyAnApproximationMeets(t *testing.T) {
	for _, text := range []string{
		"x = 2 and sqrt(x) * sqrt(x) > 2",
		"x = 1 and exp(x) * exp(-x) > 1",
		"x = 1 and ln(exp(x)) > 1",
		"x = 2 and [sqrt(x)^2 > 2] = 1",
	} {
		o := newOracle()
		x, _ := o.Lookup("x")
		value, _ := o.Parse(text[4:5])
		f := o.Holds(read(t, text, true), nil)
		if oracle.NewPoint(o.Space, map[rational.Var]rational.Q{x: value}).Holds(f) {
			t.Errorf("%s is said to hold", text)
		}
		if _, found := o.Find(f); found {
			t.Errorf("%s is said to have a solution", text)
		}
	}
}

func TestFindWithIrrationalValues(t *testing.T) {
	for _, text := range []string{"x = 2 and sqrt(x) > 1.4", "x = 1 and exp(x) < 2.72"} {
		o := newOracle()
		if _, found := o.Find(o.Holds(read(t, text, true), nil)); !found {
			t.Errorf("no solution of %s was found", text)
		}
	}
}

func TestSupremaOfAQuotient(t *testing.T) {
	o := newOracle()
	share := o.Value(read(t, "i / j", false), nil)
	given := o.Holds(read(t, "0 <= i and i < j", true), nil)
	bounds := o.Suprema(given, []rational.Poly{share, share.Neg(), share.Scale(rational.Int(2))})
	want := []oracle.Bound{{Finite: true, Value: rational.Int(1)}, {Finite: true}, {}}
	for i, b := range want {
		if !bounds[i].Equal(b) {
			t.Errorf("bound %d is %v, not %v", i, bounds[i], b)
		}
	}
}
