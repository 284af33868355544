package search

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
)

// strength says how much has gone into a prover's invariants.
type strength int

const (
	unset strength = iota
	assumptions
	intervals
	relations
)

// strengthen raises the invariants to a strength, and reports whether that changed them.
func (p *prover) strengthen(to strength) (changed bool) {
	if p.strength >= to {
		return false
	}
	before := model.Texts(p.Inv)
	p.strength = to
	switch to {
	case intervals:
		p.Try(model.AmpleWork, func() { p.Inv = invariant.Strengthen(p.Model, p.Inv, false, nil) })
		p.Try(usual, func() { p.Inv = invariant.Reachable(p.Model, p.Inv) })
	case relations:
		p.Try(model.AmpleWork/2, func() { p.Inv = invariant.Strengthen(p.Model, p.Inv, true, nil) })
		p.Try(usual, func() { p.Inv = invariant.ByModes(p.Model, p.Inv) })
		p.Try(usual, func() { p.Inv = invariant.Sides(p.Model, p.Inv) })
	default:
		p.Inv = invariant.Assumed(p.Model)
	}
	if !p.Safe {
		p.checkSafety()
	}
	return !maps.Equal(before, model.Texts(p.Inv))
}

// checkSafety finds out whether the invariants show that every step is defined.
func (p *prover) checkSafety() {
	unshown := "nothing goes wrong"
	p.Try(model.AmpleWork/4, func() { unshown = invariant.Unsafe(p.Model, p.Inv) })
	p.Safe = unshown == ""
	if p.Safe || p.strength < relations || !p.search.Running() {
		return
	}
	// No rule of termination is tried on such a program, so this is what the user must see first.
	first := Attempt{
		Goal:     ast,
		Rule:     "invariant",
		Shapes:   "intervals, relations",
		Obstacle: "it could not be shown that " + unshown,
	}
	if result := &p.search.result; !slices.Contains(result.Attempts, first) {
		result.Attempts = slices.Insert(result.Attempts, 0, first)
	}
}

// wideGuard is the number of conjuncts from which a guard counts as wide.
const wideGuard = 8

// proveNarrowly tries a single loop with a wide guard on the variables of one conjunct at a time,
// which keeps the invariants and the template small.
func (p *prover) proveNarrowly() bool {
	if len(p.Loops) != 1 || len(invariant.Parts(p.Loops[0].Edges[0].Guard)) < wideGuard {
		return false
	}
	loop, inv := p.Loops[0], p.Inv
	var whole *model.Profile
	if !p.Try(usual, func() { whole = p.Profile(loop) }) {
		return false
	}
	conjuncts := whole.Guard.Args
	if whole.Guard.Op != step.OpAnd || len(conjuncts) < wideGuard {
		return false
	}
	for _, part := range []step.Formula{conjuncts[0], conjuncts[len(conjuncts)-1]} {
		narrow := *whole
		p.Profiles[loop] = &narrow
		inferred := p.Try(usual, func() {
			narrow.Vars = p.VariablesOf(part)
			p.Inv = invariant.Strengthen(p.Model, inv, false, narrow.Vars)
		})
		proved := inferred && p.provePAST(linear)
		p.Profiles[loop] = whole
		if proved || p.Bounds[loop] != nil {
			return proved
		}
		p.Inv = inv
	}
	return false
}
