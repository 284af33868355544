package step_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// laws gives parameters for each named distribution but "moments".
var laws = map[string][]string{
	"uniform": {"0 1", "-3 1/2"}, "normal": {"0 1", "-2 1/9", "1 8"}, "laplace": {"0 1", "3/2 1/4", "-1 3"},
	"exponential": {"1", "1/3", "5"}, "chi_squared": {"1", "2", "3", "7"}, "beta": {"1 1", "1/2 1/2", "2 5", "7/2 1/2"},
	"uniform_int": {"0 0", "-2 4", "1 200"}, "binomial": {"0 1/2", "5 1/3", "2 1", "3 0", "150 1/50"},
	"hypergeometric": {"1 1 1", "5 2 3", "6 5 4", "2 1 2", "9 0 3"}, "poisson": {"1/2", "1", "7/2"},
	"rayleigh":  {"1", "1/3", "5/2"},
	"geometric": {"1", "1/2", "1/5"}, "two_sided_geometric": {"1", "1/2", "2/7"},
}

// reference is a distribution in floating point, from its textbook definition.
type reference struct {
	name     string
	args     []float64
	density  func(float64) float64 // or the probability of an integer
	cdf      func(float64) float64 // nil if it is discrete
	from, to float64               // outside which the mass is negligible
}

func newReference(name string, a []float64) reference {
	r := reference{name: name, args: a, from: -400, to: 400}
	choose := func(n, k float64) float64 {
		if k < 0 || k > n {
			return 0
		}
		return combin.GeneralizedBinomial(n, k)
	}
	geometric := func(k float64) float64 { return float(truth(k >= 1)) * a[0] * math.Pow(1-a[0], max(k-1, 0)) }
	continuous := func(d interface {
		Prob(x float64) float64
		CDF(x float64) float64
	}, from, to float64,
	) {
		r.density, r.cdf, r.from, r.to = d.Prob, func(x float64) float64 { return d.CDF(min(max(x, from), to)) }, from, to
	}
	switch name {
	case "uniform":
		continuous(distuv.Uniform{Min: a[0], Max: a[1]}, a[0], a[1])
	case "normal":
		continuous(distuv.Normal{Mu: a[0], Sigma: math.Sqrt(a[1])}, a[0]-40, a[0]+40)
	case "laplace":
		continuous(distuv.Laplace{Mu: a[0], Scale: a[1]}, a[0]-50*a[1], a[0]+50*a[1])
	case "exponential":
		continuous(distuv.Exponential{Rate: a[0]}, 0, 50/a[0])
	case "rayleigh":
		continuous(distuv.Weibull{K: 2, Lambda: math.Sqrt2 * a[0]}, 0, 12*a[0])
	case "chi_squared":
		continuous(distuv.ChiSquared{K: a[0]}, 0, 150)
	case "beta":
		continuous(distuv.Beta{Alpha: a[0], Beta: a[1]}, 0, 1)
	case "uniform_int":
		r.density = func(k float64) float64 { return float(truth(a[0] <= k && k <= a[1])) / (a[1] - a[0] + 1) }
	case "binomial":
		r.density, r.from, r.to = func(k float64) float64 { return choose(a[0], k) * math.Pow(a[1], k) * math.Pow(1-a[1], a[0]-k) }, 0, a[0]
	case "hypergeometric":
		r.density = func(k float64) float64 { return choose(a[1], k) * choose(a[0]-a[1], a[2]-k) / choose(a[0], a[2]) }
	case "poisson":
		r.density = distuv.Poisson{Lambda: a[0]}.Prob
	case "geometric":
		r.density = geometric
	case "two_sided_geometric":
		r.density = func(k float64) float64 { return geometric(math.Abs(k)) / 2 }
	}
	return r
}

// mean returns E[f]. An integral is taken in x = from + (to − from)·sin²θ, which removes poles at the ends.
func (r reference) mean(f func(float64) float64) (sum float64) {
	if r.cdf == nil {
		for k := r.from; k <= r.to; k++ {
			if mass := r.density(k); mass > 0 {
				sum += mass * f(k)
			}
		}
		return sum
	}
	const steps = 40_000
	for i := range steps {
		sin, cos := math.Sincos((float64(i) + 0.5) * math.Pi / 2 / steps)
		x := r.from + (r.to-r.from)*sin*sin
		sum += f(x) * r.density(x) * (r.to - r.from) * sin * cos * math.Pi / steps
	}
	return sum
}

// setting is a law at a point. Its parameters and windows are either all numbers or all variables.
type setting struct {
	point
	reference
	law      *step.Law
	symbolic bool
}

