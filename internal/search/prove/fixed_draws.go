package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// maxFixedDraws bounds the ways of fixing a loop's draws that are tried.
const maxFixedDraws = 16

// fixedDrawModels returns models in which each finite draw of loop always turns out one way.
func fixedDrawModels(m *model.Model, loop *step.Location) (models []*model.Model) {
	p := m.Profile(loop)
	if p.FixedDraws != nil {
		return p.FixedDraws
	}
	var stmts []*lang.Stmt
	var ways [][]lang.Stmt
	for _, n := range m.Nodes {
		random := loop.Holds(n) && (n.Stmt.Kind == lang.IfProb || n.Stmt.Kind == lang.Draw)
		if !random || slices.Contains(p.Samples, n) {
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
	for _, picked := range model.Combinations(ways, maxFixedDraws) {
		prog := *m.Program
		prog.Body = rewrite(prog.Body, func(s *lang.Stmt) lang.Stmt {
			if i := slices.Index(stmts, s); i >= 0 {
				return picked[i]
			}
			return *s
		})
		options := step.Options{Cuts: m.Cuts, Strategy: m.Strategy, Keep: m.KeepAll}
		if lucky, err := m.Session.Build(&prog, options); err == nil {
			models = append(models, lucky)
		}
	}
	p.FixedDraws = models
	return models
}

// maxResults bounds the results of a discrete draw that are all tried. Of more, only the ends are.
const maxResults = 4

// fixedWays returns stmt with its result fixed in each way worth trying. Each still mentions
// all that stmt does, so the program keeps its variables.
func fixedWays(stmt lang.Stmt) (ways []lang.Stmt) {
	mention := func(value expr) expr {
		for _, e := range append([]expr{stmt.Expr}, stmt.Args...) {
			e.Vars(func(name string) {
				value = lang.Apply(lang.Add, value, lang.Apply(lang.Mul, zero, lang.Name(name)))
			})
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
	case stmt.Dist == "discrete" && len(stmt.Args) > 2*maxResults:
		values = []expr{stmt.Args[0], stmt.Args[len(stmt.Args)-2]}
	case stmt.Dist == "discrete":
		for i := 0; i < len(stmt.Args); i += 2 {
			values = append(values, stmt.Args[i])
		}
	}
	for _, value := range values {
		way := stmt
		way.Expr, way.Dist, way.Args = mention(value), "", nil
		if stmt.Kind == lang.Draw {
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

// descending finds, with the draws fixed, a bounded function that every step lowers by 1 unless it
// leaves. The region, the windows and the result belong to the original model.
func descending(
	m *model.Model, original *model.Model, r rule.Region, where expr, s basis.Shape, w windows,
) rule.Function {
	place := func(at *step.Location) *step.Location { return m.Nodes[at.Node.Index].At }
	inv := rule.Function{}
	for _, at := range r.Loop.Inside {
		inv[place(at)] = r.Inv[at]
	}
	own, remaining := rule.Whole(place(r.Loop), inv), r.Where[r.Loop.Edges[0]]
	own.Where[own.Edges[0]] = remaining
	p, l := m.Problem("variant, "+s.Name+", "+r.Loop.Name, s.Effort), m.Ledger()
	h, ok := basis.NewFunction(m, p, own, s, nil)
	if !ok {
		return nil
	}
	top := m.Value(p.Form(m.Constants(own.Loop)).Expr, nil)
	for _, e := range own.Edges {
		in, before := step.And(l.In(own, e), m.Holds(where, nil)), l.Before(h.Exprs, e)
		p.Require(in, m.Between(nil, before, top))
		for _, o := range e.Outcomes {
			given := []formula{in, o.Cond}
			for _, sample := range o.Draws {
				if window, confined := w[original.Nodes[m.Symbols[sample].Node.Index]]; confined {
					lo, hi := m.Value(window[0], nil), m.Value(window[1], nil)
					inside, _ := m.Window(m.Symbols[sample].Law, sample.Poly(), lo, hi)
					given = append(given, inside)
				}
			}
			if o.To == own.Loop {
				given = append(given, m.Holds(own.Edges[0].Guard, o.Env), m.Holds(remaining, o.Env))
			}
			stays := m.Holds(where, o.Env)
			falls := m.AtMost(l.Next(h.Exprs, o).Plus(one), before)
			p.Require(step.And(given...), step.And(stays, falls))
		}
	}
	if !m.Solve(p) {
		return nil
	}
	found := rule.Function{}
	for _, at := range r.Loop.Inside {
		found[at] = m.Expr(p.Value(h.Forms[place(at)]))
	}
	return found
}

// unspoilt is the shape of a variant through inner loops. A variable that an inner loop is entered
// with a number in may stay at it by luck. Once it has moved, the round is lost, which may cost as
// much as any constant.
var unspoilt = basis.Shape{Name: "by a lost round", Effort: oracle.Squares, Terms: unspoiltTerms}

func unspoiltTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	if len(r.Loop.Inside) == 1 {
		return nil
	}
	constants := m.Constants(r.Loop)
	if at == r.Loop {
		return constants
	}
	ramps, _ := basis.Hinges(m, at, at)
	terms := slices.Concat(constants, ramps)
	for _, o := range r.Loop.Edges[0].Outcomes {
		for _, v := range m.Profile(r.Loop).Vars {
			start, written := o.Env[m.Name(v)]
			if written && start.Degree() <= 0 {
				_, moved := m.Indicators(m.Equal(v.Poly(), start))
				for _, c := range constants {
					terms = append(terms, m.Mul(c, moved))
				}
			}
		}
	}
	return terms
}

// setBack is [unspoilt] for a loop that needs several lucky rounds, whose progress a lost one may
// undo.
var setBack = basis.Shape{Name: "by a setback", Effort: oracle.Squares, Terms: setBackTerms}

func setBackTerms(m *model.Model, r rule.Region, at *step.Location) []poly {
	terms := unspoiltTerms(m, r, at)
	if terms == nil {
		return nil
	}
	return slices.Concat(terms, basis.VariableTerms(m, r.Loop, at))
}
