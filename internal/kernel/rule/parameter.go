package rule

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// changing returns a variable of e that loop writes, or "".
func changing(loop *step.Location, e *lang.Expr) (name string) {
	e.Vars(func(v string) {
		if name == "" && loop.Writes[v] {
			name = v
		}
	})
	return name
}

// constant returns the value of e, which may depend only on variables that loop never writes.
func (l *Ledger) constant(loop *step.Location, name string, e *lang.Expr) poly {
	if v := changing(loop, e); v != "" {
		l.refuse("constants", name+" depends on "+v+", which the program changes")
	}
	return l.Value(e, nil)
}

// trend is the way in which a parameter of a rule may move.
type trend string

const (
	rising  trend = " is positive and never falls"
	falling trend = " never rises"
)

// steady returns the value of e, which is a constant or else moves only one way in all of r's loop.
func (l *Ledger) steady(r Region, name string, e *lang.Expr, way trend) poly {
	if l.Legacy || changing(r.Loop, e) == "" {
		return l.constant(r.Loop, name, e)
	}
	whole, now := r.Whole(), l.Value(e, nil)
	for _, edge := range whole.Edges {
		goals := l.always(edge, func(o step.Outcome) Goal {
			if o.To == l.End {
				return Goal{}
			}
			next := l.Value(e, l.After(o, e))
			goal := l.atMost(next, now)
			if way == rising {
				goal = l.atLeast(next, now)
			}
			goal.When, _ = l.follows(whole, Target{}, o)
			return goal
		})
		if way == rising {
			goals = append(goals, l.above(now, nil))
		}
		l.demand("steady", name+string(way), edge, l.In(whole, edge), goals...)
	}
	return now
}
