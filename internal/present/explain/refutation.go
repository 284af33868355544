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
	if f.Rule == "table" {
		n.rows(3, FirstStates(n.prog, f, terminalRows))
	}
	n.function(3, "set", ": ", f.Set, f.Loop)
	if len(f.Set) == 0 && f.Rule == "recurrent" {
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
	n.function(3, "size", " = ", f.Size, f.Loop)
	n.function(3, "debt", " = ", f.Debt, "")
	n.constants(3, [][2]string{{"spread", f.Spread}, {"margin", f.Margin}, {"clock", f.Clock}}...)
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
	p, err := follow(n.prog, f, n.line)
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
		n.Line(2, r.String())
	}
	n.more(2, len(p.rounds)-maxRounds)
	if len(p.end) > 0 {
		n.Line(2, "reaches "+f.Loop+" with "+State(p.end))
	} else {
		n.Line(2, "reaches "+f.Loop)
	}
}
