package soundness_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/proof"
)

func (m *model) termination(a arrival) []arrival {
	if a.at == nil && interp.Admit(m.prog, a.state) != nil || a.at != nil && (a.at.stmt == nil || !m.holds(m.doc.Invariants[a.at.name], a.state)) {
		return nil
	}
	mv := m.take(a)
	for _, o := range mv.outcomes {
		m.require("invariant", a, m.holds(m.doc.Invariants[o.at.name], o.state))
	}
	for _, loop := range slices.Sorted(maps.Keys(m.doc.Stages())) {
		stages := m.doc.Stages()[loop]
		for i := 0; i < len(stages) && m.inLoop(loop, a); i++ {
			m.parameters(loop, stages[i], mv)
			m.stage(loop, stages[:i+1], mv)
		}
	}
	m.estimates(mv)
	return mv.outcomes
}

// inLoop reports whether the step from a is one of loop's, which its exit is not.
func (m *model) inLoop(loop string, a arrival) bool {
	if a.at == nil || !slices.Contains(a.at.loops, loop) {
		return false
	}
	edge, err := m.edge(a.at, a.state)
	if err != nil {
		panic(undefined{})
	}
	return edge != loop+".exit"
}

// classify reports whether the step from a is in the region of the last of stages, and in its target.
func (m *model) classify(loop string, stages []proof.Stage, a arrival) (inRegion, inTarget bool) {
	if !m.inLoop(loop, a) {
		return false, false
	}
	edge := must(m.edge(a.at, a.state))
	for _, s := range stages {
		if inTarget {
			return false, false
		}
		inTarget = (slices.Contains(s.Edges, edge) || len(s.Edges) == 0 && (s.Rule == "variant" || edge == loop)) && m.holds(s.Where, a.state)
	}
	return true, inTarget
}

// parameters demands that those of s are constant or steady in mv, which is a step of the loop.
func (m *model) parameters(loop string, s proof.Stage, mv move) {
	constants := []string{s.Delta, s.Zeta, s.Overshoot, s.Noise}
	if s.Rule == "logarithmic" {
		constants = append(constants, s.Epsilon)
	}
	for _, o := range mv.outcomes {
		for _, text := range constants {
			m.require("constants", mv.arrival, m.value(text, mv.state).Cmp(m.value(text, o.state)) == 0)
		}
	}
	follows := func(o arrival) bool { return m.inLoop(loop, o) }
	m.steady(mv, s.Epsilon, neverFalls, follows)
	m.steady(mv, s.P, neverFalls, follows)
	m.steady(mv, s.Max, neverRises, follows)
	m.steady(mv, s.Rise, neverRises, follows)
}

// stage demands the conditions of the last of stages on mv, which is a step of the loop.
func (m *model) stage(loop string, stages []proof.Stage, mv move) {
	s := stages[len(stages)-1]
	inRegion, inTarget := m.classify(loop, stages, mv.arrival)
	if !inRegion && s.Rise == "" {
		return
	}
	given := m.values(map[string]string{
		"h": s.At(mv.at.name), "delta": s.Delta, "zeta": s.Zeta, "epsilon": s.Epsilon,
		"overshoot": s.Overshoot, "decay": s.Decay, "top": s.Max, "p": s.P, "rise": s.Rise,
	}, mv.state)
	given["target"], given["region"], given["roundoff"] = flag01(inTarget), flag01(inRegion), roundoff
	q := quantities{m, mv, given, func(o arrival) interp.State {
		stays, onTarget := m.classify(loop, stages, o)
		return interp.State{
			"next": m.functionAt(s, o), "goesOn": flag01(o.at != m.end),
			"stays": flag01(stays), "onTarget": flag01(onTarget),
		}
	}}
	switch s.Rule {
	case "supermartingale":
		q.before("D2", "h >= delta and delta > 0")
		q.always("D2", "next >= delta or goesOn = 0")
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
		q.onAverage("R2", "next - h", "region = 0 or mean <= -target * epsilon")
		if s.Rise != "" {
			q.onAverage("R4", "next - h", "rise >= 0 and (region = 1 or mean <= rise)")
		}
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
		q.onAverage("V2", "[stays = 0 or onTarget = 1 and next <= h - 1 + roundoff]", "target = 0 or mean >= p")
	case "logarithmic":
		series := []string{fmt.Sprintf("(2 * (next - h) / h)^%d", s.Order+1)}
		for j := 1; j <= s.Order; j++ {
			series = append(series, fmt.Sprintf("(1 - next / h)^%d / %d", j, j))
		}
		q.before("G1", fmt.Sprintf("h >= 2 and epsilon > 0 and %d mod 2 = 1", s.Order))
		q.onAverage("G2", strings.Join(series, " - "), fmt.Sprintf("mean * h^%d <= -target * epsilon", s.Order+1))
	case "peel":
		q.always("K1", "onTarget = 0")
	case "geometric":
		q.geometric()
	case "multiphase":
		m.multiphase(s, mv)
	case "retry":
		if inTarget {
			q.retry(loop, s.Paths)
		}
	default:
		panic("the model lacks the rule " + s.Rule)
	}
}

