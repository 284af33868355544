package step_test

import (
	"fmt"
	"testing"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// The second draw is expanded up to MaxExpanded outcomes and is a sample beyond. The mean is the same either way.
func TestADrawInACrowd(t *testing.T) {
	const first = 32
	for _, second := range []int64{step.MaxExpanded / first, step.MaxExpanded/first + 1} {
		sys := build(fmt.Sprintf(`while x > 0 do
			a ~ uniform_int(1, %d); b ~ uniform_int(1, %d);
			if b <= a then x := x + b else x := x - 1 fi
		od`, first, second), step.Options{})
		outcomes := sys.Loops[0].Edges[0].Outcomes
		if sampled, want := len(outcomes[0].Draws) > 0, first*second > step.MaxExpanded; sampled != want {
			t.Errorf("%d values: sampled is %t, want %t", second, sampled, want)
		}

		var sum int64
		for a := int64(1); a <= first; a++ {
			sum += a*(a+1)/2 - (second - a)
		}
		x, _ := sys.Lookup("x")
		got := sys.Expect(outcomes, func(o step.Outcome) step.Poly { return o.Env["x"].Sub(x.Poly()) })
		if want := rational.Const(rational.Frac(sum, first*second)); !got.Equal(want) {
			t.Errorf("%d values: the mean step is %s, want %s", second, got.Format(sys.Name), want.Format(sys.Name))
		}
	}
}