func (s setting) variable(name string, value *big.Rat) step.Poly {
	if s.state[name] = value; !s.symbolic && name != "r" {
		return rational.Const(rational.FromBig(value))
	}
	v, known := s.space.Lookup(name)
	if !known {
		v = s.space.Add(step.Symbol{Name: name, Int: name == "r" && s.cdf == nil})
	}
	return v.Poly()
}

func forEachLaw(t *testing.T, test func(*testing.T, setting)) {
	t.Helper()
	for name := range lang.Dists {
		if laws[name] == nil && name != "discrete" && name != "bernoulli" && name != "moments" {
			t.Errorf("%s has no parameters to test", name)
		}
		for i := range 2 * len(laws[name]) {
			text, s := laws[name][i/2], setting{point: point{space: newSpace(), state: interp.State{}}, law: &step.Law{Name: name}, symbolic: i%2 == 1}
			var args []float64
			for j, field := range strings.Fields(text) {
				args, s.law.Args = append(args, float(number(field))), append(s.law.Args, s.variable(fmt.Sprint("a", j), number(field)))
			}
			s.reference = newReference(name, args)
			t.Run(fmt.Sprintf("%s(%s) symbolic=%v", name, text, s.symbolic), func(t *testing.T) { test(t, s) })
		}
	}
}

func TestMoments(t *testing.T) {
	forEachLaw(t, func(t *testing.T, s setting) {
		for k := range 6 {
			want, got := s.mean(func(x float64) float64 { return math.Pow(x, float64(k)) }), float(s.value(s.space.Moment(s.law, k)))
			if !(math.Abs(got-want) <= 1e-5*(1+math.Abs(want))) {
				t.Errorf("moment %d is %g, want %g", k, got, want)
			}
		}
	})
}

func TestSupportHasAllTheMass(t *testing.T) {
	forEachLaw(t, func(t *testing.T, s setting) {
		support := s.space.Support(s.law, s.variable("r", nil))
		for i := range 801 {
			x := float64(i - 400)
			if s.cdf != nil {
				x = s.from + (s.to-s.from)*(float64(i)+0.5)/801
			}
			if s.state["r"] = new(big.Rat).SetFloat64(x); x >= s.from && x <= s.to && s.density(x) > 0 && !s.holds(support) {
				t.Fatalf("%g is outside the support", x)
			}
		}
	})
}

func TestValidAgreesWithTheInterpreter(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, dist := range lang.Dists {
		if name == "discrete" || name == "bernoulli" {
			continue
		}
		for code := range int(math.Pow(7, float64(dist.Arity))) {
			law, stmt := &step.Law{Name: name}, &lang.Stmt{Kind: lang.Draw, Var: "r", Dist: name}
			for j := range dist.Arity {
				arg := rational.Int(int64(code%7 - 2))
				if code /= 7; j >= dist.IntArgs {
					arg = arg.Div(rational.Int(2))
				}
				law.Args, stmt.Args = append(law.Args, rational.Const(arg)), append(stmt.Args, lang.Number(arg))
			}
			_, err := interp.Sample([]*lang.Stmt{stmt}, nil, rng, nil)
			if valid := newSpace().Valid(law).IsTrue(); valid == errors.Is(err, interp.ErrUndefined) {
				t.Errorf("%s is valid: %v; the interpreter's error: %v", stmt.Head(), valid, err)
			}
		}
	}
}

// probability returns a lower bound on the probability that inside holds of r: for a continuous
// law, the mass of the interval that lo and hi stand for, after probing that inside holds there.
func (s setting) probability(t *testing.T, inside step.Formula, lo, hi float64) float64 {
	t.Helper()
	holds := func(x float64) bool {
		s.state["r"] = new(big.Rat).SetFloat64(x)
		return s.holds(inside)
	}
	switch {
	case s.cdf == nil:
		return s.mean(func(k float64) float64 { return float(truth(s.density(k) > 1e-15 && holds(k))) })
	case s.name == "uniform":
		lo, hi = s.from+lo*(s.to-s.from), s.from+hi*(s.to-s.from)
	case s.name == "normal" || s.name == "laplace":
		lo, hi = lo+s.args[0], hi+s.args[0]
	}
	for _, share := range []float64{1e-9, 0.5, 1 - 1e-9} {
		if x := lo + share*(hi-lo); !holds(x) {
			t.Errorf("%g is not in the window from %g to %g", x, lo, hi)
		}
	}
	return s.cdf(hi) - s.cdf(lo)
}

