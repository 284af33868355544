package claim

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// reach looks for a run from an admitted start to a state in which f fails. It returns that
// failure, or nil.
//
// It first follows short paths with the inputs and the draws left symbolic, which misses none of
// their states. Then it follows long ones with numbers, heading for the failure that is known.
func (f *fault) reach(ctx context.Context, work int64) (found *Completion) {
	if f.first.Finding == False {
		return f.first
	}
	for _, numeric := range []bool{false, true} {
		t := newTracer(ctx, f, numeric)
		if t == nil {
			return nil
		}
		t.Left = work / 2
		t.oracle.Within(work/2, func() { found = t.run() })
		if found != nil {
			found.Finding, found.Next = False, ""
			return found
		}
	}
	return nil
}

// tracer searches the runs of a claim's program, under the claim's own strategy.
type tracer struct {
	*step.System
	oracle  *oracle.Oracle
	fault   *fault
	failure step.Formula // in the space of the fault
	needed  []string     // the variables of the failure
	numeric bool         // whether inputs and draws are given numbers as soon as they are met
	seen    map[string]bool
}

// trace is a path from the start to a location.
type trace struct {
	at         *step.Location
	start      step.Env
	state      step.Env
	cond       step.Formula   // on the symbols of start and state, for the path to be possible
	samples    []rational.Var // among those symbols
	iterations int
	distance   rational.Q // of a numeric state from the known failure
}

// newTracer takes the program apart anew, since a search fills a space with symbols.
func newTracer(ctx context.Context, f *fault, numeric bool) *tracer {
	prog, err := claimProgram(*f.doc)
	if err != nil {
		return nil
	}
	defer rational.Catch(&err)
	t := &tracer{fault: f, failure: f.failure(), numeric: numeric, seen: map[string]bool{}}
	f.try(func() {
		for _, v := range f.Space.Closure(t.failure) {
			if sym := f.Space.Symbols[v]; sym.Kind == step.Variable {
				t.needed = append(t.needed, sym.Name)
			}
		}
	})
	t.needed = append(t.needed, slices.Collect(maps.Keys(f.first.State))...)
	slices.Sort(t.needed)
	t.needed = slices.Compact(t.needed)

	cuts, strategy := f.doc.Cuts, f.doc.Angels
	if f.Scope == "refutation" {
		cuts, strategy = f.doc.Refutation.Cuts, f.doc.Refutation.Demons
	}
	options := step.Options{Cuts: cuts, Strategy: map[string]*lang.Expr{}}
	for name, cond := range strategy {
		options.Strategy[name], _ = lang.ParseExpr(cond, true) // the checker has read it
	}
	options.Keep = func(at *step.Location) []string {
		if at.Name == f.Edge.From.Name {
			return t.needed
		}
		return nil
	}
	space := step.NewSpace(&rational.Meter{Left: proof.MaxWork})
	if t.System, err = step.Build(space, prog, options); err != nil {
		return nil
	}
	t.oracle = oracle.New(ctx, space)
	return t
}

// maxWaiting bounds the traces that wait, and with that the time to pick the nearest.
const maxWaiting = 2000

// run takes the oldest trace, which finds short runs. With numbers it mostly takes the nearest.
func (t *tracer) run() *Completion {
	const oldestEvery = 4
	inputs := step.Env{}
	for v, name := range t.Vars {
		inputs[name] = rational.Var(v).Poly()
	}
	admitted := t.Holds(t.Program.Assume, nil)
	waiting := []*trace{{at: t.Start, start: inputs, state: inputs, cond: admitted}}
	for turn := 0; len(waiting) > 0 && oracle.Ended(t.oracle.Ctx) == nil; turn++ {
		pick := 0
		if t.numeric && turn%oldestEvery != 0 {
			t.Spend(len(waiting) / 8)
			pick = slices.Index(waiting, slices.MinFunc(waiting, func(a, b *trace) int {
				return a.distance.Cmp(b.distance)
			}))
		}
		from := waiting[pick]
		waiting = slices.Delete(waiting, pick, pick+1)
		if found := t.failsAt(from); found != nil {
			return found
		}
		for _, e := range from.at.Edges {
			waiting = append(waiting, t.follow(from, e)...)
		}
		waiting = waiting[max(len(waiting)-maxWaiting, 0):]
	}
	return nil
}

