package step

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Outcome is one way through an edge. Given the values of its samples and choices, it happens
// with probability Flag · Prob.
type Outcome struct {
	Cond  Formula // the tests on the way
	Flag  Poly    // 1 where Cond holds, and 0 elsewhere
	Prob  Poly    // of the finite draws on the way
	Cost  Poly    // the sum of the ticks on the way
	Draws []rational.Var
	Env   Env
	To    *Location
}

// Move is an outcome of a single statement.
type Move struct {
	Outcome
	Label string // how a path names it; empty if the statement has no alternatives
	Next  *Node
}

// executor executes statements, each at most once on any one way.
type executor struct {
	*System
	plan    plan
	needs   *[]Need
	samples map[string]rational.Var
	ways    int // that arrive at the statement at hand
}

// run executes from first up to the next locations. If leave is set, first is itself one.
// Control only moves forward between locations, so it takes the nodes in order.
func (y *System) run(first *Node, leave bool, plan plan, needs *[]Need) (done []Outcome) {
	x := executor{y, plan, needs, map[string]rational.Var{}, 1}
	waiting := map[*Node][]Outcome{first: {{Flag: onePoly, Prob: onePoly}}}
	for len(waiting) > 0 {
		y.Spend(len(waiting))
		n := slices.MinFunc(slices.Collect(maps.Keys(waiting)), func(a, b *Node) int {
			return a.order(first) - b.order(first)
		})
		arriving := x.merge(n, waiting[n])
		delete(waiting, n)
		if n.At != nil && !leave {
			for _, o := range arriving {
				o.To = n.At
				done = append(done, o)
			}
			continue
		}
		leave = false
		if y.options.Watch != nil && plan.needed[n.Index] {
			y.options.Watch(n, arriving)
		}
		x.ways = len(arriving)
		for _, o := range arriving {
			for _, m := range x.moves(n, o) {
				if len(m.Prob) > 0 && len(m.Flag) > 0 {
					waiting[m.Next] = append(waiting[m.Next], m.Outcome)
				}
			}
		}
	}
	return done
}

// order puts the head that a run from first comes back to after every other node.
func (n *Node) order(first *Node) int {
	if n.Index < first.Index {
		const afterAll = 1 << 30 // more than any index
		return n.Index + afterAll
	}
	return n.Index
}

// forget returns env without the variables that are not live at n.
func (y *System) forget(plan plan, n *Node, env Env) Env {
	live := Env{}
	for name, value := range env {
		if v, _ := y.Lookup(name); plan.live[n.Index].Bit(int(v)) == 1 {
			live[name] = value
		}
	}
	return live
}

// merge forgets what is not live at n, and adds up the outcomes that then agree.
func (x executor) merge(n *Node, outcomes []Outcome) (merged []Outcome) {
	index := map[string]int{}
	for _, o := range outcomes {
		x.Spend(20 + 4*len(o.Env) + len(o.Draws) + len(o.Cond.Args) + o.Cost.Cost())
		env := x.forget(x.plan, n, o.Env)
		o.Env = env
		if len(outcomes) == 1 {
			return []Outcome{o}
		}
		var key strings.Builder
		key.WriteString(o.Flag.Key() + o.Cost.Key())
		for _, name := range slices.Sorted(maps.Keys(env)) {
			x.Spend(4*env[name].Cost() + len(name)/16)
			key.WriteString(name + "=" + env[name].Key())
		}
		for _, r := range o.Draws {
			key.WriteString("~" + string(r.Mono()))
		}
		if i, seen := index[key.String()]; seen {
			merged[i].Prob = x.Sum(merged[i].Prob, o.Prob)
		} else {
			index[key.String()] = len(merged)
			merged = append(merged, o)
		}
	}
	return merged
}

// Moves returns what the statement or loop test at n can do from env, and what it needs.
func (y *System) Moves(n *Node, env Env) (moves []Move, needs []Need) {
	x := executor{y, y.plan, &needs, map[string]rational.Var{}, 1}
	y.Spend(20 + 2*len(env))
	moves = x.moves(n, Outcome{Flag: onePoly, Prob: onePoly, Env: env})
	return moves, needs
}

func (x executor) moves(n *Node, o Outcome) []Move {
	ev := evaluator{Space: x.Space, env: o.Env, when: x.Reach(o), needs: x.needs}
	stmt := n.Stmt
	switch {
	case n.Head:
		return x.branch(n, o, ev.holds(stmt.Expr), "loop", "exit")
	case !x.plan.needed[n.Index] || stmt.Kind == lang.Skip || stmt.Kind == lang.While:
		return []Move{{o, "", n.Next}}
	case stmt.Kind == lang.Assign:
		return []Move{{x.assign(o, stmt.Var, ev.value(stmt.Expr), onePoly), "", n.Next}}
	case stmt.Kind == lang.Havoc:
		return []Move{{x.assign(o, stmt.Var, x.pick(n, o), onePoly), "", n.Next}}
	case stmt.Kind == lang.Assume:
		return x.branch(n, o, ev.holds(stmt.Expr), "", "")
	case stmt.Kind == lang.Tick:
		cost := ev.value(stmt.Expr)
		ev.need(x.AtMost(nil, cost), stmt.Pos, "the cost is not negative")
		o.Cost = x.Sum(o.Cost, cost)
		return []Move{{o, "", n.Next}}
	case stmt.Kind == lang.Draw:
		return x.draw(n, o, ev)
	case stmt.Kind == lang.IfCond:
		return x.branch(n, o, ev.holds(stmt.Expr), "then", "else")
	case stmt.Kind == lang.IfProb:
		p := ev.value(stmt.Expr)
		ev.need(x.Between(nil, p, onePoly), stmt.Pos, "the probability lies between 0 and 1")
		yes, no := o, o
		yes.Prob = x.Mul(o.Prob, p)
		no.Prob = x.Mul(o.Prob, onePoly.Sub(p))
		return []Move{{yes, "then", n.Then}, {no, "else", n.Else}}
	case x.options.Strategy[n.Name] != nil:
		return x.branch(n, o, x.Holds(x.options.Strategy[n.Name], o.Env), "then", "else")
	}
	return x.branch(n, o, x.Below(nil, x.choice(n, o, false)), "then", "else")
}

