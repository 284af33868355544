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

// Debt is the expected cost of the loops after a location.
type Debt struct {
	At   *step.Location
	Cost poly
}

// Potential finds what must be kept in hand at each location for the outermost loops still to
// come. It goes backwards, one loop or cut at a time, so each query stays small. It returns nil
// if it finds none.
func (d *Draft) Potential(lv model.Level) rule.Function {
	m, inv := d.Model, d.Inv
	p := rule.Potential{Inv: inv, F: rule.Function{}, Bounds: m.Bounds}
	for _, at := range slices.Backward(m.Locations) {
		if at.Node.Loop != nil && (!at.IsHead() || at.Parent != nil) {
			continue
		}
		group := at.Inside
		if group == nil {
			group = []*step.Location{at}
		}
		out := at.Edges[len(at.Edges)-1]
		due := p.Due(m.Ledger(), out)
		if at == m.Start && !m.Random(due) {
			break
		}
		// A term that is never negative and that this part leaves alone is simply carried through.
		var carried, changing poly
		for _, t := range due {
			term := poly{t}
			if isSteady(m, term, at) && m.NonNegative(term) {
				carried = append(carried, t)
			} else {
				changing = append(changing, t)
			}
		}
		d.Unpaid = Debt{at, changing}
		values, ok := payFor(m, inv, group, out, changing, lv)
		if !ok {
			return nil
		}
		d.Unpaid = Debt{}
		for _, inner := range group {
			if value := carried.Add(values[inner]); len(value) > 0 {
				p.F[inner] = m.Expr(value)
			}
		}
	}
	return p.F
}

// isSteady reports whether p is known on arriving at a location, and the loop there leaves it
// alone.
func isSteady(m *model.Model, p poly, at *step.Location) bool {
	return !m.Random(p) && isSmooth(m, p, at) && (!at.IsHead() || m.Fixed(p, at))
}

// isSmooth reports whether p is a polynomial in the variables that may hold a sample on arriving at
// a cut, so that moments give its mean.
func isSmooth(m *model.Model, p poly, at *step.Location) bool {
	sampled := map[string]bool{}
	for i := 0; !at.IsHead() && i < len(m.Locations); i++ {
		for _, e := range m.Locations[i].Edges {
			for _, o := range e.Outcomes {
				for name, value := range o.Env {
					sampled[name] = sampled[name] || o.To == at && model.HasSample(m.Space, value)
				}
			}
		}
	}
	return !p.Any(func(v rational.Var) bool {
		isSampled := func(s *step.Symbol) bool { return sampled[s.Name] }
		return m.Derived(v) && m.Mentions(v.Poly(), isSampled)
	})
}

// payFor finds a non-negative function on group that does not rise on average, and is at least
// due on taking the edge out.
func payFor(
	m *model.Model,
	inv rule.Function,
	group []*step.Location,
	out *step.Edge,
	due poly,
	lv model.Level,
) (map[*step.Location]poly, bool) {
	if len(due) == 0 {
		return nil, true
	}
	head := group[0]
	alone := isSteady(m, due, head) && len(group) == 1
	if alone && m.Oracle.Entails(m.Holds(inv[head], nil), m.AtMost(nil, due)) {
		return map[*step.Location]poly{head: due}, true
	}
	var values map[*step.Location]poly
	plain := func(rich int, smooth bool) bool {
		terms := func(m *model.Model, _ rule.Region, at *step.Location) []poly {
			rough := func(t poly) bool { return smooth && !isSmooth(m, t, at) }
			return slices.DeleteFunc(potentialTerms(m, head, at, due, rich), rough)
		}
		s := basis.Shape{Effort: oracle.Squares, Terms: terms}
		m.Oracle.Within(model.UsualWork, func() {
			values = solvePotential(m, inv, group, out, due, s)
		})
		return values != nil
	}
	graded := func() bool {
		m.Oracle.Within(model.AmpleWork, func() {
			values = gradedPotential(m, inv, group, out, due)
		})
		return values != nil
	}
	moments := func() bool {
		m.Oracle.Within(2*model.UsualWork, func() {
			values = momentPotential(m, inv, group, out, due)
		})
		return values != nil
	}
	// A function that is not smooth comes last, since the step before may find no mean for it.
	smooth, dear := !isSmooth(m, due, head), lv > model.Linear
	found := plain(0, smooth) || plain(1, smooth) ||
		dear && (graded() || plain(2, smooth) || moments()) ||
		smooth && (plain(0, false) || plain(1, false) || dear && plain(2, false))
	return values, found
}

