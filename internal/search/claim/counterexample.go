package claim

import (
	"context"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// fault is an obligation of a claim that fails in some state.
type fault struct {
	proof.Obligation
	doc    *proof.Document
	oracle *oracle.Oracle
	goals  []exactGoal
	first  *Completion // the failure that was found first, with no regard for runs
}

// exactGoal is a goal whose failure is a failure of the condition, and not only of a bound on it.
type exactGoal struct {
	rule.Goal
	goalPart
	statement string
	broken    step.Formula
}

// findFault looks for a state in which o is false, and confirms it by exact evaluation.
func findFault(ctx context.Context, doc *proof.Document, o proof.Obligation) *fault {
	f := &fault{Obligation: o, doc: doc, oracle: oracle.New(ctx, o.Space)}
	f.try(func() {
		for i := range o.Goals {
			if goal, ok := exactly(doc, o, i); ok {
				goal.broken = step.And(goal.When, o.Space.Not(goal.Holds))
				f.goals = append(f.goals, goal)
			}
		}
	})
	for _, goal := range f.goals {
		f.try(func() {
			if at, ok := f.oracle.Find(step.And(o.Given, goal.broken)); ok {
				f.first = f.describe(goal, at)
			}
		})
		if f.first != nil {
			return f
		}
	}
	return nil
}

func (f *fault) try(work func()) {
	f.Space.Left = model.UsualWork
	f.oracle.Within(model.UsualWork, work)
}

// failure returns the condition that one of the goals fails.
func (f *fault) failure() step.Formula {
	var ways []step.Formula
	for _, goal := range f.goals {
		ways = append(ways, goal.broken)
	}
	return step.And(f.Given, step.Or(ways...))
}

// in returns the failure in a state, or nil if it finds none there.
func (f *fault) in(state map[string]rational.Q) (found *Completion) {
	f.try(func() {
		var fixed []step.Formula
		for v, sym := range f.Space.Symbols {
			if value, given := state[sym.Name]; given && sym.Kind == step.Variable {
				fixed = append(fixed, f.Space.Equal(rational.Var(v).Poly(), rational.Const(value)))
			}
		}
		at, ok := f.oracle.Find(step.And(step.And(fixed...), f.failure()))
		for i := 0; ok && found == nil && i < len(f.goals); i++ {
			goal := f.goals[i]
			if at.Holds(goal.broken) && !leansOnAngel(f.Space, goal.broken) {
				found = f.describe(goal, at)
			}
		}
	})
	return found
}

// leansOnAngel reports whether cond is about a choice of an angel that has no strategy.
func leansOnAngel(s *step.Space, cond step.Formula) bool {
	return slices.ContainsFunc(s.Closure(cond), func(v rational.Var) bool {
		return s.Symbols[v].Kind == step.Choice && s.Symbols[v].Node.Stmt.Kind == lang.IfAngel
	})
}

// describe returns the failure at a point, unless it rests on a value that a draw might never take.
func (f *fault) describe(goal exactGoal, at oracle.Point) *Completion {
	s := f.Space
	found := &Completion{
		Finding: Unreached,
		Fails:   f.Condition,
		Cause:   goal.statement,
		Where:   stepInWords(f.Edge),
		Loops:   stageLoops(f.Obligation),
		Next:    `If no run gets there, exclude the state under "invariants".`,
	}
	if f.Scope == "refutation" {
		found.Next = `If no run gets there, exclude the state under "set".`
	}
	if f.Condition == "N0" { // it is about the run that the claim itself gives
		found.Finding, found.Where, found.Next = False, "", ""
	}
	found.State, found.Samples = map[string]rational.Q{}, map[string]rational.Q{}
	found.Part, found.partPos, found.SideNames = goal.text, goal.pos, goal.sides

	sides := []step.Formula{{Op: step.EQ, Poly: goal.Left}, {Op: step.EQ, Poly: goal.Right}}
	shown := s.Closure(step.Formula{Op: step.OpAnd, Args: append(sides, f.Given, goal.broken)})
	for _, v := range shown {
		switch sym := s.Symbols[v]; sym.Kind {
		case step.Variable:
			found.State[sym.Name] = at.Get(v)
		case step.Sample:
			if !fullSupport(sym.Law, at) {
				return nil
			}
			found.Samples[sym.Node.Stmt.Var] = at.Get(v)
		default:
		}
	}
	if goal.Left != nil || goal.Right != nil || goal.sides[0] != "" {
		found.Sides = []rational.Q{at.Value(goal.Left), at.Value(goal.Right)}
	}
	if goal.outcome != nil {
		found.After = writtenBy(s, *goal.outcome, shown, at)
	}
	if f.Condition == "invariant" && goal.outcome != nil {
		found.Part = brokenConjunct(s, f.doc.Invariants, *goal.outcome, at)
	}
	return found
}

// writtenBy returns the values that an outcome writes, as far as the known symbols settle them.
func writtenBy(
	s *step.Space, o step.Outcome, known []rational.Var, at oracle.Point,
) map[string]rational.Q {
	free := func(v rational.Var) bool {
		kind := s.Symbols[v].Kind
		return (kind == step.Variable || kind >= step.Sample) && !slices.Contains(known, v)
	}
	written := map[string]rational.Q{}
	for name, value := range o.Env {
		if !slices.ContainsFunc(s.Closure(step.Formula{Op: step.EQ, Poly: value}), free) {
			written[name] = at.Value(value)
		}
	}
	return written
}

// averaged lists the conditions that compare an expectation. The checker bounds one that it cannot
// compute, and a state that breaks the bound need not break the condition.
var averaged = []string{"D3.1", "D3.2", "L3", "R2", "G2", "V2", "N3", "N4", "P2"}

// exact reports whether goal states its condition as it is, and not a bound on it.
func exact(o proof.Obligation, goal rule.Goal) bool {
	if o.Condition == "D3.2" || o.Condition == "V2" {
		sampled := func(out step.Outcome) bool { return len(out.Draws) > 0 }
		return !slices.ContainsFunc(o.Edge.Outcomes, sampled)
	}
	noise := o.Condition == "R3" && strings.HasPrefix(o.Statement, "E")
	mean := slices.Contains(averaged, o.Condition) || noise
	return !mean || !model.HasSample(o.Space, goal.Left)
}

// boundedOver returns, sorted, the laws over which the checker only bounds a quantity of o.
func boundedOver(o proof.Obligation) (laws []string) {
	o.Space.Left = model.UsualWork
	var limit error
	defer rational.Catch(&limit) // then there is no more to say than that o is open
	if !slices.ContainsFunc(o.Goals, func(goal rule.Goal) bool { return !exact(o, goal) }) {
		return nil
	}
	for _, out := range o.Edge.Outcomes {
		for _, draw := range out.Draws {
			laws = append(laws, o.Space.Symbols[draw].Law.Name)
		}
	}
	slices.Sort(laws)
	return laws
}

// exactly returns goal i of o if it is exact, or else a consequence of the condition that is.
func exactly(doc *proof.Document, o proof.Obligation, i int) (exactGoal, bool) {
	goal := exactGoal{Goal: o.Goals[i], goalPart: partOf(o, i), statement: o.Statement}
	if exact(o, goal.Goal) {
		return goal, true
	}
	if o.Condition != "D3.2" || len(o.Edge.From.Inside) != 1 {
		return goal, false
	}
	stages := doc.Stages()[o.Edge.From.Name]
	if len(stages) != 1 {
		return goal, false
	}
	return motion(stages[0], o, goal)
}

// motion returns D3.2 with E|Δh| computed exactly, or else a consequence that moments decide.
func motion(stage proof.Stage, o proof.Obligation, goal exactGoal) (exactGoal, bool) {
	s := o.Space
	h, _ := lang.ParseExpr(stage.H, false) // the checker has read it
	meanOf := func(f func(step.Poly) step.Poly) step.Poly {
		return s.Expect(o.Edge.Outcomes, func(out step.Outcome) step.Poly {
			return f(s.Value(h, out.Env).Sub(s.Value(h, nil)))
		})
	}
	mean, least := meanOf(s.Abs), goal.Right
	if model.HasSample(s, mean) {
		mean = meanOf(func(change step.Poly) step.Poly { return s.Pow(change, 2) })
		least = s.Pow(least, 2)
		goal.statement = "E[Δh²] >= δ², which E|Δh| >= δ implies"
		goal.goalPart = comparing(goal.statement, "E[Δh²]", "δ²")
	}
	goal.Goal = rule.Goal{Holds: s.AtMost(least, mean), Left: mean, Right: least}
	return goal, !model.HasSample(s, mean)
}

// fullSupport reports whether a law can take every value that step.Space.Support allows it.
func fullSupport(law *step.Law, at oracle.Point) bool {
	switch p := at.Value(law.Args[len(law.Args)-1]); law.Name {
	case "geometric", "two_sided_geometric", "binomial":
		return p.Sign() > 0 && p.Cmp(rational.Int(1)) < 0
	}
	return law.Name != "moments"
}
