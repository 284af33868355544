package claim

import (
	"context"
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
	"github.com/surely/surely/rational"
)

// readings returns the claim with what the program itself states, once for each strategy of
// the angels.
func readings(ctx context.Context, claim proof.Document) (list []reading) {
	read := reading{doc: claim}
	prog, err := claimProgram(claim)
	if err != nil || claim.Stages() == nil {
		return []reading{read}
	}
	s := model.NewSession(ctx, prog, nil)
	m, err := s.Build(prog, step.Options{Cuts: claim.Cuts})
	if err != nil {
		return []reading{read}
	}
	if claim.Invariants == nil {
		m.Try(model.UsualWork, func() {
			given := invariant.Both(invariant.Assumed(m), invariant.Hints(m))
			stated := model.Texts(invariant.Inductive(m, given))
			read.doc.Invariants, read.added.Invariants = stated, stated
		})
	}
	if claim.Angels != nil {
		return []reading{read}
	}
	for _, resolved := range m.Resolved(lang.IfAngel) {
		if len(resolved.Strategy) > 0 {
			read.doc.Angels = resolved.StrategyText()
			read.added.Angels = read.doc.Angels
		}
		list = append(list, read)
	}
	if list == nil {
		return []reading{read}
	}
	return list
}

// withInferred returns read with the search's invariant at each location for which given has none,
// and whether that is a change. An empty given that is not nil asks for no invariant at all.
func (read reading) withInferred(
	ctx context.Context, given map[string]string, relational bool,
) (_ reading, changed bool) {
	if given != nil && len(given) == 0 {
		return read, false
	}
	added := inferredFor(ctx, read.doc, relational, given)
	all := maps.Clone(added)
	if all == nil {
		return read, false
	}
	maps.Copy(all, given)
	if maps.Equal(all, read.doc.Invariants) {
		return read, false
	}
	read.doc.Invariants, read.added.Invariants, read.added.Inferred = all, added, true
	return read, true
}

// inferredFor returns the invariants of doc as the search strengthens them, at the locations that
// fixed leaves out; or nil. They do not lean on anything but fixed at the other locations.
func inferredFor(
	ctx context.Context, doc proof.Document, relational bool, fixed map[string]string,
) (found map[string]string) {
	d, err := proof.Derive(&doc, &rational.Meter{Left: proof.MaxWork})
	if err != nil {
		return nil
	}
	sys, inv := d.System, d.Inv
	if sys == nil {
		return nil
	}
	s := model.NewSession(ctx, d.Program, nil)
	m := s.Adopt(sys, step.Options{})
	m.Try(model.AmpleWork/2, func() {
		known := invariant.Both(inv, invariant.Assumed(m))
		stronger := invariant.Strengthen(m, known, relational, nil)
		if len(fixed) > 0 {
			for _, at := range sys.Locations {
				if fixed[at.Name] != "" {
					stronger[at] = inv[at]
				}
			}
			stronger = invariant.Inductive(m, stronger)
		}
		found = model.Texts(stronger)
	})
	maps.DeleteFunc(found, func(name, _ string) bool { return fixed[name] != "" })
	return found
}

// withPotential returns doc with a potential, if all its outermost loops have bounds that add up.
func withPotential(
	ctx context.Context, doc proof.Document, d *proof.Derivation,
) (proof.Document, bool) {
	sys, inv, bounds := d.System, d.Inv, d.Bounds
	unbounded := func(l *step.Location) bool { return l.Parent == nil && bounds[l] == nil }
	if doc.Potential != nil || sys == nil || slices.ContainsFunc(sys.Loops, unbounded) {
		return doc, false
	}
	s := model.NewSession(ctx, d.Program, nil)
	m := s.Adopt(sys, step.Options{})
	m.Bounds = bounds
	draft := &prove.Draft{Model: m, Inv: inv}
	var potential rule.Function
	m.Try(model.AmpleWork/4, func() { potential = draft.Potential(model.Piecewise) })
	doc.Potential = model.Texts(potential)
	return doc, potential != nil
}
