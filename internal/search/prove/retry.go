package prove

import (
	"iter"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/search/model"
)

// Retry shows that a loop ends, if its inner loops do, because from each state some path leads out
// with a probability that stays away from 0.
func Retry(m *model.Model, r rule.Region) []Stage { return retry(m, r, nil) }

// retry removes the iterations of r's loop that start where a condition holds; nil is everywhere.
// The hard states are those, if any are known, in which a wrong window is likeliest to fail.
func retry(m *model.Model, r rule.Region, where expr, hard ...probe) []Stage {
	s := newLuckSearch(m, r, where)
	if s == nil {
		return nil
	}
	for _, at := range hard {
		if at.holds(s.given) {
			s.probes = append(s.probes, at)
		}
	}
	s.far = where != nil && len(r.Loop.Inside) > 1 && len(m.Constants(r.Loop)) > 1
	paths := s.cover(func(from probe) iter.Seq[path] { return exits(m, r.Loop, from) })
	if paths == nil {
		return nil
	}
	y := rule.Retry{P: m.Expr(leastOf(m, paths))}
	for _, p := range paths {
		y.Paths = append(y.Paths, p.labels)
	}
	return confirm(m, r, y, rule.Target{Edges: r.Loop.Edges[:1], Where: where})
}
