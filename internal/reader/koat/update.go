package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxRemembered is how many atoms are carried to the next location, to spare tests there. Each one
// slows all reasoning about its guards.
const maxRemembered = 8

// apply returns the flow of a move whose guard holds.
func (t *translator) apply(m *move, known facts) *flow {
	t.pos = m.pos
	early, late := t.picks(m)
	var first []*lang.Stmt
	for _, v := range early {
		first = append(first, &lang.Stmt{Kind: lang.Havoc, Pos: m.pos, Var: t.names[v]})
	}
	var ends []*flow
	for _, o := range m.outcomes {
		end := jump(o.to, o.pos).after(t.update(o, late)...)
		end.known = t.surviving(known, o)
		ends = append(ends, end)
	}
	f := t.byChance(m, ends).after(t.tick(m)...)
	if len(m.demand) > 0 {
		f = t.provided(m.pos, t.simplified(nil, guard{m.demand}), f)
	}
	return f.after(first...)
}

// tick charges the cost of m. No proof of termination needs to know the sign of that.
func (t *translator) tick(m *move) []*lang.Stmt {
	value, isNumber := m.cost.Const()
	if !t.ticks || isNumber && value.Sign() <= 0 {
		return nil
	}
	cost := t.expr(m.cost)
	if !isNumber {
		cost = lang.Apply(lang.Max, cost, integer(0))
	}
	return []*lang.Stmt{{Kind: lang.Tick, Pos: m.pos, Expr: cost}}
}

// surviving returns the latest atoms among known that read nothing which o changes.
func (t *translator) surviving(known facts, o outcome) (atoms conjunction) {
	changes := func(v rational.Var) bool {
		return int(v) >= len(o.values) || !o.values[v].Equal(v.Poly())
	}
	for _, g := range known {
		if len(g) != 1 {
			continue
		}
		for _, a := range g[0] {
			t.meter.Spend(len(a.form.Poly))
			if len(atoms) < maxRemembered && !a.form.Any(changes) {
				atoms = append(atoms, a)
			}
		}
	}
	return atoms
}

// byChance returns the flow that takes each of ends with the probability of its outcome.
func (t *translator) byChance(m *move, ends []*flow) *flow {
	varies := func(o outcome) bool { return !lang.IsConstant(o.prob) }
	if slices.ContainsFunc(m.outcomes, varies) {
		// A draw makes it an obligation of the proof that the probabilities sum to 1.
		draw := &lang.Stmt{Kind: lang.Draw, Pos: m.pos, Var: Helper + "branch", Dist: "discrete"}
		for i, o := range m.outcomes {
			draw.Args = append(draw.Args, integer(i), o.prob)
		}
		return dispatch(draw.Var, 0, ends).after(draw)
	}
	var f *flow
	var total rational.Q
	for i, o := range slices.Backward(m.outcomes) {
		p, _ := constant(o.prob)
		total = total.Add(p)
		t.meter.Spend(total.Cost())
		if f == nil {
			f = ends[i]
		} else {
			f = branch(lang.IfProb, o.pos, lang.Number(p.Div(total)), ends[i], f)
		}
	}
	return f
}

// write is one part of a simultaneous update: a value, a draw, or else the demon's pick.
type write struct {
	target rational.Var
	kind   lang.Kind
	dist   string
	args   []rational.Poly
}

// update returns statements that give all parameters their new values at once.
func (t *translator) update(o outcome, late map[rational.Var]bool) (block []*lang.Stmt) {
	var pending []write
	for i, p := range o.values {
		w := write{target: rational.Var(i), kind: lang.Assign, args: []rational.Poly{p}}
		switch v, alone := lone(p); {
		case alone && late[v]:
			pending = append(pending, write{target: w.target, kind: lang.Havoc})
		case !alone || v != w.target:
			pending = append(pending, w)
		}
	}
	for _, d := range o.draws {
		draw := write{d.symbol, lang.Draw, d.dist, slices.Clone(d.args)}
		readers := t.readers(pending, d.symbol)
		if len(readers) == 1 && pending[readers[0]].args[0].Equal(d.symbol.Poly()) {
			draw.target = pending[readers[0]].target
			pending[readers[0]] = draw
		} else {
			block = append(block, t.statement(o.pos, draw))
		}
	}
	for len(pending) > 0 {
		next := slices.IndexFunc(pending, func(w write) bool {
			other := func(i int) bool { return pending[i].target != w.target }
			return !slices.ContainsFunc(t.readers(pending, w.target), other)
		})
		if next < 0 {
			block = append(block, t.statement(o.pos, t.save(pending)))
			continue
		}
		block = append(block, t.statement(o.pos, pending[next]))
		pending = slices.Delete(pending, next, next+1)
	}
	return block
}

// readers returns the indices of the writes that read v.
func (t *translator) readers(writes []write, v rational.Var) (indices []int) {
	for i, w := range writes {
		reads := func(p rational.Poly) bool {
			t.meter.Spend(1 + len(p))
			return p.Has(v)
		}
		if slices.ContainsFunc(w.args, reads) {
			indices = append(indices, i)
		}
	}
	return indices
}

// save breaks a cycle of writes that wait for each other. It returns the write that copies the
// target which most of them read, and makes them read the copy.
func (t *translator) save(pending []write) write {
	v := slices.MaxFunc(pending, func(a, b write) int {
		return len(t.readers(pending, a.target)) - len(t.readers(pending, b.target))
	}).target
	old := t.symbol(Helper + "old_" + t.names[v])
	for _, w := range pending {
		for i := range w.args {
			if w.target != v {
				w.args[i] = t.substitute(w.args[i], old.Poly(), v)
			}
		}
	}
	return write{target: old, kind: lang.Assign, args: []rational.Poly{v.Poly()}}
}

func (t *translator) statement(pos lang.Pos, w write) *lang.Stmt {
	s := &lang.Stmt{Kind: w.kind, Pos: pos, Var: t.names[w.target], Dist: w.dist}
	for _, p := range w.args {
		s.Args = append(s.Args, t.expr(p))
	}
	if w.kind == lang.Assign {
		s.Expr, s.Args = s.Args[0], nil
	}
	return s
}

func set(pos lang.Pos, name string, value int) *lang.Stmt {
	return &lang.Stmt{Kind: lang.Assign, Pos: pos, Var: name, Expr: integer(value)}
}
