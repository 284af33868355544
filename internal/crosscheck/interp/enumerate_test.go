package interp_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
)

func positiveX(_ *lang.Stmt, s interp.State) bool { return s["x"].Sign() > 0 }

func describe(s interp.State, ended bool) string {
	if ended {
		return s.String() + " ended"
	}
	return s.String()
}

func TestEnumerate(t *testing.T) {
	for source, want := range map[string]map[string]string{
		"x ~ discrete(1: 1/4, 2: 0, 1: 1/4, 3: 1/2)":        {"x=1": "1/2", "x=3": "1/2"},
		"x ~ bernoulli(1/3)":                                {"x=0": "2/3", "x=1": "1/3"},
		"x ~ uniform_int(-1, 1); x := x^2":                  {"x=0": "1/3", "x=1": "2/3"},
		"x ~ binomial(2, 1/3)":                              {"x=0": "4/9", "x=1": "4/9", "x=2": "1/9"},
		"x ~ binomial(2, 1)":                                {"x=2": "1"},
		"x ~ hypergeometric(5, 4, 3)":                       {"x=2": "3/5", "x=3": "2/5"},
		"if prob(x) then x := floor(1 / x) fi":              {"x=0": "1"},
		"x ~ bernoulli(1/4); if * then x := 5 else skip fi": {"x=0": "3/4", "x=5": "1/4"},
		"x := *; x := 3 * x":                                {"x=3": "1"},
		"x ~ bernoulli(1/4); assume x = 1; x := 0":          {"x=0": "1/4", "x=0 ended": "3/4"},
		"if prob(1/3) then assume x > 0 fi; x := 9":         {"x=9": "2/3", "x=0 ended": "1/3"},
	} {
		outcomes, err := interp.Enumerate(parse(t, source).Body, state("x=0"), positiveX)
		got := map[string]string{}
		for _, o := range outcomes {
			got[describe(o.State, o.Ended)] = o.Prob.RatString()
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", source, err, diff)
		}
	}
}

func TestEnumerateErrors(t *testing.T) {
	for want, sources := range map[error][]string{
		interp.ErrNotFinite:  {"y ~ geometric(1/2)", "y ~ normal(0, 1)", "while false do skip od"},
		interp.ErrTooLarge:   {"y ~ uniform_int(0, 10^20)"},
		interp.ErrChoice:     {"if angel then skip fi", "y := *"},
		interp.ErrIrrational: {"y := sqrt(x)", "if prob(exp(-x)) then skip fi", "y ~ bernoulli(ln(x))"},
		interp.ErrUndefined: {
			"if prob(x) then skip fi", "y ~ bernoulli(x)", "y ~ discrete(0: x, 1: 1 - x)", "y ~ discrete(0: 1/x)",
			"y ~ discrete(1 / (x - 2): 0, 1: 1)", "y ~ uniform_int(x, 1)", "y ~ uniform(x, 2)", "y ~ binomial(-x, 1)",
			"y ~ hypergeometric(1, x, 1)", "y ~ hypergeometric(1, 1, x)", "y ~ hypergeometric(0, 0, 0)",
			"y ~ geometric(0)", "y ~ poisson(0)", "y ~ normal(0, 0)", "y ~ beta(1, 0)", "y ~ moments(0, -1)",
			"y ~ rayleigh(0)", "skip; assume 1 / (x - 2) > 0",
		},
	} {
		for _, source := range sources {
			if _, err := interp.Enumerate(parse(t, "real y;"+source).Body, state("x=2"), nil); !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", source, err, want)
			}
		}
	}
}

func TestSampleFollowsEnumerate(t *testing.T) {
	const runs = 200
	rapid.Check(t, func(t *rapid.T) {
		body, start := gen.OpenBody().Draw(t, "body"), gen.State().Draw(t, "start")
		before := start.String()
		outcomes, err := interp.Enumerate(body, start, positiveX)
		if err != nil {
			t.Fatal(err)
		}
		rng, seen := rand.New(rand.NewPCG(1, 2)), map[string]float64{}
		for range runs {
			s, err := interp.Sample(body, start, rng, positiveX)
			ended := errors.Is(err, interp.ErrEnded)
			if err != nil && !ended {
				t.Fatal(err)
			}
			seen[describe(s, ended)] += 1.0 / runs
		}
		total := new(big.Rat)
		for _, o := range outcomes {
			total.Add(total, o.Prob)
			if share := seen[describe(o.State, o.Ended)]; o.Prob.Sign() <= 0 || math.Abs(share-float(o.Prob)) > 0.18 {
				t.Errorf("%s has probability %s and frequency %g", o.State, o.Prob, share)
			}
			delete(seen, describe(o.State, o.Ended))
		}
		if total.RatString() != "1" || len(seen) > 0 || start.String() != before {
			t.Errorf("total %s, impossible samples %v, start %s became %s", total, seen, before, start)
		}
	})
}

func TestSampleMomentsAndSupport(t *testing.T) {
	const runs = 5000
	for _, c := range []struct {
		draw, support  string
		mean, variance float64
	}{
		{"geometric(1/4)", "x >= 1 and x = floor(x)", 4, 12},
		{"geometric(1)", "x = 1", 1, 0},
		{"two_sided_geometric(1/2)", "x != 0 and x = floor(x)", 0, 6},
		{"poisson(3)", "x >= 0 and x = floor(x)", 3, 3},
		{"uniform(1, 4)", "x > 1 and x < 4", 2.5, 0.75},
		{"normal(1, 4)", "true", 1, 4},
		{"moments(1/3, 0)", "x = 1/3", 1.0 / 3, 0},
		{"laplace(1, 2)", "true", 1, 8},
		{"exponential(2)", "x > 0", 0.5, 0.25},
		{"beta(2, 3)", "x > 0 and x < 1", 0.4, 0.04},
		{"chi_squared(3)", "x > 0", 3, 6},
		{"rayleigh(2)", "x > 0", math.Sqrt(2 * math.Pi), 8 - 2*math.Pi},
	} {
		body := parse(t, "real x; x ~ "+c.draw+"; inside := ["+c.support+"]").Body
		rng := rand.New(rand.NewPCG(1, 2))
		var mean, variance float64
		for range runs {
			s, err := interp.Sample(body, nil, rng, nil)
			if err != nil || s["inside"].Sign() == 0 {
				t.Fatalf("%s gave %s, %v", c.draw, s, err)
			}
			mean += float(s["x"]) / runs
			variance += (float(s["x"]) - c.mean) * (float(s["x"]) - c.mean) / runs
		}
		if math.Abs(mean-c.mean) > 4*math.Sqrt(c.variance/runs)+1e-9 || math.Abs(variance-c.variance) > 0.15*c.variance {
			t.Errorf("%s: mean %g and variance %g, want %g and %g", c.draw, mean, variance, c.mean, c.variance)
		}
	}
}

func TestSampleRunsLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s, err := interp.Sample(parse(t, "while x < 5 do x := x + 2 od").Body, state("x=0"), rng, nil)
	if err != nil || s.String() != "x=6" {
		t.Errorf("got %s, %v; want x=6", s, err)
	}
	if _, err := interp.Sample(parse(t, "while true do skip od").Body, nil, rng, nil); !errors.Is(err, interp.ErrTooLarge) {
		t.Errorf("an endless loop gave %v", err)
	}
}
