package explain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/rational"
)

// Table is the beginning of a valid certificate's table. The checker looks only at the states that
// a run can reach, so it has only those, in the order in which runs reach them.
type Table struct {
	Summary string
	Columns []string
	Rows    []Row
}

// Row is a state with its numbers. A column that does not reach the state has "".
type Row struct {
	State  string
	Values []string
}

const (
	terminalRows = 8  // of a table
	maxCell      = 14 // characters of a number in a table; a longer one is rounded
)

// column is the numbers of some states, by the keys of those.
type column struct {
	name   string
	values map[string]string
}

// FirstRows returns at most that many rows of the table in a valid proof of termination.
func FirstRows(prog *lang.Program, t *proof.Table, most int) (shown Table) {
	shown.Summary = summary(len(t.Time), nil, false)
	defer rational.Catch(new(error)) // then the summary has to do
	meter := &rational.Meter{Left: proof.MaxWork}
	sys, err := step.Build(step.NewSpace(meter), prog, step.Options{Concrete: true})
	if err != nil {
		return shown
	}
	box := rule.Box{}
	for name, ends := range t.Inputs {
		box[name] = [2]rational.Q{caveat.Constant(ends[0]), caveat.Constant(ends[1])}
	}
	meter.Left += proof.MaxTableWork
	starts := box.Starts(&rule.Ledger{System: sys})
	for _, c := range []column{{"time", t.Time}, {"cost", t.Cost}, {"tail", t.Tail}} {
		if c.values == nil {
			continue
		}
		runner := step.Runner{System: sys, Ticks: c.name == "cost"}
		states, all := reach(runner, sys.Start.Node.Next, starts, c.values, most)
		if c.name == "time" {
			shown.Summary = summary(len(t.Time), states, all)
			for _, state := range states {
				shown.Rows = append(shown.Rows, Row{State: state})
			}
		}
		shown.Columns = append(shown.Columns, c.name)
		for i := range shown.Rows {
			row, value := &shown.Rows[i], ""
			if slices.Contains(states, row.State) {
				value = cell(c.values[row.State])
			}
			row.Values = append(row.Values, value)
		}
	}
	return shown
}

// FirstStates is [FirstRows] for the states of a valid refutation by a table.
func FirstStates(prog *lang.Program, f *proof.Refutation, most int) (shown Table) {
	listed := map[string]string{}
	for _, state := range f.States {
		listed[state] = ""
	}
	shown.Summary = summary(len(listed), nil, false)
	defer rational.Catch(new(error)) // then the summary has to do
	sys, err := system(prog, f)
	if err != nil {
		return shown
	}
	sys.Left += proof.MaxTableWork
	run, err := sys.Replay(startOf(sys, f), f.Labels)
	if err != nil {
		return shown
	}
	runner := step.Runner{System: sys}
	states, all := reach(runner, run.End.To.Node, []step.Env{run.End.Env}, listed, most)
	shown.Summary = summary(len(listed), states, all)
	for _, state := range states {
		shown.Rows = append(shown.Rows, Row{State: state})
	}
	return shown
}

// reach returns the first of the listed states that the checker reaches from the starts at from,
// and whether those are all.
func reach(
	runner step.Runner, from *step.Node, starts []step.Env, listed map[string]string, most int,
) (keys []string, all bool) {
	var todo []step.State
	seen := map[string]bool{}
	runner.Known = map[string]step.Mean{}
	runner.Friend = lang.IfAngel
	isTrap := from.Head
	if isTrap {
		runner.Friend = lang.IfDemon
	}
	runner.Payoff = func(s step.State) step.Mean {
		_, isListed := listed[s.Key]
		switch ended := s.Node == runner.End.Node; {
		case ended && !isTrap:
		case ended || !isListed:
			return step.Mean{Fault: "not in the table"}
		case !seen[s.Key]:
			seen[s.Key] = true
			keys, todo = append(keys, s.Key), append(todo, s)
		}
		return step.Mean{}
	}
	for ; len(starts) > 0 && len(keys) <= most; starts = starts[1:] {
		runner.From(from, starts[0])
	}
	for ; len(todo) > 0 && len(keys) <= most; todo = todo[1:] {
		runner.From(todo[0].Node.Then, todo[0].Env)
	}
	return keys[:min(len(keys), most)], len(keys) <= most
}

// summary says how many states a table lists, and which of them are checked.
func summary(listed int, reached []string, all bool) string {
	size := "The table lists " + plural(listed, "state") + "."
	switch {
	case all && len(reached) == listed:
		return size
	case all:
		return fmt.Sprintf("%s Runs reach %d; the rest are not checked, and not shown.",
			size, len(reached))
	case len(reached) == 0:
		return size + " Only those that a run can reach are checked."
	}
	return fmt.Sprintf("%s Only those that a run can reach are checked. These are the first %d.",
		size, len(reached))
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// cell writes a number of a table, or one close to it.
func cell(text string) string {
	value, _ := rational.Parse(text) // the checker has read it
	if exact := value.String(); len(exact) <= maxCell || value.Sign() <= 0 {
		return exact
	}
	return "~" + RoundedUp(value.Big())
}

// Ranges writes the box of a table's inputs as "0 <= x <= 2, 1 <= y <= 6".
func Ranges(t *proof.Table) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(t.Inputs)) {
		ends := t.Inputs[name]
		parts = append(parts, Canonical(ends[0])+" <= "+name+" <= "+Canonical(ends[1]))
	}
	return strings.Join(parts, ", ")
}

// table adds a proof of termination by a table.
func (n *narrator) table(t *proof.Table) {
	n.Section("Why it terminates")
	if caveat.UsesChance(t) {
		n.Line(1, "Rule table: there are finitely many states, and from each, "+
			"time falls by 1 with probability p.")
	} else {
		n.Line(1, "Rule table: there are finitely many states, and from each, "+
			"time falls by 1 on average.")
	}
	if ranges := Ranges(t); ranges != "" {
		n.Line(2, "inputs: "+ranges)
	}
	n.optional(2, "p", t.P, caveat.UsesChance(t))
	if t.Cost != nil {
		n.Line(2, "The column cost pays for the ticks.")
	}
	if t.Tail != nil {
		n.Line(2, "The column tail loses the share ε of its value in each iteration, on average.")
	}
	n.optional(2, "ε", t.Epsilon, t.Tail != nil)
	n.rows(2, FirstRows(n.prog, t, terminalRows))
	n.list(2, "program", "table")
	n.time()
}

// rows adds a table with its columns aligned.
func (n *narrator) rows(depth int, t Table) {
	n.Line(depth, t.Summary)
	var lines [][]string
	if t.Columns != nil && t.Rows != nil {
		lines = append(lines, append([]string{"state"}, t.Columns...))
	}
	for _, row := range t.Rows {
		lines = append(lines, append([]string{row.State}, row.Values...))
	}
	widths := make([]int, 1+len(t.Columns))
	for _, cells := range lines {
		for i, text := range cells {
			widths[i] = max(widths[i], len(text))
		}
	}
	for _, cells := range lines {
		var line strings.Builder
		for i, text := range cells {
			fmt.Fprintf(&line, "%-*s  ", widths[i], text)
		}
		n.Line(depth+1, strings.TrimRight(line.String(), " "))
	}
}