func TestWindowMassIsALowerBound(t *testing.T) {
	ends := strings.Fields("-3 -1 -1/10 0 1/100 1/3 1/2 9/10 1 2 3 6")
	positive := map[string]bool{}
	forEachLaw(t, func(t *testing.T, s setting) {
		for _, from := range ends {
			for _, to := range ends {
				inside, mass := s.space.Window(s.law, s.variable("r", nil), s.variable("lo", number(from)), s.variable("hi", number(to)))
				got := float(s.value(mass))
				if got == 0 {
					continue
				}
				positive[s.name] = true
				if want := s.probability(t, inside, float(number(from)), float(number(to))); got < 0 || !(got <= want*(1+1e-9)+1e-14) {
					t.Errorf("the window %s..%s has the mass %g, but its probability is %g", from, to, got, want)
				}
			}
		}
	})
	if len(positive) != len(laws) {
		t.Errorf("only these laws have a window with a mass: %v", positive)
	}
}

// A window that no value met would make V2 vacuous, whatever its mass.
func TestEveryWindowHoldsAValueOfTheSupport(t *testing.T) {
	ends := strings.Fields("-1 0 1/2 1 3")
	forEachLaw(t, func(t *testing.T, s setting) {
		r := s.variable("r", nil)
		for _, from := range ends {
			for _, to := range ends {
				inside, _ := s.space.Window(s.law, r, s.variable("lo", number(from)), s.variable("hi", number(to)))
				both, found := step.And(inside, s.space.Support(s.law, r)), false
				for i := int64(0); i < 500 && !found; i++ {
					s.state["r"] = big.NewRat((i+1)/2*(1-i%2*2), map[bool]int64{true: 1, false: 4}[s.cdf == nil])
					found = s.holds(both)
				}
				if !found {
					t.Errorf("no value is in the window %s..%s", from, to)
				}
			}
		}
	})
}

// expect returns the expectation of f after body, in a system over x, u, v and w.
func expect(body, f string) (*step.System, step.Poly) {
	y := build("real x, u, v, w; while true do "+body+" od", step.Options{Keep: func(*step.Location) []string { return []string{"u", "v", "w"} }})
	e := must(lang.ParseExpr(f, false))
	return y, y.Expect(y.Loops[0].Edges[0].Outcomes, func(o step.Outcome) step.Poly { return y.Value(e, o.Env) })
}

func TestIntegrateTestsOfUniformDraws(t *testing.T) {
	factors := map[string]func(u, x float64) float64{
		"u":                func(u, _ float64) float64 { return u },
		"[u >= x]":         func(u, x float64) float64 { return float(truth(u >= x)) },
		"[3 * u < x + 1]":  func(u, x float64) float64 { return float(truth(3*u < x+1)) },
		"[not (u > 1/2)]":  func(u, _ float64) float64 { return float(truth(u <= 0.5)) },
		"max(x - 2*u, 0)":  func(u, x float64) float64 { return max(x-2*u, 0) },
		"abs(u - x)":       func(u, x float64) float64 { return math.Abs(u - x) },
		"min(u + 1, x)":    func(u, x float64) float64 { return min(u+1, x) },
		"(x - u^2)":        func(u, x float64) float64 { return x - u*u },
		"[-u / 2 > x - 1]": func(u, x float64) float64 { return float(truth(-u/2 > x-1)) },
	}
	names := slices.Sorted(maps.Keys(factors))
	rapid.Check(t, func(t *rapid.T) {
		chosen := rapid.SliceOfN(rapid.SampledFrom(names), 1, 3).Draw(t, "factors")
		x, lo, width := rapid.Int64Range(-6, 6).Draw(t, "2x"), rapid.IntRange(-3, 2).Draw(t, "lo"), rapid.IntRange(1, 3).Draw(t, "width")
		y, mean := expect(fmt.Sprintf("u ~ uniform(x + %d, x + %d)", lo, lo+width), strings.Join(chosen, " * "))
		if y.Random(mean) {
			t.Fatalf("%s is not integrated", y.Expr(mean))
		}
		const steps = 720 // every jump lies between two steps
		want := 0.0
		for i := range steps {
			term := 1.0 / steps
			for _, name := range chosen {
				term *= factors[name](float64(x)/2+float64(lo)+float64(width)*(float64(i)+0.5)/steps, float64(x)/2)
			}
			want += term
		}
		if got := float(point{space: y.Space, state: interp.State{"x": big.NewRat(x, 2)}}.value(mean)); math.Abs(got-want) > 1e-4*(1+math.Abs(want)) {
			t.Fatalf("the mean is %g, want %g", got, want)
		}
	})
}

