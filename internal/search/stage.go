package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
)

// stage is an application of a rule that the oracle has confirmed.
type stage struct {
	text   proof.Stage
	target rule.Target
	bound  expr // on the expected iterations of the whole loop, or nil
}

// iteration returns the target that is all of loop's own iteration.
func iteration(loop *step.Location) rule.Target { return rule.Target{Edges: loop.Edges[:1]} }

// confirm returns the stage if its obligations can be discharged.
func (m *model) confirm(r rule.Region, s rule.Stage, t rule.Target) []stage {
	if !m.holds(func(l *rule.Ledger) { s.Demand(l, r, t) }) {
		return nil
	}
	found, usual := stage{target: t}, r.Loop.Edges[:1]
	var h rule.Function
	switch s := s.(type) {
	case rule.Supermartingale:
		h, found.text = s.H, proof.Stage{Rule: "supermartingale", Delta: text(s.Delta), Zeta: text(s.Zeta)}
	case rule.Progress:
		found.text = proof.Stage{Rule: "progress", H: text(s.H)}
	case rule.Ranking:
		h, found.text = s.H, proof.Stage{Rule: "lexicographic", Epsilon: text(s.Epsilon), Overshoot: text(s.Overshoot)}
		if found.bound = s.Bound(r, t); found.bound != nil {
			found.text.Rule = "ranking"
		}
	case rule.Variant:
		h, found.text = s.H, proof.Stage{Rule: "variant", Max: text(s.Max), P: text(s.P), Windows: map[string][]string{}}
		for n, window := range s.Windows {
			found.text.Windows[n.Name] = []string{text(window[0]), text(window[1])}
		}
		found.bound, usual = s.Bound(r, t), r.Edges
	case rule.Logarithmic:
		h, found.text = s.H, proof.Stage{Rule: "logarithmic", Epsilon: text(s.Epsilon), Order: s.Order}
	case rule.Peel:
		found.text.Rule = "peel"
	}
	if h != nil {
		found.text.H, found.text.Inner = text(h[r.Loop]), map[string]string{}
		for _, at := range r.Loop.Inside[1:] {
			if inner := text(h[at]); inner != found.text.H {
				found.text.Inner[at.Name] = inner
			}
		}
	}
	found.text.Where = text(t.Where)
	for i := 0; !slices.Equal(t.Edges, usual) && i < len(t.Edges); i++ {
		found.text.Edges = append(found.text.Edges, t.Edges[i].Name)
	}
	return []stage{found}
}

// then returns first followed by the stages that rest finds for what first leaves of r, if both exist.
func then(r rule.Region, first []stage, rest func(rule.Region) []stage) []stage {
	if first == nil {
		return nil
	}
	for _, s := range first {
		r = r.Without(s.target)
	}
	if more := rest(r); more != nil {
		return slices.Concat(first, more)
	}
	return nil
}

func text(e expr) string {
	if e == nil {
		return ""
	}
	return e.String()
}

// texts writes f by the names of its locations.
func texts(f rule.Function) map[string]string {
	written := map[string]string{}
	for at, e := range f {
		if e != nil {
			written[at.Name] = text(e)
		}
	}
	return written
}
