package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/template"
)

// Multiphase bounds a loop by a chain of linear functions, each of which falls once the one before
// it is negative. It tries every length up to the number of variables that the loop changes.
func Multiphase(m *model.Model, r rule.Region) []Stage {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	terms := basis.Linear.Terms(m, r, r.Loop)
	fixed := func(p poly) bool { return m.Fixed(p, r.Loop) }
	longest := len(slices.DeleteFunc(slices.Clone(terms), fixed))
	if !slices.ContainsFunc(terms, func(p poly) bool { return hasMovingStep(m, r.Loop, p) }) {
		return nil
	}
	for _, unit := range units(m, r.Loop, terms) {
		for length := 2; length <= longest; length++ {
			for _, noisy := range []bool{false, true} {
				if found := chain(m, r, terms, unit, length, noisy); found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// units returns 1, and the inverse of each drift that is a parameter of one sign. A chain must fall
// by 1, so it measures in one of these.
func units(m *model.Model, loop *step.Location, terms []poly) []poly {
	found := []poly{onePoly}
	for _, term := range terms {
		drift := m.Drift(term, loop.Edges[0])
		if drift.Degree() > 0 && m.Fixed(drift, loop) && !m.IsInt(drift) {
			found = append(found, m.Inverse(drift))
		}
	}
	return model.Distinct(found)
}

// scaledBy returns terms, and each of them times unit.
func scaledBy(terms []poly, unit poly) []poly {
	all := slices.Clone(terms)
	for _, term := range terms {
		all = append(all, term.Mul(unit))
	}
	return model.Distinct(all)
}

// hasMovingStep reports whether a step of p depends on something that loop changes.
func hasMovingStep(m *model.Model, loop *step.Location, p poly) bool {
	written := func(s *step.Symbol) bool { return s.Kind == step.Variable && loop.Writes[s.Name] }
	return slices.ContainsFunc(loop.Edges[0].Outcomes, func(o step.Outcome) bool {
		return m.Mentions(m.ValueAfter(p, o).Sub(p), written)
	})
}

// chain looks for a chain of one length. If it is noisy, its functions fall only on average.
func chain(m *model.Model, r rule.Region, terms []poly, unit poly, length int, noisy bool) []Stage {
	p, t := m.Problem("multiphase, "+r.Loop.Name, oracle.Squares), iteration(r.Loop)
	var k rule.Multiphase
	var forms []template.Form
	for range length {
		f := p.Form(scaledBy(terms, unit))
		p.Shrink(f)
		forms, k.Chain = append(forms, f), append(k.Chain, f.Expr)
	}
	if noisy {
		requireNoisyChain(m, p, r, k.Chain, unit)
	} else {
		obligations, _ := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, t) })
		p.Meet(obligations...)
	}
	if !m.Solve(p) {
		return nil
	}
	for i, f := range forms {
		k.Chain[i] = m.Expr(p.Value(f))
	}
	if noisy {
		if k.Noise = fourthMoment(m, r, k); k.Noise == nil {
			return nil
		}
	}
	return confirm(m, r, k, t)
}

// requireNoisyChain states the conditions on a chain in a form that is linear in its coefficients:
// in place of a fourth moment, each outcome has a bounded mean.
func requireNoisyChain(
	m *model.Model, p *template.Problem, r rule.Region, chain []expr, unit poly,
) {
	e, l := r.Loop.Edges[0], m.Ledger()
	in := l.In(r, e)
	spread := m.Value(p.Form(scaledBy(magnitudes(m, r.Loop), unit)).Expr, nil)
	var previous poly
	for _, f := range chain {
		change := l.Change(rule.Function{r.Loop: f}, e)
		excess := func(o step.Outcome) poly {
			if o.To == m.End {
				return onePoly.Neg()
			}
			return change(o).Sub(previous)
		}
		p.Require(in, m.AtMost(m.Expect(e.Outcomes, excess), onePoly.Neg()))
		for _, o := range e.Outcomes {
			mean := m.Integrate(excess(o), o.Draws)
			p.Require(step.And(in, m.Reach(o)), m.Between(spread.Neg(), mean, spread))
		}
		previous = m.Value(f, nil)
	}
	p.Require(in, m.AtMost(nil, previous))
}

// magnitudes returns 1, and the constants of loop with their absolute values.
func magnitudes(m *model.Model, loop *step.Location) []poly {
	terms := m.Constants(loop)
	for _, c := range terms[1:] {
		terms = append(terms, m.Positive(c))
	}
	return terms
}

// fourthMoment returns the noise of k, or nil.
func fourthMoment(m *model.Model, r rule.Region, k rule.Multiphase) expr {
	k.Noise = zero
	obligations, _ := m.Demands(func(l *rule.Ledger) { k.Demand(l, r, iteration(r.Loop)) })
	obligations = obligations[:len(k.Chain)]
	var moments []poly
	for i, o := range obligations {
		obligations[i].Goals = o.Goals[1:]
		moments = append(moments, o.Goals[1].Left)
	}
	noise, ok := ceiling(m, m.Parameters(r.Loop, moments...), obligations...)
	if !ok {
		return nil
	}
	return m.Expr(noise)
}
