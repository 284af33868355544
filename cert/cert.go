// Package cert reads and checks certificates that a probabilistic program terminates almost
// surely, or that it does not.
//
// [Parse] reads a certificate and [Check] validates it. The checker parses the program inside the
// certificate, derives every proof obligation itself, and discharges each with the certificate's
// witness in exact rational arithmetic. It runs no solver, and its work is bounded whatever the
// input. docs/format.md specifies the format.
package cert

import (
	"errors"
	"math/big"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/rational"
)

// The first and the latest version of the format. This package reads both.
const (
	Format       = proof.FirstFormat
	LatestFormat = proof.Format
)

// MaxSize is the size in bytes of the largest file that [Parse] reads.
const MaxSize = proof.MaxSize

// FormatError says that a file is not a well-formed certificate, or is over a limit. Its fields
// are Path, a JSON path such as "$.proof.h", and Cause, an error.
type FormatError = proof.FormatError

// Rejection says that a well-formed certificate does not prove what it claims. Its fields are
// Path, a JSON path; Rule and Condition, such as "supermartingale" and "D3.1", where one is at
// fault; Line, in the program; and Cause, a string.
type Rejection = proof.Rejection

var (
	// ErrClaim is what [Check] returns for a well-formed claim: a certificate without witnesses.
	ErrClaim = errors.New("this is a claim without witnesses; run `synth complete` to add them")
	// ErrNoBound is wrapped by the error of a bound that the certificate's rules do not give.
	ErrNoBound = proof.ErrNoBound
)

// Certificate is a certificate that has been read, but not checked.
type Certificate struct{ doc *proof.Document }

// Parse reads a certificate from JSON in UTF-8 or UTF-16. Its error is a [*FormatError].
func Parse(data []byte) (*Certificate, error) {
	doc, err := proof.Decode(data)
	if err != nil {
		return nil, err
	}
	return &Certificate{doc}, nil
}

// Verdict answers whether a program has a property.
type Verdict string

// The verdicts. Yes holds for every admitted input, every demon and some angel; No is its negation.
const (
	Yes     Verdict = "yes"
	No      Verdict = "no"
	Unknown Verdict = "unknown"
)

func verdict(yes, no bool) Verdict {
	switch {
	case yes:
		return Yes
	case no:
		return No
	}
	return Unknown
}

// Result is what a valid certificate proves. Its methods must not be called concurrently.
type Result struct {
	Program    string  // in canonical form, printed from the tree that was checked
	AST        Verdict // terminates with probability 1
	PAST       Verdict // in a finite expected number of loop iterations
	Rules      []string
	Conditions []Condition
	// Bound, if PAST is Yes, bounds the expected number of iterations by an expression in the
	// inputs. In it a quotient by 0 is 0, and so are a root and a logarithm outside their domains.
	Bound string
	// Cost, unless empty, bounds the expected sum of the program's ticks in the same way.
	Cost string
	// Forever, unless nil, is a lower bound on the probability of never ending from the
	// certificate's start.
	Forever *big.Rat

	derivation *proof.Derivation
}

// Condition is an obligation that has been discharged.
type Condition struct {
	Scope     string // "program", "refutation", "cost", "tail1", "loop1", or a stage as "loop1.2"
	Rule      string
	Name      string // such as "D3.1"
	Statement string
	Edge      string // the step of the program that it is about
	Line      int    // where that step begins
	Witness   string // the key of its witness, or "" if it holds outright
}

// Check validates c. Its error is [ErrClaim], a [*Rejection] or a [*FormatError].
func Check(c *Certificate) (*Result, error) {
	if c == nil || c.doc == nil {
		cause := errors.New("the certificate did not come from Parse")
		return nil, &FormatError{Path: "$", Cause: cause}
	}
	d, err := proof.Derive(c.doc, &rational.Meter{Left: proof.MaxWork})
	var malformed *FormatError
	if c.doc.Witnesses == nil && !errors.As(err, &malformed) {
		return nil, ErrClaim
	}
	if err == nil {
		err = d.Discharge(c.doc.Witnesses)
	}
	if err != nil {
		return nil, err
	}
	r := &Result{
		Program:    d.Program.String(),
		AST:        verdict(d.AST, d.NotAST),
		PAST:       verdict(d.PAST, d.NotPAST),
		Rules:      d.Rules,
		derivation: d,
	}
	if d.PAST {
		r.Bound = d.Bound.String()
	}
	if d.Cost != nil {
		r.Cost = d.Cost.String()
	}
	if d.Forever.Sign() > 0 {
		r.Forever = d.Forever.Big()
	}
	for _, o := range d.Obligations {
		if o.Formula.IsFalse() {
			o.Name = ""
		}
		r.Conditions = append(r.Conditions, Condition{
			Scope:     o.Scope,
			Rule:      o.Rule,
			Name:      o.Condition,
			Statement: o.Statement,
			Edge:      o.Edge.Name,
			Line:      o.Line(),
			Witness:   o.Name,
		})
	}
	return r, nil
}

// Expected returns the value of [Result.Bound] at the given inputs, rounded up if it is not
// rational. If some inputs are left out, it holds for those values of them that the program admits,
// of which there may be none.
func (r *Result) Expected(inputs map[string]*big.Rat) (*big.Rat, error) {
	return atInputs(inputs, r.derivation.Expected)
}

// ExpectedCost is [Result.Expected] for [Result.Cost].
func (r *Result) ExpectedCost(inputs map[string]*big.Rat) (*big.Rat, error) {
	return atInputs(inputs, r.derivation.ExpectedCost)
}

// Tail returns an upper bound on the probability that a run from the given inputs takes at least
// k iterations, for k ≥ 1. Inputs may be left out as for [Result.Expected].
func (r *Result) Tail(k int64, inputs map[string]*big.Rat) (*big.Rat, error) {
	if k < 1 {
		return nil, errors.New("the number of iterations must be at least 1")
	}
	return atInputs(inputs, func(at map[string]rational.Q) (rational.Q, error) {
		return r.derivation.Tail(rational.Int(k), at)
	})
}

func atInputs(
	inputs map[string]*big.Rat, bound func(map[string]rational.Q) (rational.Q, error),
) (_ *big.Rat, err error) {
	defer rational.Catch(&err)
	at := map[string]rational.Q{}
	for name, value := range inputs {
		at[name] = rational.FromBig(value)
	}
	value, err := bound(at)
	if err != nil {
		return nil, err
	}
	return value.Big(), nil
}