// choice returns a value that a chooser picks at n. It sees all that has happened: on each way it
// gets a new symbol, which depends on every draw.
func (x executor) choice(n *Node, o Outcome, whole bool) Poly {
	choice := Symbol{Kind: Choice, Int: whole, Node: n}
	for _, r := range o.Draws {
		choice.Args = append(choice.Args, r.Poly())
	}
	return x.Add(choice).Poly()
}

// pick returns the value of the x := * at n. That of a strategy is rounded down for an integer.
func (x executor) pick(n *Node, o Outcome) Poly {
	v, _ := x.Lookup(n.Stmt.Var)
	whole, strategy := x.Symbols[v].Int, x.options.Strategy[n.Name]
	switch {
	case strategy == nil:
		return x.choice(n, o, whole)
	case whole:
		return x.Floor(x.Value(strategy, o.Env))
	}
	return x.Value(strategy, o.Env)
}

func (x executor) branch(n *Node, o Outcome, test Formula, first, second string) []Move {
	ifYes, ifNo := x.Indicators(test)
	yes, no := o, o
	yes.Cond = And(o.Cond, test)
	yes.Flag = x.Mul(o.Flag, ifYes)
	no.Cond = And(o.Cond, x.Not(test))
	no.Flag = x.Mul(o.Flag, ifNo)
	return []Move{{yes, first, n.Then}, {no, second, n.Else}}
}

func (x executor) assign(o Outcome, name string, value, prob Poly) Outcome {
	x.Spend(30 + 4*len(o.Env))
	env := Env{}
	maps.Copy(env, o.Env)
	env[name] = value
	o.Env = env
	o.Prob = x.Mul(o.Prob, prob)
	return o
}

func (x executor) draw(n *Node, o Outcome, ev evaluator) (moves []Move) {
	stmt := n.Stmt
	law := &Law{Name: stmt.Dist}
	for _, arg := range stmt.Args {
		law.Args = append(law.Args, ev.value(arg))
	}
	var values, probs []Poly
	var valid []Formula
	switch stmt.Dist {
	case "discrete":
		for i := 0; i < len(law.Args); i += 2 {
			values = append(values, law.Args[i])
			probs = append(probs, law.Args[i+1])
			valid = append(valid, x.AtMost(nil, law.Args[i+1]))
		}
		valid = append(valid, x.Equal(x.Sum(probs...), onePoly))
	case "bernoulli":
		values = []Poly{nil, onePoly}
		probs = []Poly{onePoly.Sub(law.Args[0]), law.Args[0]}
		valid = append(valid, x.Between(nil, law.Args[0], onePoly))
	default:
		valid = append(valid, x.Valid(law))
		most := min(MaxEnumerated, MaxExpanded/x.ways)
		if x.options.Concrete {
			most = MaxTabulated
		}
		if valid[0].IsTrue() {
			values, probs = x.enumerate(law, most)
		}
	}
	ev.need(And(valid...), stmt.Pos, "the parameters of "+stmt.Dist+" are in range")
	for i, value := range values {
		label := "#" + strconv.Itoa(i+1)
		if stmt.Dist != "discrete" {
			label = value.Format(x.Name)
		}
		moves = append(moves, Move{x.assign(o, stmt.Var, value, probs[i]), label, n.Next})
	}
	if moves != nil {
		return moves
	}
	r := x.sample(n, law, valid[0])
	o.Draws = append(slices.Clip(o.Draws), r)
	return []Move{{x.assign(o, stmt.Var, r.Poly(), onePoly), "", n.Next}}
}

// sample returns the symbol for a draw at n from law, whose parameters are in range where valid
// holds. The ways that arrive with the same parameters share it.
func (x executor) sample(n *Node, law *Law, valid Formula) rational.Var {
	key := n.Name + ":"
	for _, arg := range law.Args {
		x.Spend(4 * arg.Cost())
		key += arg.Key()
	}
	r, known := x.samples[key]
	if !known {
		whole := !lang.Dists[law.Name].Continuous
		r = x.Add(Symbol{Kind: Sample, Int: whole, Args: law.Args, Law: law, Node: n})
		x.samples[key] = r
		x.Symbols[r].Def = Or(x.Not(valid), x.Support(law, r.Poly()))
	}
	return r
}
