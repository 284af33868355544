// Package claim completes a proof that a person wrote, or says what is wrong with it.
package claim

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

// Complete adds the witnesses to a claim, or says what keeps it from being a proof. It changes
// nothing that the claim states. Where the claim is silent it adds invariants, a strategy for the
// angels, and a potential for a finite expected run time.
//
// When the deadline of ctx passes it returns at once with what it knows. Its error is a
// *cert.FormatError for a malformed claim, or the cancellation of ctx.
func Complete(ctx context.Context, claim []byte) (*Completion, error) {
	doc, err := proof.Decode(claim)
	if err != nil {
		return nil, err
	}
	return CompleteDocument(ctx, *doc)
}

// CompleteDocument is [Complete] for a claim that is already decoded.
func CompleteDocument(ctx context.Context, claim proof.Document) (*Completion, error) {
	r := &referee{ctx: ctx, claim: claim}
	r.interim.Store(&Completion{Finding: Undecided, Cause: "the time ran out"})
	found, err := promptly(ctx, r.judge)
	if errors.Is(err, context.DeadlineExceeded) {
		found = r.interim.Load()
		found.TimedOut = true
		return found, nil
	}
	return found, err
}

// promptly returns what work returns, or the error of ctx as soon as it has one. The checker's
// own code does not watch a context, so work that is given up ends in the background, at the
// oracle's next call or at the limit of its meter.
func promptly[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var none, value T
	var err error
	ended := make(chan any, 1)
	go func() {
		defer func() { ended <- recover() }()
		value, err = work()
	}()
	select {
	case <-ctx.Done():
	case crash := <-ended:
		if crash != nil {
			panic(crash) // in the caller, which may report it
		}
	}
	if stopped := oracle.Ended(ctx); stopped != nil {
		return none, stopped
	}
	return value, err
}

// referee judges one claim.
type referee struct {
	ctx     context.Context // a referee lives for one call
	claim   proof.Document
	hasty   bool                       // whether all that matters is if the claim holds
	interim atomic.Pointer[Completion] // the answer, should the time run out
}

func (r *referee) note(found Completion) {
	if oracle.Ended(r.ctx) == nil {
		r.interim.Store(&found)
	}
}

// reading is a claim that is filled in where it is silent.
type reading struct {
	doc   proof.Document
	added Additions
}

func (r *referee) judge() (*Completion, error) {
	var first *Completion
	for _, read := range readings(r.ctx, r.claim) {
		// A failure under a guessed strategy says nothing about the claim.
		guessed := read.added.Angels != nil
		found, err := r.judgeReading(read, r.hasty || guessed)
		if err != nil || found.Finding == Holds || !guessed {
			return found, err
		}
		if found.Finding == Incomplete {
			found.Added = Additions{}
			return found, nil
		}
		first = &Completion{
			Finding: Undecided,
			Cause:   "no strategy was found for the angels",
			Next:    `Give a strategy under "angels".`,
		}
	}
	return first, nil
}

// judgeReading tries ever stronger invariants, until the claim holds or a run shows it to be false.
func (r *referee) judgeReading(read reading, hasty bool) (*Completion, error) {
	found, faults, err := r.attempt(read, hasty)
	if err != nil {
		return nil, err
	}
	for _, relational := range []bool{false, true} {
		settled := found.Finding != Unreached && found.Finding != Undecided
		if settled || oracle.Ended(r.ctx) != nil {
			return found, nil
		}
		if shown := r.reachAny(read, faults, nearWork); shown != nil {
			return shown, nil
		}
		stronger, changed := read.withInferred(r.ctx, r.claim.Invariants, relational)
		if !changed {
			continue
		}
		// An invariant of ours can take the claim over a limit, which is no fault of the claim.
		if next, left, err := r.attempt(stronger, hasty); err == nil {
			read, found, faults = stronger, next, left
		}
	}
	if shown := r.reachAny(read, faults, farWork); shown != nil {
		return shown, nil
	}
	return found, nil
}

// The work that goes into finding a run to a counterexample.
const (
	nearWork = 400_000   // before a stronger invariant is tried, which may exclude the state
	farWork  = 6_000_000 // after that
)

// reachAny returns the first of faults to which it finds a run, or nil. They share the work.
func (r *referee) reachAny(read reading, faults []*fault, work int64) *Completion {
	for _, f := range faults {
		if shown := f.reach(r.ctx, work/int64(len(faults))); shown != nil {
			shown.Added = read.added
			return shown
		}
	}
	return nil
}

// maxExamined bounds the open obligations for which a counterexample is sought.
const maxExamined = 16

