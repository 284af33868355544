package bound

import (
	"maps"
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/template"
	"github.com/surely/surely/rational"
)

// walk is a function on a loop that does not rise on average and is at least 1 in it, and the least
// second moment of its falls.
type walk struct{ h, variance poly }

// diffusion adds the tails of a program whose loops are fair walks, or else have a drift.
func (s *sharpener) diffusion() {
	if len(s.Locations) == 2 {
		for _, w := range s.walks(s.Loops[0]) {
			s.addDiffusion(values{s.Loops[0]: w.h}, w.variance)
		}
		return
	}
	if len(s.Locations) > maxLocations {
		return
	}
	fair, variance := values{}, onePoly
	for _, loop := range s.Loops {
		if s.Bounds[loop] != nil || len(loop.Inside) > 1 {
			continue
		}
		walks := s.walks(loop)
		if walks == nil {
			return
		}
		fair[loop] = walks[0].h
		variance = s.simplify(s.assumed(), s.Max(variance.Neg(), walks[0].variance.Neg()).Neg())
	}
	s.noteTerms()
	s.aroundWalks(fair, variance)
}

// aroundWalks extends the functions of the fair walks to the whole program. In every other loop the
// result falls by the root of the variance on average, which gives its falls that second moment.
func (s *sharpener) aroundWalks(fair values, variance poly) {
	fall := onePoly
	if v, isNumber := variance.Const(); isNumber {
		fall = rational.Const(roundUp(math.Sqrt(float(v))))
	}
	list := func(at *step.Location) []poly {
		all := s.roughAdditive(at)
		for _, v := range s.variables(at) {
			all = append(all, v.Poly(), s.Positive(v.Poly()))
		}
		moves := func(t poly) bool { return fair[at] != nil && !s.Fixed(t, at) }
		return slices.DeleteFunc(s.usable(at, all), moves)
	}
	h, ok := s.leastFunction(list, func(p *template.Problem, rest rule.Function) {
		f := maps.Clone(rest)
		for loop, walk := range fair {
			f[loop] = lang.Apply(lang.Add, f[loop], s.Expr(walk))
		}
		s.requireAtLeastOne(p, f)
		s.requireDrift(p, f, func(e *step.Edge) poly {
			if fair[e.From] != nil {
				return nil
			}
			return onIteration(e, fall)
		})
	})
	if ok {
		for loop, walk := range fair {
			h[loop] = h[loop].Add(walk)
		}
		s.addDiffusion(h, variance)
	}
}

func (s *sharpener) addDiffusion(h values, variance poly) {
	start, ok := s.atStart(s.meanOnEntry(h))
	if !ok {
		return
	}
	if variance.Degree() > 0 {
		s.assumeEverywhere()
	}
	h[s.Start] = start
	s.addTail(rule.Diffusion{H: s.Exprs(h), Variance: s.Expr(variance)}, 0)
}

// walks returns those of each distance to the exit of loop, or else of the function of its proof.
func (s *sharpener) walks(loop *step.Location) (found []walk) {
	try := func(distance poly) {
		s.Oracle.Within(queryWork, func() { found = append(found, s.shifts(loop, distance)...) })
	}
	for _, distance := range s.References(loop) {
		try(distance)
	}
	if tested := s.behindFlag(loop); found == nil && len(tested) > 0 && s.linkFlag() {
		for _, distance := range tested {
			try(distance)
		}
	}
	if m, isMap := s.Proofs[loop][0].Rule.(rule.Supermartingale); isMap && found == nil {
		try(s.Value(m.H[loop], nil))
	}
	if p, isProgress := s.Proofs[loop][0].Rule.(rule.Progress); isProgress && found == nil {
		try(s.Value(p.H, nil))
	}
	return found
}

// shifts returns the walks of a distance that does not rise on average. It shifts the distance so
// that no step takes it below 0. If a step can overshoot the exit, it also tries the function that
// is 0 beyond the exit, which needs a smaller shift.
func (s *sharpener) shifts(loop *step.Location, distance poly) []walk {
	e := loop.Edges[0]
	given := s.given(e)
	nearest, bounded := s.infimum(given, distance)
	if !bounded || !s.entails(given, s.AtMost(s.Drift(distance, e), nil)) {
		return nil
	}
	lowest := nearest
	for _, o := range e.Outcomes {
		after, bounded := s.infimum(step.And(given, s.Reach(o)), s.ValueAfter(distance, o))
		if !bounded {
			return nil
		}
		lowest = rational.Min(lowest, after)
	}
	shifted := s.simplify(s.known(loop), s.Positive(distance.Plus(lowest.Neg())))
	walks := []walk{s.scaled(loop, shifted)}
	if overshoot := nearest.Sub(lowest); !s.IsInt(distance) || overshoot.Cmp(one) > 0 {
		inside, _ := s.Indicators(s.Profile(loop).Guard)
		rise := limit{given, s.Drift(s.Mul(inside, distance), e), s.Drift(inside, e).Neg()}
		floor := limit{value: rational.Const(nearest.Neg()), per: onePoly}
		if shift, ok := s.ceiling([]poly{onePoly}, rise, floor); ok {
			walks = append(walks, s.scaled(loop, s.Mul(inside, distance.Add(shift))))
		}
	}
	far := func(w walk) float64 { // the bound far from the exit, up to a factor
		return s.sample(loop).about(w.h) / math.Sqrt(s.sample(loop).about(w.variance))
	}
	if len(walks) == 2 && far(walks[1]) < faster*far(walks[0]) {
		walks = walks[1:]
	}
	return slices.DeleteFunc(walks, func(w walk) bool { return len(w.variance) == 0 })
}

// scaled returns the multiple of h whose least value in the loop is 1, which gives the best bound.
func (s *sharpener) scaled(loop *step.Location, h poly) walk {
	e := loop.Edges[0]
	h = s.normalised(loop, h)
	variance := s.Expect(e.Outcomes, func(o step.Outcome) poly {
		return s.Pow(s.Positive(h.Sub(s.ValueAfter(h, o))), 2)
	})
	if variance = s.simplify(s.given(e), variance); !s.Fixed(variance, s.Start) {
		least, _ := s.infimum(s.given(e), variance)
		variance = rational.Const(rational.Max(least, number{}))
	}
	return walk{h, variance}
}
