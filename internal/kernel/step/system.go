package step

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Options say how a program is taken apart. Locations and statements go by their names.
type Options struct {
	// Cuts are the statements before which to put a location.
	Cuts []string
	// Strategy makes choices take their first branch exactly where a condition holds, and
	// gives each x := * its value.
	Strategy map[string]*lang.Expr
	// Keep, if set, gives variables to track at a location although no guard may depend on them.
	Keep func(*Location) []string
	// Watch, if set, sees the outcomes that arrive at each statement before it is executed.
	Watch func(n *Node, arriving []Outcome)
	// Concrete leaves the edges without outcomes, for a program that is run state by state.
	Concrete bool
}

// System is a program as a graph of locations.
type System struct {
	*Space
	Program    *lang.Program
	Vars       []string // the program's variables, which are the first symbols
	Nodes      []*Node
	Locations  []*Location // in the order of the text, from Start, without End
	Loops      []*Location
	Start, End *Location
	options    Options
	plan       plan
}

// Build takes prog apart in the empty space s. It refuses a draw whose constant parameters are
// out of range with a *lang.Error. Options that name nothing are ignored.
func Build(s *Space, prog *lang.Program, options Options) (*System, error) {
	y := &System{Space: s, Program: prog, Vars: prog.Variables(), options: options}
	for i, name := range y.Vars {
		y.Add(Symbol{Name: name, Int: i >= len(prog.Reals)})
	}
	nodes := map[*lang.Stmt]*Node{}
	y.number(prog.Body, nil, nodes)
	end := &Node{Index: len(y.Nodes), Name: "end"}
	y.End = &Location{Name: end.Name, Node: end}
	first := y.link(prog.Body, end, nodes)
	if err := y.checkLaws(); err != nil {
		return nil, err
	}
	y.Start = &Location{Name: "start", Node: &Node{Index: -1, Next: first}}
	y.Start.Writes = map[string]bool{}
	y.place()
	y.Nodes = append(y.Nodes, end)
	end.At = y.End
	y.plan = y.liveness(options.Keep, true)
	for _, l := range y.Locations {
		y.connect(l)
	}
	return y, nil
}

// checkLaws checks each named law whose parameters are all constant.
func (y *System) checkLaws() error {
	varies := func(e *lang.Expr) bool { return !lang.IsConstant(e) }
	for _, n := range y.Nodes {
		stmt := n.Stmt
		named := stmt.Kind == lang.Draw && stmt.Dist != "discrete" && stmt.Dist != "bernoulli"
		if !named || slices.ContainsFunc(stmt.Args, varies) {
			continue
		}
		law := &Law{Name: stmt.Dist}
		for _, arg := range stmt.Args {
			law.Args = append(law.Args, y.Value(arg, nil))
		}
		if !y.Valid(law).IsTrue() {
			return lang.Errorf(stmt.Pos, "the parameters of %s are out of range", stmt.Dist)
		}
	}
	return nil
}

// place makes the heads and the cuts locations.
func (y *System) place() {
	y.Locations = []*Location{y.Start}
	for _, n := range y.Nodes {
		y.Spend(len(y.options.Cuts))
		if n.Head || slices.Contains(y.options.Cuts, n.Name) {
			n.At = &Location{Name: n.Name, Node: n}
			y.Locations = append(y.Locations, n.At)
		}
		if n.Head {
			n.At.Writes = map[string]bool{}
			y.Loops = append(y.Loops, n.At)
			if n.Outer != nil {
				n.At.Parent = n.Outer.At
			}
		}
		y.Start.Writes[n.Stmt.Var] = true
		if n.Loop == nil {
			continue
		}
		for loop := n.Loop.At; loop != nil; loop = loop.Parent {
			y.Spend(5)
			if n.Stmt.Var != "" {
				loop.Writes[n.Stmt.Var] = true
			}
			if n.At != nil {
				loop.Inside = append(loop.Inside, n.At)
			}
		}
	}
}

// connect gives l its edges.
func (y *System) connect(l *Location) {
	e := &Edge{Name: l.Name, From: l}
	l.Edges = []*Edge{e}
	switch {
	case y.options.Concrete:
	case l == y.Start:
		e.Outcomes = y.run(l.Node.Next, false, y.plan, &e.Needs)
	case l.IsHead():
		e.Guard = l.Node.Stmt.Expr
		exit := &Edge{Name: l.Name + ".exit", From: l, Guard: lang.Apply(lang.Not, e.Guard)}
		l.Edges = append(l.Edges, exit)
		evaluator{Space: y.Space, needs: &e.Needs}.holds(e.Guard)
		exit.Needs = slices.Clone(e.Needs)
		e.Outcomes = y.run(l.Node.Then, false, y.plan, &e.Needs)
		exit.Outcomes = y.run(l.Node.Else, false, y.plan, &exit.Needs)
	default:
		e.Outcomes = y.run(l.Node, true, y.plan, &e.Needs)
	}
}

// Live reports whether outcomes that arrive at n hold the value of the program variable v.
func (y *System) Live(n *Node, v rational.Var) bool {
	return y.plan.live[n.Index].Bit(int(v)) == 1
}

// After returns the environment of o, for evaluating e. It panics if e reads a variable that is
// not tracked there, which [Options.Keep] prevents.
func (y *System) After(o Outcome, e *lang.Expr) Env {
	e.Vars(func(name string) {
		v, _ := y.Lookup(name)
		written := y.Symbols[v].Kind == Variable && y.plan.written.Bit(int(v)) == 1
		if written && !y.Live(o.To.Node, v) {
			panic("step: " + name + " is not tracked at " + o.To.Name)
		}
	})
	return o.Env
}

// Slice returns the outcomes of one iteration of a loop without inner locations, leaving out
// every statement that cannot affect vars.
func (y *System) Slice(loop *Location, vars []string) []Outcome {
	keep := func(*Location) []string { return vars }
	return y.run(loop.Node.Then, false, y.liveness(keep, false), nil)
}
