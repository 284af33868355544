package soundness_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
)

// model evaluates the conditions of a document, as docs/rules states them, on sampled states. It
// shares nothing with the checker but the parser. It leaves out the fees of inner loops, the
// potential, the path of a refutation, tables, and expectations over draws that are not finite.
type model struct {
	*machine
	doc    *proof.Document
	prog   *lang.Program
	parsed map[string]*lang.Expr
	count  tally
	fault  error
}

// move is a step from one state.
type move struct {
	arrival
	edge     string
	outcomes []arrival
	exact    bool
}

// undefined is the panic by which a state is passed over: an expression of the certificate, which
// the checker makes total, has no value there.
type undefined struct{}

func newModel(doc *proof.Document) *model {
	return &model{doc: doc, prog: must(lang.Parse("", doc.Program)), parsed: map[string]*lang.Expr{}}
}

// verify returns an error if some condition is false in a sampled state.
func (m *model) verify(count tally) error {
	m.count = count
	if m.doc.Stages() != nil {
		m.machine = newMachine(m.prog, m.doc.Cuts, m.doc.Angels)
		m.explore(nil, m.termination)
	}
	// A table has no conditions on functions. What it concludes is compared with the exact chain.
	if f := m.doc.Refutation; f != nil && f.Rule != "table" {
		m.machine = newMachine(m.prog, f.Cuts, f.Demons)
		m.explore(startOf(m.prog, f), m.refutation)
	}
	return m.fault
}

// explore calls visit on states near a run from the start, and on scattered states at each location.
func (m *model) explore(start interp.State, visit func(arrival) []arrival) {
	try := func(a arrival) (next []arrival) {
		defer func() {
			if r := recover(); r != nil && r != (undefined{}) {
				panic(r)
			}
		}()
		return visit(a)
	}
	for round := range 24 {
		state := interp.State{}
		for _, name := range m.prog.Variables() {
			state[name] = big.NewRat([]int64{0, 1, 1, 2, 3, 4, 5, -1, -2, 10, 11, 40}[m.rng.IntN(12)], 1)
			if slices.Contains(m.prog.Reals, name) {
				state[name].Quo(state[name], big.NewRat(1+m.rng.Int64N(4), 1))
			}
		}
		if round == 0 && start != nil {
			state = start
		}
		for _, at := range m.places {
			if at.stop {
				try(arrival{at: at, state: state})
			}
		}
		for next, steps := []arrival{{state: state}}, 0; round < 4 && len(next) > 0 && steps < 5; steps++ {
			next = try(next[m.rng.IntN(len(next))])
		}
	}
}

func (m *model) expr(text string, cond bool) *lang.Expr {
	if m.parsed[text] == nil {
		m.parsed[text] = must(lang.ParseExpr(text, cond))
	}
	return m.parsed[text]
}

func (m *model) value(text string, state interp.State) *big.Rat {
	if text == "" {
		return new(big.Rat)
	}
	value, err := interp.Enclose(m.expr(text, false), state)
	if err != nil {
		panic(undefined{})
	}
	return value.Lo
}

// roundoff is far above the error in a value that is irrational, and far below any that matters.
var roundoff = new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 400))

// meets is holds for a condition of a rule, which a difference that is only roundoff cannot break.
func (m *model) meets(cond *lang.Expr, state interp.State) bool {
	switch cond.Op {
	case lang.And:
		return m.meets(cond.Args[0], state) && m.meets(cond.Args[1], state)
	case lang.Or:
		return m.meets(cond.Args[0], state) || m.meets(cond.Args[1], state)
	}
	holds, err := interp.Holds(cond, state)
	if err != nil {
		panic(undefined{})
	}
	if holds {
		return true
	}
	gap := must(interp.Enclose(lang.Apply(lang.Sub, cond.Args[0], cond.Args[1]), state)).Lo
	return gap.Sign() != 0 && gap.Abs(gap).Cmp(roundoff) < 0
}

// values evaluates some texts, each under its name.
func (m *model) values(texts map[string]string, state interp.State) interp.State {
	values := interp.State{}
	for name, text := range texts {
		values[name] = m.value(text, state)
	}
	return values
}

// functionAt returns the function of a stage where a step begins or ends.
func (m *model) functionAt(s proof.Stage, a arrival) *big.Rat {
	if a.at == m.end {
		return new(big.Rat)
	}
	return m.value(s.At(a.location()), a.state)
}

// steady demands that a parameter moves only one way in mv: up for "next >= now".
func (m *model) steady(mv move, parameter, cond string, follows func(arrival) bool) {
	for _, o := range mv.outcomes {
		if parameter != "" && follows(o) {
			both := interp.State{"now": m.value(parameter, mv.state), "next": m.value(parameter, o.state)}
			m.require("steady", mv.arrival, m.meets(m.expr(cond, true), both))
		}
	}
}

// The ways in which a steady parameter may move.
const (
	neverFalls = "next >= now"
	neverRises = "next <= now"
)

func (m *model) holds(text string, state interp.State) bool {
	if text == "" {
		return true
	}
	holds, err := interp.Holds(m.expr(text, true), state)
	if err != nil {
		panic(undefined{})
	}
	return holds
}

func (m *model) require(condition string, at arrival, holds bool) {
	if m.count[condition]++; !holds && m.fault == nil {
		m.fault = fmt.Errorf("%s is false at %s", condition, at.state)
	}
}

// take returns the step from a, which must be defined.
func (m *model) take(a arrival) move {
	mv := move{arrival: a}
	var err error
	if mv.outcomes, mv.exact, err = m.step(a.at, a.state); err == nil && a.at != nil {
		mv.edge, err = m.edge(a.at, a.state)
	}
	if m.require("defined", a, !errors.Is(err, interp.ErrUndefined)); err != nil {
		panic(undefined{})
	}
	return mv
}

// quantities demands conditions before a step, after each of its outcomes, or on average. Their
// texts are in the names of given, and of what after adds for an outcome.
type quantities struct {
	*model
	move
	given interp.State
	after func(arrival) interp.State
}

func (q quantities) on(o arrival) interp.State {
	all := q.after(o)
	for name, value := range q.given {
		all[name] = value
	}
	return all
}

func (q quantities) before(condition, cond string) {
	q.require(condition, q.arrival, q.meets(q.expr(cond, true), q.given))
}

func (q quantities) always(condition, cond string) {
	for _, o := range q.outcomes {
		q.require(condition, q.arrival, q.meets(q.expr(cond, true), q.on(o)))
	}
}

func (q quantities) onAverage(condition, term, cond string) {
	if q.exact {
		q.require(condition, q.arrival, q.meets(q.expr(cond, true), q.given.With("mean", q.mean(term))))
	}
}

func (q quantities) mean(term string) *big.Rat {
	mean := new(big.Rat)
	for _, o := range q.outcomes {
		value := q.value(term, q.on(o))
		mean.Add(mean, value.Mul(value, o.prob))
	}
	return mean
}

func flag01(set bool) *big.Rat {
	if set {
		return big.NewRat(1, 1)
	}
	return new(big.Rat)
}
