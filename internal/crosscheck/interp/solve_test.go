package interp_test

import (
	"errors"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
)

const fairStep = "if prob(1/2) then x := x + 1 else x := x - 1 fi"

func TestSolveChains(t *testing.T) {
	for _, c := range []struct{ source, probability, expected string }{
		{"skip", "1/1", "0/1"},
		{"while true do skip od", "0/1", "<nil>"},
		{"x := 3; while x > 0 and x < 10 do " + fairStep + " od", "1/1", "21/1"},
		{"x := 3; while x > 0 do if x < 10 then " + fairStep + " fi od", "7/10", "<nil>"},
		{"x := 0; while x < 40 do if prob(1/2) then x := x + 1 else x := 0 fi od", "1/1", "2199023255550/1"},
		{"x := 0; while x < 4 do if prob((4 - x) / 4) then x := x + 1 fi od", "1/1", "25/3"},
		{"x := 3; while x > 0 do x := x - 1; y := 0; while y = 0 do y ~ bernoulli(1/5) od od", "1/1", "18/1"},
		{"x := 0; if prob(0) then x := 1 fi; while x = 1 do skip od", "1/1", "0/1"},
	} {
		s, err := interp.Solve(parse(t, c.source), nil, 1000)
		if err != nil {
			t.Fatal(err)
		}
		probability, err1 := s.Probability()
		expected, err2 := s.Expected()
		text := "<nil>"
		if expected != nil {
			text = expected.String()
		}
		if err := errors.Join(err1, err2); err != nil || probability.String() != c.probability ||
			text != c.expected || s.AST != (c.probability == "1/1") {
			t.Errorf("%s: AST %t, probability %s, expected %s, %v", c.source, s.AST, probability, text, err)
		}
	}
}

func TestCosts(t *testing.T) {
	for source, want := range map[string]string{
		"skip": "0",
		"x := 3; tick(1/2); while x > 0 do tick(x); x ~ discrete(x: 1/2, x - 1: 1/2) od": "25/2",
		"x := 0; if prob(1/4) then tick(8) fi; assume x = 1; tick(5)":                    "2",
	} {
		s, err := interp.Solve(parse(t, source), nil, 1000)
		if err != nil {
			t.Fatal(err)
		}
		if cost, err := s.Cost(); err != nil || cost.RatString() != want {
			t.Errorf("%s: the cost is %v, want %s; %v", source, cost, want, err)
		}
	}
	if _, err := interp.Solve(parse(t, "tick(x)"), state("x=-1"), 1000); !errors.Is(err, interp.ErrUndefined) {
		t.Errorf("a negative tick gives %v", err)
	}
}

func TestSolveGames(t *testing.T) {
	for body, want := range map[string]bool{
		"if * then x := 0 fi":                                                             false,
		"if angel then x := 0 fi":                                                         true,
		"if * then x ~ bernoulli(1/2) else x ~ bernoulli(0.9) fi":                         true,
		"r ~ bernoulli(1/2); if * then x := r else x := 1 - r fi":                         false,
		"if * then c := 0 else c := 1 fi; r ~ bernoulli(1/2); x := [r = c]":               true,
		"if * then c := 0 else c := 1 fi; if angel then x := c else x := 1 - c fi":        true,
		"if angel then c := 0 else c := 1 fi; if * then x := c else x := 1 - c fi":        false,
		"if x = 1 then if angel then x ~ discrete(0: 1/2, 2: 1/2) fi fi":                  false,
		"if x = 1 then if angel then x ~ uniform_int(0, 2) else x ~ bernoulli(0.9) fi fi": true,
	} {
		s, err := interp.Solve(parse(t, "x := 1; while x != 0 do "+body+" od"), nil, 1000)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := s.Expected(); s.AST != want || !errors.Is(err, interp.ErrChoice) {
			t.Errorf("%s: AST %t, want %t; Expected gave %v", body, s.AST, want, err)
		}
	}
}

