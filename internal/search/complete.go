package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/lang"
	"github.com/surely/surely/internal/proof"
	"github.com/surely/surely/internal/rule"
	"github.com/surely/surely/internal/step"
	"github.com/surely/surely/rational"
)

// Complete adds the witnesses to a claim, or shows that it is false. It changes none of the
// claim's functions and constants. Where the claim is silent it adds what the program itself
// states (its assumption on inputs that never change, and the hints that hold), a strategy for
// the angels, and a potential for a finite expected run time.
//
// Its error is a *cert.FormatError for a malformed claim, or the cancellation of ctx.
func Complete(ctx context.Context, claim []byte) (*Completion, error) {
	doc, err := proof.Decode(claim)
	if err != nil {
		return nil, err
	}
	var first *Completion
	for _, reading := range readings(ctx, *doc) {
		found, err := complete(ctx, reading)
		switch {
		case errors.Is(ctx.Err(), context.Canceled):
			return nil, ctx.Err()
		case err != nil || found.Certificate != nil:
			return found, err
		case first == nil:
			first = found
		}
		if reading.Angels != nil && doc.Angels == nil {
			first = &Completion{Cause: `no strategy was found for the angels; give one under "angels"`}
		}
	}
	return first, nil
}

// readings returns the claim filled in where it is silent, once for each strategy of the angels.
func readings(ctx context.Context, doc proof.Document) (list []proof.Document) {
	prog, err := lang.Parse("", lang.Decode([]byte("\ufeff"+doc.Program)))
	if err != nil || doc.Stages() == nil {
		return []proof.Document{doc}
	}
	s, _ := newSearch(ctx, prog, Options{})
	m, err := s.build(prog, step.Options{Cuts: doc.Cuts})
	if err != nil {
		return []proof.Document{doc}
	}
	if doc.Invariants == nil {
		m.try(usualWork, func() { doc.Invariants = texts(m.inductive(conjoin(m.assumed(), m.hints()))) })
	}
	if doc.Angels != nil {
		return []proof.Document{doc}
	}
	for _, resolved := range m.resolved(lang.IfAngel) {
		if len(resolved.strategy) > 0 {
			doc.Angels = resolved.strategyText()
		}
		list = append(list, doc)
	}
	if list == nil {
		return []proof.Document{doc}
	}
	return list
}

func complete(ctx context.Context, doc proof.Document) (*Completion, error) {
	d, err := proof.Derive(&doc, &rational.Meter{Left: proof.MaxWork})
	if rejection := (*proof.Rejection)(nil); errors.As(err, &rejection) {
		switch rejection.Condition {
		case "P2": // the claim is silent on the start, not wrong about it
			return &Completion{Cause: rejection.Cause}, nil
		case "":
			return &Completion{Fails: "coverage", Cause: rejection.Cause}, nil
		}
		return &Completion{Fails: rejection.Condition, Cause: rejection.Cause}, nil
	} else if err != nil {
		return nil, err
	}
	var open []proof.Obligation
	doc.Witnesses, open = witnesses(ctx, d, doc.Witnesses, false)
	for _, o := range open[:min(len(open), 16)] {
		if found := counterexample(ctx, &doc, o); found != nil {
			return found, nil
		}
	}
	if open != nil {
		return &Completion{Cause: fmt.Sprintf("neither a witness nor a counterexample was found for %s (%s)", open[0].Name, open[0].Statement)}, nil
	}
	if richer, ok := withPotential(ctx, doc, d); ok {
		if data, checked, err := seal(ctx, richer, doc.Witnesses); err == nil {
			return &Completion{Certificate: data.bytes, Checked: checked}, nil
		}
	}
	data, checked, err := accept(&doc)
	if err != nil {
		return &Completion{Cause: "the checker does not take the witnesses that were found: " + err.Error()}, nil // undecided is an answer
	}
	return &Completion{Certificate: data.bytes, Checked: checked}, nil
}

// withPotential returns doc with a potential, if all its outermost loops have bounds that add up.
func withPotential(ctx context.Context, doc proof.Document, d *proof.Derivation) (proof.Document, bool) {
	sys, inv, bounds := d.Loops()
	if doc.Potential != nil || sys == nil || slices.ContainsFunc(sys.Loops, func(l *step.Location) bool { return l.Parent == nil && bounds[l] == nil }) {
		return doc, false
	}
	s, _ := newSearch(ctx, d.Program, Options{})
	m := s.adopt(sys, step.Options{})
	var potential rule.Function
	m.try(ampleWork/4, func() { potential, _ = m.potential(inv, bounds, piecewise) })
	doc.Potential = texts(potential)
	return doc, potential != nil
}

// Completion is what [Complete] made of a claim. With no Certificate and no Fails it is undecided.
type Completion struct {
	Certificate []byte       // the claim with its witnesses, if it is valid
	Checked     *cert.Result // what cert.Check said of those bytes

	Fails   string                // the condition that does not hold, such as "D3.1"
	Cause   string                // its statement, or why it fails; if undecided, what is open
	State   map[string]rational.Q // the state before the step, if one shows the failure
	Samples map[string]rational.Q // with State: values of draws that are not enumerated, by the variable drawn
	Sides   []rational.Q          // with State, if the condition compares two values: the left and the right
}
