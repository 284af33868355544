package explain

import (
	"fmt"
	"math/big"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
)

// maxBound is the length of the longest bound that is worth reading.
const maxBound = 1000

// cost adds the rule that bounds the ticks.
func (n *narrator) cost(s *proof.Stage) {
	if s == nil {
		return
	}
	n.Line(1, "Rule cost: "+idea("cost")+".")
	n.stage(2, "cost", *s)
	n.list(2, "cost", "cost")
}

// means adds the bounds on the expected run time and on the expected cost.
func (n *narrator) means() {
	n.mean("Expected iterations", n.checked.Bound)
	n.mean("Expected cost", n.checked.Cost)
}

func (n *narrator) mean(what, bound string) {
	value, isNumber := new(big.Rat).SetString(bound)
	switch {
	case bound == "":
	case isNumber:
		n.Line(1, what+": "+AtMost(value))
	case len(bound) > maxBound:
		n.Line(1, fmt.Sprintf("%s: at most an expression of %d characters, "+
			"which --json prints and check --at evaluates", what, len(bound)))
	default:
		n.Line(1, what+": at most "+bound)
		if conventions := caveat.Conventions(n.prog, bound); conventions != "" {
			n.Line(2, conventions)
		}
	}
}

// tails adds a line for each rule that bounds the tail. They are no part of the verdict's reason.
func (n *narrator) tails(stages []proof.Stage) {
	if len(stages) == 0 {
		return
	}
	n.Line(1, "Bounds on the tail, which check --tail and --quantile evaluate:")
	for _, s := range stages {
		n.Line(2, "ok  "+s.Rule+": "+tailInWords(s))
	}
}

// maxParameter is the length of the longest parameter that the line on a tail shows.
const maxParameter = 24

func tailInWords(s proof.Stage) string {
	with := func(name, value string) string {
		if value = Canonical(value); len(value) <= maxParameter {
			return ", with " + name + " = " + value
		}
		return ""
	}
	switch s.Rule {
	case "bennett":
		return "falls exponentially beyond the mean" + with("variance", s.Variance)
	case "diffusion":
		return "falls like 1/√k" + with("variance", s.Variance)
	}
	return "falls like (1 - ε)^k" + with("ε", s.Epsilon)
}
