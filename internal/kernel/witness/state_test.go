package witness_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

func TestElimination(t *testing.T) {
	for cond, want := range map[string]int{ // the number of symbols that go
		"x = 2 * y":                 1,
		"n = 2 * m":                 1,
		"2 * n = 3 * m":             0, // either would lose that it is an integer
		"x * y = 1":                 0, // the sign of the divisor is not known
		"x > 0 and x * y = 1":       0, // and only an inverse is solved for in this way
		"x^2 = 1":                   0,
		"x^2 + x = 1":               0,
		"x >= y":                    0,
		"x >= y and x <= y":         1,
		"x > y and x <= y":          0,
		"x >= y and x < y":          0,
		"x * (1 / x) = 1":           0,
		"x >= 0 and x / x = 1":      0,
		"x > 0 and x / x = 1":       1,
		"x < 0 and x / x = 1":       1,
		"x * y = m^2 and x = 1":     2,
		"x = 1 or x = 2":            0,
		"x >= 1 and x <= 1 + 1/100": 0,
	} {
		if got := assume(t, cond); len(got.Bindings) != want || got.Absurd {
			t.Errorf("%s: %d bindings, want %d; absurd: %v", cond, len(got.Bindings), want, got.Absurd)
		}
	}
}

func TestAssumeLeavesItsReceiverAlone(t *testing.T) {
	s := assume(t, "x >= 1 and y >= x and m != 0")
	before := fmt.Sprint(s.Facts, s.Cases, s.Bindings)
	x, _ := s.Space.Lookup("x")
	if !s.Assume(s.Space.Equal(x.Poly(), nil)).Absurd {
		t.Error("x = 0 does not contradict x >= 1")
	}
	if after := fmt.Sprint(s.Facts, s.Cases, s.Bindings); after != before || s.Absurd {
		t.Errorf("the state changed from %s to %s", before, after)
	}
}

// Rounding and elimination must keep every solution. The conditions here are made to hold at a point.
func TestAssumeKeepsEverySolution(t *testing.T) {
	terms := []string{"m", "n", "x", "y", "2*m - 3*n", "n + x", "x - y", "x * y", "n * x", "x^2", "x / x", "y / x", "1 / x", "1 / x^2", "(1 / x)^2 + y", "n / m", "m / m", "floor(x)", "n mod 2"}
	rng, solved := rand.New(rand.NewPCG(1, 1)), 0
	for range 5000 {
		state, given := interp.State{}, map[rational.Var]rational.Q{}
		for i, name := range []string{"m", "n", "x", "y"} {
			value := rational.Frac((1+rng.Int64N(3))*(1-2*rng.Int64N(2)), 1+rng.Int64N(int64(1+i/2*2)))
			state[name], given[rational.Var(i)] = value.Big(), value
		}
		var parts []string
		for range 2 + rng.IntN(5) {
			term := terms[rng.IntN(len(terms))]
			e, _ := lang.ParseExpr(term, false)
			value, err := interp.Eval(e, state)
			if err != nil {
				t.Fatal(err)
			}
			sign := map[int]string{-1: " < 0", 0: " = 0", 1: " > 0"}[value.Sign()]
			v := value.RatString()
			relations := []string{sign, sign, " = " + v, " >= " + v, " <= " + v, " > " + v + " - 1/2", " < " + v + " + 1/3"}
			parts = append(parts, term+relations[rng.IntN(len(relations))])
		}
		cond := strings.Join(parts, " and ")
		s := assume(t, cond)
		at := oracle.NewPoint(s.Space, given)
		if s.Absurd || slices.ContainsFunc(s.Facts, func(f step.Formula) bool { return !at.Holds(f) }) {
			t.Fatalf("assuming %s loses the solution %s", cond, state)
		}
		for _, b := range s.Bindings {
			if den := at.Value(b.Den); den.Sign() <= 0 || !at.Get(b.Var).Mul(den).Equal(at.Value(b.Num)) {
				t.Fatalf("assuming %s binds %s wrongly at %s", cond, s.Space.Name(b.Var), state)
			}
			if b.Den.Degree() > 0 {
				solved++
			}
		}
	}
	if solved < 20 {
		t.Errorf("only %d inverses were eliminated", solved)
	}
}
