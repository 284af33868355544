package bound_test

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/reader/surface"
	"github.com/surely/surely/internal/search"
)

func prove(t *testing.T, text string, options search.Options) *cert.Result {
	t.Helper()
	prog, _, err := surface.Read("", text)
	if err != nil {
		t.Fatal(err)
	}
	found, err := search.Prove(t.Context(), prog, options)
	if err != nil || found.Checked == nil {
		t.Fatalf("nothing is certified: %v", err)
	}
	return found.Checked
}

// inputs reads a text such as "n=3 p=1/2".
func inputs(text string) map[string]*big.Rat {
	at := map[string]*big.Rat{}
	for _, pair := range strings.Fields(text) {
		name, value, _ := strings.Cut(pair, "=")
		at[name], _ = new(big.Rat).SetString(value)
	}
	return at
}

// within checks that a bound lies between the truth, which has four digits, and most.
func within(t *testing.T, what string, truth, most float64) func(*big.Rat, error) {
	t.Helper()
	return func(bound *big.Rat, err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		if value, _ := bound.Float64(); value < 0.999*truth || value > 1.001*most {
			t.Errorf("%s: the bound is %g, want one from %g to %g", what, value, truth, most)
		}
	}
}

const (
	fair    = "r ~ discrete(-1: 1/2, 1: 1/2); x := x + r"
	halving = "while x >= 1 do if prob(1/2) then x := floor(x / 2) fi od"
	coupons = "k := m; while k > 0 do if prob(k / m) then k := k - 1 fi od"

	biasedRuin = "assume 0 <= x and x <= n; " +
		"while 0 < x and x < n do if prob(2/5) then x += 1 else x -= 1 fi od"
)

