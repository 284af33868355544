package textbook

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// program has the integer inputs n and m, and the real input p.
func program(t *testing.T, assume string) *lang.Program {
	t.Helper()
	prog, err := lang.Parse("", "real p; assume "+assume+"; n := n; m := m")
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

func TestBoundsReadLikeATextbooks(t *testing.T) {
	const chance = "0 < p and p < 1"
	for _, c := range []struct{ assume, bound, text, order string }{
		{"true", "max(n / (1 / n), 0)", "n^2", "n^2"},
		{"true", "max(3, 0)", "3", "1"},
		{"true", "(1 + 0) * max((floor(1) + 1) * (1 / (1/2))^(floor(1) + 1), 0)", "8", "1"},
		{"true", "max(n, 0)", "max(n, 0)", "n"},
		{"n > m and m >= 0", "max(n, 0) + max(n - m, 0)", "2 * n - m", "n"},
		{"true", "n / n", "n / n", "n"},
		{"true", "n - 3 * floor(n / 3)", "n mod 3", "n"},
		{"true", "2 * m * ((n + 1) mod 3) + 1", "2 * m * ((n + 1) mod 3) + 1", "m n"},
		{"n >= 1", "n / n + [n > 0]", "2", "1"},
		{"n >= 1", "1/2 * max(2 / (1 / n) - 1, 0) * ln(max(n - 1, 0) + 1) + max(1 / (1 / n), 0)",
			"n * ln(n) + n - 1/2 * ln(n)", "n log n"},
		{"true", "7/2 * ln(max(n - 1, 0) + 1) + 4", "7/2 * ln(max(n, 1)) + 4", "log n"},
		{"true", "2 * max(n, 0) - n", "abs(n)", "n"},
		{"true", "n - max(n - m, 0)", "min(n, m)", "n"},
		{"true", "3 * max(m, 0) + 3 * max(n - max(m, 0), 0) + 4",
			"3 * max(n, max(m, 0)) + 4", "m + n"},
		{"n >= 0 and m >= 0", "m + n * m + m * n * n", "n^2 * m + n * m + m", "n^2 m"},
		{chance, "max(1 / p, 0)", "1 / p", "1/p"},
		{chance, "max(n, 0) * p / (1 - p)", "p * max(n, 0) / (1 - p)", "n/(1 - p)"},
		{chance, "ln(1 / p) / p", "ln(1 / p) / p", "log(1/p)/p"},
		{"p >= 1/10", "1 / p", "1 / p", "1"},
		{"true", "max(ln(p) + 1, 0)", "max(ln(p) + 1, 0)", "log p"},
		{"true", "2^max(n + 1, 0) + n^3", "n^3 + 2^max(n + 1, 0)", "2^n"},
		{"n >= 0", "n * 2^max(n, 0) * 3^n", "n * 2^n * 3^n", "n 6^n"},
		{"n >= 0", "(1/2)^n + sqrt(n)", "(1/2)^n + sqrt(n)", "sqrt(n)"},
		{"n >= 0 and " + chance, "(1 / p)^n", "(1 / p)^n", "(1 / p)^n"},
		{"n >= 1", "n^n", "n^n", "n^n"},
		{"true", "2^1000 + ln(2)", "2^1000 + ln(2)", "1"},
		{"n >= 0", "2^(2^n)", "2^(2^n)", ""},
	} {
		got := Of(program(t, c.assume), c.bound)
		order := strings.TrimSuffix(strings.TrimPrefix(got.Order, "O("), ")")
		if got.Text != c.text || order != c.order {
			t.Errorf("%s: got %s and %s, want %s and O(%s)",
				c.bound, got.Text, got.Order, c.text, c.order)
		}
	}
}

func TestConventionsAreStatedWhereTheyMatter(t *testing.T) {
	for _, c := range []struct{ assume, bound, want string }{
		{"true", "n/2 + ln(max(n, 1)) + sqrt(n^2)", ""},
		{"p > 0", "1 / p + ln(p)", ""},
		{"p >= 0", "1 / p + sqrt(p)", "a quotient by 0"},
		{"n > m", "1 / (n - m)", ""},
		{"true", "sqrt(n)", "the root of a negative number"},
		{"n >= 0", "floor(sqrt(n)) + ln(n + 1)", ""},
		{"n >= 0", "ln(n)", "the logarithm of a number that is not positive"},
	} {
		if c.want != "" {
			c.want = "In this bound, " + c.want + " counts as 0."
		}
		if got := Of(program(t, c.assume), c.bound).Conventions; got != c.want {
			t.Errorf("%s under %s: %q", c.bound, c.assume, got)
		}
	}
}

func TestABoundThatIsTooMuchWorkStaysAsItIs(t *testing.T) {
	bound := "1 / p"
	for i := range 40 {
		bound += fmt.Sprintf(" * (max(n - %d, 0) + 1)", i)
	}
	if got := Of(program(t, "true"), bound); got.Text != bound || got.Conventions == "" {
		t.Errorf("got %+v", got)
	}
}

var assumptions = []string{
	"true", "n >= 1", "n >= 0 and m <= 0", "0 < p and p < 1", "n > m and m >= 1 and p >= 1/2",
	"2 * n >= -3 and p <= -1", "n = m and 0 <= p and p <= 1", "p > n and n != 0",
}

func randomBound(rng *rand.Rand, depth int) string {
	pick := func(texts ...string) string { return texts[rng.IntN(len(texts))] }
	if depth == 0 || rng.IntN(6) == 0 {
		return pick("n", "n", "m", "p", "0", "1", "2", "(1/2)")
	}
	text := pick("(@ + @)", "(@ - @)", "(@ * @)", "(@ * @)", "(@ / @)", "(1 / @)", "max(@, @)",
		"max(@, 0)", "min(@, @)", "abs(@)", "floor(@)", "(@ mod @)", "(@^2)", "(@^(-1))", "ln(@)",
		"sqrt(@)", "[@ > @]", "[@ = 0 or not (@ <= 1)]", "(2^max(n, 0))", "(@^max(m, 0))", "exp(n)")
	for strings.Contains(text, "@") {
		text = strings.Replace(text, "@", randomBound(rng, depth-1), 1)
	}
	return text
}

// samples says at how many inputs to evaluate a bound. The checker takes long over exp and ln.
func samples(bound string) int {
	if strings.Contains(bound, "ln") || strings.Contains(bound, "exp") {
		return 1
	}
	return 12
}

// enclosure evaluates a bound as the checker does, if the program admits the inputs.
func enclosure(
	t *testing.T, prog *lang.Program, bound string, inputs map[string]rational.Q,
) (lo, hi rational.Q, known bool) {
	t.Helper()
	e, err := lang.ParseExpr(bound, false)
	if err != nil {
		t.Fatalf("%s: %v", bound, err)
	}
	defer rational.Catch(new(error))
	s, env := step.NewSpace(&rational.Meter{Left: maxWork}), step.Env{}
	for name, value := range inputs {
		env[name] = rational.Const(value)
	}
	if !s.Holds(prog.Assume, env).IsTrue() {
		return lo, hi, false
	}
	near, known := s.Enclose(s.Value(e, env))
	return near.Lo, near.Hi, known
}

func TestTheTidyFormHasTheCheckersValue(t *testing.T) {
	rng, compared, changed := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 2000 {
		prog, bound := program(t, assumptions[rng.IntN(len(assumptions))]), randomBound(rng, 3)
		tidy := Of(prog, bound).Text
		if len(tidy) < len(bound)/2 {
			changed++
		}
		for range samples(bound) {
			inputs := map[string]rational.Q{
				"n": rational.Int(rng.Int64N(7) - 2), "m": rational.Int(rng.Int64N(5) - 2),
				"p": rational.Frac(rng.Int64N(13)-5, 4),
			}
			lo, hi, known := enclosure(t, prog, bound, inputs)
			tidyLo, tidyHi, alsoKnown := enclosure(t, prog, tidy, inputs)
			if !known || !alsoKnown {
				continue
			}
			compared++
			if lo.Cmp(tidyHi) > 0 || tidyLo.Cmp(hi) > 0 {
				t.Fatalf("under %s at %v, %s is %s, but %s is %s",
					prog.Assume, inputs, bound, lo, tidy, tidyLo)
			}
		}
	}
	if compared < 4000 || changed < 500 {
		t.Errorf("only %d values were compared, and %d bounds shortened", compared, changed)
	}
}

// logOfOrder returns the logarithm of the largest product of o, each factor being at least 1.
func logOfOrder(t *testing.T, o order, inputs map[string]rational.Q) (top float64, known bool) {
	t.Helper()
	absolute := map[string]rational.Q{}
	for name, value := range inputs {
		absolute[name] = value.Abs()
	}
	for _, p := range o {
		sum := 0.0
		for f, exponent := range p {
			at := absolute
			if f.inverse {
				at = inputs
			}
			value, _, known := enclosure(t, program(t, "true"), f.base, at)
			x, _ := value.Abs().Big().Float64()
			k, _ := exponent.Big().Float64()
			if !known || f.inverse && x == 0 {
				return 0, false
			}
			if f.inverse {
				x = 1 / x
			}
			if f.level == 1 {
				sum += x * math.Log(k)
				continue
			}
			for range -f.level {
				x = math.Log(max(x, 1))
			}
			sum += k * math.Log(max(x, 1))
		}
		top = max(top, sum)
	}
	return top, true
}

// The constants of these bounds are small, so one that is far above its order outgrows it.
func TestTheOrderIsNeverTooLow(t *testing.T) {
	const slack = 1e4
	rng, compared := rand.New(rand.NewPCG(2, 2)), 0
	extreme := func(sizes ...int64) rational.Q {
		return rational.Int(sizes[rng.IntN(len(sizes))] * (1 - 2*rng.Int64N(2)))
	}
	for range 1200 {
		prog, bound := program(t, assumptions[rng.IntN(len(assumptions))]), randomBound(rng, 3)
		e, _ := lang.ParseExpr(bound, false)
		a := newAlgebra(prog)
		o, found := a.orderOf(a.value(e))
		for i := 0; found && i < samples(bound); i++ {
			inputs := map[string]rational.Q{
				"n": extreme(0, 1, 100, 1e15), "m": extreme(0, 1, 50, 1e12),
				"p": extreme(1, 1e9-1, 1e18).Div(rational.Int(1e9)),
			}
			value, _, known := enclosure(t, prog, bound, inputs)
			if !known {
				continue
			}
			limit, known := logOfOrder(t, o, inputs)
			x, _ := value.Big().Float64()
			if !known || x <= 0 || math.IsInf(x, 0) {
				continue
			}
			compared++
			if math.Log(x/slack) > limit {
				t.Fatalf("under %s at %v, %s is %g, which is not O(%s)",
					prog.Assume, inputs, bound, x, o)
			}
		}
	}
	if compared < 1000 {
		t.Errorf("only %d values were compared", compared)
	}
}
