package prove

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Limits on the solution of Lyapunov's equation. Larger ones reach slower and wider recursions.
const (
	lyapunovRounds = 64 // terms of the series
	lyapunovVars   = 4  // variables that change
	lyapunovGrain  = 64 // the denominator of the coefficients
)

// Lyapunov is Foster's criterion for a stable linear recursion in several variables. Its function
// is the quadratic form that falls by the sum of their squares, apart from the noise.
func Lyapunov(m *model.Model, r rule.Region) []Stage {
	if len(r.Loop.Inside) > 1 || !hasLuck(m, r.Loop) {
		return nil
	}
	h := lyapunovForm(m, r.Loop)
	if h == nil {
		return nil
	}
	// The drift is at most its value at the origin, plus what its linear terms can add.
	rise := one
	for _, t := range m.Drift(h, r.Loop.Edges[0]) {
		if t.Mono.Degree() < 2 {
			rise = rise.Add(t.Coeff.Abs().Pow(1 + t.Mono.Degree()))
		}
	}
	k := rule.Ranking{
		H:       rule.Function{r.Loop: m.Expr(h)},
		Epsilon: lang.Number(one),
		Rise:    lang.Number(rise.Ceil()),
		Inner:   m.Bounds,
	}
	again := func(m *model.Model, r rule.Region) []Stage {
		return confirm(m, r, k, iteration(r.Loop))
	}
	for _, size := range boxSizes {
		if toFloat(rise) > float64(size*size) {
			continue
		}
		core := box(m, r.Loop, rational.Const(rational.Int(size)))
		left := retry(m, r, core, boxPoints(m, r.Loop, float64(size))...)
		if left == nil {
			left = removeCore(m, r, core)
		}
		return then(m, r, left, again)
	}
	return nil
}

// boxPoints returns the states in which each variable that loop moves is 0 or on a side of a box.
func boxPoints(m *model.Model, loop *step.Location, radius float64) []probe {
	points := []probe{newProbe(m, oracle.NewPoint(m.Space, nil))}
	for _, v := range changing(m, loop) {
		for _, at := range points {
			for _, side := range []float64{-radius, radius} {
				at.values = slices.Clone(at.values)
				at.values[v.Vars()[0]] = side
				points = append(points, at)
			}
		}
	}
	return points
}

// lyapunovForm sums the mean squares of the state over the steps to come, leaving out the noise.
// It returns nil unless they are quadratic forms that fade.
func lyapunovForm(m *model.Model, loop *step.Location) (sum poly) {
	vars := changing(m, loop)
	if len(vars) < 2 || len(vars) > lyapunovVars {
		return nil
	}
	foreign := func(v rational.Var) bool { return !slices.ContainsFunc(vars, v.Poly().Equal) }
	var term poly
	for _, v := range vars {
		if drift := m.Drift(v, loop.Edges[0]); drift.Degree() != 1 || drift.Any(foreign) {
			return nil
		}
		term = term.Add(m.Mul(v, v))
	}
	for range lyapunovRounds {
		sum = sum.Add(term)
		next := term.Add(m.Drift(term, loop.Edges[0]))
		if next.Degree() > 2 || next.Any(foreign) {
			return nil
		}
		term = roundedForm(next, lyapunovGrain*lyapunovGrain)
		if slices.ContainsFunc(term, func(t rational.Term) bool {
			return toFloat(t.Coeff.Abs()) > lyapunovGrain*lyapunovGrain
		}) {
			return nil
		}
		if len(roundedForm(term, lyapunovGrain/2)) == 0 {
			return roundedForm(sum, lyapunovGrain)
		}
	}
	return nil
}

// roundedForm returns the quadratic terms of p, rounded to multiples of 1/grain.
func roundedForm(p poly, grain int64) (form poly) {
	for _, t := range p {
		units := math.Round(toFloat(t.Coeff) * float64(grain))
		if t.Mono.Degree() == 2 && units != 0 {
			t.Coeff = rational.Frac(int64(max(min(units, math.MaxInt32), -math.MaxInt32)), grain)
			form = append(form, t)
		}
	}
	return form
}