// follow returns the new traces that extend from by an outcome of e.
func (t *tracer) follow(from *trace, e *step.Edge) (next []*trace) {
	in := newInstance(t.Space, t.Space, from.state)
	taken := []step.Formula{in.formula(t.Holds(e.Guard, nil))}
	if taken[0].IsFalse() {
		return nil
	}
	for _, need := range e.Needs {
		taken = append(taken, in.formula(step.Or(t.Not(need.When), need.Holds)))
	}
	for _, o := range e.Outcomes {
		if o.To == t.End || leansOnAngel(t.Space, o.Cond) {
			continue
		}
		cond := step.And(step.And(taken...), in.formula(t.Reach(o)))
		if cond.IsFalse() {
			continue
		}
		to := &trace{at: o.To, start: from.start, state: step.Env{}, iterations: from.iterations}
		if e.From.IsHead() && e == e.From.Edges[0] {
			to.iterations++
		}
		for v, name := range t.Vars {
			if !t.Live(o.To.Node, rational.Var(v)) {
				continue
			}
			to.state[name] = from.state[name]
			if value, written := o.Env[name]; written {
				to.state[name] = in.poly(value)
			}
		}
		to.samples = slices.Concat(from.samples, in.samples)
		for _, r := range in.samples {
			cond = step.And(cond, t.Symbols[r].Def)
		}
		to.cond = step.And(from.cond, cond)
		t.Spend(20 + len(to.cond.Args) + len(to.samples))

		unchanged := cond.IsTrue() && e.From != t.Start
		if t.admit(to, unchanged) {
			next = append(next, to)
		}
	}
	return next
}

// admit reports whether a trace is possible and new, and gives it numbers if they are due.
// With unchanged, its condition is that of a trace which is possible.
func (t *tracer) admit(to *trace, unchanged bool) bool {
	if !unchanged {
		at, ok := t.solve(to, step.True)
		if !ok {
			return false
		}
		if t.numeric {
			t.pin(to, at)
		}
	}
	var key strings.Builder
	key.WriteString(to.at.Name)
	for _, name := range t.Vars {
		value, isNumber := to.state[name].Const()
		if !isNumber {
			return true
		}
		t.Spend(2 + value.Words()*value.Words())
		key.WriteString(" " + value.String())
		if goal, given := t.fault.first.State[name]; given {
			to.distance = to.distance.Add(value.Sub(goal).Abs())
		}
	}
	isNew := !t.seen[key.String()]
	t.seen[key.String()] = true
	return isNew
}

// solve returns values for the symbols of a trace that make it possible, and meet a wish.
func (t *tracer) solve(path *trace, wish step.Formula) (at oracle.Point, ok bool) {
	cond := step.And(path.cond, wish)
	if cond.IsFalse() {
		return at, false
	}
	t.oracle.Within(model.BriefWork, func() { at, ok = t.oracle.Find(cond) })
	t.Spend(1) // gives up if that was the last of the work
	doubtful := func(r rational.Var) bool { return !fullSupport(t.Symbols[r].Law, at) }
	return at, ok && !slices.ContainsFunc(path.samples, doubtful)
}

// pin puts numbers for the symbols of a trace, which is possible at the given point. It brings one
// variable after another to its value in the known failure, or else beyond it.
func (t *tracer) pin(path *trace, at oracle.Point) {
	for _, name := range t.needed {
		value := path.state[name]
		goal, given := t.fault.first.State[name]
		if !given || value.Degree() <= 0 {
			continue
		}
		beyond := t.AtMost(rational.Const(goal), value)
		if goal.Sign() < 0 {
			beyond = t.AtMost(value, rational.Const(goal))
		}
		for _, wish := range []step.Formula{t.Equal(value, rational.Const(goal)), beyond} {
			if better, ok := t.solve(path, wish); ok {
				at, path.cond = better, step.And(path.cond, wish)
				break
			}
		}
	}
	numbers := func(env step.Env) step.Env {
		pinned := step.Env{}
		for name, value := range env {
			pinned[name] = rational.Const(at.Value(value))
		}
		return pinned
	}
	path.start, path.state = numbers(path.start), numbers(path.state)
	path.cond, path.samples = step.True, nil
}

// failsAt returns a failure at the end of a trace, if possible the known one; or nil.
func (t *tracer) failsAt(path *trace) *Completion {
	if path.at.Name != t.fault.Edge.From.Name {
		return nil
	}
	failure := newInstance(t.fault.Space, t.Space, path.state).formula(t.failure)
	if failure.IsFalse() {
		return nil
	}
	var known []step.Formula
	for _, name := range t.needed {
		if goal, given := t.fault.first.State[name]; given {
			known = append(known, t.Equal(path.state[name], rational.Const(goal)))
		}
	}
	for _, wish := range []step.Formula{step.And(known...), failure} {
		at, ok := t.solve(path, wish)
		if !ok {
			continue
		}
		state := map[string]rational.Q{}
		for _, name := range t.needed {
			state[name] = at.Value(path.state[name])
		}
		if found := t.fault.in(state); found != nil {
			found.Reached = t.arrival(path, at)
			return found
		}
		t.Spend(model.BriefWork / 10) // for the query that the fault has paid for
	}
	return nil
}

// arrival returns the start of a trace: the inputs, and what the claim reads before it is written.
func (t *tracer) arrival(path *trace, at oracle.Point) *Arrival {
	arrival := &Arrival{Start: map[string]rational.Q{}, Iterations: path.iterations}
	inputs := input.Variables(t.Program)
	for v, name := range t.Vars {
		if slices.Contains(inputs, name) || t.Live(t.Start.Node.Next, rational.Var(v)) {
			arrival.Start[name] = at.Value(path.start[name])
		}
	}
	return arrival
}
