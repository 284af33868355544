package template

import (
	"slices"
	"testing"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

func TestExtremesKeepsTheEndsOfEachLine(t *testing.T) {
	x, y := rational.Var(0).Poly(), rational.Var(1).Poly()
	at := func(c int64) rule.Goal {
		return rule.Goal{Holds: step.Formula{Op: step.GE, Poly: x.Add(y.Scale(rational.Int(c)))}}
	}
	var goals []rule.Goal
	for i := range int64(31) {
		goals = append(goals, at((7*i+11)%31))
	}
	guarded, apart := at(5), rule.Goal{Holds: step.Formula{Op: step.GE, Poly: y}}
	guarded.When = apart.Holds
	same := func(a, b rule.Goal) bool { return a.Holds.Key() == b.Holds.Key() }
	got := extremes(append(goals, guarded, apart))
	if !slices.EqualFunc(got, []rule.Goal{at(0), at(30), guarded, apart}, same) {
		t.Errorf("kept %v", got)
	}
}
