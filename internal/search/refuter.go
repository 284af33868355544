package search

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
)

// refuters holds a model for each strategy of the demons.
type refuters struct {
	base   *model
	models []*model
}

// reach is how many states each level explores.
var reach = [levels]int{linear: 40, piecewise: 400, relational: 6000}

var refuteWork = [levels]int64{linear: 2 * briefWork, piecewise: usualWork, relational: 3 * usualWork}

func (rs *refuters) advance(lv level) {
	s := rs.base.search
	if rs.models == nil {
		rs.models = rs.base.resolved(lang.IfDemon)
	}
	for _, ruleName := range []string{"recurrent", "repulsing", "barrier", "stopping"} {
		if !s.allows(ruleName) || ruleName == "barrier" && lv < relational {
			continue
		}
		goal, excluded := goalNotAST, s.ends
		if ruleName == "stopping" {
			goal, excluded = goalNotPAST, s.bounded
		}
		for _, m := range rs.models {
			for _, loop := range m.Loops {
				if !s.open() || excluded[loop.Name] || goal == goalNotAST && s.ast() || goal == goalNotPAST && s.notPAST() {
					continue
				}
				if found := m.refute(loop, ruleName, goal, lv); found != nil {
					doc := s.doc
					doc.Refutation = found
					s.certify(doc, goal)
				}
			}
		}
	}
}

func (m *model) refute(loop *step.Location, ruleName, goal string, lv level) (found *proof.Refutation) {
	// Exploring fills a space with symbols, so each attempt gets its own.
	fresh, err := m.search.build(m.Program, step.Options{Cuts: m.cuts, Strategy: m.strategy})
	if err != nil {
		return nil
	}
	r := &refuter{model: fresh, loop: fresh.Nodes[loop.Node.Index].At, rule: ruleName, level: lv}
	obstacle := obstacles[ruleName]
	if !r.try(refuteWork[lv]*int64(1+min(len(loop.Inside)/8, 3)), func() {
		switch ruleName {
		case "recurrent":
			found = r.recurrent()
		case "barrier":
			found = r.barrier()
		default:
			found = r.drifting()
		}
	}) {
		obstacle = tooLarge
	}
	if found == nil {
		m.search.failed(goal, line(loop), ruleName, "", obstacle)
	}
	return found
}

// refuter looks for one form of trap in one loop. It finds a reachable state that looks trapped,
// closes it into a set by abstract interpretation, and fits the constants on that set.
type refuter struct {
	*model
	loop  *step.Location
	rule  string
	level level
}
