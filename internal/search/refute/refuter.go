package refute

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Method looks for a trap in a loop. It returns nil if it finds none.
// The model is the method's own, since exploring fills a space with symbols.
type Method func(m *model.Model, loop *step.Location, lv model.Level) *proof.Refutation

// reach is how many states each level explores.
var reach = [model.Levels]int{model.Linear: 40, model.Piecewise: 400, model.Relational: 6000}

// refuter looks for one form of trap in one loop.
type refuter struct {
	*model.Model
	loop  *step.Location
	level model.Level
	rule  string

	afterDraws bool // whether the loop was cut for a test of where a draw has moved the state

	// rising says what the rule asks of the mean step of a function. It is nil if it asks nothing.
	rising func(mean poly) formula
	// fit finds the constants of a trap whose set and functions are chosen around seed.
	fit func(trap rule.Trap, seed *visit) (rule.Trap, bool)
}
