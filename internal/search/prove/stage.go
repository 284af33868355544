package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Stage is an application of a rule that the oracle has confirmed.
type Stage struct {
	Text   proof.Stage
	Rule   rule.Stage
	Target rule.Target
	Bound  expr // on the expected iterations of the whole loop, or nil

	// Inner holds new proofs of loops inside, on whose bounds this proof relies.
	Inner map[*step.Location][]Stage
}

// Method looks for stages that together remove all of a region. It returns nil if it finds none.
type Method func(m *model.Model, r rule.Region) []Stage

// FirstOf returns the method that tries each of methods in turn.
func FirstOf(methods ...Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		for _, method := range methods {
			if found := method(m, r); found != nil {
				return found
			}
		}
		return nil
	}
}

// OnDisjunctions returns method, but only for loops whose guard is a disjunction.
func OnDisjunctions(method Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		if m.Profile(r.Loop).Guard.Op != step.OpOr {
			return nil
		}
		return method(m, r)
	}
}

// OnNonlinear returns method, but only for loops with a test or an update that is not linear.
func OnNonlinear(method Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		if !m.Profile(r.Loop).Nonlinear {
			return nil
		}
		return method(m, r)
	}
}

// Bound returns the bound on the expected iterations that one of stages gives, or nil.
func Bound(stages []Stage) expr {
	for _, s := range stages {
		if s.Bound != nil {
			return s.Bound
		}
	}
	return nil
}

// iteration returns the target that is all of loop's own iteration.
func iteration(loop *step.Location) rule.Target { return rule.Target{Edges: loop.Edges[:1]} }

// confirm returns the stage if its obligations can be discharged.
func confirm(m *model.Model, r rule.Region, s rule.Stage, t rule.Target) []Stage {
	if !m.Discharges(func(l *rule.Ledger) { s.Demand(l, r, t) }) {
		return nil
	}
	found := Stage{Text: Write(s, r.Loop, r.Loop.Inside[1:]), Rule: s, Target: t}
	_, found.Bound = r.After(s, t)
	found.Text.Where = model.Text(t.Where)
	usual := r.Loop.Edges[:1]
	if _, isVariant := s.(rule.Variant); isVariant {
		usual = r.Edges
	}
	for i := 0; !slices.Equal(t.Edges, usual) && i < len(t.Edges); i++ {
		found.Text.Edges = append(found.Text.Edges, t.Edges[i].Name)
	}
	return []Stage{found}
}

// then returns first followed by the stages that rest finds for what first leaves of r, if both
// exist.
func then(m *model.Model, r rule.Region, first []Stage, rest Method) []Stage {
	if first == nil {
		return nil
	}
	for _, s := range first {
		r, _ = r.After(s.Rule, s.Target)
	}
	if more := rest(m, r); more != nil {
		return slices.Concat(first, more)
	}
	return nil
}

// already returns the method whose stages are found already.
func already(stages []Stage) Method {
	return func(*model.Model, rule.Region) []Stage { return stages }
}
