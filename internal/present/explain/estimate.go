package explain

import "github.com/surely/surely/internal/kernel/proof"

// cost adds the rule that bounds the ticks.
func (n *narrator) cost(s *proof.Stage) {
	if s == nil {
		return
	}
	n.Line(1, "Rule cost: "+idea("cost")+".")
	n.stage(2, "cost", *s)
	n.list(2, "cost", "cost")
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
