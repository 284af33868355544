package koat_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/dialect"
)

// game pays the cost and a positive reward, which looks random, for each of the first steps of a
// run. A system and its program must have the same value, for a demon that wants the most or the
// least.
type game struct {
	*testing.T
	best  func([]float64) float64
	known map[any]float64
}

const steps = 5

func reward(trace, left int) float64 { return 1.1 + math.Sin(float64(trace*steps+left)) }

// The generated guards make these values enough for u and w.
func menuU() []int      { return []int{-1, 0, 1} }
func menuW(x int) []int { return []int{x - 3, x - 2, x - 1, x, x + 1, x + 2, x + 3} }

// ofSystem interprets the rules directly.
func (g game) ofSystem(s system, at, x, y, left int) float64 {
	key := [4]int{at, x, y, left}
	if value, ok := g.known[key]; ok || left == 0 || at == len(s.rules) {
		return value
	}
	var options []float64
	for _, r := range s.rules[at] {
		for _, u := range menuU() {
			for _, w := range menuW(x) {
				if v := (values{x: x, y: y, u: u, w: w}); r.guard.holds(v) {
					options = append(options, g.ofRule(s, r, v, left))
				}
			}
		}
	}
	if len(options) > 0 {
		g.known[key] = g.best(options)
	}
	return g.known[key]
}

func (g game) ofRule(s system, r rule, v values, left int) (mean float64) {
	mean = float64(max(r.cost.value(v), 0))
	for _, b := range r.branches {
		for v.d = v.x; v.d <= v.x+1; v.d++ {
			rest := g.ofSystem(s, b.to, b.x.value(v), b.y.value(v), left-1)
			mean += float64(b.quarters) / 8 * (reward(b.trace.value(v), left) + rest)
		}
	}
	return mean
}

// ofProgram interprets the statements, and takes each assignment to trace for a step.
func (g game) ofProgram(block []*lang.Stmt, state interp.State, left int) float64 {
	if len(block) == 0 || left == 0 {
		return 0
	}
	s, rest := block[0], block[1:]
	enter := func(first []*lang.Stmt) float64 {
		return g.ofProgram(slices.Concat(first, rest), state, left)
	}
	with := func(value int) float64 {
		return g.ofProgram(rest, state.With(s.Var, big.NewRat(int64(value), 1)), left)
	}
	switch s.Kind {
	case lang.Assign:
		value := int(g.eval(s.Expr, state))
		if s.Var != "trace" {
			return with(value)
		}
		key := fmt.Sprintf("%p %d %v", s, left, state)
		if _, ok := g.known[key]; !ok {
			g.known[key] = reward(value, left) + g.ofProgram(rest, state, left-1)
		}
		return g.known[key]
	case lang.Havoc:
		menu := menuU()
		if s.Var == "w" {
			menu = menuW(int(g.eval(lang.Name("x"), state)))
		}
		var options []float64
		for _, value := range menu {
			options = append(options, with(value))
		}
		return g.best(options)
	case lang.Draw:
		return (with(int(g.eval(s.Args[0], state))) + with(int(g.eval(s.Args[1], state)))) / 2
	case lang.IfProb:
		p := g.eval(s.Expr, state)
		return p*enter(s.Then) + (1-p)*enter(s.Else)
	case lang.IfDemon:
		return g.best([]float64{enter(s.Then), enter(s.Else)})
	case lang.Tick:
		return g.eval(s.Expr, state) + enter(nil)
	case lang.Skip:
		return enter(nil)
	}
	switch holds := g.eval(lang.Apply(lang.Bracket, s.Expr), state) == 1; {
	case holds && s.Kind == lang.While:
		return enter(slices.Concat(s.Then, block[:1]))
	case holds:
		return enter(s.Then)
	}
	return enter(s.Else)
}

func (g game) eval(e *lang.Expr, state interp.State) float64 {
	value, err := interp.Eval(e, state)
	if err != nil {
		g.Fatal(err)
	}
	approximation, _ := value.Float64()
	return approximation
}

