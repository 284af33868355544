package search_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/search"
)

// automaton has a test for each of n states, and steps from each to the next with probability 1/2.
func automaton(n int) string {
	var body strings.Builder
	for i := range n {
		fmt.Fprintf(&body, "if s = %d then if prob(1/2) then s := %d fi else ", i, i+1)
	}
	return fmt.Sprintf("s := 0; while s < %d do %s skip %s od",
		n, body.String(), strings.Repeat(" fi", n))
}

func TestATableIsKeptOnlyWhereItSaysMore(t *testing.T) {
	const (
		slowly = "if prob(1/2) then x := x - 1 fi"
		walk   = "if prob(1/2) then x := min(x + 1, %d) else x := x - 1 fi"
	)
	for _, c := range []struct {
		name, program, bound string
		table                bool
	}{
		{"a counting loop", "x := 10; while x > 0 do " + slowly + " od", "20", false},
		{"a long one", "x := 1000000; while x > 0 do " + slowly + " od", "2000000", false},
		{"an input", "assume x >= 0 and x <= 9; while x > 0 do " + slowly + " od", "", false},
		{"a loose bound", "x := 60; while x > 0 do x := floor(x / 2) od", "6", true},
		{"a wall", "x := 1; while x > 0 do " + fmt.Sprintf(walk, 20) + " od", "40", true},
		{"many tests", automaton(250), "", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			checked := prove(t, c.program, search.Options{}).Checked
			if checked == nil || checked.Bound == "" {
				t.Fatal("PAST is not certified")
			}
			if c.table && !slices.Contains(checked.Rules, "table") {
				t.Errorf("rules %v with the bound %s, want a table", checked.Rules, checked.Bound)
			}
			if !c.table && slices.Contains(checked.Rules, "table") {
				t.Error("a table has replaced a short proof")
			}
			if c.bound != "" && checked.Bound != c.bound {
				t.Errorf("the bound is %s, want %s", checked.Bound, c.bound)
			}
		})
	}
}
