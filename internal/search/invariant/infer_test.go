package invariant_test

import (
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// The result at the last loop must imply want, and all of it must be inductive.
func TestInfer(t *testing.T) {
	for _, c := range []struct {
		name, program, want string
		relational          bool
	}{
		{"an interval", "i := 0; while i < 100 do i := i + 1 od", "i >= 0 and i <= 100", false},
		{"a cap", "k := 1; while k > x do if k < 10 then k := k + 1 fi od", "k <= 10", false},
		{"a strict bound", "real y; y := 1; while x > y do " +
			"y := y / 2 od", "y > 0 and y <= 1", false},
		{"a bound by an input", "assume n >= 0; i := 0; while i < n do " +
			"i := i + 1 od", "i <= n", false},
		{"a conserved sum", "a := 0; b := 20; while a < b do r ~ bernoulli(1/2); a := a + 2*r; " +
			"b := b - r od", "a + 2*b = 40", false},
		{"a congruence", "x := 7; while x != 0 do r ~ discrete(-3: 1/2, 6: 1/2); " +
			"x := x + r od", "x mod 3 = 1", false},
		{"an assumed congruence", "assume x mod 2 = 0; while x != 0 do " +
			"x := x - 2 od", "x mod 2 = 0", false},
		{"an inner loop", "i := 0; while i < n do j := 0; while j < i do j := j + 1 od; " +
			"i := i + 1 od", "j <= i and i < n", false},
		{"an unreachable loop", "x := 0; if x > 0 then while true do skip od fi", "false", false},
		{"a difference", "real x, s; x := 2; s := 1; while x > 0 do s := s / 2; " +
			"r ~ discrete(-1: 1/2, 1: 1/2); x := x + r*s od", "x - s >= 1", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			prog, err := lang.Parse("test", c.program)
			if err != nil {
				t.Fatal(err)
			}
			sys, err := step.Build(
				step.NewSpace(&rational.Meter{Left: 5_000_000}),
				prog,
				step.Options{},
			)
			if err != nil {
				t.Fatal(err)
			}
			task := invariant.Task{
				System:     sys,
				Oracle:     oracle.New(t.Context(), sys.Space),
				Given:      sys.Holds(prog.Assume, nil),
				Entry:      sys.Start.Edges[0].Outcomes,
				Relational: c.relational,
			}
			for _, loop := range sys.Loops {
				task.Edges = append(task.Edges, loop.Edges...)
			}
			inv := invariant.Infer(task)

			want, err := lang.ParseExpr(c.want, true)
			if err != nil {
				t.Fatal(err)
			}
			if got := inv[sys.Loops[len(sys.Loops)-1]]; !task.Oracle.Entails(
				sys.Holds(got, nil),
				sys.Holds(want, nil),
			) {
				t.Errorf("%v does not imply %s", got, c.want)
			}
			ledger := &rule.Ledger{System: sys}
			ledger.Invariants(inv)
			for _, o := range ledger.Obligations {
				if task.Oracle.Refute(o.Negation(sys.Space)) == nil {
					t.Errorf("not inductive on %s", o.Edge.Name)
				}
			}
		})
	}
}
