package search

import (
	"github.com/surely/surely/cert"
	"github.com/surely/surely/smt"
)

// Rules lists the names that [Options.Rule] takes.
var Rules = []string{"supermartingale", "progress", "ranking", "variant", "logarithmic", "recurrent", "repulsing", "barrier", "stopping"}

// Options steer [Prove].
type Options struct {
	Solver *smt.Solver // answers the template queries
	Rule   string      // if set, the only rule to try
}

// Result is what [Prove] found.
type Result struct {
	Certificate []byte       // nil if nothing is certified
	Checked     *cert.Result // what cert.Check said of those bytes
	Attempts    []Attempt    // that failed, on the questions that are still open
	Notes       []string     // for the user: a hint that does not hold, an assumption that admits no input
	TimedOut    bool         // whether the deadline cut the search short
}

// Attempt is a rule that was tried in vain.
type Attempt struct {
	Goal     string `json:"goal"`     // "AST", "PAST", "not AST" or "not PAST"
	Line     int    `json:"line"`     // of the loop; 0 for the whole program
	Rule     string `json:"rule"`     // one of Rules, or "invariant" or "potential"
	Shapes   string `json:"shapes"`   // the functions that were tried, such as "linear, piecewise linear"
	Obstacle string `json:"obstacle"` // what was in the way
}
