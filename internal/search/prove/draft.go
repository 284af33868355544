package prove

import (
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

// Draft is a proof of termination in the making, in one model.
type Draft struct {
	*model.Model
	Inv    rule.Function
	Safe   bool // whether Inv shows that nothing goes wrong
	Proofs map[*step.Location][]Stage
	Unpaid Debt // at which the last search for a potential failed
}

// Settle takes stages, of which one has a bound, as the proof of loop.
func (d *Draft) Settle(loop *step.Location, stages []Stage) {
	d.Proofs[loop], d.Bounds[loop] = stages, Bound(stages)
	for _, s := range stages {
		for inner, again := range s.Inner {
			d.Settle(inner, again)
		}
	}
}

// Document writes the proofs beside any refutation in known. With a potential it claims PAST.
func (d *Draft) Document(known proof.Document, potential rule.Function) proof.Document {
	doc := proof.Document{
		Format:     proof.Format,
		Program:    known.Program,
		Refutation: known.Refutation,
		Cuts:       d.Cuts,
		Angels:     d.StrategyText(),
		Invariants: model.Texts(d.Inv),
		Proofs:     map[string][]proof.Stage{},
	}
	for loop, stages := range d.Proofs {
		for _, s := range stages {
			doc.Proofs[loop.Name] = append(doc.Proofs[loop.Name], s.Text)
		}
	}
	if only := doc.Proofs["loop1"]; len(doc.Proofs) == 1 && len(only) == 1 {
		doc.Proof, doc.Proofs = &only[0], nil
	}
	if potential != nil {
		doc.Potential = model.Texts(potential)
	}
	return doc
}
