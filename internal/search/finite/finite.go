// Package finite decides programs that have finitely many reachable states.
//
// It runs the program on concrete states, as the checker will, and gets a game of the angel, the
// demon and chance on a finite graph. Whether the angel wins depends only on the edges of that
// graph. If so, linear equations give the columns of a table. If not, a closed set of states and a
// path into it are the refutation.
package finite

import (
	"slices"
	"strings"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

type number = rational.Q

var (
	one    = rational.Int(1)
	surely = rational.Const(one)
)

var concrete = step.Options{Concrete: true}

// Effort is the allowance for exploring, by the largest value that a variable has had so far. The
// highest states are explored first, so a counter without a bound is noticed within a few steps.
type Effort struct {
	Low  int64 // while the values are small, and tame
	Tame int64 // while they are not far beyond the numbers in the program
	Wild int64 // after that
}

// The efforts, which trade the size of a table for the time that other programs lose.
var (
	Glance   = Effort{Low: 4_000_000, Tame: model.BriefWork}
	Usual    = Effort{Low: 4_000_000, Tame: model.UsualWork, Wild: model.BriefWork}
	Patient  = Effort{Low: mostWork, Tame: mostWork, Wild: model.BriefWork / 10}
	Thorough = Effort{Low: mostWork, Tame: mostWork, Wild: model.UsualWork}
)

// mostWork leaves the checker room to run every state once for each of two columns.
const mostWork = proof.MaxTableWork * 2 / 5

// Answer is what exploring has decided: PAST, or else not AST.
type Answer struct {
	trap *proof.Refutation // unless nil, the program is not AST

	graph *graph
	box   rule.Box
	time  column
	means []number // of time, from each start
}

// Decide explores the program of s with an effort, which s does not pay for. It returns nil if
// that settles nothing.
func Decide(s *model.Session, effort Effort) (answer *Answer) {
	m, err := s.Build(s.Program, concrete)
	if err != nil || len(m.Loops) == 0 {
		return nil
	}
	// Two explorations, every attempt at the means, and room for a variant after those.
	work := 2*effort.Low + int64(len(precisions)+3)*attemptWork
	m.Aside(work, func(m *model.Model) {
		box, starts := startsOf(m, effort)
		g := explore(m, starts, effort)
		if plan := g.winning(); plan != nil {
			g.follow(plan)
			time := g.timeColumn()
			answer = &Answer{graph: g, box: box, time: time, means: g.atStarts(time, false)}
		} else if trap := g.refute(effort); trap != nil {
			answer = &Answer{trap: trap}
		}
	})
	return answer
}

// Document writes the answer for the program of known.
func (a *Answer) Document(known proof.Document) proof.Document {
	if a.trap != nil {
		known.Refutation = a.trap
		return known
	}
	table := &proof.Table{Inputs: boxText(a.box), Time: a.time.text(a.graph)}
	if a.time.p.Sign() > 0 {
		table.P = a.time.p.String()
	}
	a.graph.addExtras(table, a.time)
	return proof.Document{Format: proof.Format, Program: known.Program, Table: table}
}

// tolerated is the factor by which a bound may be worse than a table's, for being short.
var tolerated = rational.Frac(21, 20)

// Improves reports whether the answer says more than a certificate that decides both questions.
// A table has one bound for all inputs, so each bound is judged where it is furthest from the mean.
func (a *Answer) Improves(checked *cert.Result) bool {
	if a.trap != nil || a.time.p.Sign() > 0 {
		return false
	}
	means := a.means
	top := largest(means)
	var theirs, ours number
	for i, start := range a.graph.starts {
		bound, err := checked.Expected(inputsOf(start.env))
		if err != nil {
			return true
		}
		mean := rational.Max(means[i], one)
		theirs = rational.Max(theirs, rational.FromBig(bound).Div(mean))
		ours = rational.Max(ours, top.Div(mean))
	}
	lacksCost := a.graph.ticks() && checked.Cost == ""
	lacksTail := !slices.ContainsFunc(checked.Conditions, func(c cert.Condition) bool {
		return strings.HasPrefix(c.Scope, "tail")
	})
	return lacksCost || lacksTail || theirs.Cmp(ours.Mul(tolerated)) > 0
}

func largest(values []number) (top number) {
	for _, value := range values {
		top = rational.Max(top, value)
	}
	return top
}
