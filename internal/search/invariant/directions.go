package invariant

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// maxPaired is the most variables at a location for which all sums and differences are tracked.
const maxPaired = 6

// direction is a polynomial to bound, with the bounds that are worth trying, in ascending order.
type direction struct {
	poly       rational.Poly
	expr       *lang.Expr
	thresholds []oracle.Bound
}

// chooser collects directions from the text of the program.
type chooser struct {
	Task
	polys      []rational.Poly
	thresholds map[string][]rational.Q
}

func newChooser(t Task) *chooser {
	c, s := &chooser{Task: t, thresholds: map[string][]rational.Q{}}, t.System
	for v := range s.Vars {
		c.add(rational.Var(v).Poly())
	}
	atom := func(f step.Formula) { c.add(f.Poly) }
	s.Holds(s.Program.Assume, nil).Atoms(atom)
	for _, n := range s.Nodes {
		switch stmt := n.Stmt; {
		case stmt == nil:
		case n.Head || stmt.Kind == lang.IfCond:
			s.Holds(stmt.Expr, nil).Atoms(atom)
		case stmt.Kind == lang.Assign:
			c.relate(stmt.Var, stmt.Expr)
		case stmt.Dist == "uniform" || stmt.Dist == "uniform_int" || stmt.Dist == "binomial":
			for _, arg := range stmt.Args {
				c.relate(stmt.Var, arg)
			}
		}
	}
	for _, loop := range s.Loops {
		for _, p := range conserved(s, loop) {
			c.add(p)
			c.addTotals(p, loop)
		}
		c.addBatches(loop)
		c.addOvershoots(loop)
	}
	return c
}

// addTotals adds the difference between a form that loop conserves and each constant of the loop
// that is computed from the form's variables, as n is by n := x + y.
func (c *chooser) addTotals(form rational.Poly, loop *step.Location) {
	s := c.System
	for _, n := range s.Nodes[:loop.Node.Index] {
		if n.Stmt.Kind != lang.Assign || loop.Writes[n.Stmt.Var] {
			continue
		}
		total, _ := s.Lookup(n.Stmt.Var)
		if s.Value(n.Stmt.Expr, nil).Any(form.Has) {
			c.add(form.Sub(total.Poly()))
			c.add(form.Add(total.Poly()))
		}
	}
}

// addBatches adds, for a loop that works off a batch such as b := q while it changes q, the
// difference between q and what is left of the batch.
func (c *chooser) addBatches(loop *step.Location) {
	s := c.System
	if loop.Parent == nil {
		return
	}
	guard := s.Holds(loop.Edges[0].Guard, nil)
	for _, n := range s.Nodes[loop.Parent.Node.Index:loop.Node.Index] {
		if n.Stmt.Kind != lang.Assign {
			continue
		}
		batch, _ := s.Lookup(n.Stmt.Var)
		guard.Atoms(func(atom step.Formula) {
			if !atom.Poly.Has(batch) {
				return
			}
			n.Stmt.Expr.Vars(func(name string) {
				if source, _ := s.Lookup(name); loop.Writes[name] && !atom.Poly.Has(source) {
					c.add(source.Poly().Sub(atom.Poly))
				}
			})
		})
	}
}

// addOvershoots adds, for a loop that moves the guard of the loop around it, that guard plus or
// minus its own counter. This bounds how far the passes take it beyond the exit.
func (c *chooser) addOvershoots(loop *step.Location) {
	s := c.System
	if loop.Parent == nil || !c.Relational {
		return
	}
	moves := func(v rational.Var) bool {
		return s.Symbols[v].Kind == step.Variable && loop.Writes[s.Symbols[v].Name]
	}
	own := s.Holds(loop.Edges[0].Guard, nil)
	s.Holds(loop.Parent.Edges[0].Guard, nil).Atoms(func(outer step.Formula) {
		own.Atoms(func(inner step.Formula) {
			if outer.Op == step.EQ || inner.Op == step.EQ || !outer.Poly.Any(moves) {
				return
			}
			for _, counter := range inner.Poly.Vars() {
				if moves(counter) && !outer.Poly.Has(counter) {
					c.add(outer.Poly.Add(counter.Poly()))
					c.add(outer.Poly.Sub(counter.Poly()))
				}
			}
		})
	})
}

