package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// Progress looks for a linear progress function in the variables whose steps are independent of the
// state.
func Progress(effort oracle.Effort) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return progress(m, r, effort)
	}
}

func progress(m *model.Model, r rule.Region, effort oracle.Effort) []Stage {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	var names []string
	terms := slices.DeleteFunc(basis.VariableTerms(m, r.Loop, r.Loop), func(term poly) bool {
		_, independent := m.Demands(func(l *rule.Ledger) {
			rule.Progress{H: m.Expr(term)}.Demand(l, r, rule.Target{})
		})
		if independent && term.Degree() == 1 {
			names = append(names, m.Name(term[0].Mono.At(0)))
		}
		return !independent
	})
	if len(names) == 0 {
		return nil
	}
	e, outcomes := r.Loop.Edges[0], m.Slice(r.Loop, names)
	references := slices.DeleteFunc(m.References(r.Loop), func(p poly) bool {
		return p.Degree() > 1
	})
	for _, term := range terms[1:min(len(terms), model.MaxReferences)] {
		references = append(references, term, term.Neg())
	}
	for _, reference := range model.Distinct(references) {
		if reference.Any(func(v rational.Var) bool { return !slices.Contains(names, m.Name(v)) }) {
			continue
		}
		p, in := m.Problem("progress, "+r.Loop.Name, effort), m.Ledger().In(r, e)
		p.Scalable = true
		h := p.Form(terms)
		p.Shrink(h)
		value := m.Value(h.Expr, nil)
		p.Require(in, m.Below(nil, value))
		meanAfter := m.Expect(outcomes, func(o step.Outcome) poly { return m.Value(h.Expr, o.Env) })
		meanBefore := m.Expect(outcomes, func(step.Outcome) poly { return value })
		p.Require(in, m.AtMost(meanAfter, meanBefore))
		requireMotion(m, p, r, e, outcomes, rule.Function{r.Loop: h.Expr}, reference)
		if m.Solve(p) {
			f := basis.Function{Forms: map[*step.Location]template.Form{r.Loop: h}}
			values, _ := basis.Values(m, p, f, r.Loop)
			if rest, _ := values[r.Loop].Split(); m.Oracle.Entails(in, m.Below(nil, rest)) {
				values[r.Loop] = rest
			}
			return confirm(m, r, rule.Progress{H: m.Expr(values[r.Loop])}, iteration(r.Loop))
		}
	}
	return nil
}
