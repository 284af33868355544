package soundness_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
)

// model evaluates the conditions of a document, as docs/rules states them, on sampled states. It
// shares nothing with the checker but the parser. It leaves out the fees of inner loops, the
// potential, the path of a refutation, and expectations over draws that are not finite.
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
	// A table has no conditions on functions. Its verdict is compared with the exact chain.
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
	value, err := interp.Eval(m.expr(text, false), state)
	if err != nil {
		panic(undefined{})
	}
	return value
}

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
	q.require(condition, q.arrival, q.holds(cond, q.given))
}

func (q quantities) always(condition, cond string) {
	for _, o := range q.outcomes {
		q.require(condition, q.arrival, q.holds(cond, q.on(o)))
	}
}

func (q quantities) onAverage(condition, term, cond string) {
	if !q.exact {
		return
	}
	mean := new(big.Rat)
	for _, o := range q.outcomes {
		value := q.value(term, q.on(o))
		mean.Add(mean, value.Mul(value, o.prob))
	}
	q.require(condition, q.arrival, q.holds(cond, q.given.With("mean", mean)))
}

func flag01(set bool) *big.Rat {
	if set {
		return big.NewRat(1, 1)
	}
	return new(big.Rat)
}

func (m *model) termination(a arrival) []arrival {
	if a.at == nil && interp.Admit(m.prog, a.state) != nil || a.at != nil && (a.at.stmt == nil || !m.holds(m.doc.Invariants[a.at.name], a.state)) {
		return nil
	}
	mv := m.take(a)
	for _, o := range mv.outcomes {
		m.require("invariant", a, m.holds(m.doc.Invariants[o.at.name], o.state))
	}
	for loop, stages := range m.doc.Stages() {
		for i := range stages {
			if inRegion, inTarget := m.classify(loop, stages[:i+1], a); inRegion {
				m.stage(loop, stages[:i+1], mv, inTarget)
			}
		}
	}
	return mv.outcomes
}

// classify reports whether the step from a is in the region of the last of stages, and in its target.
func (m *model) classify(loop string, stages []proof.Stage, a arrival) (inRegion, inTarget bool) {
	if a.at == nil || !slices.Contains(a.at.loops, loop) {
		return false, false
	}
	edge, err := m.edge(a.at, a.state)
	if err != nil || edge == loop+".exit" {
		return false, false
	}
	for _, s := range stages {
		if inTarget {
			return false, false
		}
		inTarget = (slices.Contains(s.Edges, edge) || len(s.Edges) == 0 && (s.Rule == "variant" || edge == loop)) && m.holds(s.Where, a.state)
	}
	return true, inTarget
}