func TestAgainstDirectInterpreter(t *testing.T) {
	features := []string{"mode :=", "exit2 :=", "next :=", "old_", "x := *", "w := *"}
	seen := map[string]int{}
	for seed := range uint64(200) {
		random := generator{rand.New(rand.NewPCG(seed, 0))}
		s := random.system()
		prog, err := dialect.Read("in", []byte(s.String()), "koat-value")
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, s)
		}
		demons := []func([]float64) float64{slices.Max[[]float64]}
		if !s.unbound { // then no demon can end a run early
			demons = append(demons, slices.Min[[]float64])
		}
		for _, best := range demons {
			x, y := random.IntN(5)-2, random.IntN(5)-2
			g := game{t, best, map[any]float64{}}
			start := interp.State{"x": big.NewRat(int64(x), 1), "y": big.NewRat(int64(y), 1)}
			want, got := g.ofSystem(s, 0, x, y, steps), g.ofProgram(prog.Body, start, steps)
			if math.Abs(got-want) > 1e-9 {
				t.Fatalf("seed %d, from %v: the value is %v, not %v\n%s\n%s",
					seed, start, got, want, s, prog)
			}
		}
		for _, feature := range features {
			seen[feature] += min(strings.Count(prog.String(), feature), 1)
		}
	}
	for feature, count := range seen {
		if count < 5 {
			t.Errorf("only %d programs have %q", count, feature)
		}
	}
}

// rules returns a system with format for each i below n, filled in with i and i + 1.
func rules(n int, format string) []byte {
	text := []byte("(STARTTERM (FUNCTIONSYMBOLS l0)) (RULES\n")
	for i := range n {
		text = fmt.Appendf(text, format+"\n", i, i+1)
	}
	return append(text, ')')
}

func TestProgramsStayInProportion(t *testing.T) {
	for name, text := range map[string][]byte{
		"chain":    rules(5000, "l%d(x) -> l%d(x + 1)"),
		"loops":    rules(500, "l%[1]d(x) -> l%[1]d(x-1) [x > 0] l%[1]d(x) -> l%[2]d(9) [x < 1]"),
		"diamonds": rules(500, "l%[1]d(x) -> 0.5:l%[2]d(x + 1) :+: 0.5:l%[2]d(2*x)"),
		"ladder": rules(100, "l%[1]d(x) -> 0.5:l%[2]d(x + 1) :+: 0.5:m%[2]d(x) "+
			"m%[1]d(x) -> 0.5:l%[2]d(x) :+: 0.5:m%[2]d(2*x)"),
		"overlaps": rules(100, "l0(x, y) -> l0(x - %[2]d, y) :|: x > %[1]d*y"),
		"cases":    rules(100, "l0(x, y) -> l0(%[2]d, y + 1) :|: x = %[1]d"),
	} {
		prog, err := dialect.Read("in", text, "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if size := len(prog.String()); size > 12*len(text) {
			t.Errorf("%s: %d bytes became %d", name, len(text), size)
		}
	}
}

func TestLimits(t *testing.T) {
	alternatives := strings.Repeat(" && (x > 1 || x < 9)", 30)
	for name, text := range map[string][]byte{
		"cases":     rules(1, "l%d(x) -> l%d(x) :|: x > 0"+alternatives),
		"expansion": rules(1, "l%d(x) -> l%d((x + 9^4000)^100)"),
		"exponent":  rules(1, "l%d(x) -> l%d(x^1000)"),
		"variables": rules(11_000, "l%[1]d(x) -> l%[2]d(u%[1]d)"),
		"nesting":   rules(3000, "l%[1]d(x) -> l%[2]d(x - 1) :|: x > 0"),
		"work":      rules(5000, "l0(x, y) -> l0(%[2]d, y + 1) :|: x = %[1]d"),
	} {
		_, err := dialect.Read("in", text, "")
		if err == nil || !strings.Contains(err.Error(), "over the limit") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
}