// solvePotential looks for the function of payFor in one shape.
func solvePotential(
	m *model.Model,
	inv rule.Function,
	group []*step.Location,
	out *step.Edge,
	due poly,
	s basis.Shape,
) map[*step.Location]poly {
	p := m.Problem("potential, "+group[0].Name, s.Effort)
	forms := map[*step.Location]template.Form{}
	potential := rule.Potential{Inv: inv, F: rule.Function{}}
	for _, at := range group {
		terms := s.Terms(m, rule.Region{Loop: group[0], Inv: inv}, at)
		if terms == nil {
			return nil
		}
		forms[at] = p.Form(terms)
		potential.F[at] = forms[at].Expr
		p.Shrink(forms[at])
		if s.Kind == basis.Unsigned {
			p.NonNegative(forms[at])
		}
	}
	l := m.Ledger()
	for _, at := range group {
		for _, e := range at.Edges {
			if e != out {
				potential.DemandOn(l, e)
			}
		}
	}
	before := l.Before(potential.F, out)
	for _, o := range l.Obligations {
		if o.Condition != "P1" || s.Kind != basis.Unsigned {
			p.Meet(o)
		}
	}
	if s.Kind != basis.Unsigned {
		p.Require(l.Given(inv, out), m.AtMost(nil, before))
	}
	p.Require(l.Given(inv, out), m.AtMost(due, before))
	if !m.Solve(p) {
		return nil
	}
	values := map[*step.Location]poly{}
	for at, form := range forms {
		values[at] = p.Value(form)
	}
	return values
}

// Limits on the terms of a potential, which trade its reach for the size of the query.
const (
	maxSigned  = 4 // terms, with the constant, whose positive parts are taken
	maxFactors = 7 // terms that are multiplied in pairs
)

// potentialTerms returns the terms of due and the variables in play; if rich ≥ 1 also the
// distances to the tests and to zero, and if rich = 2 the products of two of those.
func potentialTerms(m *model.Model, head, at *step.Location, due poly, rich int) []poly {
	vars := m.VariablesOf(formula{Op: step.EQ, Poly: due})
	var ramps []poly
	if head.IsHead() {
		vars = slices.Concat(vars, feeding(m, head, vars), m.Profile(head).Vars)
		ramps, _ = basis.Hinges(m, head, at)
	}
	terms := []poly{onePoly}
	for _, v := range vars {
		terms = append(terms, v.Poly())
	}
	plain := model.Distinct(slices.Clone(terms))
	for _, t := range due {
		terms = append(terms, model.Monomial(t.Mono))
		for _, v := range model.Monomial(t.Mono).Vars() {
			sym := m.Symbols[v]
			if sym.Kind == step.Positive && t.Mono.Degree() == 1 && sym.Args[0].Degree() > 1 {
				terms = append(terms, sym.Args[0])
			}
		}
	}
	if rich >= 1 {
		terms = append(terms, ramps...)
		for _, v := range plain[1:min(len(plain), maxSigned)] {
			if !head.IsHead() || m.Fixed(v, head) || len(ramps) == 0 {
				terms = append(terms, m.Positive(v))
			}
		}
	}
	if factors := model.Distinct(append(plain, ramps...)); rich == 2 && len(factors) <= maxFactors {
		for i, a := range factors {
			for _, b := range factors[:i+1] {
				terms = append(terms, a.Mul(b))
			}
		}
	}
	return slices.DeleteFunc(model.Distinct(terms), func(t poly) bool { return !m.Usable(t, at) })
}

// feeding returns the variables that one step of loop can move into vars.
func feeding(m *model.Model, loop *step.Location, vars []rational.Var) (sources []rational.Var) {
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			for _, v := range vars {
				value := formula{Op: step.EQ, Poly: o.Env[m.Name(v)]}
				sources = append(sources, m.Closure(value)...)
			}
		}
	}
	slices.Sort(sources)
	return slices.DeleteFunc(slices.Compact(sources), m.Derived)
}
