package prove

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
)

// Escape removes the states from which some outcome ends the loop. From the others no step
// overshoots, however long it is.
func Escape(rest Method) Method {
	return func(m *model.Model, r rule.Region) []Stage {
		return escape(m, r, rest)
	}
}

func escape(m *model.Model, r rule.Region, rest Method) []Stage {
	e := r.Loop.Edges[0]
	var exits []formula
	for _, o := range e.Outcomes {
		usual := step.Env{} // with each sample at its mean
		for _, name := range slices.Sorted(maps.Keys(o.Env)) {
			usual[name] = m.Integrate(o.Env[name], o.Draws)
		}
		exit := step.And(o.Cond, m.Not(m.Holds(e.Guard, usual)))
		known := o.To == r.Loop
		exit.Atoms(func(atom formula) { known = known && m.Usable(atom.Poly, r.Loop) })
		same := func(f formula) bool { return f.Key() == exit.Key() }
		if known && !slices.ContainsFunc(exits, same) {
			exits = append(exits, exit)
		}
		if len(exits) > basis.MaxCells {
			return nil
		}
	}
	if len(exits) == 0 || len(r.Loop.Inside) > 1 {
		return nil
	}
	return then(m, r, sudden(m, r, m.Cond(step.Or(exits...))), rest)
}

// Sudden shows that every iteration ends the loop with a probability that stays away from 0.
func Sudden(m *model.Model, r rule.Region) []Stage { return sudden(m, r, nil) }

// sudden tries to show that the part of r where a condition holds, or all of r, is an escape
// set: one step ends the loop with a probability that stays away from 0.
func sudden(m *model.Model, r rule.Region, where expr) (found []Stage) {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	t := rule.Target{Edges: r.Edges, Where: where}
	ends := func(law *step.Law) [][2]expr { return endWindows(m, law) }
	choices := slices.Concat(
		[]windows{nil},
		exitWindows(m, r, t),
		extremeWindows(m, r.Loop, extremes),
		extremeWindows(m, r.Loop, ends),
	)
	for _, w := range choices {
		m.Oracle.Within(model.BriefWork, func() {
			found = finishVariant(m, r, t, model.Everywhere(r.Loop, zero), w)
		})
		if found != nil || len(m.Profile(r.Loop).Samples) == 0 {
			break
		}
	}
	return found
}
