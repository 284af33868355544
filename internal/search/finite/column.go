package finite

import (
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Allowances for solving: for one kind of number, for exact fractions, and for everything.
const (
	attemptWork = 40_000_000
	exactWork   = 1_500_000
	solvingWork = 4 * attemptWork
)

// column gives a value to each state that a run can reach while the angel follows choice.
type column struct {
	values []number // by node
	choice []int
	states []int
	p      number // if positive, the values are a variant that falls with this probability
}

func (g *graph) column(values []number, choice []int) column {
	var roots []int
	for _, s := range g.starts {
		roots = append(roots, s.to)
	}
	return column{values: values, choice: choice, states: g.reachable(roots, angel, choice)}
}

func (c column) text(g *graph) map[string]string {
	text := map[string]string{}
	for _, i := range c.states {
		text[g.nodes[i].key] = written(c.values[i])
	}
	return text
}

// written is q as a fraction, or as a decimal if that is exact and shorter.
func written(q number) string {
	text, r := q.String(), q.Big()
	if digits, exact := r.FloatPrec(); exact && len(r.FloatString(digits)) < len(text) {
		return r.FloatString(digits)
	}
	return text
}

// goal says what a column counts.
type goal struct {
	steps number // the reward of each iteration
	ticks bool
	unit  number // a difference that matters
}

// timeColumn returns the expected numbers of iterations, or a variant if those are too long.
func (g *graph) timeColumn() column {
	time := goal{steps: one, unit: one}
	c, found := g.fit(time, g.plan.via, func(means []number) []number {
		for i, mean := range means {
			means[i] = roundUp(mean.Mul(one.Add(margin)), margin.Div(rational.Int(2)))
		}
		return means
	})
	if !found || textSize(c.text(g)) > room {
		return g.variant()
	}
	return c
}

// margin is the share by which a mean is raised, so that errors and rounding break no inequality.
var margin = rational.Frac(1, 500)

// roundUp returns the least multiple of grid from q on.
func roundUp(q, grid number) number { return q.Div(grid).Ceil().Mul(grid) }

// The precisions to try after doubles, in bits.
var precisions = []uint{192, 768, 3072}

// fit returns a valid column for a goal: the exact means if they are short, and otherwise what
// raise makes of approximate ones. Only for time does the angel depart from choice.
func (g *graph) fit(o goal, choice []int, raise func([]number) []number) (c column, found bool) {
	// try returns the work that an attempt took.
	try := func(attempt func() column) int64 {
		before := g.m.Left
		g.m.Oracle.Within(attemptWork, func() {
			c = attempt()
			if !found {
				c.values = raise(c.values)
				found = g.valid(c, o)
			}
		})
		return before - g.m.Left
	}
	try(func() column {
		c, found = g.exactly(o, solve(g, doubles, o, choice))
		return c
	})
	patient, eliminating := doubles, int64(0)
	patient.iterate = nil
	if !found {
		eliminating = try(func() column { return solve(g, patient, o, choice) })
	}
	for _, bits := range precisions {
		a := wides(bits)
		if found || eliminating*int64(a.price) > 2*attemptWork {
			break
		}
		try(func() column { return solve(g, a, o, choice) })
	}
	return c, found
}

// indifference is the share of a goal's unit for which a chooser does not switch.
var indifference = rational.Frac(1, 20_000)

func solve[T scalar[T]](g *graph, a arithmetic[T], o goal, choice []int) column {
	y := newGame(g, a, choice, o.steps)
	y.tolerance = a.of(o.unit.Mul(indifference))
	if o.ticks {
		y.ticks = y.perEdge(func(e edge) number { return e.ticks })
		y.play()
	} else {
		y.playBest()
	}
	return g.column(y.exact(), y.choice)
}

// shortDenominator is the number of digits up to which an exact mean reads as well as a decimal.
const shortDenominator = 9

// exactly returns the exact means if they are short, and otherwise the approximate ones.
func (g *graph) exactly(o goal, approximate column) (c column, exact bool) {
	o.unit = number{}
	g.m.Oracle.Within(exactWork, func() {
		c = solve(g, fractions(g.m.Meter), o, approximate.choice)
		exact = g.valid(c, o) && !slices.ContainsFunc(c.states, func(i int) bool {
			_, denominator, _ := strings.Cut(c.values[i].String(), "/")
			return len(denominator) > shortDenominator
		})
	})
	if !exact {
		return approximate, false
	}
	return c, true
}

// valid reports whether c meets the checker's conditions for a goal.
func (g *graph) valid(c column, o goal) bool {
	mean := g.means(c, o.ticks)
	return !slices.ContainsFunc(c.states, func(i int) bool {
		return mean(g.nodes[i].edges[0]).Add(o.steps).Cmp(c.values[i]) > 0
	})
}

// means returns the exact mean of c at the next state after an edge, with or without the ticks.
func (g *graph) means(c column, ticks bool) (mean func(edge) number) {
	values, known := slices.Clone(c.values), make([]bool, len(g.nodes))
	return func(e edge) number {
		i, n := e.to, g.nodes[e.to]
		if n.kind > state && !known[i] {
			known[i] = true
			for j, next := range n.edges {
				g.m.Spend(values[i].Cost())
				switch {
				case n.kind == chance:
					values[i] = values[i].Add(next.weight.Mul(mean(next)))
				case n.kind == demon || j == c.choice[i]:
					values[i] = rational.Max(values[i], mean(next))
				}
			}
		}
		if ticks {
			return values[i].Add(e.ticks)
		}
		return values[i]
	}
}

// atStarts returns the mean of c from each start.
func (g *graph) atStarts(c column, ticks bool) (means []number) {
	mean := g.means(c, ticks)
	for _, s := range g.starts {
		means = append(means, mean(s.edge))
	}
	return means
}

// variant returns the number of lucky iterations that each state is from the end.
func (g *graph) variant() column {
	distance, luck := make([]number, len(g.nodes)), slices.Repeat([]number{one}, len(g.nodes))
	p := one
	for _, i := range g.order {
		n := g.nodes[i]
		for j, e := range n.edges {
			if n.kind == demon || j == g.plan.via[i] {
				distance[i] = rational.Max(distance[i], distance[e.to])
				luck[i] = rational.Min(luck[i], e.weight.Mul(luck[e.to]))
			}
		}
		if n.kind == state {
			p = rational.Min(p, luck[i])
			distance[i], luck[i] = distance[i].Add(one), one
		}
	}
	c := g.column(distance, g.plan.via)
	c.p = p
	return c
}

// costColumn returns the expected sums of the ticks. A small multiple of the time is their margin.
func (g *graph) costColumn(time column) (column, bool) {
	cost := goal{ticks: true, unit: g.leastTick()}
	return g.fit(cost, time.choice, func(means []number) []number {
		longest := largest(g.atStarts(time, false))
		dearest := largest(g.atStarts(column{values: means, choice: time.choice}, true))
		share := powerOfTen(dearest.Mul(margin).Div(rational.Max(longest, one)))
		for _, i := range time.states {
			means[i] = roundUp(means[i].Add(share.Mul(time.values[i])), share.Div(ten))
		}
		return means
	})
}

var ten = rational.Int(10)

// powerOfTen returns a power of ten from q/100 to q, for a positive q.
func powerOfTen(q number) number {
	r := q.Big()
	return ten.Pow(len(r.Num().String())).Div(ten.Pow(len(r.Denom().String()) + 1))
}

// room is what a table may take of a certificate, which also holds the program.
const room = proof.MaxSize * 3 / 4

// textSize returns about how many bytes a column takes in a certificate.
func textSize(column map[string]string) (size int) {
	const punctuation = 14
	for key, value := range column {
		size += len(key) + len(value) + punctuation
	}
	return size
}

// addExtras adds the columns for the cost and the tail, as far as the checker's limits allow.
func (g *graph) addExtras(table *proof.Table, time column) {
	size, work := textSize(table.Time), g.checkingWork()
	fits := func(text map[string]string) bool {
		size, work = size+textSize(text), work+g.checkingWork()
		return size <= room && work <= proof.MaxTableWork
	}
	g.m.Aside(solvingWork, func(m *model.Model) {
		g.m = m
		if g.ticks() {
			if cost, found := g.costColumn(time); found && fits(cost.text(g)) {
				table.Cost = cost.text(g)
			}
		}
		if time.p.Sign() > 0 {
			return
		}
		if tail, epsilon := g.tailColumn(time); fits(tail.text(g)) {
			table.Tail, table.Epsilon = tail.text(g), written(epsilon)
		}
	})
}

// checkingWork returns about what one column costs the checker, with its long numbers.
func (g *graph) checkingWork() int64 {
	const perNode = 200
	return g.work + perNode*int64(len(g.nodes))
}

// ticks reports whether the program charges a cost.
func (g *graph) ticks() bool { return g.leastTick().Sign() > 0 }
