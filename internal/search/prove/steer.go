package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Steer bounds a retry around counted loops, in which luck is needed in every pass. A round is on
// course while luck can still win it. The variant counts the steps that are left in the round, a
// whole round more if it is off course, and a round for each win that is still needed.
func Steer(m *model.Model, r rule.Region) (found []Stage) {
	s := newSteering(m, r)
	if s == nil {
		return nil
	}
	for _, wins := range s.winsNeeded() {
		for _, c := range s.courses(wins) {
			for _, w := range s.windows() {
				m.Oracle.Within(model.UsualWork/2, func() { found = s.along(c, wins, w) })
				if found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// maxSteered bounds the inner loops of a round, each of which adds cases to the variant.
const maxSteered = 3

// steering is a loop around counted loops.
type steering struct {
	*model.Model
	region rule.Region
	inner  []*step.Location
	passes map[*step.Location]passes
}

// passes describes a counted loop.
type passes struct {
	entry  step.Outcome
	left   poly
	length poly // left on entry, which is the same in each round
}

// newSteering returns nil unless each location inside r is the head of a counted loop.
func newSteering(m *model.Model, r rule.Region) *steering {
	s := &steering{Model: m, region: r, inner: r.Loop.Inside[1:]}
	s.passes = map[*step.Location]passes{}
	if len(s.inner) == 0 || len(s.inner) > maxSteered {
		return nil
	}
	for _, at := range s.inner {
		if !at.IsHead() || !s.count(at) {
			return nil
		}
	}
	return s
}

// count notes the passes of loop, and reports whether it is a counted one.
func (s *steering) count(loop *step.Location) bool {
	var entries []step.Outcome
	for _, e := range s.region.Edges {
		for _, o := range e.Outcomes {
			if o.To == loop && e.Enters(o) {
				entries = append(entries, o)
			}
		}
	}
	for _, atom := range s.Profile(loop).Guard.Conjuncts() {
		isOrder := atom.Op == step.GE || atom.Op == step.GT
		if entries == nil || !isOrder || s.Fixed(atom.Poly, loop) {
			continue
		}
		if length := s.ValueAfter(s.Slack(atom), entries[0]); s.Fixed(length, s.region.Loop) {
			s.passes[loop] = passes{
				entry:  entries[0],
				left:   s.positiveAt(loop, s.Slack(atom)),
				length: s.positiveAt(s.region.Loop, length),
			}
			return true
		}
	}
	return false
}

func (s *steering) positiveAt(at *step.Location, p poly) poly {
	return bySigns(s.Model, s.Holds(s.region.Inv[at], nil), s.Positive(p))
}

// winsNeeded returns what may count the rounds that must be won. It is nil where one win ends it.
func (s *steering) winsNeeded() []poly {
	counts := []poly{nil}
	for _, d := range s.References(s.region.Loop) {
		moves := func(at *step.Location) bool { return !s.Fixed(d, at) }
		if s.IsInt(d) && !slices.ContainsFunc(s.inner, moves) {
			counts = append(counts, d)
		}
	}
	return counts
}

// stepsAfter returns the steps in the loops directly inside parent that come after a location.
func (s *steering) stepsAfter(parent, at *step.Location) (steps poly) {
	for _, loop := range s.inner {
		if loop.Parent == parent && loop.Node.Index > at.Node.Index {
			steps = steps.Add(s.Mul(s.passes[loop].length, s.stepsOfPass(loop))).Plus(one)
		}
	}
	return steps
}

func (s *steering) stepsOfPass(loop *step.Location) poly {
	return s.stepsAfter(loop, loop).Plus(one)
}

// stepsLeft returns the steps that follow the next one in the round, at the head of an inner loop.
func (s *steering) stepsLeft(loop *step.Location) poly {
	left := s.passes[loop].left
	if guard := s.Profile(loop).Guard; guard.Op == step.OpAnd { // a break uses up the passes
		goesOn, _ := s.Indicators(guard)
		left = s.Mul(left, goesOn)
	}
	steps := s.Mul(left, s.stepsOfPass(loop))
	for at := loop; ; at = at.Parent {
		steps = steps.Add(s.stepsAfter(at.Parent, at))
		if at.Parent == s.region.Loop {
			return steps
		}
		later := s.positiveAt(loop, s.passes[at.Parent].left.Sub(onePoly))
		steps = steps.Add(s.Mul(later, s.stepsOfPass(at.Parent))).Plus(one)
	}
}

// windows returns the usual windows of the draws, and those that narrow as the passes grow many.
func (s *steering) windows() []windows {
	if len(s.Profile(s.region.Loop).Samples) == 0 {
		return []windows{nil}
	}
	width := s.Inverse(s.shares(s.inner[0])).Scale(rational.Frac(1, 2))
	from := func(lo poly) [2]expr { return [2]expr{s.Expr(lo), s.Expr(lo.Add(width))} }
	choices := func(law *step.Law) [][2]expr {
		if law.Name == "normal" || law.Name == "laplace" {
			return append(middle(law), extremes(law)...)
		}
		if law.Name != "uniform" {
			return endWindows(s.Model, law)
		}
		half := rational.Const(rational.Frac(1, 2))
		return append([][2]expr{from(half), from(nil), from(onePoly.Sub(width))}, extremes(law)...)
	}
	return extremeWindows(s.Model, s.region.Loop, choices)
}

// along confirms the variant of a course.
func (s *steering) along(c course, wins poly, w windows) []Stage {
	r, t := s.region, rule.Target{Edges: s.region.Edges}
	steps := s.stepsAfter(r.Loop, r.Loop)
	round := steps.Plus(one)
	later := s.Mul(s.Positive(wins), round)
	v := rule.Variant{
		H:       rule.Function{r.Loop: s.Expr(later.Add(steps))},
		Max:     s.Expr(later.Add(steps).Add(steps)),
		P:       lang.Number(one),
		Windows: w,
	}
	for _, at := range s.inner {
		_, lost := s.Indicators(c[at])
		v.H[at] = s.Expr(s.Sum(later, s.stepsLeft(at), s.Mul(lost, round)))
	}
	obligations, _ := s.Demands(func(l *rule.Ledger) { v.Demand(l, r, t) })
	lucky := slices.DeleteFunc(obligations, func(o rule.Obligation) bool {
		return o.Condition != "V2"
	})
	for _, o := range lucky {
		if _, unlucky := s.Example(step.And(o.Given, s.AtMost(o.Goals[0].Left, nil))); unlucky {
			return nil
		}
	}
	for _, p := range s.chances(lucky) {
		v.P = s.Expr(p)
		if found := confirm(s.Model, r, v, t); found != nil {
			return found
		}
	}
	return nil
}

// maxChances bounds the chances that depend on inputs and are tried alone.
const maxChances = 3

// chances returns guesses at the least chance of a lucky step: that of the rarest outcome, with
// each factor that depends on inputs, and with all of them.
func (s *steering) chances(obligations []rule.Obligation) (guesses []poly) {
	rarest, factors := one, []poly(nil)
	for _, o := range obligations {
		for _, t := range o.Goals[0].Left {
			rarest = rational.Min(rarest, t.Coeff.Abs())
		}
		for _, outcome := range o.Edge.Outcomes {
			factors = append(factors, outcome.Prob)
		}
		if len(s.Profile(s.region.Loop).Samples) > 0 {
			factors = append(factors, s.Parameters(s.region.Loop, o.Goals[0].Left)...)
		}
	}
	factors = slices.DeleteFunc(model.Distinct(factors), func(p poly) bool {
		return p.Degree() == 0 || !s.Fixed(p, s.region.Loop)
	})
	least := rational.Const(rarest)
	guesses, all := []poly{least}, least
	for _, p := range factors[:min(len(factors), maxChances)] {
		guesses, all = append(guesses, s.Mul(least, p)), s.Mul(all, p)
	}
	return model.Distinct(append(guesses, all))
}
