package corpus

import "github.com/surely/surely/cert"

// Outcome is how the verdict on a file compares with its labels.
type Outcome string

// The outcomes. The first three pass.
const (
	Solved         Outcome = "solved"           // something is certified, and all that is required
	NewlySolved    Outcome = "newly solved"     // more is certified than the table requires
	Unknown        Outcome = "unknown"          // nothing is certified, and nothing is required
	NoLongerSolved Outcome = "no longer solved" // a required verdict is not certified
	Wrong          Outcome = "wrong"            // a verdict contradicts a label
	Unread         Outcome = "unread"           // the file is missing or is bad input
	Failed         Outcome = "failed"           // the search or the solver broke down
)

// Passed reports whether o is no regression.
func (o Outcome) Passed() bool { return o == Solved || o == NewlySolved || o == Unknown }

// Result is what became of one file.
type Result struct {
	File    string  `json:"file"` // relative to the suite's folder, with slashes
	Outcome Outcome `json:"outcome"`

	AST   cert.Verdict `json:"ast"`
	PAST  cert.Verdict `json:"past"`
	Rules []string     `json:"rules,omitempty"`
	Valid *bool        `json:"valid,omitempty"` // of a claim; nil for a program
	Fails string       `json:"fails,omitempty"` // the condition of a claim that does not hold

	Warnings []string `json:"warnings,omitempty"` // why the verdict may not be about what was meant

	Expected string  `json:"expected,omitempty"` // the labels, such as "ast=yes past=(no)"
	Error    string  `json:"error,omitempty"`    // why it is Unread or Failed, fit for a terminal
	TimedOut bool    `json:"timed_out,omitempty"`
	Seconds  float64 `json:"seconds"`
}

// verdicts returns what r certifies, as labels.
func (r *Result) verdicts() (found labels) {
	switch {
	case r.Valid == nil:
		for column, verdict := range []cert.Verdict{columnAST: r.AST, columnPAST: r.PAST} {
			if verdict != cert.Unknown {
				found[column] = label{string(verdict), true}
			}
		}
	case *r.Valid:
		found[columnFails] = label{holds, true}
	case r.Fails != "":
		found[columnFails] = label{r.Fails, true}
	}
	return found
}
