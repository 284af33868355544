package oracle

import (
	"context"
	"time"
)

// pollEvery is how many calls of [Oracle.Tick] share one look at the clock. Each stands for at
// least a few operations, so the clock costs little and is still read every few milliseconds.
const pollEvery = 16

// Ended is ctx.Err, except that it reads the clock itself. A context learns of its deadline from a
// timer, and on a single thread without preemption no timer fires while the search computes.
func Ended(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if deadline, set := ctx.Deadline(); set && time.Until(deadline) <= 0 {
		return context.DeadlineExceeded
	}
	return nil
}

// StopIfEnded abandons the current computation once ctx has ended.
func StopIfEnded(ctx context.Context) {
	if Ended(ctx) != nil {
		GiveUp("the time is up")
	}
}

// Tick abandons a computation inside [Oracle.Within] soon after the context has ended.
func (o *Oracle) Tick() {
	o.ticks++
	if o.depth > 0 && o.ticks%pollEvery == 0 {
		StopIfEnded(o.Ctx)
	}
}

// Spend pays for work. The meter knows nothing of time, so this also looks at the clock.
func (o *Oracle) Spend(n int) {
	o.Space.Spend(n)
	o.Tick()
}

func (o *Oracle) poll() {
	o.Space.Spend(10)
	StopIfEnded(o.Ctx)
}
