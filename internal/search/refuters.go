package search

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// refuters looks for traps, in a model for each strategy of the demons.
type refuters struct {
	*search
	base   *model.Model
	models []*model.Model
}

// advance tries the traps of one level.
func (rs *refuters) advance(lv model.Level) {
	if rs.models == nil {
		rs.models = rs.base.Resolved(lang.IfDemon)
	}
	if lv == model.Separated {
		rs.separate()
	}
	for _, row := range rs.rows {
		if row.refute == nil || row.level != lv || !rs.allows(row.rule) {
			continue
		}
		for _, m := range rs.models {
			for _, loop := range m.Loops {
				if rs.open() && rs.mayFail(row, loop) {
					rs.attempt(row, m, loop)
				}
			}
		}
	}
}

// separate keeps the models that gain a cut after a draw, with those cuts.
func (rs *refuters) separate() {
	var apart []*model.Model
	for _, m := range rs.models {
		cut, err := rs.Plan(m.Strategy, true)
		if err == nil && len(cut.Cuts) > len(m.Cuts) {
			apart = append(apart, cut)
		}
	}
	rs.models = apart
}

// mayFail reports whether a trap in loop could still reach the goal of a row.
func (rs *refuters) mayFail(row row, loop *step.Location) bool {
	switch {
	case rs.settled(row.goal):
		return false
	case row.rule == "petersburg": // the time is spent in another loop
		return true
	case row.goal == notPAST:
		return !rs.bounded[loop.Name]
	}
	return !rs.ends[loop.Name]
}

// A large loop gets a row's allowance once more for every so many locations, up to a limit.
const (
	locationsPerShare = 8
	maxExtraShares    = 3
)

// attempt certifies the trap that a row finds in loop, or notes that it found none.
func (rs *refuters) attempt(row row, m *model.Model, loop *step.Location) {
	fresh, err := m.Fresh()
	if err != nil {
		return
	}
	loop = fresh.Nodes[loop.Node.Index].At
	shares := 1 + min(len(loop.Inside)/locationsPerShare, maxExtraShares)
	doc := rs.doc
	doc.Refutation = nil
	obstacle := row.try(fresh, row.work*int64(shares), func() {
		doc.Refutation = row.refute(fresh, loop, row.level)
	})
	if doc.Refutation == nil {
		rs.failed(row.goal, model.Line(loop), row.rule, row.name, obstacle)
		return
	}
	rs.certify(doc, row.goal)
}
