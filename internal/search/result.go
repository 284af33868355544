package search

import (
	"slices"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/search/diagnose"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

// Rules lists the names that [Options.Rule] takes.
var Rules = []string{
	"supermartingale", "progress", "ranking", "variant", "retry", "logarithmic", "multiphase",
	"recurrent", "repulsing", "barrier", "stopping", "lamperti", "petersburg",
	"table",
}

// Options steer [Prove].
type Options struct {
	Solver  *smt.Solver // answers the template queries
	Rule    string      // if set, the only rule to try
	NoTable bool        // whether to leave out the rule "table"
	Plain   bool        // whether to keep the first proof, with no sharper bounds
	Explain bool        // whether to work out [Result.Impasse]
}

// Result is what [Prove] found.
type Result struct {
	Certificate []byte       // nil if nothing is certified
	Checked     *cert.Result // what cert.Check said of those bytes
	Attempts    []Attempt    // that failed, on the questions that are still open
	Notes       []string     // for the user: such as a hint that does not hold
	TimedOut    bool         // whether the deadline cut the search short

	// Warnings are what a reader of the verdict must know: [diagnose.NoInput], an undefined step.
	Warnings  []string
	Undefined bool                  // whether one of Warnings is about an undefined step
	Admitted  map[string]rational.Q // an input that the assumption admits; nil if none was found

	// Impasse is set with [Options.Explain], if a question is open and Undefined is not the reason.
	Impasse *diagnose.Impasse
}

// Attempt is a rule that was tried in vain.
type Attempt struct {
	Goal     string `json:"goal"`     // "AST", "PAST", "not AST" or "not PAST"
	Line     int    `json:"line"`     // of the loop; 0 for the whole program
	Rule     string `json:"rule"`     // one of Rules, or "invariant" or "potential"
	Shapes   string `json:"shapes"`   // the functions tried, such as "linear, piecewise linear"
	Obstacle string `json:"obstacle"` // what was in the way
}

// Subject describes prog, the program that was searched, with all the warnings about it.
func (r *Result) Subject(prog *lang.Program) caveat.Subject {
	subject := caveat.Of(prog, r.Admitted)
	if r.Certificate != nil && r.Admitted == nil {
		subject = caveat.OfCertificate(prog, r.Certificate, r.Checked)
	}
	if slices.Contains(r.Warnings, diagnose.NoInput) { // which says more than that none is known
		subject.Warnings = slices.DeleteFunc(subject.Warnings, func(w string) bool {
			return w == caveat.NoInputKnown
		})
	}
	subject.Warnings = slices.Insert(subject.Warnings, 0, r.Warnings...)
	return subject
}
