package explain

import (
	"strconv"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

func (n *narrator) refutation(f *proof.Refutation) {
	if n.checked.AST == cert.No {
		n.Section("Why it may run for ever")
	} else {
		n.Section("Why its expected run time is infinite")
	}
	n.route(f)
	n.strategy("the adversary", f.Demons)
	n.loop(f.Loop)
	n.Line(2, "Rule "+f.Rule+": "+idea(f.Rule)+".")
	n.function(3, "set", ": ", f.Set, f.Loop)
	if len(f.Set) == 0 && len(f.Functions) == 0 {
		n.Line(3, "set: every state")
	}
	for i, height := range f.Functions {
		index := ""
		if len(f.Functions) > 1 {
			index = strconv.Itoa(i + 1)
		}
		n.function(3, "g"+index, " = ", height.G, f.Loop)
		n.function(3, "drift"+index, " = ", height.Drift, f.Loop)
	}
	n.constants(3, [][2]string{{"spread", f.Spread}, {"clock", f.Clock}}...)
	n.optional(3, "growth", f.Growth, caveat.UsesGrowth(f))
	n.list(3, "refutation", f.Rule)
	if n.checked.Forever != nil {
		n.Line(1, "Probability of running for ever from this start: "+AtLeast(n.checked.Forever))
	} else if n.checked.AST == cert.No {
		n.Line(1, "Probability of running for ever from this start: positive; the proof gives no figure")
	}
}

// maxRounds is how many lines of a path are shown.
const maxRounds = 20

// route adds the start, and the path from there into the trap.
func (n *narrator) route(f *proof.Refutation) {
	p, err := follow(n.prog, f)
	if err != nil {
		n.Line(1, "The start and the path are in the certificate, and cannot be shown here: "+err.Error())
		return
	}
	inputs := map[string]rational.Q{}
	for _, name := range input.Variables(n.prog) {
		inputs[name] = p.start[name]
	}
	if len(inputs) > 0 {
		n.Line(1, "Start: "+State(inputs))
	} else {
		n.Line(1, "Start: the program has no inputs")
	}
	if len(p.rounds) == 0 && State(p.end) == State(inputs) {
		return
	}
	n.Line(1, "Path:")
	for _, r := range p.rounds[:min(len(p.rounds), maxRounds)] {
		if r.times > 1 {
			r.text = strconv.Itoa(r.times) + " times: " + r.text
		}
		n.Line(2, r.text)
	}
	if more := len(p.rounds) - maxRounds; more > 0 {
		n.Line(2, "... and "+strconv.Itoa(more)+" more, which the certificate lists")
	}
	if len(p.end) > 0 {
		n.Line(2, "reaches "+f.Loop+" with "+State(p.end))
	} else {
		n.Line(2, "reaches "+f.Loop)
	}
}
