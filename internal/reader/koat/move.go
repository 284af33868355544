package koat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// move stands for the rules of a location that have the same effect.
type move struct {
	pos      lang.Pos
	guard    guard       // on the parameters
	demand   conjunction // on the unbound variables too
	cost     rational.Poly
	outcomes []outcome
}

// outcome is a branch over symbols.
type outcome struct {
	pos    lang.Pos
	prob   *lang.Expr
	draws  []sample
	to     string
	values []rational.Poly // of the parameters, by position
}

type sample struct {
	symbol rational.Var
	dist   string
	args   []rational.Poly
}

// nameParameters names each position as the start does, or else as the first rule that has it.
func (t *translator) nameParameters(s System) {
	first := slices.IndexFunc(s.Rules, func(r Rule) bool { return r.From == s.Start })
	for _, r := range slices.Concat(s.Rules[max(first, 0):], s.Rules) {
		for len(t.names) < len(r.Params) {
			name := r.Params[len(t.names)]
			if _, taken := t.symbols[name]; taken {
				name = t.fresh("arg")
			}
			t.symbol(name)
		}
	}
	t.arity = len(t.names)
}

// scope returns the scope of r. An unbound variable keeps its name, unless a position has it.
func (t *translator) scope(r Rule) scope {
	positions := map[string]rational.Var{}
	for i, name := range r.Params {
		positions[name] = rational.Var(i)
	}
	return func(name string) rational.Var {
		if v, bound := positions[name]; bound {
			return v
		}
		if v := t.symbol(name); int(v) >= t.arity {
			return v
		}
		return t.symbol(Helper + "any_" + name)
	}
}

// addRules makes the moves, and returns all locations in the order of the text.
func (t *translator) addRules(s System) []string {
	locations := []string{s.Start}
	byEffect := map[string]*move{}
	for _, r := range s.Rules {
		t.pos = r.Pos
		locations = append(locations, r.From)
		for _, b := range r.Branches {
			locations = append(locations, b.To)
		}
		in := t.scope(r)
		for _, atoms := range t.guard(r.Guard, true, in) {
			m := &move{pos: r.Pos, cost: t.poly(r.Cost, in), outcomes: t.outcomes(r, in)}
			if !t.bind(m, atoms) {
				continue
			}
			effect := r.From + " " + m.effect()
			if same := byEffect[effect]; same != nil {
				same.guard = append(same.guard, m.guard...)
				continue
			}
			byEffect[effect] = m
			t.moves[r.From] = append(t.moves[r.From], m)
		}
	}
	return distinct(locations)
}

// distinct returns the first occurrence of each element.
func distinct[T comparable](list []T) (firsts []T) {
	seen := map[T]bool{}
	for _, each := range list {
		if !seen[each] {
			seen[each] = true
			firsts = append(firsts, each)
		}
	}
	return firsts
}

// outcomes returns the branches of r that can be taken. Equal ones of constant probability are one.
func (t *translator) outcomes(r Rule, in scope) (list []outcome) {
	byEffect := map[string]int{}
	for _, b := range r.Branches {
		o := outcome{pos: b.Pos, prob: t.renamed(b.Prob, in), to: b.To}
		t.meter.Spend(nodeWork * b.Prob.Cost())
		for _, d := range b.Draws {
			o.draws = append(o.draws, sample{in(d.Name), d.Dist, t.polys(d.Args, in)})
		}
		// A location without rules may have more arguments than there are parameters.
		o.values = t.polys(b.Args[:min(len(b.Args), t.arity)], in)
		p, fixed := constant(o.prob)
		earlier, repeated := byEffect[o.effect()]
		switch {
		case !fixed:
			list = append(list, o)
		case repeated:
			q, _ := constant(list[earlier].prob)
			list[earlier].prob = lang.Number(p.Add(q))
		case p.Sign() > 0:
			byEffect[o.effect()] = len(list)
			list = append(list, o)
		}
	}
	return list
}

func (t *translator) polys(list []*lang.Expr, in scope) (out []rational.Poly) {
	for _, e := range list {
		out = append(out, t.poly(e, in))
	}
	return out
}

// effect returns a text that only outcomes with the same target and update share.
func (o outcome) effect() string {
	var out strings.Builder
	out.WriteString(o.to + " ")
	for _, d := range o.draws {
		fmt.Fprint(&out, d.symbol, d.dist, " ")
	}
	for _, p := range o.polys() {
		out.WriteString(p.Key())
	}
	return out.String()
}

// effect returns a text that only moves which differ in no more than their guards share.
func (m *move) effect() string {
	var out strings.Builder
	out.WriteString(m.cost.Key())
	for _, a := range m.demand {
		fmt.Fprint(&out, a.op, " ", a.gap().Key())
	}
	for _, o := range m.outcomes {
		fmt.Fprintf(&out, "%q%q", o.prob, o.effect())
	}
	return out.String()
}

// polys returns the places of all polynomials of o.
func (o outcome) polys() (list []*rational.Poly) {
	for _, d := range o.draws {
		for i := range d.args {
			list = append(list, &d.args[i])
		}
	}
	for i := range o.values {
		list = append(list, &o.values[i])
	}
	return list
}

// polys returns the places of the polynomials of m, other than those of its guard and demand.
func (m *move) polys() []*rational.Poly {
	list := []*rational.Poly{&m.cost}
	for _, o := range m.outcomes {
		list = append(list, o.polys()...)
	}
	return list
}
