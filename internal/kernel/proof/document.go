// Package proof is the certificate format, and the derivation of its obligations.
//
// A [Document] holds a program and the parameters of some rules. [Derive] parses the program and
// has the rules state their obligations; it never reads one from the document. docs/format.md is
// the specification. The numbers in calls of Spend are weights, as in package step.
package proof

import "github.com/surely/surely/internal/kernel/witness"

// The versions of the format. The latest reads all that the first has, and the keys tagged since.
const (
	FirstFormat = "surely/1"
	Format      = "surely/2"
)

// Document is a certificate or, without Witnesses, a claim. Numbers, functions and conditions are
// text in the language's syntax, and the keys of maps name locations or statements.
type Document struct {
	Format     string                      `json:"format"`
	Program    string                      `json:"program"`
	Cuts       []string                    `json:"cuts,omitempty"`
	Angels     map[string]string           `json:"angels,omitempty"`
	Invariants map[string]string           `json:"invariants,omitempty"`
	Proof      *Stage                      `json:"proof,omitempty"` // loop1's only stage
	Proofs     map[string][]Stage          `json:"proofs,omitzero"`
	Potential  map[string]string           `json:"potential,omitzero"` // present to claim PAST
	Prepaid    []string                    `json:"prepaid,omitempty" since:"2"`
	Tails      []Stage                     `json:"tails,omitempty" since:"2"`
	Cost       *Stage                      `json:"cost,omitempty" since:"2"`
	Table      *Table                      `json:"table,omitempty" since:"2"`
	Refutation *Refutation                 `json:"refutation,omitempty"`
	Witnesses  map[string]*witness.Witness `json:"witnesses,omitzero"`
}

// Stage is one application of a rule of termination, or of a rule that bounds a tail or a cost.
type Stage struct {
	Rule      string              `json:"rule"`
	H         string              `json:"h,omitempty"`
	Inner     map[string]string   `json:"inner,omitempty"` // h where it differs inside the loop
	Delta     string              `json:"delta,omitempty"`
	Zeta      string              `json:"zeta,omitempty"`
	Epsilon   string              `json:"epsilon,omitempty"`
	Overshoot string              `json:"overshoot,omitempty"`
	Decay     string              `json:"decay,omitempty"`
	Max       string              `json:"max,omitempty"`
	P         string              `json:"p,omitempty"`
	Windows   map[string][]string `json:"windows,omitempty"`
	Order     int                 `json:"order,omitempty"`
	Edges     []string            `json:"edges,omitempty"`
	Where     string              `json:"where,omitempty"`
	Rise      string              `json:"rise,omitempty" since:"2"`
	Variance  string              `json:"variance,omitempty" since:"2"`
	Chain     []string            `json:"chain,omitempty" since:"2"`
	Noise     string              `json:"noise,omitempty" since:"2"`
	Paths     []string            `json:"paths,omitempty" since:"2"` // labels separated by spaces
}

// Table proves PAST for a program with finitely many states. Its columns have states for keys.
type Table struct {
	Inputs  map[string][]string `json:"inputs,omitempty"` // the least and the greatest value
	Time    map[string]string   `json:"time,omitzero"`
	P       string              `json:"p,omitempty"` // makes Time a variant
	Cost    map[string]string   `json:"cost,omitzero"`
	Tail    map[string]string   `json:"tail,omitzero"`
	Epsilon string              `json:"epsilon,omitempty"` // of Tail
}

// Refutation is a trap in one loop, and a path into it.
type Refutation struct {
	Rule      string            `json:"rule"`
	Loop      string            `json:"loop"`
	Cuts      []string          `json:"cuts,omitempty"`
	Demons    map[string]string `json:"demons,omitempty"`
	Set       map[string]string `json:"set,omitempty"`
	Functions []Height          `json:"functions,omitempty"`
	Spread    string            `json:"spread,omitempty"`
	Clock     string            `json:"clock,omitempty"`
	Growth    string            `json:"growth,omitempty"`
	Start     map[string]string `json:"start,omitempty"` // a variable left out starts at 0
	Path      []Leg             `json:"path,omitempty"`
	Margin    string            `json:"margin,omitempty" since:"2"`
	Size      map[string]string `json:"size,omitempty" since:"2"`
	Debt      map[string]string `json:"debt,omitempty" since:"2"`
	States    []string          `json:"states,omitempty" since:"2"`
}

// Height is a function that is positive in a trap, by location, with its drift if it is repulsing.
type Height struct {
	G     map[string]string `json:"g"`
	Drift map[string]string `json:"drift,omitempty"`
}

// Leg is a stretch of a path: labels separated by spaces, repeated Times times.
type Leg struct {
	Labels string `json:"labels"`
	Times  int    `json:"times"`
}

// Stages returns the stages of each loop, or nil if d does not claim termination.
func (d *Document) Stages() map[string][]Stage {
	if d.Proof != nil {
		return map[string][]Stage{"loop1": {*d.Proof}}
	}
	return d.Proofs
}

// Texts returns the expressions that are evaluated at a location, which tracks their variables.
func (s Stage) Texts(location string) []string {
	return append([]string{
		s.At(location), s.Where, s.Delta, s.Zeta, s.Epsilon, s.Overshoot, s.Max, s.P,
		s.Rise, s.Variance, s.Noise,
	}, s.Chain...)
}

// At returns the stage's function at a location of its loop.
func (s Stage) At(location string) string {
	if h, differs := s.Inner[location]; differs {
		return h
	}
	return s.H
}

// FormatError says that a file is not a well-formed certificate, or is over a limit.
type FormatError struct {
	Path  string // in the JSON text, such as "$.proof.h"
	Cause error
}

func (e *FormatError) Error() string { return e.Path + ": " + e.Cause.Error() }

// Unwrap returns the cause.
func (e *FormatError) Unwrap() error { return e.Cause }

// Rejection says that a well-formed certificate does not prove what it claims.
type Rejection struct {
	Path      string // in the JSON text
	Rule      string
	Condition string // such as "D3.1"; empty if the fault is not with one condition
	Line      int    // of the program, where the step in question begins; 0 if there is none
	Cause     string
}

func (e *Rejection) Error() string {
	if e.Condition == "" {
		return e.Path + ": " + e.Cause
	}
	return e.Path + ": " + e.Condition + " (" + e.Rule + "): " + e.Cause
}
