package simulate

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/dialect"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

const walk = "x := 10; while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od"

func parse(t testing.TB, source string) *lang.Program {
	t.Helper()
	p, err := lang.Parse("test", source)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func simulate(t testing.TB, p *lang.Program, opts Options) *Stats {
	t.Helper()
	stats, err := Run(t.Context(), p, opts)
	if err != nil {
		t.Fatalf("%v\n%s", err, p)
	}
	return stats
}

func TestExpressionsMatchTheInterpreter(t *testing.T) {
	for seed := range 2000 {
		e, state, m := gen.Expr().Example(seed), gen.State().Example(seed), newMachine(&lang.Program{}, 1, 0)
		for name, value := range state {
			if seed%2 == 0 { // past what a float64 holds exactly
				value.Mul(value, rational.Int(1<<60+1).Big())
			}
			*m.slot(name) = exact(rational.FromBig(value))
		}
		want, err := interp.Eval(e, state)
		if got := m.expr(e).value(); err != nil || got.String() != want.RatString() {
			t.Fatalf("%s at %s = %s, want %s (%v)", e, state, got, want, err)
		}
	}
}

func TestTailsMatchTheExactOnes(t *testing.T) {
	for seed := range 150 {
		p := gen.Finite().Example(seed)
		stats := simulate(t, p, Options{Runs: 2000, MaxSteps: 8})
		for _, k := range []int{1, 3, 8} {
			tail, err := interp.Tail(p, nil, k)
			if errors.Is(err, interp.ErrChoice) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if want, _ := tail.Float64(); math.Abs(stats.Tail(k)-want) > 0.05 {
				t.Errorf("P(T >= %d) is %g, want %g\n%s", k, stats.Tail(k), want, p)
			}
		}
	}
}

func TestMomentsOfDraws(t *testing.T) {
	const runs = 40_000
	covered := map[string]bool{}
	for draw, want := range map[string][2]float64{
		"discrete(9: 0, -1: 1/4, 3: 3/4, 7: 0)": {2, 3}, "bernoulli(1/4)": {0.25, 0.1875},
		"uniform_int(1, 6)": {3.5, 35.0 / 12}, "uniform_int(0, 12 * 10^20)": {6e20, 12e40},
		"binomial(10, 0.3)": {3, 2.1}, "binomial(1000, 0.9)": {900, 90}, "binomial(1000, 0.0005)": {0.5, 0.49975},
		"binomial(7, 1)": {7, 0}, "binomial(10^12, 1/2)": {5e11, 2.5e11}, "binomial(10^20, 2 * 10^-20)": {2, 2},
		"binomial(10^9, 10^-8)": {10, 10}, "hypergeometric(10, 4, 5)": {2, 2.0 / 3},
		"poisson(3)": {3, 3}, "poisson(500)": {500, 500}, "poisson(10^14)": {1e14, 1e14},
		"geometric(1/4)": {4, 12}, "geometric(1)": {1, 0}, "geometric(10^-21)": {1e21, 1e42},
		"two_sided_geometric(1/2)": {0, 6}, "uniform(1, 4)": {2.5, 0.75}, "normal(1, 4)": {1, 4},
		"laplace(1, 2)": {1, 8}, "exponential(2)": {0.5, 0.25}, "beta(2, 3)": {0.4, 0.04},
		"rayleigh(2)":    {math.Sqrt(2 * math.Pi), 8 - 2*math.Pi},
		"chi_squared(3)": {3, 6}, "moments(2, 9)": {2, 9}, "moments(2, 0)": {2, 0},
	} {
		stmt := parse(t, "real x; x ~ "+draw).Body[0]
		covered[stmt.Dist] = true
		sample := newMachine(&lang.Program{}, 1, 0).draw(stmt)
		var bias, variance float64
		for range runs {
			d := sample().float() - want[0]
			bias, variance = bias+d/runs, variance+d*d/runs
		}
		if math.Abs(bias) > 4*math.Sqrt(want[1]/runs) || math.Abs(variance-want[1]) > 0.06*want[1] {
			t.Errorf("%s: mean %g and variance %g, want %v", draw, want[0]+bias, variance, want)
		}
	}
	if len(covered) != len(lang.Dists) {
		t.Errorf("only these distributions are covered: %v", covered)
	}
}

func TestCutOffsAndNotes(t *testing.T) {
	for _, c := range []struct {
		source, note string
		cutOff       int
	}{
		{"x := 0; while x < 5000 do x := x + 1 od", "", 0},
		{"x := 0; while x < 5001 do x := x + 1 od", "", 1},
		{"real x; x := 0; while x != 1 do x := x + 0.1 od", "", 0},
		{"x := 2; while x > 0 do x := x * x od", "too large", 1},
		{"real x; x := 1; while x > 0 do x := x / 2 od", "too small", 1},
		{"real x; x := 1; while x > 0 do x := x * 0.9 + 1 od", "rounded", 1},
		{"x := 10^30 + 1; while (-1)^x != -1 do skip od", "", 0},
		{"if angel then skip fi", "fair coin", 0},
		{"real x; x ~ moments(0, 1)", "normal", 0},
	} {
		stats := simulate(t, parse(t, c.source), Options{Runs: 1, MaxSteps: 5000})
		notes := strings.Join(stats.Notes, " ")
		if stats.CutOff != c.cutOff || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s:\n%s", c.source, stats)
		}
	}
}