// The truths come from the distributions of the run times, computed in floating point. A row with
// k = 0 says nothing of the tail.
func TestMeansWithinTwiceAndTailsWithHalfTheDigits(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, program, at string
		mean              float64
		k                 int64
		tail              float64
	}{
		{"retries", "while n > 0 do if prob(9/10) then n := n - 1 fi od", "n=100",
			111.111, 150, 5.039e-15},
		{"ruin", "assume 0 <= x and x <= n; while 0 < x and x < n do " + fair + " od", "x=1 n=40",
			39, 8000, 1.876e-12},
		{"halving", halving, "x=1000", 20, 100, 3.027e-18},
		{"shrinking", "while n > 0 do n ~ uniform_int(0, n - 1) od", "n=30", 3.995, 20, 2.598e-14},
		{"thinning", "while n > 0 do n ~ binomial(n, 1/2) od", "n=500", 10.3, 40, 9.095e-10},
		{"a triangle", "while n > 0 do n := n - 1; j := n; " +
			"while j > 0 do if prob(1/2) then j := j - 1 fi od od", "n=10", 100, 200, 4.322e-14},
		{"two links in turn",
			"while a > 0 do if prob(1/2) then a := a - 1 fi od; while b > 0 do if prob(1/5) " +
				"then b := b - 1 fi od",
			"a=100 b=3", 215, 348, 8.444e-10},
		{"a grid",
			"assume m >= 1; i := 0; while i < n do j := 0; while j < m do if prob(3/4) then j " +
				":= j + 1 fi od; i := i + 1 od",
			"n=10 m=8", 116.67, 163, 7.638e-10},
		{"a symbolic coin",
			"real p; assume p > 0 and p <= 1; while n > 0 do if prob(p) then n := n - 1 fi od",
			"n=3 p=1/20", 60, 523, 9.535e-10},
		{"a symbolic walk",
			"real p; assume p > 1/2 and p <= 1; while x > 0 do if prob(p) then x := x - 1 " +
				"else x := x + 1 fi od",
			"x=5 p=3/5", 25, 794, 9.977e-10},
		{"doubling",
			"assume n >= 1; x := 1; while x < n do if prob(1/3) then x := 2 * x fi od",
			"n=100000", 51, 144, 8.14e-10},
		{"coupons counted upwards",
			"assume n >= 1; i := 0; while i < n do r ~ uniform_int(1, n); if r > i then i := " +
				"i + 1 fi od",
			"n=50", 224.96, 1221, 9.881e-10},
		{"two decays in turn",
			"while a > 0 do a ~ binomial(a, 1/2) od; while b > 0 do b ~ uniform_int(0, b - 1) " +
				"od",
			"a=40 b=100", 11.86, 43, 9.186e-10},
		{"a lazy walk between walls",
			"assume n >= 1; x := 0; while -n < x and x < n do r ~ discrete(-1: 1/4, 0: 1/2, " +
				"1: 1/4); x := x + r od",
			"n=12", 288, 4892, 9.969e-10},
		{"Poisson arrivals",
			"while q > 0 do a ~ poisson(1/2); q := q + a - 1 od",
			"q=1", 2, 81, 9.238e-10},
		{"a race of two counters",
			"while x > 0 and y > 0 do if prob(1/2) then x := x - 1 else y := y - 1 fi od",
			"x=5 y=300", 10, 49, 7.569e-10},
		{"a streak",
			"assume n >= 1; k := 0; while k < n do if prob(1/2) then k := k + 1 else k := 0 " +
				"fi od",
			"n=5", 62, 1212, 9.835e-10},
		{"halving around retries",
			"while x >= 1 do ok := 0; while ok = 0 do ok ~ bernoulli(1/2) od; x := floor(x / " +
				"2) od",
			"x=1000000", 60, 0, 0},
		{"a rumour",
			"assume n >= 2; i := 1; while i < n do if prob(i * (n - i) / (n * n)) then i := i " +
				"+ 1 fi od",
			"n=40", 340.28, 0, 0},
		{"rounds of coupons",
			"assume m >= 1; while n > 0 do k := m; while k > 0 do if prob(k / m) then k := k " +
				"- 1 fi od; n := n - 1 od",
			"n=2 m=20", 145.91, 587, 9.645e-10},
		{"binary insertions",
			"i := 1; while i < n do x := i; while x >= 1 do x := floor(x / 2) od; i := i + 1 " +
				"od",
			"n=500", 4488, 0, 0},
		{"restarts",
			"done := 0; while done = 0 do j := n; while j > 0 do j := j - 1 od; done ~ " +
				"bernoulli(1/3) od",
			"n=10", 33, 573, 6.97e-10},
		{"coupons in a nest",
			"assume n >= 1; have := 0; while have < n do c ~ uniform_int(1, n); " +
				"while c <= have do c ~ uniform_int(1, n) od; have := have + 1 od",
			"n=200", 1175.6, 0, 0},
		{"coupons in a nest, with a coin",
			"assume n >= 1; for k := n downto 1 do repeat c := bernoulli(k / n) until c = 1 od",
			"n=60", 340.79, 2223, 9.9e-15},
		{"biased ruin, near the far wall", biasedRuin, "x=39 n=40", 61.667, 1496, 9.6e-15},
		{"biased ruin, between close walls", biasedRuin, "x=3 n=6", 8.1429, 130, 7.4e-10},
		{"biased ruin with long steps",
			"while 0 < x and x < n do x += discrete(-1: 3/5, 2: 2/5) od",
			"x=1 n=40", 30.752, 2062, 9.9e-15},
		{"a queue that grows while it is short",
			"while x >= 1 do if prob(5 / (5 + x)) then x += 1 else x -= 1 fi od",
			"x=1", 295.83, 8020, 1e-9},
		{"a streak in a repeat",
			"assume n >= 1; k := 0; repeat if prob(2/3) then k += 1 else k := 0 fi until k >= n",
			"n=9", 112.33, 3405, 1e-14},
		{"a streak with a symbolic coin",
			"real p; assume 0 < p and p < 1 and n >= 1; k := 0; " +
				"while k < n do if prob(p) then k += 1 else k := 0 fi od",
			"n=7 p=1/2", 254, 8014, 1e-14},
		{"halving that seldom fails", "while x >= 1 do if prob(9/10) then x := floor(x / 2) fi od",
			"x=1000", 11.111, 25, 5.4e-10},
		{"rounds of halving", "assume m >= 1; for i := 1 to n do x := m; " + halving + " od",
			"n=10 m=1000", 210, 349, 8.4e-15},
		{"thinning in a repeat", "assume n >= 1; repeat n := binomial(n, 1/3) until n = 0",
			"n=100", 5.2219, 35, 5.996e-15},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			result, at := prove(t, c.program, search.Options{}), inputs(c.at)
			within(t, "the mean", c.mean, 2*c.mean)(result.Expected(at))
			if c.k > 0 {
				within(t, "the tail", c.tail, math.Sqrt(c.tail))(result.Tail(c.k, at))
			}
		})
	}
}

