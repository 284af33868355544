package proof

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
)

// stage reads the parameters of s, whose function is H at first and may differ at the others.
func (r *reader) stage(
	path string, s Stage, first *step.Location, others []*step.Location, bounds rule.Function,
) rule.Stage {
	number := func(key, text string) *lang.Expr { return r.expr(path+"."+key, text, false) }
	h := r.function(path+".inner", s.Inner, others, false)
	for _, l := range append([]*step.Location{first}, others...) {
		r.meter.Spend(1)
		if h[l] == nil {
			h[l] = number("h", s.H)
		}
	}
	epsilon, p := number("epsilon", s.Epsilon), number("p", s.P)
	rise, variance := number("rise", s.Rise), number("variance", s.Variance)
	switch s.Rule {
	case "supermartingale":
		return rule.Supermartingale{
			H:     h,
			Delta: number("delta", s.Delta),
			Zeta:  number("zeta", s.Zeta),
		}
	case "progress":
		return rule.Progress{H: h[first]}
	case "ranking", "lexicographic":
		if s.Rule == "lexicographic" {
			bounds = nil
		}
		return rule.Ranking{
			H:         h,
			Epsilon:   epsilon,
			Inner:     bounds,
			Rise:      rise,
			Overshoot: number("overshoot", s.Overshoot),
			Decay:     r.number(path+".decay", s.Decay),
			Centred:   s.Decay == "",
		}
	case "variant":
		windows := r.windows(path+".windows", s.Windows)
		return rule.Variant{H: h, Max: number("max", s.Max), P: p, Windows: windows}
	case "logarithmic":
		return rule.Logarithmic{H: h, Epsilon: epsilon, Order: s.Order}
	case "peel":
		return rule.Peel{}
	}
	r.since(path+".rule", true)
	switch s.Rule {
	case "geometric":
		return rule.Geometric{H: h, Epsilon: epsilon}
	case "multiphase":
		multiphase := rule.Multiphase{Noise: number("noise", s.Noise)}
		for _, text := range s.Chain {
			multiphase.Chain = append(multiphase.Chain, number("chain", text))
		}
		return multiphase
	case "retry":
		retry := rule.Retry{P: p}
		for _, labels := range s.Paths {
			retry.Paths = append(retry.Paths, strings.Fields(labels))
		}
		return retry
	case "bennett":
		return rule.Bennett{H: h, Variance: variance, Rise: rise}
	case "chernoff":
		return rule.Chernoff{H: h, Epsilon: epsilon}
	case "diffusion":
		return rule.Diffusion{H: h, Variance: variance}
	}
	return rule.Cost{H: h, Rise: number("rise", cmp.Or(s.Rise, "0"))}
}

// target reads what a stage removes. By default that is the loop's own iteration, and for a
// variant every edge that is left.
func (r *reader) target(path string, s Stage, region rule.Region) rule.Target {
	t := rule.Target{Where: r.expr(path+".where", s.Where, true)}
	for i, name := range s.Edges {
		r.meter.Spend(len(region.Edges))
		at := slices.IndexFunc(region.Edges, func(e *step.Edge) bool { return e.Name == name })
		if at < 0 || slices.Contains(t.Edges, region.Edges[at]) {
			malformed(fmt.Sprintf("%s.edges[%d]", path, i),
				fmt.Sprintf("%.40q is not an edge that is left in this loop", name))
		}
		t.Edges = append(t.Edges, region.Edges[at])
	}
	if t.Edges == nil && s.Rule == "variant" {
		t.Edges = region.Edges
	} else if t.Edges == nil {
		t.Edges = region.Loop.Edges[:1]
	}
	return t
}

func (r *reader) windows(path string, texts map[string][]string) map[*step.Node][2]*lang.Expr {
	windows := map[*step.Node][2]*lang.Expr{}
	for _, name := range sorted(texts) {
		at, ends := path+member(name), texts[name]
		n := r.statement(at, name)
		if n.Stmt.Kind != lang.Draw || len(ends) != 2 {
			malformed(at, "a window belongs to a draw, and has two ends")
		}
		windows[n] = [2]*lang.Expr{
			r.expr(at+"[0]", ends[0], false),
			r.expr(at+"[1]", ends[1], false),
		}
	}
	return windows
}
