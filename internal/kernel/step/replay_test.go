package step_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/step"
)

func TestReplayThroughArbitraryValuesAndAssume(t *testing.T) {
	const (
		picks   = "x := *; assume x > 2; while x > 0 do x := x + 1 od"
		idle    = "y := *; x := *; while x > 0 do x := x + 1 od"
		tossing = "x ~ bernoulli(1/4); assume x = 1; while x > 0 do x := x + 1 od"
	)
	for _, c := range []struct{ source, labels, want string }{
		{picks, "3", "x = 3 with 1"},
		{picks, "3 loop", "x = 4 with 1"},
		{picks, "2", "impossible"},
		{picks, "7/2", "refused"},
		{picks, "then", "refused"},
		{picks, "", "refused"},
		{"real x; " + picks, "7/2", "x = 7/2 with 1"},
		{idle, "5", "x = 5 with 1"},
		{tossing, "1", "x = 1 with 1/4"},
		{tossing, "0", "impossible"},
	} {
		y := build(c.source, step.Options{})
		start := step.Env{}
		for _, name := range y.Vars {
			start[name] = nil
		}
		run, err := y.Replay(start, slices.Values(strings.Fields(c.labels)))
		got := "x = " + run.End.Env["x"].Format(y.Name) + " with " + run.Prob.String()
		if err != nil {
			got = "refused"
		} else if slices.ContainsFunc(run.Needs, func(n step.Need) bool { return n.Holds.IsFalse() }) {
			got = "impossible"
		}
		if got != c.want {
			t.Errorf("%s, along %q: got %s, want %s", c.source, c.labels, got, c.want)
		}
	}
}