func TestTailsOfFairWalks(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		program, at   string
		k             int64
		truth, factor float64
	}{
		{"while x >= 1 do " + fair + " od", "x=10", 10_000, 0.07966, 2},
		{"assume x >= 1; repeat " + fair + " until x = 0", "x=1", 1000, 0.02523, 2.5},
		{"while x > 0 do r ~ uniform_int(-3, 3); x := x + r od", "x=1", 1500, 0.0183, 2.5},
		{"real p; assume 0 < p and p <= 1/2; " +
			"while x > 0 do r ~ discrete(-1: p, 0: 1 - 2*p, 1: p); x := x + r od",
			"x=3 p=1/10", 1500, 0.1376, 2},
		{"assume n >= 0; x := 0; while n > 0 do n := n - 1; x := x + 1 od; " +
			"while x > 0 do " + fair + " od", "n=4", 1500, 0.0824, 3.5},
	} {
		result := prove(t, c.program, search.Options{})
		within(t, c.program, c.truth, c.factor*c.truth)(result.Tail(c.k, inputs(c.at)))
	}
}

func TestBoundsReadPlainly(t *testing.T) {
	t.Parallel()
	for program, want := range map[string]string{
		"assume m >= 1; " + coupons: "m * ln(m) + m - 1/2 * ln(m)",

		"assume m >= 2; c := 0; while c = 0 do c ~ bernoulli(1 / m) od":      "m",
		"assume 0 <= x and x <= n; while 0 < x and x < n do " + fair + " od": "x * n - x^2",
	} {
		if got := prove(t, program, search.Options{}).Bound; got != want {
			t.Errorf("%s: the bound is %s, want %s", program, got, want)
		}
	}
}

func TestCosts(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		program, at   string
		truth, factor float64
	}{
		{"while x > 0 do tick(x); x := x - 1 od", "x=100", 5050, 1},
		{"while n > 1 do tick(n); n ~ uniform_int(0, n - 1) od", "n=1000", 1992, 1.01},
		{"while x >= 1 do tick(2); if prob(1/2) then x := floor(x / 2) fi od", "x=1000", 40, 1.5},
		{"assume m >= 0 and c >= 0; while n > 0 do tick(c); j := 0; " +
			"while j < m do tick(1); if prob(1/2) then j := j + 1 fi od; n := n - 1 od; tick(5)",
			"n=10 m=3 c=100", 1065, 1},
		{"assume n >= 0; tick(n); if prob(1/2) then tick(4) fi", "n=1", 3, 1},
		{"while x > 0 do " + fair + "; if y > 0 then tick(1); y := y - 1 fi od", "x=9 y=5", 5, 1},
		{"assume n >= 0; " +
			strings.Repeat("for i := 1 to n do tick(2) od; tick(1); ", 14) + "skip",
			"n=10", 294, 1},
	} {
		result := prove(t, c.program, search.Options{})
		within(t, c.program, c.truth, c.factor*c.truth)(result.ExpectedCost(inputs(c.at)))
	}
}

func TestOptionsKeepTheFirstProof(t *testing.T) {
	t.Parallel()
	for _, options := range []search.Options{{Rule: "ranking"}, {Plain: true}} {
		result := prove(t, halving, options)
		if !slices.Equal(result.Rules, []string{"ranking"}) {
			t.Errorf("%+v: the rules are %v", options, result.Rules)
		}
		hasTail := slices.ContainsFunc(result.Conditions, func(c cert.Condition) bool {
			return c.Scope == "tail1"
		})
		if hasTail == options.Plain {
			t.Errorf("%+v: a rule for the tail: %t", options, hasTail)
		}
	}
}
