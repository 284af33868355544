package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
	"github.com/surely/surely/internal/search/refute"
)

// Short names for the columns of the schedule.
const (
	ast, notAST   = model.GoalAST, model.GoalNotAST
	past, notPAST = model.GoalPAST, model.GoalNotPAST

	linear, piecewise, relational = model.Linear, model.Piecewise, model.Relational
	separated                     = model.Separated

	brief, usual, ample = model.BriefWork, model.UsualWork, model.AmpleWork
)

// row is one entry of the schedule. It has exactly one of the three kinds of method.
type row struct {
	goal  string
	level model.Level
	rule  string // as in [Attempt]
	name  string // of the functions that the method tries, for the user
	work  int64  // the allowance of one attempt

	whole  wholeMethod
	prove  prove.Method
	refute refute.Method

	// useful, unless nil, says whether prove is worth trying on a loop.
	useful func(p *prover, loop *step.Location) bool
}

// wholeMethod works on the whole program, in a model of its own whose choices are all open. It
// returns known, which is what is certified so far, with a proof or a refutation added; or nil.
type wholeMethod func(m *model.Model, known proof.Document) *proof.Document

// onProgram is a row that is tried while either question is open.
// Its goal only says under which question a failure is reported.
func onProgram(goal string, lv model.Level, rule, name string, work int64, m wholeMethod) []row {
	return []row{{goal: goal, level: lv, rule: rule, name: name, work: work, whole: m}}
}

// onLoop is a row that is tried on each loop without a proof of the goal, inner ones first.
// For PAST, one of the stages that its method finds must have a bound.
func onLoop(goal string, lv model.Level, rule, name string, work int64, m prove.Method) []row {
	return []row{{goal: goal, level: lv, rule: rule, name: name, work: work, prove: m}}
}

// trap is a row that is tried on each loop that may have one, for each strategy of the demons.
func trap(goal string, lv model.Level, rule, name string, work int64, m refute.Method) []row {
	return []row{{goal: goal, level: lv, rule: rule, name: name, work: work, refute: m}}
}

// onNest is a row that bounds a loop by a ranking function which pays for the loops inside it.
func onNest(lv model.Level, name string, work int64, m prove.Method) []row {
	rows := onLoop(past, lv, "ranking", name, work, m)
	rows[0].useful = (*prover).innerLoopsBounded
	return rows
}

// rankings are the rows that bound a loop by a ranking function of each shape.
func rankings(lv model.Level, shapes ...basis.Shape) (rows []row) {
	for _, s := range shapes {
		rows = append(rows, onNest(lv, s.Name, s.Work, prove.Ranking(s))...)
	}
	return rows
}

// supermartingales are the rows that try each shape as a lexicographic ranking function, and then
// as a supermartingale map.
func supermartingales(lv model.Level, shapes ...basis.Shape) (rows []row) {
	for _, s := range shapes {
		falling := onLoop(ast, lv, "lexicographic", s.Name, s.Work, prove.Lexicographic(s))
		falling[0].useful = (*prover).rankingUntried
		level := onLoop(ast, lv, "supermartingale", s.Name, s.Work, prove.Supermartingale(s))
		rows = slices.Concat(rows, falling, level)
	}
	return rows
}

// trapsByModes are the rows that look for a trap in a class of modes.
func trapsByModes(lv model.Level) []row {
	return slices.Concat(
		trap(notAST, lv, "repulsing", basis.Offset.Name, ample, refute.RepulsingByModes),
		trap(notPAST, lv, "stopping", basis.Offset.Name, ample, refute.StoppingByModes),
	)
}

// try runs an attempt at the row, and returns what was in its way should it have found nothing.
func (r row) try(m *model.Model, work int64, attempt func()) (obstacle string) {
	if !m.Try(work, attempt) {
		return tooLarge
	}
	return noneFound(r.rule)
}