// geometric serves the rule of termination, and the rule for a tail.
func (q quantities) geometric() {
	q.before("M1", "epsilon > 0 and (target = 0 or h >= 1)")
	q.always("M1", "next >= 0")
	q.onAverage("M2", "next - h", "mean <= -target * epsilon * h")
}

func (m *model) multiphase(s proof.Stage, mv move) {
	previous := ""
	for _, f := range s.Chain {
		given := m.values(map[string]string{"f": f, "previous": previous, "noise": s.Noise}, mv.state)
		q := quantities{m, mv, given, func(o arrival) interp.State {
			if o.at == m.end {
				return interp.State{"d": big.NewRat(-1, 1)}
			}
			after := given.With("next", m.value(f, o.state))
			return interp.State{"d": m.value("next - f - previous", after)}
		}}
		if s.Noise == "" {
			q.always("F1", "d <= -1")
		} else {
			q.onAverage("F1", "d", "mean <= -1")
			q.onAverage("F1", "d^4", "mean <= noise")
		}
		previous = f
	}
	m.require("F2", mv.arrival, m.value(previous, mv.state).Sign() >= 0)
}

// retry demands what Y1 is for: that the run leaves the loop with probability at least p, within
// as many iterations as the longest path has.
func (q quantities) retry(loop string, paths []string) {
	q.before("Y1", "p > 0")
	longest := 1
	for _, path := range paths {
		labels := strings.Fields(path)
		iterations := slices.DeleteFunc(labels, func(label string) bool { return label != "loop" })
		longest = max(longest, len(iterations))
	}
	if chance, known := q.escape(loop, q.arrival, longest); known {
		q.given["chance"] = chance
		q.before("Y1", "chance >= p")
	}
}

// escape returns the probability that a run from a leaves the loop within some iterations.
func (m *model) escape(loop string, a arrival, iterations int) (chance *big.Rat, known bool) {
	const maxSteps = 60 // trades the length of the paths that are judged for time
	type run struct {
		arrival
		left int
	}
	chance, a.prob = new(big.Rat), big.NewRat(1, 1)
	steps := 0
	for todo := []run{{a, iterations}}; len(todo) > 0; todo = todo[1:] {
		r := todo[0]
		if !m.inLoop(loop, r.arrival) {
			chance.Add(chance, r.prob)
			continue
		}
		if r.at.iterates(must(m.edge(r.at, r.state))) {
			r.left--
		}
		if r.left < 0 {
			continue
		}
		mv := m.take(r.arrival)
		if steps++; steps > maxSteps || !mv.exact {
			return nil, false
		}
		for _, o := range mv.outcomes {
			o.prob = new(big.Rat).Mul(o.prob, r.prob)
			todo = append(todo, run{o, r.left})
		}
	}
	return chance, true
}
