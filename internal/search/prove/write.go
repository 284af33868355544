package prove

import (
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Write returns the text of s without its target. Its function is "h" at first, and "inner" where
// it differs at the others.
func Write(s rule.Stage, first *step.Location, others []*step.Location) proof.Stage {
	written, h := parameters(s)
	if h == nil {
		return written
	}
	text := func(at *step.Location) string {
		if h[at] == nil {
			return "0"
		}
		return model.Text(h[at])
	}
	written.H, written.Inner = text(first), map[string]string{}
	for _, at := range others {
		if inner := text(at); inner != written.H {
			written.Inner[at.Name] = inner
		}
	}
	return written
}

// parameters returns the text of s without its function, and that function.
func parameters(s rule.Stage) (w proof.Stage, h rule.Function) {
	text := model.Text
	switch s := s.(type) {
	case rule.Supermartingale:
		return proof.Stage{Rule: "supermartingale", Delta: text(s.Delta), Zeta: text(s.Zeta)}, s.H
	case rule.Progress:
		w = proof.Stage{Rule: "progress", H: text(s.H)}
	case rule.Ranking:
		w = proof.Stage{Rule: "lexicographic", Epsilon: text(s.Epsilon), Rise: text(s.Rise)}
		w.Overshoot = text(s.Overshoot)
		if s.Inner != nil {
			w.Rule = "ranking"
		}
		return w, s.H
	case rule.Variant:
		w = proof.Stage{Rule: "variant", Max: text(s.Max), P: text(s.P)}
		w.Windows = map[string][]string{}
		for n, window := range s.Windows {
			w.Windows[n.Name] = []string{text(window[0]), text(window[1])}
		}
		return w, s.H
	case rule.Logarithmic:
		return proof.Stage{Rule: "logarithmic", Epsilon: text(s.Epsilon), Order: s.Order}, s.H
	case rule.Peel:
		w.Rule = "peel"
	case rule.Geometric:
		return proof.Stage{Rule: "geometric", Epsilon: text(s.Epsilon)}, s.H
	case rule.Multiphase:
		w = proof.Stage{Rule: "multiphase", Noise: text(s.Noise)}
		for _, f := range s.Chain {
			w.Chain = append(w.Chain, text(f))
		}
	case rule.Retry:
		w = proof.Stage{Rule: "retry", P: text(s.P)}
		for _, labels := range s.Paths {
			w.Paths = append(w.Paths, strings.Join(labels, " "))
		}
	case rule.Bennett:
		return proof.Stage{Rule: "bennett", Variance: text(s.Variance), Rise: text(s.Rise)}, s.H
	case rule.Chernoff:
		return proof.Stage{Rule: "chernoff", Epsilon: text(s.Epsilon)}, s.H
	case rule.Diffusion:
		return proof.Stage{Rule: "diffusion", Variance: text(s.Variance)}, s.H
	case rule.Cost:
		return proof.Stage{Rule: "cost", Rise: text(s.Rise)}, s.H
	}
	return w, nil
}