func TestIntegrateTestsOfUniformIntegers(t *testing.T) {
	factors := []string{"r", "[r >= n]", "[r < n + 1]", "[r = n]", "[r != 1]", "[2*r > n]", "[3*r <= 2]", "max(n - r, 0)", "max(2*r - 1, 0)", "abs(r - n)", "(n - r^2)", "[r > n/2 + x]", "[r > x]"}
	integrated := 0
	rapid.Check(t, func(t *rapid.T) {
		f := must(lang.ParseExpr(strings.Join(rapid.SliceOfN(rapid.SampledFrom(factors), 1, 3).Draw(t, "factors"), " * "), false))
		y := build("real x; assume n = n; while true do r ~ uniform_int(a, b) od", step.Options{Keep: func(*step.Location) []string { return []string{"r"} }})
		lo := rapid.Int64Range(-3, 3).Draw(t, "a")
		p := point{space: y.Space, state: interp.State{
			"a": big.NewRat(lo, 1), "b": big.NewRat(lo+rapid.Int64Range(0, 5).Draw(t, "width"), 1),
			"n": big.NewRat(rapid.Int64Range(-5, 8).Draw(t, "n"), 1), "x": big.NewRat(rapid.Int64Range(-4, 4).Draw(t, "2x"), 2),
		}}
		mean := y.Expect(y.Loops[0].Edges[0].Outcomes, func(o step.Outcome) step.Poly { return y.Value(f, o.Env) })
		if !y.Random(mean) {
			integrated++
		}
		want := new(big.Rat)
		for _, o := range must(interp.Enumerate(y.Program.Body[0].Then, p.state, nil)) {
			want.Add(want, new(big.Rat).Mul(o.Prob, must(interp.Eval(f, o.State))))
		}
		if got := p.average(mean); got.Cmp(want) != 0 {
			t.Fatalf("E[%s] = %s, want %s", f, got, want)
		}
	})
	if integrated == 0 {
		t.Error("nothing was integrated")
	}
}

func TestIntegrateOnlyWhatHasAKnownMean(t *testing.T) {
	for _, c := range []struct{ body, f, want string }{ // with no want, a draw or a choice must stay
		{"u ~ uniform(0, 1); v ~ normal(u, 1)", "u * v", "1/3"},
		{"u ~ uniform(0, 1); if u < 1/4 then v := u else v := 0 fi", "v", "1/32"},
		{"u ~ moments(2, 3)", "u^2", "7"},
		{"u ~ normal(0, 1); v := u", "u * v", "1"},
		{"u ~ normal(0, 1); v ~ normal(0, 1)", "u * v", "0"},
		{"u ~ moments(0, 1)", "u^3", ""},
		{"u ~ moments(0, 1); v ~ normal(0, 1)", "u^3 * v", ""},
		{"u ~ moments(0, 1); v ~ normal(0, 1)", "abs(u^3) * v", ""},
		{"u ~ moments(0, 1); v ~ normal(u, 1); w ~ normal(0, 1)", "v^3 * w", ""},
		{"u ~ uniform(0, 1); v ~ normal(0, 1)", "v / u", ""},
		{"u ~ uniform(0, 1); v ~ exponential(u); w ~ normal(0, 1)", "v * w", ""},
		{"k ~ geometric(1/2); u := 3^k; v ~ normal(0, 1)", "u * v", ""},
		{"u ~ normal(0, 1)", "u * [u > 0]", ""},
		{"u ~ rayleigh(3)", "u^2", "18"},
		{"u ~ exponential(1); v ~ normal(0, 1)", "exp(u) * v", ""},
		{"u ~ normal(0, 1); v := *", "u * v", ""},
		{"v := *; u ~ normal(0, 1)", "u^2 + v", ""},
		{"u ~ normal(0, 1); if * then v := u else v := -u fi", "v", ""},
		{"u ~ uniform(-1, 1); if * then v := u else v := -u fi", "v", ""},
		{"u ~ uniform(0, 1)", "[u^2 > 1/2]", ""},
		{"u ~ uniform(0, 1)", "[x * u > 1]", ""},
		{"u ~ uniform(0, 1)", "[u > 1/4 or u < x]", ""},
		{"u ~ uniform(0, 1)", "[u = 1/2]", "0"},
		{"u ~ uniform(0, 3)", "[u > floor(u) + 1/2]", ""},
		{"k ~ uniform_int(0, 999); u := k", "[u >= 500]", "1/2"},
		{"k ~ uniform_int(0, 999); u := k", "[u >= x]", ""},
	} {
		y, mean := expect(c.body, c.f)
		if c.want == "" && !y.Random(mean) || c.want != "" && mean.Format(y.Name) != c.want {
			t.Errorf("after %s, E[%s] = %s, want %q", c.body, c.f, y.Expr(mean), c.want)
		}
	}
}