func (m *model) stage(loop string, stages []proof.Stage, mv move, inTarget bool) {
	s := stages[len(stages)-1]
	given := interp.State{"target": flag01(inTarget)}
	for name, text := range map[string]string{
		"h": s.At(mv.at.name), "delta": s.Delta, "zeta": s.Zeta, "epsilon": s.Epsilon, "overshoot": s.Overshoot, "decay": s.Decay, "top": s.Max, "p": s.P,
	} {
		given[name] = m.value(text, mv.state)
	}
	q := quantities{m, mv, given, func(o arrival) interp.State {
		stays, onTarget := m.classify(loop, stages, o)
		next := new(big.Rat) // where an `assume` ends the run
		if o.at != m.end {
			next = m.value(s.At(o.at.name), o.state)
		} else if s.Rule != "ranking" && s.Rule != "lexicographic" && s.Rule != "variant" && s.Rule != "peel" {
			panic(undefined{})
		}
		return interp.State{"next": next, "stays": flag01(stays), "onTarget": flag01(onTarget)}
	}}
	for _, o := range mv.outcomes {
		for _, text := range []string{s.Delta, s.Zeta, s.Epsilon, s.Overshoot, s.Max, s.P} {
			m.require("constants", mv.arrival, m.value(text, mv.state).Cmp(m.value(text, o.state)) == 0)
		}
	}
	switch s.Rule {
	case "supermartingale":
		q.before("D2", "h >= delta and delta > 0")
		q.always("D2", "next >= delta")
		q.onAverage("D3.1", "next - h", "mean <= 0")
		q.onAverage("D3.2", "abs(next - h)", "mean >= target * delta")
		if s.Zeta != "" {
			q.always("D4", "abs(next - h) <= zeta and (stays = 1 or next <= zeta)")
		}
	case "progress":
		q.before("L2", "h > 0")
		q.onAverage("L3", "next - h", "mean <= 0")
		q.onAverage("L3", "(next - h)^2", "mean > 0")
	case "ranking", "lexicographic":
		q.before("R1", "h >= 0 and epsilon > 0")
		q.onAverage("R2", "next - h", "mean <= -target * epsilon")
		switch {
		case s.Overshoot == "":
			q.always("R3", "next >= 0")
		case s.Decay == "": // what follows for any base that is not negative
			q.onAverage("R3", "min(next, 0)^2", "mean <= overshoot")
		default:
			q.onAverage("R3", "(next - decay * h)^2", "mean <= overshoot and decay >= 0")
		}
	case "variant":
		q.before("V1", "target = 0 or p > 0 and h >= 0 and h <= top")
		q.onAverage("V2", "[stays = 0 or onTarget = 1 and next <= h - 1]", "target = 0 or mean >= p")
	case "logarithmic":
		series := []string{fmt.Sprintf("(2 * (next - h) / h)^%d", s.Order+1)}
		for j := 1; j <= s.Order; j++ {
			series = append(series, fmt.Sprintf("(1 - next / h)^%d / %d", j, j))
		}
		q.before("G1", fmt.Sprintf("h >= 2 and epsilon > 0 and %d mod 2 = 1", s.Order))
		q.onAverage("G2", strings.Join(series, " - "), fmt.Sprintf("mean * h^%d <= -target * epsilon", s.Order+1))
	case "peel":
		q.always("K1", "onTarget = 0")
	default:
		panic("the model lacks the rule " + s.Rule)
	}
}

func (m *model) refutation(a arrival) []arrival {
	f := m.doc.Refutation
	high := func(a arrival) bool {
		return !slices.ContainsFunc(f.Functions, func(h proof.Height) bool { return m.value(h.G[a.at.name], a.state).Sign() <= 0 })
	}
	if a.at != nil && a.at.stmt == nil {
		return nil
	}
	if a.at == nil || !slices.Contains(a.at.loops, f.Loop) || !m.holds(f.Set[a.at.name], a.state) || !high(a) {
		next, _, _ := m.step(a.at, a.state)
		return next
	}
	mv := m.take(a)
	if m.require("N1", a, mv.edge != f.Loop+".exit"); m.fault != nil {
		return nil
	}
	for _, o := range mv.outcomes {
		m.require("N2", a, !high(o) || o.at != m.end && m.holds(f.Set[o.at.name], o.state))
	}
	for _, h := range f.Functions {
		given := interp.State{
			"g": m.value(h.G[a.at.name], a.state), "d": m.value(h.Drift[a.at.name], a.state), "c": m.value(f.Clock, a.state),
			"spread": m.value(f.Spread, nil), "growth": m.value(f.Growth, nil),
		}
		q := quantities{m, mv, given, func(o arrival) interp.State {
			return interp.State{"next": m.value(h.G[o.at.name], o.state), "nextD": m.value(h.Drift[o.at.name], o.state), "nextC": m.value(f.Clock, o.state)}
		}}
		q.before("N3", "d >= 0 and spread > 0")
		q.onAverage("N3", "next - g", "mean >= d")
		switch {
		case f.Rule == "stopping":
			q.onAverage("N4", "(next - g)^2", "mean <= spread * (1 + g)")
		case f.Rule == "barrier":
			q.always("N4", "next <= spread")
		case f.Rule != "repulsing":
			panic("the model lacks the rule " + f.Rule)
		case f.Clock == "":
			q.onAverage("N4", "(next - g - d)^2", "mean <= spread * d")
		default:
			q.onAverage("N4", "(next - g - d)^2", "mean <= spread * d^2")
			q.always("N5", "d > 0 and c >= 0 and growth >= 0 and nextC >= c + 1 and nextD * nextC <= d * (c + growth)")
		}
	}
	return mv.outcomes
}
