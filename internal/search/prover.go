package search

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/rational"
)

// provers holds a prover for each strategy of the angels.
type provers struct {
	base *model
	list []*prover
}

func (ps *provers) advance(lv level) {
	s := ps.base.search
	if lv == linear {
		for _, m := range ps.base.resolved(lang.IfAngel) {
			ps.list = append(ps.list, &prover{model: m})
		}
	}
	for _, p := range ps.list {
		if !s.open() {
			return
		}
		if lv < separated {
			p.advance(lv)
		} else if m, err := s.plan(p.strategy, true); err == nil && len(m.cuts) > len(p.cuts) {
			apart := &prover{model: m}
			ps.list = append(ps.list, apart)
			for _, again := range []level{piecewise, relational} {
				if s.open() {
					apart.advance(again)
				}
			}
			return
		}
	}
}

// doubtful reports whether the provers have begun, and none has shown that every step is defined.
func (ps *provers) doubtful() bool {
	return ps.list != nil && !slices.ContainsFunc(ps.list, func(p *prover) bool { return p.safe })
}

// strength says how much has gone into a prover's invariants.
type strength int

const (
	unset strength = iota
	assumptions
	intervals
	relations
)

// prover proves termination in one model, loop by loop.
type prover struct {
	*model
	inv      rule.Function
	strength strength
	safe     bool // whether inv shows that nothing goes wrong
	proofs   map[*step.Location][]stage
	bounds   rule.Function
}

// advance tries the rules of one level, and certifies what then follows.
func (p *prover) advance(lv level) {
	tried := false // whether this level's PAST rules have already failed on the present invariants
	if p.strength == unset {
		p.proofs, p.bounds = map[*step.Location][]stage{}, rule.Function{}
		p.strengthen(assumptions)
		// Many programs need no invariant, and their certificates are plainer without one.
		tried = p.safe && lv == linear && len(p.cuts) == 0 && !p.hinted()
		if tried && p.provePAST(linear) || p.safe && lv == linear && p.proveNarrowly() {
			return
		}
	}
	changed := p.strengthen(intervals)
	if lv >= relational || lv == piecewise && !p.safe {
		changed = p.strengthen(relations) || changed
	}
	if !p.safe {
		return
	}
	if !p.search.notPAST() && (changed || !tried) {
		p.provePASTAt(lv, changed)
	}
	if !p.search.ast() {
		p.proveEnds(lv)
	}
}

// proveEnds looks for a proof of each loop that has none yet, and certifies AST once all have one.
func (p *prover) proveEnds(lv level) {
	all := true
	for _, loop := range slices.Backward(p.Loops) {
		if p.proofs[loop] == nil {
			p.proofs[loop] = p.proveAST(rule.Whole(loop, p.inv), lv)
		}
		if p.proofs[loop] == nil {
			all = false
			continue
		}
		p.search.ends[loop.Name] = true // unless an inner loop does not, and then the trap is there
		p.search.forget(goalAST, loop)
	}
	if all {
		p.search.certify(p.document(nil), goalAST)
	}
}

// wideGuard is the number of conjuncts from which a guard counts as wide.
const wideGuard = 8

// proveNarrowly tries a single loop with a wide guard on the variables of one conjunct at a time,
// which keeps the invariants and the template small.
func (p *prover) proveNarrowly() (proved bool) {
	if len(p.Loops) != 1 || len(invariant.Parts(p.Loops[0].Edges[0].Guard)) < wideGuard {
		return false
	}
	loop, inv := p.Loops[0], p.inv
	var whole *profile
	if !p.try(usualWork, func() { whole = p.profile(loop) }) || whole.guard.Op != step.OpAnd || len(whole.guard.Args) < wideGuard {
		return false
	}
	for _, part := range []formula{whole.guard.Args[0], whole.guard.Args[len(whole.guard.Args)-1]} {
		narrow := *whole
		p.profiles[loop] = &narrow
		proved = p.try(usualWork, func() {
			narrow.vars = slices.DeleteFunc(p.Closure(part), func(v rational.Var) bool { return p.Symbols[v].Kind != step.Variable })
			p.inv = p.infer(inv, false, narrow.vars)
		}) && p.provePAST(linear)
		if p.profiles[loop] = whole; proved || p.bounds[loop] != nil {
			return proved
		}
		p.inv = inv
	}
	return false
}

// strengthen raises the invariants to a strength, and reports whether that changed them.
func (p *prover) strengthen(to strength) (changed bool) {
	if p.strength >= to {
		return false
	}
	before := texts(p.inv)
	switch p.strength = to; to {
	case intervals:
		p.try(ampleWork, func() { p.inv = p.infer(p.inv, false, nil) })
	case relations:
		p.try(ampleWork/2, func() { p.inv = p.infer(p.inv, true, nil) })
	default:
		p.inv = p.assumed()
	}
	if !p.safe {
		what := "nothing goes wrong"
		p.try(ampleWork/4, func() { what = p.unsafe(p.inv) })
		if p.safe = what == ""; !p.safe && to == relations && p.search.running() {
			// No rule of termination is tried on such a program, so this is what the user must see first.
			first := Attempt{Goal: goalAST, Rule: "invariant", Shapes: "intervals, relations", Obstacle: "it could not be shown that " + what}
			if attempts := &p.search.result.Attempts; !slices.Contains(*attempts, first) {
				*attempts = slices.Insert(*attempts, 0, first)
			}
		}
	}
	return !maps.Equal(before, texts(p.inv))
}

// provePASTAt runs the level's attempts, after those of the levels below if the invariants have changed.
func (p *prover) provePASTAt(lv level, changed bool) {
	for below := linear; changed && below < lv; below++ {
		if p.provePAST(below) {
			return
		}
	}
	p.provePAST(lv)
}

// provePAST bounds each loop, inner ones first, and adds the bounds up.
func (p *prover) provePAST(lv level) bool {
	all := true
	for _, loop := range slices.Backward(p.Loops) {
		if p.bounds[loop] != nil {
			continue
		}
		found := p.bound(rule.Whole(loop, p.inv), lv)
		if found == nil {
			if all = false; p.strength == assumptions {
				break
			}
			continue
		}
		p.proofs[loop], p.bounds[loop] = found, found[0].bound
		p.search.ends[loop.Name], p.search.bounded[loop.Name] = true, true
		p.search.forget(goalPAST, loop)
		p.search.forget(goalAST, loop)
	}
	if !all {
		return false
	}
	var potential rule.Function
	if p.try(ampleWork, func() { potential, _ = p.potential(p.inv, p.bounds, lv) }); potential == nil {
		p.search.failed(goalPAST, 0, "potential", "", obstacles["potential"])
		return false
	}
	return p.search.certify(p.document(potential), goalPAST)
}

// document writes the proofs beside any refutation so far. With a potential it claims PAST.
func (p *prover) document(potential rule.Function) proof.Document {
	doc := proof.Document{
		Format: proof.Format, Program: p.search.doc.Program, Refutation: p.search.doc.Refutation,
		Cuts: p.cuts, Angels: p.strategyText(), Invariants: texts(p.inv), Proofs: map[string][]proof.Stage{},
	}
	for loop, stages := range p.proofs {
		for _, s := range stages {
			doc.Proofs[loop.Name] = append(doc.Proofs[loop.Name], s.text)
		}
	}
	if only := doc.Proofs["loop1"]; len(doc.Proofs) == 1 && len(only) == 1 {
		doc.Proof, doc.Proofs = &only[0], nil
	}
	if potential != nil {
		doc.Potential = texts(potential)
	}
	return doc
}