func TestErrors(t *testing.T) {
	two := Options{Start: map[string]rational.Q{"x": rational.Int(2)}}
	for _, c := range []struct {
		source string
		opts   Options
		want   string
	}{
		{"y := x + a + b", two, "every input needs a start value; missing: a, b"},
		{"y := x", Options{Start: map[string]rational.Q{"x": rational.Frac(1, 2)}}, "x is an integer, so it cannot start at 1/2"},
		{"assume x > 2; skip", two, "1:10: the start x=2 does not satisfy this assumption"},
		{"skip", Options{Runs: -1}, "the number of runs must be from 1 to 10000000, not -1"},
		{"skip", Options{MaxSteps: -1}, "the limit on iterations must be positive, not -1"},
		{"y := 1 mod (x - 2)", two, "1:8: a run divided 1 by zero"},
		{"y := floor(sqrt(-x))", two, "1:12: a run took the root of -2"},
		{"y := 2^-x", two, "1:7: a run reached the exponent -2; only a constant one may be negative"},
		{"if prob(x) then skip fi", two, "1:9: a run reached the probability 2, which is not from 0 to 1"},
		{"y ~ uniform_int(x, 1)", two, "1:1: a run reached uniform_int with the parameters 2, 1, but it needs a <= b"},
		{"y ~ discrete(0: 1/x)", two, "1:1: a run reached discrete with the parameters 0, 1/2, but it needs probabilities that are not negative and sum to 1"},
		{"y ~ poisson(0)", two, "1:1: a run reached poisson with the parameters 0, but it needs positive ones"},
	} {
		if _, err := Run(t.Context(), parse(t, c.source), c.opts); err == nil || err.Error() != c.want {
			t.Errorf("%s: got %v, want %s", c.source, err, c.want)
		}
	}
}

func TestCancellation(t *testing.T) {
	for _, source := range []string{"while true do skip od", "x ~ hypergeometric(10^18, 10^17, 10^17)"} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		if _, err := Run(ctx, parse(t, source), Options{MaxSteps: math.MaxInt}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", source, err)
		}
		cancel()
	}
}

func TestSeed(t *testing.T) {
	run := func(seed uint64) []int {
		return simulate(t, parse(t, walk), Options{Runs: 50, MaxSteps: 1000, Seed: seed}).Lengths
	}
	if !cmp.Equal(run(1), run(1)) || cmp.Equal(run(1), run(2)) {
		t.Error("the seed, and only the seed, must decide the runs")
	}
}

func TestStats(t *testing.T) {
	stats := &Stats{Runs: 5, MaxSteps: 20, Seed: 7, CutOff: 1, Mean: 5.6, Lengths: []int{1, 2, 2, 3, 20}, Notes: []string{"A note."}}
	const text = `Simulation, not proof. Runs: 5, seed: 7.
Finished: 4. Cut off: 1 (limit: 20 iterations).
Iterations, at least: mean 5.60, median 2, 90% 20, 99% 20, longest 20.

      1  1  ##############
    2-3  3  ########################################
    4-7  0
   8-15  0
  16-31  1  ##############

Note: A note.
`
	if diff := cmp.Diff(text, stats.String()); diff != "" {
		t.Error(diff)
	}
	const want = `{"runs":5,"max_steps":20,"seed":7,"cut_off":1,"mean":5.6,"lengths":[1,2,2,3,20],"notes":["A note."]}`
	if got, err := json.Marshal(stats); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
	if stats.Tail(2) != 0.8 || stats.Tail(21) != 0 || stats.Quantile(0) != 1 || stats.Quantile(0.8) != 3 {
		t.Error("wrong tail or quantile")
	}
}

// No program of the corpus divides by zero or leaves a parameter's range from an admitted start.
func TestCorpusIsDefined(t *testing.T) {
	files, err := filepath.Glob("../../../corpus/programs/*/*.prob")
	if err != nil || len(files) == 0 {
		t.Fatalf("no programs in the corpus: %v", err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		p, err := dialect.Read(file, data, "")
		if err != nil {
			t.Fatal(err)
		}
		admitted := 0
		for try := 0; try < 10_000 && admitted < 5; try++ {
			start, state := map[string]rational.Q{}, interp.State{}
			for _, name := range input.Variables(p) {
				denominator := int64(1)
				if slices.Contains(p.Reals, name) {
					denominator += rng.Int64N(4)
				}
				start[name] = rational.Frac(rng.Int64N(9)-1, denominator)
				state[name] = start[name].Big()
			}
			if interp.Admit(p, state) == nil {
				admitted++
				simulate(t, p, Options{Start: start, Runs: 10, MaxSteps: 200})
			}
		}
		if admitted == 0 {
			t.Errorf("%s: found no admitted start", file)
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	for name, body := range map[string]string{
		"discrete":   "r ~ discrete(-1: 1/2, 1: 1/2); x := x + r",
		"continuous": "u ~ normal(0, 1); v := v + u",
		"dependent":  "r ~ bernoulli(1 / (abs(x) + 2)); x := x + r",
	} {
		b.Run(name, func(b *testing.B) {
			simulate(b, parse(b, "real u, v; x := 0; v := 0; while x > -10^9 do "+body+" od"), Options{Runs: 1, MaxSteps: b.N})
		})
	}
}
