package claim

import (
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

// Repair is what can be done about a claim that is neither proved nor shown to be false.
type Repair struct {
	Change string          // in words, such as "with a smaller δ"
	Claim  *proof.Document // the changed claim, whose completion the checker has accepted

	// Contrary stands in place of those if no repair exists: the checker has accepted a certificate
	// that contradicts the claim's conclusion.
	Contrary *cert.Result
}

// FindRepair looks for a claim that holds and is close to the given one, of which found is the
// completion. It returns nil if it has none by the time that ctx ends.
func FindRepair(ctx context.Context, claim proof.Document, found *Completion) *Repair {
	if found.Finding == Holds || found.Finding == False {
		return nil
	}
	claim.Witnesses = nil
	repair, _ := promptly(ctx, func() (*Repair, error) { // its only error is the end of ctx
		for change, doc := range smallChanges(ctx, claim, found) {
			if repair := checkedRepair(ctx, change, doc); repair != nil {
				return repair, nil
			}
		}
		return repairBySearch(ctx, claim, found), nil
	})
	return repair
}

// checkedRepair returns doc as a repair if it holds when it is read back from its text, or nil.
func checkedRepair(ctx context.Context, change string, doc proof.Document) *Repair {
	read, err := proof.Decode(seal.Encode(&doc))
	if err != nil || oracle.Ended(ctx) != nil {
		return nil
	}
	r := &referee{ctx: ctx, claim: *read, hasty: true}
	if found, err := r.judge(); err != nil || found.Finding != Holds {
		return nil
	}
	return &Repair{Change: change, Claim: read}
}

// smallChanges yields the variants of a claim that keep its functions.
func smallChanges(
	ctx context.Context, claim proof.Document, found *Completion,
) iter.Seq2[string, proof.Document] {
	return func(yield func(string, proof.Document) bool) {
		if found.Finding == Misfit || found.Finding == Incomplete {
			return
		}
		for _, relational := range []bool{false, true} {
			if claim.Invariants == nil { // then the search's own have been tried
				break
			}
			inferred := inferredFor(ctx, claim, relational, nil)
			stronger := claim
			stronger.Invariants = bothInvariants(claim.Invariants, inferred)
			changed := !maps.Equal(stronger.Invariants, claim.Invariants)
			if changed && !yield("with a stronger invariant", stronger) {
				return
			}
		}
		if found.Finding != Undecided {
			return
		}
		for _, edit := range stageEdits {
			doc, changed := claim, false
			for _, loop := range found.Loops {
				stages := slices.Clone(claim.Stages()[loop])
				for i := range stages {
					changed = edit.apply(&stages[i]) || changed
				}
				doc = withStages(doc, loop, stages)
			}
			if changed && !yield(edit.change, doc) {
				return
			}
		}
	}
}

// stageEdits weaken a stage where the checker's bounds are too coarse for it. Each reports whether
// it applies.
var stageEdits = []struct {
	change string
	apply  func(*proof.Stage) bool
}{
	{"with a smaller constant", func(s *proof.Stage) bool { return shrinkConstant(s, 2) }},
	{"with a smaller constant", func(s *proof.Stage) bool { return shrinkConstant(s, 16) }},
	{"with the same h under the rule progress, which needs only moments", toProgress},
}

// toProgress makes a supermartingale map a progress function, and reports whether s is one.
func toProgress(s *proof.Stage) bool {
	if s.Rule != "supermartingale" {
		return false
	}
	*s = proof.Stage{Rule: "progress", H: s.H}
	return true
}

// shrinkConstant divides the δ, ε or p of a stage, and reports whether it has one.
func shrinkConstant(s *proof.Stage, divisor int64) bool {
	by := rational.Int(divisor)
	for _, constant := range []*string{&s.Delta, &s.Epsilon, &s.P} {
		if value, err := rational.Parse(*constant); err == nil {
			*constant = value.Div(by).String()
			return true
		}
		if e, err := lang.ParseExpr(*constant, false); err == nil {
			*constant = lang.Apply(lang.Div, e, lang.Number(by)).String()
			return true
		}
	}
	return false
}

// repairBySearch proves the program from scratch, and takes as little of that proof as will do.
func repairBySearch(ctx context.Context, claim proof.Document, found *Completion) *Repair {
	prog, err := claimProgram(claim)
	if err != nil {
		return nil
	}
	// A table is long, and has nothing in common with a claim of another kind.
	result, err := search.Prove(ctx, prog, search.Options{NoTable: claim.Table == nil, Plain: true})
	if err != nil || result.Checked == nil {
		return nil
	}
	if contradicts(result.Checked, claim) {
		return &Repair{Contrary: result.Checked}
	}
	ours, err := proof.Decode(result.Certificate)
	if err != nil {
		return nil
	}
	if found.Loops != nil && ours.Stages() != nil {
		mixed, change := claim, "with stages that the search found"
		if found.Finding == Incomplete {
			change = "with its own stages, and the missing ones from the search"
		}
		for _, loop := range found.Loops {
			stages := ours.Stages()[loop]
			if found.Finding == Incomplete {
				stages = slices.Concat(claim.Stages()[loop], stages)
			}
			mixed = withStages(mixed, loop, stages)
		}
		if repair := checkedRepair(ctx, change, mixed); repair != nil {
			return repair
		}
	}

	// The search's certificate must conclude all that the claim does, and is cut down to that.
	ours.Program, ours.Witnesses = claim.Program, nil
	switch {
	case claim.Stages() != nil && result.Checked.AST != cert.Yes,
		claimsBound(claim) && result.Checked.PAST != cert.Yes,
		claim.Refutation != nil && result.Checked.PAST != cert.No,
		claimsEndless(claim) && result.Checked.AST != cert.No:
		return nil
	}
	if claim.Refutation == nil {
		ours.Refutation = nil
	}
	if !claimsBound(claim) {
		ours.Potential = nil
	}
	return checkedRepair(ctx, "with the search's own proof in place of the given one", *ours)
}

func claimsBound(claim proof.Document) bool { return claim.Potential != nil || claim.Table != nil }

func claimsEndless(claim proof.Document) bool {
	return claim.Refutation != nil && claim.Refutation.Rule != "stopping"
}

// contradicts reports whether a checked result excludes what a claim concludes.
func contradicts(checked *cert.Result, claim proof.Document) bool {
	return claim.Stages() != nil && checked.AST == cert.No ||
		claimsBound(claim) && checked.PAST == cert.No ||
		claim.Refutation != nil && checked.PAST == cert.Yes ||
		claimsEndless(claim) && checked.AST == cert.Yes
}

// withStages returns doc with other stages for one loop.
func withStages(doc proof.Document, loop string, stages []proof.Stage) proof.Document {
	if doc.Proof != nil && loop == "loop1" && len(stages) == 1 {
		doc.Proof = &stages[0]
		return doc
	}
	all := map[string][]proof.Stage{}
	maps.Copy(all, doc.Stages())
	all[loop] = stages
	doc.Proof, doc.Proofs = nil, all
	return doc
}

// bothInvariants returns given, followed at each location by the conjuncts of more that it lacks.
func bothInvariants(given, more map[string]string) map[string]string {
	both := maps.Clone(given)
	for name, written := range more {
		old, _ := lang.ParseExpr(given[name], true) // nil where there is none
		extra, _ := lang.ParseExpr(written, true)   // the search printed it
		for _, part := range invariant.Parts(extra) {
			if !invariant.HasPart(old, part) {
				old = invariant.Conjoin(old, part)
				both[name] = old.String()
			}
		}
	}
	return both
}
