package diagnose

import (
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

// Impasse says where the proof that got furthest is stuck. It is advice, and is not checked.
type Impasse struct {
	Goal      string     // "AST", or "PAST" if only that is open
	Loop      *lang.Stmt // nil if the program has none
	Name      string     // of Loop in a claim, such as "loop1"
	Invariant string     // what is known at the head of Loop
	Proved    int        // how many loops have a proof of Goal
	Loops     int

	Obstacle Obstacle
	Subject  string                // the function, requirement or cost that Obstacle is about
	Line     int                   // at which State holds
	State    map[string]rational.Q // that shows Obstacle, or nil
	Change   rational.Q            // the mean change of Subject in a step from State
	Chosen   bool                  // whether Change rests on a choice of the adversary
	From     map[string]rational.Q // an input from which a run reaches State, if one is known
	Start    map[string]rational.Q // an admitted input that leads into Loop, or nil

	Claim []byte // a skeleton for claim.Complete: what is proved, and a guess for each of Guessed
	// Guessed names the loops whose stages in Claim are guesses, or else "potential".
	Guessed []string
}

// Obstacle is what stands in the way of a proof.
type Obstacle int

// The obstacles. Rises to InnerCost are about a candidate function, the gravest first.
const (
	Unexplained Obstacle = iota
	Rises                // it rises on average in State
	Level                // it neither rises nor falls on average in State
	Fades                // it falls by very little in State
	NoMean               // its mean change depends on a draw that could not be averaged out
	InnerCost            // the inner loops were not paid for
	Unpaid               // each loop has a bound, but Subject, a later cost, has no known mean
	Unsafe               // Subject, which a step requires, was not shown to hold
)

// slightFall is the mean fall of a function below which it counts as fading away.
var slightFall = rational.Frac(1, 1000)

// Explain says why the question goal is open, given what is certified and the proofs that were
// begun. Once the time is up it names only the loop.
func Explain(
	prog *lang.Program, goal string, known proof.Document, drafts []*prove.Draft,
) *Impasse {
	im := &Impasse{Goal: goal}
	known.Program = prog.String()
	p, loops := furthest(drafts), loopsOf(prog)
	var open []int
	for i := range loops {
		if p == nil || !proves(p, im.Goal, p.Loops[i]) {
			open = append(open, i)
		}
	}
	im.Loops, im.Proved = len(loops), len(loops)-len(open)
	switch {
	case p == nil && open != nil:
		im.Loop, im.Name = loops[0], loopName(0)
	case p == nil:
	case !p.Safe:
		p.Aside(model.UsualWork, func(m *model.Model) { explainUnsafe(m, im, p.Inv) })
	case open != nil:
		loop := innermost(p.Model, open)
		im.place(loop, p.Inv)
		p.Aside(2*model.UsualWork, func(m *model.Model) { explainLoop(m, im, loop, p.Inv) })
	case p.Unpaid.At != nil:
		im.place(loopFrom(p.Model, p.Unpaid.At), p.Inv)
		im.Obstacle = Unpaid
		p.Aside(model.BriefWork, func(m *model.Model) {
			if !m.Random(p.Unpaid.Cost) {
				im.Subject = model.Text(m.Expr(p.Unpaid.Cost))
			}
		})
	}
	if im.Loop == nil && open != nil {
		im.place(innermost(p.Model, open), p.Inv)
	}
	if im.Obstacle != Fades { // a function fades far out, where runs are too long to learn from
		im.Start = im.From
	}
	if p != nil && im.Loop != nil && im.Start == nil {
		p.Aside(model.UsualWork/4, func(m *model.Model) { im.Start = entry(m, im.Loop) })
	}
	im.Claim, im.Guessed = skeleton(known, p, im, loops, open)
	return im
}

func (im *Impasse) place(loop *step.Location, inv rule.Function) {
	im.Loop, im.Name, im.Invariant = loop.Node.Stmt, loop.Name, model.Text(inv[loop])
}

// furthest returns the first draft with the most loops proved, or nil if none has begun.
func furthest(drafts []*prove.Draft) (best *prove.Draft) {
	progress := func(p *prove.Draft) []int {
		ends := 0
		for _, stages := range p.Proofs {
			ends += min(len(stages), 1)
		}
		safe := 0
		if p.Safe {
			safe = 1
		}
		return []int{safe, ends, len(p.Bounds)}
	}
	for _, p := range drafts {
		if best == nil || slices.Compare(progress(p), progress(best)) > 0 {
			best = p
		}
	}
	return best
}

func proves(p *prove.Draft, goal string, loop *step.Location) bool {
	if goal == model.GoalPAST {
		return p.Bounds[loop] != nil
	}
	return p.Proofs[loop] != nil
}

// innermost returns the first of the numbered loops that holds none of the others.
func innermost(m *model.Model, numbers []int) *step.Location {
	loop := m.Loops[numbers[0]]
	for _, i := range numbers[1:] {
		if loop.Holds(m.Loops[i].Node) {
			loop = m.Loops[i]
		}
	}
	return loop
}

// loopFrom returns the first loop at or after a location, or else the last loop.
func loopFrom(m *model.Model, at *step.Location) *step.Location {
	for _, loop := range m.Loops {
		if loop.Node.Index >= at.Node.Index {
			return loop
		}
	}
	return m.Loops[len(m.Loops)-1]
}

// explainUnsafe finds a state that the invariants allow, and from which a step is undefined.
func explainUnsafe(m *model.Model, im *Impasse, inv rule.Function) {
	need, e := invariant.Unmet(m, inv)
	if e == nil {
		return
	}
	im.Obstacle, im.Subject, im.Line = Unsafe, invariant.Requirement(need), 1
	if head := e.From.Node.Loop; head != nil {
		im.place(head.At, inv)
	}
	if stmt := e.From.Node.Stmt; stmt != nil {
		im.Line = stmt.Pos.Line
	}
	failure := step.And(m.Ledger().Given(inv, e), need.When, m.Not(need.Holds))
	if at, found := m.Example(failure); found {
		im.State = valuesAt(at, identity(m), mentioned(m, failure))
	}
}

// snag is a set of states in which a candidate function fails.
type snag struct {
	h        poly
	obstacle Obstacle
	at       *step.Location
	where    formula
	drift    poly
}

// explainLoop takes the natural candidates for a ranking function, the distances to the exit, and
// reports the one with the mildest snag.
func explainLoop(m *model.Model, im *Impasse, loop *step.Location, inv rule.Function) {
	var best snag
	for _, h := range candidates(m, loop, inv) {
		m.Oracle.Within(model.UsualWork, func() {
			found := findSnag(m, h, loop, inv)
			flawless := found.obstacle == Unexplained
			milder := best.obstacle != Unexplained && found.obstacle > best.obstacle
			if best.h == nil || flawless || milder {
				best = found
			}
		})
	}
	if best.h == nil {
		return
	}
	im.Subject = model.Text(m.Expr(best.h))
	if best.at == nil {
		if best.obstacle != InnerCost || im.Goal == model.GoalPAST {
			im.Obstacle = best.obstacle
		}
		return
	}
	at, found := m.Example(best.where)
	if !found {
		return
	}
	subject := formula{Op: step.EQ, Poly: best.h}
	names := mentioned(m, formula{Op: step.OpAnd, Args: []formula{best.where, subject}})
	im.State, im.Change = valuesAt(at, identity(m), names), at.Value(best.drift)
	im.Obstacle, im.Line, im.Chosen = best.obstacle, model.Line(best.at), m.Random(best.drift)
	m.Oracle.Within(model.UsualWork/2, func() { reachSnag(m, im, best, names) })
}

// reachSnag replaces the state of im, over the named variables, by one that a run reaches.
func reachSnag(m *model.Model, im *Impasse, best snag, names []string) {
	follow(m, func(t trail, _ []step.Need) bool {
		if t.node != best.at.Node {
			return false
		}
		there := []formula{t.cond, best.where}
		for _, name := range names {
			there = append(there, m.Equal(m.Value(lang.Name(name), nil), t.env[name]))
		}
		at, found := m.Example(step.And(there...))
		if found {
			im.State, im.Change = valuesAt(at, t.env, names), at.Value(best.drift)
			im.From = inputsAt(m, at, t)
		}
		return found
	})
}

// candidates returns functions that are positive while loop goes on.
func candidates(m *model.Model, loop *step.Location, inv rule.Function) []poly {
	inside := m.Ledger().Given(inv, loop.Edges[0])
	list := slices.DeleteFunc(m.References(loop), func(h poly) bool {
		nonNegative := m.Oracle.Entails(inside, m.AtMost(nil, h))
		return !nonNegative || m.Oracle.Entails(inside, m.AtMost(h, nil))
	})
	if len(list) == 0 {
		goesOn, _ := m.Indicators(m.Profile(loop).Guard)
		return []poly{goesOn}
	}
	return list
}

// findSnag returns the gravest way in which h fails to be a ranking function of loop.
func findSnag(m *model.Model, h poly, loop *step.Location, inv rule.Function) snag {
	nested := slices.ContainsFunc(loop.Inside[1:], (*step.Location).IsHead)
	obstacles, found := []Obstacle{Rises, Level, Fades}, snag{h: h}
	if len(loop.Inside) > 1 { // one step is only a part of an iteration, so h need not fall in each
		obstacles = obstacles[:1]
	}
	if nested {
		found.obstacle = InnerCost
	}
	if nested && !slices.ContainsFunc(m.References(loop), h.Equal) {
		return found // the truth of the guard says nothing in the middle of an iteration
	}
	for _, obstacle := range obstacles {
		for _, e := range loop.Scope() {
			drift := m.Drift(h, e)
			if m.Mentions(drift, func(s *step.Symbol) bool { return s.Kind == step.Sample }) {
				found.obstacle = NoMean
				continue
			}
			fails := m.Below(nil, drift)
			switch obstacle {
			case Level:
				fails = m.Equal(drift, nil)
			case Fades:
				fails = step.And(m.Below(drift, nil), m.Below(nil, drift.Plus(slightFall)))
			default:
			}
			where := step.And(m.Ledger().Given(inv, e), fails)
			if _, possible := m.Example(where); possible {
				return snag{h, obstacle, e.From, where, drift}
			}
		}
	}
	return found
}

// entry returns an input from which a run makes an iteration of loop, or nil.
func entry(m *model.Model, loop *lang.Stmt) (start map[string]number) {
	follow(m, func(t trail, _ []step.Need) bool {
		if !t.node.Head || t.node.Stmt != loop {
			return false
		}
		at, found := m.Example(step.And(t.cond, m.Holds(loop.Expr, t.env)))
		if found {
			start = inputsAt(m, at, t)
		}
		return found
	})
	return start
}

// mentioned returns the program's variables on which f depends.
func mentioned(m *model.Model, f formula) (names []string) {
	for _, v := range m.Closure(f) {
		if int(v) < len(m.Vars) {
			names = append(names, m.Vars[v])
		}
	}
	return names
}

// identity returns the environment in which each variable is its own symbol.
func identity(m *model.Model) step.Env {
	env := step.Env{}
	for i, name := range m.Vars {
		env[name] = rational.Var(i).Poly()
	}
	return env
}