// relate adds the difference between a variable and a linear value that it is given or capped by.
func (c *chooser) relate(name string, e *lang.Expr) {
	s := c.System
	if e.Op == lang.Min || e.Op == lang.Max || e.Op == lang.Mod {
		c.relate(name, e.Args[0])
		c.relate(name, e.Args[1])
	} else if v, _ := s.Lookup(name); s.Value(e, nil).Degree() <= 1 && !s.Value(e, nil).Has(v) {
		c.add(v.Poly().Sub(s.Value(e, nil)))
	}
}

// add notes p as a direction, and the place where it is zero as a threshold.
func (c *chooser) add(p rational.Poly) {
	rest, constant := p.Split()
	derived := func(v rational.Var) bool { return c.System.Symbols[v].Kind != step.Variable }
	if len(rest) == 0 || rest.Any(derived) {
		return
	}
	scale := rest.Content().Inv().Mul(rational.Int(int64(rest[0].Coeff.Sign())))
	rest = rest.Scale(scale)
	key := rest.Key()
	if c.thresholds[key] == nil {
		c.polys, c.thresholds[key] = append(c.polys, rest), []rational.Q{{}}
	}
	if zero := constant.Mul(scale).Neg(); !slices.ContainsFunc(c.thresholds[key], zero.Equal) {
		c.thresholds[key] = append(c.thresholds[key], zero)
	}
}

// directions returns those over the variables that are live at a location, each followed by its
// opposite.
func (c *chooser) directions(at *step.Location) (list []direction) {
	s := c.System
	dead := func(v rational.Var) bool {
		return !s.Live(at.Node, v) || c.Only != nil && !slices.Contains(c.Only, v)
	}
	var live []rational.Poly
	for v := range s.Vars {
		if !dead(rational.Var(v)) {
			live = append(live, rational.Var(v).Poly())
		}
	}
	for i := 0; c.Relational && len(live) <= maxPaired && i < len(live); i++ {
		for _, other := range live[:i] {
			c.add(other.Sub(live[i]))
			c.add(other.Add(live[i]))
		}
	}
	for _, p := range c.polys {
		if p.Any(dead) {
			continue
		}
		for _, sign := range []rational.Q{rational.Int(1), rational.Int(-1)} {
			d := direction{poly: p.Scale(sign), expr: s.Expr(p.Scale(sign))}
			for _, t := range c.thresholds[p.Key()] {
				t = t.Mul(sign)
				if s.IsInt(p) {
					d.thresholds = append(d.thresholds,
						oracle.Bound{Finite: true, Value: t.Ceil().Sub(rational.Int(1))},
						oracle.Bound{Finite: true, Value: t.Floor()},
						oracle.Bound{Finite: true, Value: t.Floor().Add(rational.Int(1))})
				} else {
					d.thresholds = append(d.thresholds,
						oracle.Bound{Finite: true, Strict: true, Value: t},
						oracle.Bound{Finite: true, Value: t})
				}
			}
			slices.SortStableFunc(d.thresholds, func(a, b oracle.Bound) int {
				return a.Value.Cmp(b.Value)
			})
			list = append(list, d)
		}
	}
	return list
}

// conserved returns a basis of the linear forms in several variables that no step of loop changes.
func conserved(s *step.System, loop *step.Location) (forms []rational.Poly) {
	type candidate struct {
		form    rational.Poly
		changes []rational.Poly // by outcome
	}
	var basis []candidate
	for _, name := range slices.Sorted(maps.Keys(loop.Writes)) {
		v, _ := s.Lookup(name)
		if !s.Live(loop.Node, v) {
			continue
		}
		c := candidate{form: v.Poly()}
		for _, e := range loop.Scope() {
			for _, o := range e.Outcomes {
				c.changes = append(c.changes, s.Value(lang.Name(name), o.Env).Sub(c.form))
			}
		}
		// Gaussian elimination: cancel the first term of each earlier candidate.
		for _, b := range basis {
			i := slices.IndexFunc(b.changes, func(p rational.Poly) bool { return len(p) > 0 })
			pivot := b.changes[i][0]
			isPivot := func(t rational.Term) bool { return t.Mono == pivot.Mono }
			if j := slices.IndexFunc(c.changes[i], isPivot); j >= 0 {
				factor := c.changes[i][j].Coeff.Div(pivot.Coeff)
				c.form = c.form.Sub(b.form.Scale(factor))
				for k := range c.changes {
					c.changes[k] = s.Sum(c.changes[k], b.changes[k].Scale(factor.Neg()))
				}
			}
		}
		if slices.ContainsFunc(c.changes, func(p rational.Poly) bool { return len(p) > 0 }) {
			basis = append(basis, c)
		} else {
			forms = append(forms, c.form)
		}
	}
	return forms
}