// attempt looks for the witnesses of one reading, and unless hasty for counterexamples.
func (r *referee) attempt(read reading, hasty bool) (*Completion, []*fault, error) {
	d, err := proof.Derive(&read.doc, &rational.Meter{Left: proof.MaxWork})
	if rejection, ok := errors.AsType[*proof.Rejection](err); ok {
		return rejectedClaim(read.doc, rejection), nil, nil
	} else if err != nil {
		return nil, nil, err
	}
	var open []proof.Obligation
	read.doc.Witnesses, open = seal.Witnesses(r.ctx, d, read.doc.Witnesses, hasty)
	if open == nil {
		return r.certify(read, d), nil, nil
	}
	if hasty {
		return &Completion{Finding: Undecided}, nil, nil
	}

	found := undecidedOn(open[0])
	found.Added = read.added
	r.note(*found)
	var faults []*fault
	for _, o := range open[:min(len(open), maxExamined)] {
		f := findFault(r.ctx, &read.doc, o)
		if f == nil {
			continue
		}
		faults = append(faults, f)
		if len(faults) == 1 {
			found = f.first
			found.Added = read.added
			r.note(*found)
		}
	}
	return found, faults, nil
}

// certify has the checker accept a reading that has its witnesses, if possible with a potential.
func (r *referee) certify(read reading, d *proof.Derivation) *Completion {
	data, checked, err := seal.Accept(&read.doc)
	if err != nil {
		return &Completion{
			Finding: Undecided,
			Cause:   "the checker does not take the witnesses that were found: " + err.Error(),
			Added:   read.added,
		}
	}
	found := &Completion{
		Finding: Holds, Certificate: data.Bytes, Checked: checked, Added: read.added,
	}
	r.note(*found)
	if r.hasty {
		return found
	}
	if richer, ok := withPotential(r.ctx, read.doc, d); ok {
		if data, checked, err := seal.Seal(r.ctx, richer, read.doc.Witnesses); err == nil {
			found.Certificate, found.Checked = data.Bytes, checked
			found.Added.Potential = richer.Potential
		}
	}
	return found
}

// rejectedClaim explains why the checker derives no obligations from doc.
func rejectedClaim(doc proof.Document, rejection *proof.Rejection) *Completion {
	switch rejection.Condition {
	case "P2": // the claim is silent on the start, not wrong about it
		return &Completion{
			Finding: Incomplete,
			Cause:   rejection.Cause,
			Next:    `Give "potential" a value at "start".`,
		}
	case "":
		return uncovered(doc, strings.TrimPrefix(rejection.Path, "$.proofs."))
	}
	found := &Completion{
		Finding: Misfit,
		Fails:   rejection.Condition,
		Cause:   rejection.Cause,
		Next:    "Change " + rejection.Path + ", or use another rule.",
	}
	if rejection.Path == "$.proof" {
		found.Loops = []string{"loop1"}
	} else if stage, ok := strings.CutPrefix(rejection.Path, "$.proofs."); ok {
		loop, _, _ := strings.Cut(stage, "[")
		found.Loops = []string{loop}
	}
	return found
}

// uncovered lists the loops of doc that have no stage, and the one that the checker complained of.
func uncovered(doc proof.Document, rejected string) *Completion {
	found := &Completion{Finding: Incomplete, Fails: "coverage"}
	var named []string
	if prog, err := claimProgram(doc); err == nil {
		count := 0
		lang.Walk(prog.Body, func(s *lang.Stmt) {
			if s.Kind != lang.While {
				return
			}
			count++
			name := fmt.Sprint("loop", count)
			if name == rejected || len(doc.Stages()[name]) == 0 {
				found.Loops, named = append(found.Loops, name), append(named, loopInWords(name, s))
			}
		})
	}
	found.Cause = "no stage shows that " + strings.Join(found.Loops, " or ") + " ends"
	found.Where = strings.Join(named, ", ")
	found.Next = `Add a stage under "proofs" for ` + strings.Join(found.Loops, " and ") + "."
	return found
}

// undecidedOn says why o may have neither a witness nor a counterexample.
func undecidedOn(o proof.Obligation) *Completion {
	found := &Completion{
		Finding: Undecided,
		Cause: fmt.Sprintf("neither a witness nor a counterexample was found for %s (%s)",
			o.Name, o.Statement),
		Where: stepInWords(o.Edge),
		Loops: stageLoops(o),
		Next:  "Leave more slack in the constants, or state what the step needs as an invariant.",
	}
	if laws := boundedOver(o); laws != nil {
		found.Cause += "\nThe checker only bounds this quantity over a draw from " +
			strings.Join(slices.Compact(laws), " or ") + ", so the condition may well be true."
		found.Next = "Use a rule or a function that needs only the moments of that draw."
	}
	return found
}

func claimProgram(doc proof.Document) (*lang.Program, error) {
	return lang.Parse("program", lang.Decode([]byte("\ufeff"+doc.Program)))
}