func TestSolveErrors(t *testing.T) {
	walk := parse(t, "assume x < 9; while x > 0 do "+fairStep+" od")
	for start, want := range map[string]error{
		"x=1": interp.ErrTooLarge, "x=9": interp.ErrBadStart, "x=1/2": interp.ErrBadStart, "": interp.ErrUndefined,
	} {
		if _, err := interp.Solve(walk, state(start), 100); !errors.Is(err, want) {
			t.Errorf("from %q: got %v, want %v", start, err, want)
		}
	}
}

// From 1, the fair walk survives 2n steps with probability C(2n, n)/4ⁿ.
func TestTailOfTheFairWalk(t *testing.T) {
	walk := parse(t, "while x > 0 do "+fairStep+" od")
	for _, n := range []int64{0, 1, 2, 50} {
		want := new(big.Rat).SetFrac(new(big.Int).Binomial(2*n, n), new(big.Int).Lsh(big.NewInt(1), uint(2*n)))
		if got, err := interp.Tail(walk, state("x=1"), int(2*n+1)); err != nil || got.Cmp(want) != 0 {
			t.Errorf("P(T >= %d) = %v, %v; want %s", 2*n+1, got, err, want)
		}
	}
	if _, err := interp.Tail(parse(t, "while true do if * then skip fi od"), nil, 2); !errors.Is(err, interp.ErrChoice) {
		t.Errorf("a demon gave %v", err)
	}
}

// The tails sum to the expectation, and tend to the probability of running for ever.
func TestTailsAgreeWithTheEquations(t *testing.T) {
	const horizon = 40
	rapid.Check(t, func(t *rapid.T) {
		p := gen.Finite().Draw(t, "program")
		s, err := interp.Solve(p, nil, 150)
		if errors.Is(err, interp.ErrTooLarge) || err == nil && s.Choices {
			t.Skip("not a small chain")
		} else if err != nil {
			t.Fatal(err)
		}
		must := func(r *big.Rat, err error) *big.Rat {
			if err != nil {
				t.Fatal(err)
			}
			return r
		}
		sum, last := new(big.Rat), new(big.Rat)
		for k := 1; k <= horizon; k++ {
			last = must(s.Tail(k))
			sum.Add(sum, last)
		}
		if forever := new(big.Rat).Sub(big.NewRat(1, 1), must(s.Probability())); last.Cmp(forever) < 0 || s.AST != (forever.Sign() == 0) {
			t.Fatalf("AST %t, endless with probability %s, tail %s\n%s", s.AST, forever, last, p)
		}
		if s.AST {
			if rest := float(new(big.Rat).Sub(must(s.Expected()), sum)); rest < 0 || rest > 1e4*float(last) {
				t.Fatalf("the expectation exceeds the sum of tails by %g, with last tail %s\n%s", rest, last, p)
			}
		}
	})
}

func TestSolveWithArbitraryValuesAndAssume(t *testing.T) {
	for _, c := range []struct {
		source          string
		ast, restricted bool
	}{
		{"x := 1; while x > 0 do x := * od", false, true},
		{"x := 5; while x > 0 do d := *; assume d >= 1; x := x - d od", true, true},
		{"x := 5; while x > 0 do d := *; assume d >= 0; x := x - d od", false, true},
		{"x := 1; while x != 0 do x := *; if angel then x := 0 fi od", true, true},
		{"while true do while true do x ~ bernoulli(1/2); assume x = 1 od od", true, false},
	} {
		s, err := interp.Solve(parse(t, c.source), nil, 1000)
		if err != nil || s.AST != c.ast || s.Restricted != c.restricted {
			t.Errorf("%s: got %+v, %v", c.source, s, err)
		}
	}
}

func TestABrokenAssumeEndsTheWholeRun(t *testing.T) {
	p := parse(t, "while true do x ~ bernoulli(2/3); assume x = 1 od; while true do skip od")
	s, err := interp.Solve(p, nil, 100)
	if err != nil {
		t.Fatal(err)
	}
	mean, _ := s.Expected()
	tail, _ := s.Tail(3)
	if mean.RatString() != "3" || tail.RatString() != "4/9" {
		t.Errorf("the mean is %s and the tail %s, want 3 and 4/9", mean, tail)
	}
}
