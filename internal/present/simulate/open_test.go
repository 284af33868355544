package simulate

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

func TestFunctionsMatchTheInterpreter(t *testing.T) {
	for seed := range 500 {
		e, state := gen.Real().Example(seed), gen.State().Example(seed)
		m := newMachine(&lang.Program{}, 1, 0)
		for name, value := range state {
			*m.slot(name) = exact(rational.FromBig(value))
		}
		near, err := interp.Enclose(e, state)
		if errors.Is(err, interp.ErrIrrational) { // at a jump, rounding decides
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		lo, _ := near.Lo.Float64()
		hi, _ := near.Hi.Float64()
		slack := 1e-9 * (1 + math.Abs(hi))
		if got := m.expr(e).value().float(); got < lo-slack || got > hi+slack {
			t.Errorf("%s at %s = %g, want %g", e, state, got, lo)
		}
	}
}

func TestArbitraryValuesAssumeAndFunctions(t *testing.T) {
	const broke = "ended at an assume"
	for _, c := range []struct {
		source string
		mean   float64
		note   string
	}{
		{"while true do x ~ bernoulli(2/3); assume x = 1 od; while true do skip od", 3, broke},
		{"x := 0; while x < 10 do x := * od", 21, "from -10 to 10"},
		{"real x; x := 0; while x < 5 do x := * od", 4, "from -10 to 10"},
		{"n := 0; while n < 4 do x := *; y := *; assume x > y + 500; n := n + 1 od", 4, "wider"},
		{"while true do x := *; assume x != x od", 1, broke},
		{"real x; x := 0; while x < 2 do x ~ rayleigh(2) od", math.Exp(0.5), ""},
		{"c := 0; while c = 0 do c ~ bernoulli(exp(-1)) od", math.E, ""},
		{"n := 1; while ln(n) < 1000 do n := n * 10^100 od", 5, ""},
	} {
		stats := simulate(t, parse(t, c.source), Options{Runs: 2000})
		notes := strings.Join(stats.Notes, " ")
		wrongNotes := !strings.Contains(notes, c.note) || strings.Contains(notes, broke) != (c.note == broke)
		if math.Abs(stats.Mean/c.mean-1) > 0.08 || stats.CutOff > 0 || wrongNotes {
			t.Errorf("%s: want the mean %g and the note %q, got\n%s", c.source, c.mean, c.note, stats)
		}
	}
}

func TestFunctionsOutsideTheirDomains(t *testing.T) {
	for source, want := range map[string]string{
		"real y; x := 0; y := ln(x)":      "the logarithm of 0",
		"real y; x := -2; y := sqrt(x)":   "the root of -2",
		"real y; x := 0; y ~ rayleigh(x)": "rayleigh with the parameters 0",
	} {
		_, err := Run(t.Context(), parse(t, source), Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
	underflow := parse(t, "real x; x := 1; while exp(-x) > 0 do x := 2 * x od")
	if stats := simulate(t, underflow, Options{Runs: 3}); stats.CutOff != 3 {
		t.Errorf("a run ended through an underflow:\n%s", stats)
	}
}
