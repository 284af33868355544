package bound

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/invariant"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
)

// Allowances of work. They trade sharp bounds on large programs for a quick answer.
const (
	partWork  = model.UsualWork     // for the mean, for the tail and for the cost
	queryWork = model.UsualWork / 3 // for one function
	checkWork = model.BriefWork / 5 // for one fact or one state
)

// timeShare is the part of the time left before a deadline, one in so many, that may go into the
// bounds. The rest is kept for sealing, without which the verdict would be lost.
const timeShare = 4

// sharpener holds a copy of a finished proof.
type sharpener struct {
	prove.Draft
	potential    rule.Function // nil if the proof has no bound
	keepRules    bool
	strengthened bool

	// additive holds the terms of every ranking function and potential that was found, as steps.
	additive map[*step.Location][]poly
	samples  map[*step.Location][]state
	decays   map[*step.Location][]decay
	chains   map[*step.Location]chain
	// harmonics holds c for each loop in which a round costs c/d, with d rounds left.
	harmonics values

	tails []proof.Stage
	rate  float64 // the greatest at which one of tails falls, at the sample input
	cost  *proof.Stage
}

// Sharpen returns the document of the finished proof d, with the best bounds that it finds. With a
// potential it claims PAST. With keepRules, each loop keeps its rule. It leaves d as it is.
func Sharpen(
	d *prove.Draft, potential rule.Function, known proof.Document, keepRules bool,
) proof.Document {
	ctx := d.Oracle.Ctx
	if deadline, limited := ctx.Deadline(); limited {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/timeShare)
		defer cancel()
	}
	s := &sharpener{
		Draft:     *d,
		potential: potential,
		keepRules: keepRules,
		additive:  map[*step.Location][]poly{},
		decays:    map[*step.Location][]decay{},
		chains:    map[*step.Location]chain{},
		harmonics: values{},
		samples:   map[*step.Location][]state{},
	}
	session := model.NewSession(ctx, d.Program, nil) // which has the built-in solver
	s.Model = session.Adopt(d.System, step.Options{Cuts: d.Cuts, Strategy: d.Strategy})
	s.Bounds, s.Profiles, s.Oracle.Height = d.Bounds, maps.Clone(d.Profiles), d.Oracle.Height
	defer func(left int64) { d.Left = left }(d.Left) // the meter is shared
	for _, part := range []func(){s.lowerMean, s.boundCost, s.boundTail} {
		s.Try(partWork, part)
	}
	doc := s.Document(known, s.potential)
	doc.Tails, doc.Cost = s.tails, s.cost
	return doc
}

// attempt runs one query, and reports whether it finished with a result.
func (s *sharpener) attempt(query func() bool) (found bool) {
	return s.Oracle.Within(queryWork, func() { found = query() }) && found
}

// entails reports whether goal is quickly seen to hold wherever given does.
func (s *sharpener) entails(given, goal formula) (holds bool) {
	s.Oracle.Within(checkWork, func() { holds = s.Oracle.Entails(given, goal) })
	return holds
}

func (s *sharpener) isEmpty(f formula) bool { return s.entails(f, step.False) }

// given returns what is known on taking e.
func (s *sharpener) given(e *step.Edge) formula { return s.Ledger().Given(s.Inv, e) }

// known returns what is known at a location.
func (s *sharpener) known(at *step.Location) formula {
	if at == s.Start {
		return s.Holds(s.Program.Assume, nil)
	}
	return s.Holds(s.Inv[at], nil)
}

// edges returns every edge of the program, the start's first.
func (s *sharpener) edges() []*step.Edge {
	everything, _ := rule.Everything(s.System, nil)
	return everything.Edges
}

// iteration returns the target that is all of loop's own iteration.
func iteration(loop *step.Location) rule.Target { return rule.Target{Edges: loop.Edges[:1]} }

// meanAfter returns the mean of f after e.
func (s *sharpener) meanAfter(e *step.Edge, f values) poly {
	return s.Expect(e.Outcomes, func(o step.Outcome) poly { return s.ValueAfter(f[o.To], o) })
}

func isIteration(e *step.Edge) bool { return e.From.IsHead() && e == e.From.Edges[0] }

// confirm returns the text of a rule about the whole program, if its conditions hold.
func (s *sharpener) confirm(stage rule.Stage) (proof.Stage, bool) {
	everything, iterations := rule.Everything(s.System, s.Inv)
	holds := s.attempt(func() bool {
		return s.Discharges(func(l *rule.Ledger) { stage.Demand(l, everything, iterations) })
	})
	return prove.Write(stage, s.Start, s.Locations[1:]), holds
}

// strengthen adds the bounds of variables to the invariants, once, and reports whether any is new.
// A proof may do without them where a sharp bound cannot.
func (s *sharpener) strengthen() (changed bool) {
	if s.strengthened {
		return false
	}
	s.strengthened = true
	return s.attempt(func() bool {
		inv := invariant.Strengthen(s.Model, s.Inv, false, nil)
		if maps.Equal(model.Texts(inv), model.Texts(s.Inv)) {
			return false
		}
		s.Inv = inv
		clear(s.samples)
		return true
	})
}

// linkFlag adds to the invariants what holds for each value of a flag, such as that of a repeat.
func (s *sharpener) linkFlag() bool {
	s.strengthen()
	return s.attempt(func() bool {
		s.Inv = invariant.ByModes(s.Model, s.Inv)
		return true
	})
}

// withLemma runs use with a plain truth in the invariant at a location, where it stays if use
// succeeds. The oracle can then multiply it by other facts, in a proof too deep to find at once.
func (s *sharpener) withLemma(at *step.Location, lemma expr, use func() bool) (used bool) {
	old := s.Inv
	defer func() {
		if !used {
			s.Inv = old
		}
	}()
	return s.attempt(func() bool {
		with := invariant.Both(old, rule.Function{at: lemma})
		s.Inv = invariant.Inductive(s.Model, with)
		return maps.Equal(model.Texts(s.Inv), model.Texts(with))
	}) && use()
}

// assumptions returns what the program assumes of its constants.
func (s *sharpener) assumptions() []expr {
	return slices.DeleteFunc(invariant.Parts(s.Program.Assume), func(part expr) (varies bool) {
		part.Vars(func(name string) { varies = varies || s.Start.Writes[name] })
		return varies
	})
}

// assumed returns the assumptions as one condition.
func (s *sharpener) assumed() (all formula) {
	for _, part := range s.assumptions() {
		all = step.And(all, s.Holds(part, nil))
	}
	return all
}

// assumeEverywhere adds the assumptions to every invariant, since the parameters of a rule about
// the whole program must have their signs everywhere.
func (s *sharpener) assumeEverywhere() {
	inv := rule.Function{}
	maps.Copy(inv, s.Inv)
	for _, part := range s.assumptions() {
		for _, at := range s.Locations[1:] {
			if !invariant.HasPart(inv[at], part) {
				inv[at] = invariant.Conjoin(inv[at], part)
			}
		}
	}
	s.Inv = inv
}
