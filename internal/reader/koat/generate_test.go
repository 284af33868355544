package koat_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// values are those of the parameters x and y, the unbound u and w, and the draw d.
type values struct{ x, y, u, w, d int }

type term struct {
	text  string
	value func(values) int
}

type test struct {
	text  string
	holds func(values) bool
}

type branch struct {
	quarters int // of probability
	to       int
	x, y     term
	trace    term
}

type rule struct {
	guard    test
	cost     term
	branches []branch
}

// system has the rules of each location. The start is 0.
type system struct {
	rules   [][]rule
	unbound bool // whether it may have unbound variables
}

var (
	termX     = term{"x", func(v values) int { return v.x }}
	termY     = term{"y", func(v values) int { return v.y }}
	termU     = term{"u", func(v values) int { return v.u }}
	termW     = term{"w", func(v values) int { return v.w }}
	termDraw  = term{"1:UNIFORM(x, x + 1)", func(v values) int { return v.d }}
	relations = []string{"<", "<=", "=", "!=", ">=", ">"}
)

func number(n int) term { return term{fmt.Sprint("(", n, ")"), func(values) int { return n }} }

func sum(a term, factor int, b term) term {
	text := fmt.Sprintf("%s + (%d)*(%s)", a.text, factor, b.text)
	return term{text, func(v values) int { return a.value(v) + factor*b.value(v) }}
}

func compare(a term, relation string, b term) test {
	return test{a.text + " " + relation + " " + b.text, func(v values) bool {
		p, q := a.value(v), b.value(v)
		truths := []bool{p < q, p <= q, p == q, p != q, p >= q, p > q}
		return truths[slices.Index(relations, relation)]
	}}
}

func and(a, b test) test {
	return test{a.text + " && " + b.text, func(v values) bool { return a.holds(v) && b.holds(v) }}
}

func or(a, b test) test {
	text := "(" + a.text + " || " + b.text + ")"
	return test{text, func(v values) bool { return a.holds(v) || b.holds(v) }}
}

func not(a test) test {
	return test{"(not (" + a.text + "))", func(v values) bool { return !a.holds(v) }}
}

type generator struct{ *rand.Rand }

func pick[T any](g generator, options ...T) T { return options[g.IntN(len(options))] }

func (g generator) small() term { return number(g.IntN(3) - 1) }

func (g generator) comparison() test {
	left := pick(g, termX, termX, termY, sum(termX, -1, termY), sum(g.small(), -2, termY))
	return compare(left, pick(g, relations...), g.small())
}

func (g generator) guard() test {
	a, b := g.comparison(), g.comparison()
	return pick(g, a, a, and(a, b), or(a, b), compare(termX, "=", termX))
}

func (g generator) system() system {
	s := system{rules: make([][]rule, 1+g.IntN(6)), unbound: g.IntN(2) == 0}
	for from := range s.rules {
		count := pick(g, 1, 1, 2, 2, 2, 3)
		if s.unbound && g.IntN(8) == 0 {
			count = 6
		}
		for i := range count {
			guard := g.guard()
			if i == 1 && g.IntN(3) > 0 {
				guard = not(s.rules[from][0].guard)
			}
			s.rules[from] = append(s.rules[from], g.rule(s, from, guard))
		}
	}
	return s
}

func (g generator) rule(s system, from int, guard test) rule {
	terms := []term{termX, termY, termDraw, g.small()}
	terms = append(terms, sum(termX, 1, g.small()), sum(termY, -1, termX))
	if s.unbound {
		near := func(relation string) test {
			return compare(termW, relation, sum(termX, 1, g.small()))
		}
		switch g.IntN(6) {
		case 0:
			terms = append(terms, termU, termU, sum(termX, 1, termU))
		case 1:
			guard = and(guard, compare(termU, pick(g, relations...), number(0)))
			terms = append(terms, termU, sum(termDraw, 1, termU))
		case 2:
			guard = and(and(guard, near("=")), compare(termW, pick(g, relations...), termY))
			terms = append(terms, termW, termW)
		case 3:
			guard = and(and(guard, near(pick(g, relations...))), near(pick(g, relations...)))
		}
	}
	r := rule{guard: guard, cost: pick(g, number(0), number(1), number(1), sum(termX, -1, termY))}
	for _, quarters := range pick(g, []int{4}, []int{4}, []int{1, 3}, []int{2, 0, 1, 1}) {
		// The location after the last has no rules.
		to := pick(g, from+1, from+1, from, g.IntN(len(s.rules)+1), g.IntN(len(s.rules)+1))
		x, y := pick(g, termX, pick(g, terms...)), pick(g, termY, pick(g, terms...))
		r.branches = append(r.branches, branch{quarters, to, x, y, trace(to)})
	}
	return r
}

// trace tells the steps of a run apart, by their target and the state that they leave.
func trace(to int) term { return sum(sum(number(to), 10, termX), 1000, termY) }

// String writes s with a third parameter, which each step sets to its trace.
func (s system) String() string {
	var out strings.Builder
	out.WriteString("(STARTTERM (FUNCTIONSYMBOLS l0))\n(RULES\n")
	for from, rules := range s.rules {
		for _, r := range rules {
			var targets []string
			for _, b := range r.branches {
				targets = append(targets, fmt.Sprintf("[%d/4]:l%d(%s, %s, %s)",
					b.quarters, b.to, b.x.text, b.y.text, b.trace.text))
			}
			fmt.Fprintf(&out, "l%d(x, y, trace) -{%s}> %s :|: %s\n",
				from, r.cost.text, strings.Join(targets, " :+: "), r.guard.text)
		}
	}
	return out.String() + ")\n"
}
