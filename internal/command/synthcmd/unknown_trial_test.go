package synthcmd

import (
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/simulate"
)

func TestSuggestion(t *testing.T) {
	walk := func(up string) string {
		return "x := 3; while x > 0 do if prob(" + up + ") then x := x + 1 else x := x - 1 fi od"
	}
	for _, c := range []struct {
		program string
		ends    bool
		want    string
	}{
		{walk("1/4"), false, "suggests termination from this start"},
		{walk("1/4"), true, "a finite mean"},
		{walk("1/2"), false, "slow termination"},
		{walk("1/2"), true, "large or infinite"},
		{walk("3/5"), false, "never end"},
	} {
		prog, err := lang.Parse("test", c.program)
		if err != nil {
			t.Fatal(err)
		}
		stats, err := simulate.Run(t.Context(), prog, simulate.Options{Runs: trialRuns, MaxSteps: trialSteps(prog)})
		if err != nil {
			t.Fatal(err)
		}
		if got := suggestion(stats, c.ends); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.program, got, c.want)
		}
	}
}
