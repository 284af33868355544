package search_test

import (
	"context"
	"errors"
	"runtime/metrics"
	"strings"
	"testing"
	"time"

	"github.com/surely/surely/internal/search"
)

// timerless is a context whose deadline passes at a given look, and whose timer never fires. It
// measures the work between looks in allocations, which do not depend on the machine's speed.
type timerless struct {
	context.Context
	looks, passesAt int
	last, longest   uint64 // allocations up to the last look, and the most between two
	atDeadline      uint64
}

func newTimerless(t *testing.T, passesAt int) *timerless {
	t.Helper()
	return &timerless{Context: t.Context(), passesAt: passesAt, last: allocations()}
}

func (c *timerless) Deadline() (time.Time, bool) {
	now := allocations()
	c.last, c.longest = now, max(c.longest, now-c.last)
	c.looks++
	if c.looks == c.passesAt {
		c.atDeadline = now
	}
	if c.looks >= c.passesAt {
		return time.Unix(0, 0), true
	}
	return time.Now().Add(time.Hour), true
}

func allocations() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:objects"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

const never = 1 << 30

func TestTheSearchStopsWhereverTheDeadlinePasses(t *testing.T) {
	const afterwards = 20_000 // allocations: a few milliseconds
	for name, source := range map[string]string{
		"a walk":     "while x > 0 invariant x >= 0 or x < 0 do " + fair + "; x := x + r od",
		"many loops": repeat(30, "while x%[1]d > 0 do r ~ bernoulli(1/2); x%[1]d := x%[1]d - r od"),
		"a demon": "while x > 0 do " + repeat(6, "if * then x := x + %d else "+
			"x := x - 1 fi") + " od",
	} {
		t.Run(name, func(t *testing.T) {
			prog, whole := parse(t, source), newTimerless(t, never)
			if _, err := search.Prove(whole, prog, search.Options{}); err != nil {
				t.Fatal(err)
			}
			for i := range 10 {
				ctx := newTimerless(t, 1+i*whole.looks/10)
				result, err := search.Prove(ctx, prog, search.Options{})
				spent := allocations() - ctx.atDeadline
				if err != nil || !result.TimedOut || len(result.Notes) > 0 || spent > afterwards {
					t.Errorf(
						"look %d: %d allocations afterwards, %+v, %v",
						ctx.passesAt,
						spent,
						result,
						err,
					)
				}
			}
		})
	}
}

// doublyExponential is shown to end, and the search then goes on in vain for a bound.
const doublyExponential = "while x > 0 do x := x + y; y := y + z * (y^2 + 1); z := z - 1 od"

func TestADeadlineKeepsWhatIsCertified(t *testing.T) {
	prog := parse(t, doublyExponential)
	whole := newTimerless(t, never)
	if _, err := search.Prove(whole, prog, search.Options{}); err != nil {
		t.Fatal(err)
	}
	result, err := search.Prove(newTimerless(t, whole.looks-20), prog, search.Options{})
	if err != nil || !result.TimedOut || !strings.HasPrefix(verdicts(t, result), "yes/") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestManyOutcomesDoNotHideTheClock(t *testing.T) {
	const between = 4_000_000 // allocations: a fraction of a second
	outcomes := strings.ReplaceAll(repeat(4000, "%d - 2000: 1/4000"), ";", ",")
	prog := parse(t, "while x > 0 do r ~ discrete("+outcomes+"); x := x + r od")
	ctx := newTimerless(t, never)
	if _, err := search.Prove(ctx, prog, search.Options{Rule: "variant"}); err != nil {
		t.Fatal(err)
	}
	if ctx.looks == 0 || ctx.longest > between {
		t.Errorf("%d looks at the clock, with up to %d allocations between", ctx.looks, ctx.longest)
	}
}

// interrupted is a context that is cancelled at a given look.
type interrupted struct {
	context.Context
	left int
}

func (c *interrupted) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationInTheMiddle(t *testing.T) {
	prog := parse(t, doublyExponential)
	for _, looks := range []int{1, 10, 100, 1000} {
		_, err := search.Prove(&interrupted{t.Context(), looks}, prog, search.Options{})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("after %d looks: %v", looks, err)
		}
	}
}
