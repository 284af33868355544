package refute

import (
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// maxWishes bounds the ways into a loop for which an input is sought, since each is a query.
const maxWishes = 8

// Up to maxApart inputs are each raised alone, by apart. Every start shares in the exploration.
const (
	maxApart = 4
	apart    = 3
)

// starts returns admitted inputs that are likely to lead to a state at the head of loop that
// meets one of the conditions, and their neighbours.
func starts(m *model.Model, loop *step.Location, conditions ...formula) (starts []step.Env) {
	admitted, guard := m.Holds(m.Program.Assume, nil), m.Profile(loop).Guard
	var wishes []formula
	for _, cond := range conditions {
		wish, direct := m.Cond(step.And(guard, cond)), false
		for _, o := range m.Start.Edges[0].Outcomes {
			if o.To == loop && len(wishes) < maxWishes {
				wishes, direct = append(wishes, step.And(m.Reach(o), m.Holds(wish, o.Env))), true
			}
		}
		if !direct { // as if the loops before it changed nothing
			wishes = append(wishes, step.And(guard, cond))
			first := m.Start.Edges[0].Outcomes[0]
			wishes = append(wishes, step.And(m.Reach(first), m.Holds(wish, first.Env)))
		}
	}
	for outer := loop.Parent; outer != nil; outer = outer.Parent {
		for _, wish := range slices.Clone(wishes[:min(len(wishes), maxWishes/2)]) {
			wishes = append(wishes, step.And(wish, m.Profile(outer).Guard))
		}
		wishes = append(wishes, m.Profile(outer).Guard)
	}
	inputs, seen := input.Variables(m.Program), map[string]bool{}
	add := func(at oracle.Point, offset int64, moved ...string) {
		env, key := step.Env{}, ""
		for i, name := range m.Vars {
			env[name] = nil
			if slices.Contains(inputs, name) {
				env[name] = rational.Const(at.Get(rational.Var(i)))
			}
			if slices.Contains(moved, name) {
				env[name] = env[name].Plus(rational.Int(offset))
			}
			key += env[name].Key()
		}
		if !seen[key] && m.Holds(m.Program.Assume, env).IsTrue() {
			seen[key], starts = true, append(starts, env)
		}
	}
	var points []oracle.Point
	var unmet []formula
	for _, wish := range append(wishes, step.True) {
		met := false
		m.Oracle.Within(model.BriefWork/2, func() {
			at, ok := m.Oracle.Find(step.And(admitted, wish))
			if ok && (len(inputs) > 0 || points == nil) {
				points = append(points, at)
			}
			met = ok
		})
		if !met {
			unmet = append(unmet, step.And(admitted, wish))
		}
	}
	if len(points) > 0 {
		points = append(rescaled(m, points[0], unmet), points...)
	}
	for _, offset := range []int64{0, 1, 2} {
		for _, at := range points {
			add(at, offset, inputs...)
		}
	}
	// A trap may need one input to exceed another.
	for i := 0; len(points) > 0 && len(inputs) > 1 && i < min(len(inputs), maxApart); i++ {
		add(points[0], apart, inputs[i])
	}
	return starts
}

// rescalings take a parameter such as 1/2 towards either end of its range, or beyond 1.
var rescalings = []number{
	rational.Frac(3, 2), rational.Frac(1, 4), rational.Frac(31, 16), rational.Frac(1, 32),
	rational.Int(8),
}

// rescaled returns a state that meets one of the wishes, and differs from base by a factor in one
// real variable, if there is one. It serves where a wish is not linear.
func rescaled(m *model.Model, base oracle.Point, wishes []formula) []oracle.Point {
	values := map[rational.Var]number{}
	for i := range m.Vars {
		values[rational.Var(i)] = base.Get(rational.Var(i))
	}
	for _, wish := range wishes {
		for _, v := range m.VariablesOf(wish) {
			for i := 0; !m.Symbols[v].Int && i < len(rescalings); i++ {
				values[v] = base.Get(v).Mul(rescalings[i])
				if at := oracle.NewPoint(m.Space, values); at.Holds(wish) {
					return []oracle.Point{at}
				}
			}
			values[v] = base.Get(v)
		}
	}
	return nil
}

// writePath writes how v is reached into f, with each window narrowed by a factor, and replays it.
func writePath(m *model.Model, f *proof.Refutation, v *visit, factor number) (step.Run, bool) {
	f.Path, f.Start = nil, map[string]string{}
	for ; v.parent != nil; v = v.parent {
		var names []string
		for _, l := range v.labels {
			if l.window != nil {
				lo, width := l.window.Lo, l.window.Hi.Sub(l.window.Lo)
				l.name = lo.String() + ".." + lo.Add(width.Mul(factor)).String()
			}
			names = append(names, l.name)
		}
		switch leg := strings.Join(names, " "); {
		case leg == "":
		case len(f.Path) > 0 && f.Path[len(f.Path)-1].Labels == leg:
			f.Path[len(f.Path)-1].Times++
		default:
			f.Path = append(f.Path, proof.Leg{Labels: leg, Times: 1})
		}
	}
	slices.Reverse(f.Path)
	for _, name := range input.Variables(m.Program) {
		value, _ := v.env[name].Const()
		f.Start[name] = value.String()
	}
	run, err := m.Replay(v.env, f.Labels)
	return run, err == nil
}

// hasWindows reports whether the path to v confines a draw to a window that can be narrowed.
func hasWindows(v *visit) bool {
	for ; v != nil; v = v.parent {
		wide := func(l label) bool {
			return l.window != nil && l.window.Hi.Sub(l.window.Lo).Cmp(rim) > 0
		}
		if slices.ContainsFunc(v.labels, wide) {
			return true
		}
	}
	return false
}
