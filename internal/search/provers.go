package search

import (
	"reflect"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/bound"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
)

// provers holds a prover for each strategy of the angels.
type provers struct {
	*search
	base *model.Model
	list []*prover
}

func (ps *provers) add(m *model.Model) *prover {
	draft := &prove.Draft{Model: m, Proofs: map[*step.Location][]prove.Stage{}}
	p := &prover{Draft: draft, search: ps.search}
	ps.list = append(ps.list, p)
	return p
}

// advance takes each prover through one level.
func (ps *provers) advance(lv model.Level) {
	if lv == linear {
		for _, m := range ps.base.Resolved(lang.IfAngel) {
			ps.add(m)
		}
	}
	if lv == model.Separated {
		ps.separate()
		return
	}
	for _, p := range ps.list {
		if ps.open() {
			p.advance(lv)
		}
	}
}

// separate goes through the dear levels again, in the first model that gains a cut after a draw.
func (ps *provers) separate() {
	for _, p := range ps.list {
		if !ps.open() {
			return
		}
		m, err := ps.Plan(p.Strategy, true)
		if err != nil || len(m.Cuts) <= len(p.Cuts) {
			continue
		}
		apart := ps.add(m)
		for _, again := range []model.Level{piecewise, relational} {
			if ps.open() {
				apart.advance(again)
			}
		}
		return
	}
}

// doubtful reports whether the provers have begun, and none has shown that every step is defined.
func (ps *provers) doubtful() bool {
	return ps.list != nil && !slices.ContainsFunc(ps.list, func(p *prover) bool { return p.Safe })
}

// drafts returns the proofs that have been begun.
func (ps *provers) drafts() (drafts []*prove.Draft) {
	for _, p := range ps.list {
		if p.strength != unset {
			drafts = append(drafts, p.Draft)
		}
	}
	return drafts
}

// prover proves termination in one model, loop by loop.
type prover struct {
	*prove.Draft
	search   *search
	strength strength
}

// advance tries the rows of one level, and certifies what then follows.
func (p *prover) advance(lv model.Level) {
	tried := false // whether this level's PAST rows have already failed on the present invariants
	if p.strength == unset {
		p.strengthen(assumptions)
		// Many programs need no invariant, and their certificates are plainer without one.
		early := p.Safe && lv == linear
		tried = early && len(p.Cuts) == 0 && !invariant.Hinted(p.Model)
		if tried && p.provePAST(linear) {
			return
		}
		if early && p.proveNarrowly() {
			return
		}
	}
	changed := p.strengthen(intervals)
	if lv >= relational || lv == piecewise && !p.Safe {
		changed = p.strengthen(relations) || changed
	}
	if !p.Safe {
		return
	}
	if !p.search.certified(notPAST) && (changed || !tried) {
		p.provePASTAt(lv, changed)
	}
	if !p.search.certified(ast) {
		p.proveAST(lv)
	}
	if !p.search.settled(past) && p.payForRounds() {
		p.provePAST(lv)
	}
}

// payForRounds bounds the nests whose proofs of AST count their rounds, and reports whether there
// was one.
func (p *prover) payForRounds() (paid bool) {
	for _, loop := range slices.Backward(p.Loops) {
		open := p.Bounds[loop] == nil && p.Proofs[loop] != nil && p.innerLoopsBounded(loop)
		if !open || !p.search.allows("ranking") {
			continue
		}
		var found []prove.Stage
		region := rule.Whole(loop, p.Inv)
		p.Try(usual, func() { found = prove.Paid(p.Model, region, p.Proofs[loop]) })
		if found != nil {
			p.settle(loop, found)
			paid = true
		}
	}
	return paid
}

// settle takes stages with a bound as the proof of loop.
func (p *prover) settle(loop *step.Location, stages []prove.Stage) {
	p.Settle(loop, stages)
	p.search.ends[loop.Name], p.search.bounded[loop.Name] = true, true
	p.search.forget(past, loop)
	p.search.forget(ast, loop)
}

// provePASTAt tries a level, after those below it if the invariants have changed.
func (p *prover) provePASTAt(lv model.Level, changed bool) {
	for below := linear; changed && below < lv; below++ {
		if p.provePAST(below) {
			return
		}
	}
	p.provePAST(lv)
}

// provePAST bounds each loop, inner ones first, and adds the bounds up.
func (p *prover) provePAST(lv model.Level) bool {
	all := true
	for _, loop := range slices.Backward(p.Loops) {
		if p.Bounds[loop] != nil {
			continue
		}
		found := p.stages(past, lv, loop)
		if found == nil && p.strength == assumptions {
			return false // the other loops can wait for invariants
		}
		if found == nil {
			all = false
			continue
		}
		p.settle(loop, found)
	}
	if !all {
		return false
	}
	var potential rule.Function
	prepaid, rest := p.Prepay()
	p.Try(model.AmpleWork, func() { potential = rest.Potential(lv) })
	if potential == nil {
		p.search.failed(past, 0, "potential", "", noneFound("potential"))
		return false
	}
	if prepaid != nil {
		doc := p.Document(p.search.doc, potential)
		doc.Prepaid = prepaid
		return p.search.certify(doc, past)
	}
	return p.certify(potential, past)
}

// proveAST looks for a proof of each loop that has none yet, and certifies AST once all have one.
func (p *prover) proveAST(lv model.Level) {
	all := true
	for _, loop := range slices.Backward(p.Loops) {
		if p.Proofs[loop] == nil {
			p.Proofs[loop] = p.stages(ast, lv, loop)
		}
		if p.Proofs[loop] == nil {
			all = false
			continue
		}
		p.search.ends[loop.Name] = true // unless an inner loop does not, and then the trap is there
		p.search.forget(ast, loop)
	}
	if all {
		p.certify(nil, ast)
	}
}

// certify seals the proof with sharpened bounds, or if that fails, as it is.
func (p *prover) certify(potential rule.Function, goal string) bool {
	s := p.search
	plain := p.Document(s.doc, potential)
	if s.options.Plain {
		return s.certify(plain, goal)
	}
	sharp := bound.Sharpen(p.Draft, potential, s.doc, s.options.Rule != "")
	return !reflect.DeepEqual(sharp, plain) && s.certify(sharp, goal) || s.certify(plain, goal)
}

// stages returns the proof of loop by the first row of a goal and a level that finds one.
func (p *prover) stages(goal string, lv model.Level, loop *step.Location) (found []prove.Stage) {
	region := rule.Whole(loop, p.Inv)
	for _, row := range p.search.rows {
		due := row.prove != nil && row.goal == goal && row.level == lv && p.search.allows(row.rule)
		if !due || row.useful != nil && !row.useful(p, loop) {
			continue
		}
		obstacle := row.try(p.Model, row.work, func() { found = row.prove(p.Model, region) })
		if found != nil {
			return found
		}
		if row.work-p.Left > model.Trifle {
			p.search.failed(goal, model.Line(loop), row.rule, row.name, obstacle)
		}
	}
	return nil
}

// innerLoopsBounded reports whether a ranking function of loop can pay for the loops inside it.
func (p *prover) innerLoopsBounded(loop *step.Location) bool {
	unbounded := func(at *step.Location) bool { return at.IsHead() && p.Bounds[at] == nil }
	return !slices.ContainsFunc(loop.Inside[1:], unbounded)
}

// rankingUntried reports whether the rows for PAST may have missed a ranking function of loop.
func (p *prover) rankingUntried(loop *step.Location) bool {
	return len(loop.Inside) > 1 || p.search.certified(notPAST)
}
