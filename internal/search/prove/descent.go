package prove

import (
	"iter"
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// Descent looks for a variant whose lucky steps have chances that depend on the state. It bounds
// those along paths, one factor at a time. The bound on the variant may be its own present value.
func Descent(m *model.Model, r rule.Region) []Stage { return descent(m, r, nil) }

// descent is [Descent] on the part of r where a condition holds; nil is all of r.
func descent(m *model.Model, r rule.Region, where expr, sizes ...poly) []Stage {
	if len(r.Loop.Inside) > 1 {
		return nil
	}
	s := newLuckSearch(m, r, where)
	if s == nil {
		return nil
	}
	s.steady = true
	for _, h := range model.Distinct(slices.Concat(sizes, m.References(r.Loop), leads(m, r.Loop))) {
		if !m.IsInt(h) { // a step of a quarter counts as lucky
			h = h.Scale(rational.Int(4))
		}
		if found := s.descend(r, where, h); found != nil {
			return found
		}
	}
	return nil
}

// leads returns, for a loop with two exits, minus the lead that the nearer has over the other.
func leads(m *model.Model, loop *step.Location) []poly {
	distances := m.References(loop)
	if len(distances) != 2 {
		return nil
	}
	return []poly{m.Abs(distances[0].Sub(distances[1])).Neg()}
}

// descend tries h, shifted so that it is not negative, as the variant.
func (s *luckSearch) descend(r rule.Region, where expr, h poly) []Stage {
	if !s.shown(s.given, s.AtMost(nil, h)) {
		depth, bounded := s.top(h.Neg())
		if !bounded || !s.Fixed(depth, s.loop) {
			return nil
		}
		h = h.Add(depth)
	}
	top, bounded := s.top(h)
	if !bounded {
		return nil
	}
	e, f := r.Loop.Edges[0], s.Expr(h)
	lucky := func(p path) formula {
		stays := step.And(s.Holds(e.Guard, p.env), s.Holds(r.Where[e], p.env))
		falls := s.AtMost(s.Value(f, p.env).Plus(one), h)
		return step.Or(step.And(falls, s.Holds(where, p.env)), s.Not(stays))
	}
	paths := s.cover(func(from probe) iter.Seq[path] { return steps(s.Model, r.Loop, from, lucky) })
	if paths == nil {
		return nil
	}
	v := variantAlong(s.Model, r.Loop, f, s.Expr(top), paths)
	return confirm(s.Model, r, v, rule.Target{Edges: r.Edges, Where: where})
}

// variantAlong returns the variant h, at most top, whose lucky steps are paths.
func variantAlong(
	m *model.Model, loop *step.Location, h, top expr, paths []luckyPath,
) rule.Variant {
	v := rule.Variant{
		H:       model.Everywhere(loop, h),
		Max:     top,
		P:       m.Expr(leastOf(m, paths)),
		Windows: windows{},
	}
	for _, p := range slices.Backward(paths) { // a variant has only one window for each draw
		maps.Copy(v.Windows, p.windows)
	}
	return v
}

// top returns an upper bound on h that the loop does not raise.
func (s *luckSearch) top(h poly) (poly, bool) {
	terms := s.Constants(s.loop)
	for _, c := range terms[1:] {
		if !s.shown(s.given, s.AtMost(nil, c)) {
			terms = append(terms, s.Positive(c))
		}
	}
	below := rule.Obligation{Given: s.given, Goals: []rule.Goal{{Left: h}}}
	if top, bounded := ceiling(s.Model, terms, below); bounded {
		return top, true
	}
	for _, top := range corners(s.Model, s.loop, s.given, h) {
		if s.shown(s.given, s.AtMost(h, top)) {
			return top, true
		}
	}
	return h, s.neverFalls(h.Neg())
}
