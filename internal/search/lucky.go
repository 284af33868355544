package search

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
)

// maxLucky bounds the ways of fixing a loop's draws that are tried.
const maxLucky = 16

// luckyModels returns models of the program in which each finite draw of loop always turns out one way.
func (m *model) luckyModels(loop *step.Location) (models []*model) {
	p := m.profile(loop)
	if p.lucky != nil {
		return p.lucky
	}
	var stmts []*lang.Stmt
	var ways [][]lang.Stmt
	for _, n := range m.Nodes {
		if !loop.Holds(n) || slices.Contains(p.samples, n) || n.Stmt.Kind != lang.IfProb && n.Stmt.Kind != lang.Draw {
			continue
		}
		if n.Stmt.Kind == lang.Draw {
			if v, _ := m.Lookup(n.Stmt.Var); !m.Live(n.Next, v) {
				continue
			}
		}
		if options := fixedWays(*n.Stmt); options != nil {
			stmts, ways = append(stmts, n.Stmt), append(ways, options)
		}
	}
	for _, picked := range combinations(ways, maxLucky) {
		prog := *m.Program
		prog.Body = rewrite(prog.Body, func(s *lang.Stmt) lang.Stmt {
			if i := slices.Index(stmts, s); i >= 0 {
				return picked[i]
			}
			return *s
		})
		if lucky, err := m.search.build(&prog, step.Options{Cuts: m.cuts, Strategy: m.strategy, Keep: m.keepAll}); err == nil {
			models = append(models, lucky)
		}
	}
	p.lucky = models
	return models
}

// keepAll gives the variables that m tracks at the location of the same name.
func (m *model) keepAll(at *step.Location) (names []string) {
	for _, name := range m.Vars {
		if v, _ := m.Lookup(name); m.Live(m.Nodes[at.Node.Index], v) {
			names = append(names, name)
		}
	}
	return names
}

// fixedWays returns stmt with its result fixed in each way worth trying. Each still mentions
// all that stmt does, so the program keeps its variables.
func fixedWays(stmt lang.Stmt) (ways []lang.Stmt) {
	mention := func(value expr) expr {
		for _, e := range append([]expr{stmt.Expr}, stmt.Args...) {
			e.Vars(func(name string) { value = lang.Apply(lang.Add, value, lang.Apply(lang.Mul, zero, lang.Name(name))) })
		}
		return value
	}
	var values []expr
	switch {
	case stmt.Kind == lang.IfProb, stmt.Dist == "bernoulli":
		values = []expr{lang.Number(one), zero}
	case stmt.Dist == "uniform_int":
		values = stmt.Args
	case stmt.Dist == "binomial":
		values = []expr{zero, stmt.Args[0]}
	case stmt.Dist == "discrete" && len(stmt.Args) > 8:
		values = []expr{stmt.Args[0], stmt.Args[len(stmt.Args)-2]}
	case stmt.Dist == "discrete":
		for i := 0; i < len(stmt.Args); i += 2 {
			values = append(values, stmt.Args[i])
		}
	}
	for _, value := range values {
		way := stmt
		if way.Expr, way.Dist, way.Args = mention(value), "", nil; stmt.Kind == lang.Draw {
			way.Kind = lang.Assign
		}
		ways = append(ways, way)
	}
	return ways
}

// rewrite returns a copy of block with each statement replaced by what change makes of it.
func rewrite(block []*lang.Stmt, change func(*lang.Stmt) lang.Stmt) (copied []*lang.Stmt) {
	for _, s := range block {
		changed := change(s)
		changed.Then, changed.Else = rewrite(s.Then, change), rewrite(s.Else, change)
		copied = append(copied, &changed)
	}
	return copied
}

// combinations returns up to limit ways to pick one item from each list: all first items, all
// last items, and then the others in counting order.
func combinations[T any](lists [][]T, limit int) (picks [][]T) {
	total := 1
	for _, list := range lists {
		total = min(total*len(list), 1<<30)
	}
	for n := -1; n < total-1 && len(picks) < limit || len(picks) == 0; n++ {
		pick, rest := make([]T, len(lists)), max(n, 0)
		for i, list := range lists {
			if pick[i], rest = list[rest%len(list)], rest/len(list); n == 0 {
				pick[i] = list[len(list)-1]
			}
		}
		picks = append(picks, pick)
	}
	return picks
}

// descending finds, in a lucky model, a bounded function that every step lowers by 1 unless it
// leaves. The region, the windows and the result belong to the original model.
func (m *model) descending(original *model, r rule.Region, where expr, s shape, w windows) rule.Function {
	place := func(at *step.Location) *step.Location { return m.Nodes[at.Node.Index].At }
	inv := rule.Function{}
	for _, at := range r.Loop.Inside {
		inv[place(at)] = r.Inv[at]
	}
	own, remaining := rule.Whole(place(r.Loop), inv), r.Where[r.Loop.Edges[0]]
	own.Where[own.Edges[0]] = remaining
	p, l := m.problem("variant, "+s.name+", "+r.Loop.Name, s.effort), m.ledger()
	h, ok := m.function(p, own, s, nil)
	if !ok {
		return nil
	}
	top := m.Value(p.Form(m.constants(own.Loop)).Expr, nil)
	for _, e := range own.Edges {
		in, before := step.And(l.In(own, e), m.Holds(where, nil)), l.Before(h.exprs, e)
		p.Require(in, m.Between(nil, before, top))
		for _, o := range e.Outcomes {
			given := []formula{in, o.Cond}
			for _, sample := range o.Draws {
				if window, confined := w[original.Nodes[m.Symbols[sample].Node.Index]]; confined {
					inside, _ := m.Window(m.Symbols[sample].Law, sample.Poly(), m.Value(window[0], nil), m.Value(window[1], nil))
					given = append(given, inside)
				}
			}
			if o.To == own.Loop {
				given = append(given, m.Holds(own.Edges[0].Guard, o.Env), m.Holds(remaining, o.Env))
			}
			p.Require(step.And(given...), step.And(m.Holds(where, o.Env), m.AtMost(l.Next(h.exprs, o).Plus(one), before)))
		}
	}
	if !m.solve(p) {
		return nil
	}
	found := rule.Function{}
	for _, at := range r.Loop.Inside {
		found[at] = m.Expr(p.Value(h.forms[place(at)]))
	}
	return found
}
