package claim

import (
	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Finding is the kind of answer that a claim gets.
type Finding string

// The findings.
const (
	Holds      Finding = "holds"      // the checker accepted it
	False      Finding = "false"      // a condition fails in a state that a run reaches
	Unreached  Finding = "unreached"  // a condition fails in a state to which no run was found
	Misfit     Finding = "misfit"     // it breaks a premise about form, which no state shows
	Incomplete Finding = "incomplete" // it leaves out something that a proof needs
	Undecided  Finding = "undecided"  // it has neither witnesses nor a counterexample
)

// Completion is what [Complete] made of a claim.
type Completion struct {
	Finding  Finding
	Added    Additions
	TimedOut bool // whether more time might give another answer

	Certificate []byte       // the claim with its witnesses, if it holds
	Checked     *cert.Result // what cert.Check said of those bytes

	Fails string   // the condition that does not hold, such as "D3.1"; or "coverage"
	Cause string   // its statement, or why it fails; if undecided, what is open
	Where string   // the step at fault, in words
	Loops []string // the names of the loops whose stages are at fault, or missing
	Next  string   // what the author can do about it

	Counterexample
}

// Additions holds what was filled in where a claim is silent, under the keys of the format.
type Additions struct {
	Invariants map[string]string `json:"invariants,omitempty"`
	Angels     map[string]string `json:"angels,omitempty"`
	Potential  map[string]string `json:"potential,omitzero"`

	// Inferred is set if the invariants go beyond the program's own assumption and hints.
	Inferred bool `json:"-"`
}

// Counterexample is a step on which a condition fails. It has no State if there is none.
type Counterexample struct {
	Part      string                // of the condition, such as "h >= δ after the step"
	partPos   lang.Pos              // that Part ends with, if any
	State     map[string]rational.Q // before the step
	Samples   map[string]rational.Q // of draws that are not enumerated, by the variable drawn
	After     map[string]rational.Q // what the step writes, if the part is about one outcome
	Sides     []rational.Q          // if the part compares two values: the left and the right
	SideNames [2]string             // what those are, such as "E[Δh]"; empty for a plain number
	Reached   *Arrival              // nil if no run to the state was found
}

// Arrival is how a run gets to a state.
type Arrival struct {
	Start      map[string]rational.Q // admitted values of the inputs
	Iterations int                   // of all loops together, that are begun on the way
}
