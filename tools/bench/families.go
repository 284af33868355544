package main

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// family is a program for each size, all with the same verdict.
type family struct {
	name    string
	size    int // the usual one
	truth   verdict
	program func(n int) string
}

// The verdicts of walks that drift towards the exit, are fair, and drift away.
var (
	finite   = verdict{"yes", "yes"}
	infinite = verdict{"yes", "no"}
	endless  = verdict{"no", "no"}
)

var families = []family{
	{"loops: biased walks", 5, finite, func(n int) string { return repeat(n, "; ", loop("x# > 0", flip("2/3", "x#", "1"))) }},
	{"loops: fair walks", 5, infinite, func(n int) string { return repeat(n, "; ", loop("x# > 0", flip("1/2", "x#", "1"))) }},
	{"loops: one variable", 5, finite, func(n int) string { return repeat(n, "; ", "x := x + 3; "+loop("x > 0", flip("2/3", "x", "1"))) }},
	{"loops: nested", 1, finite, nest},

	{"variables: one draw", 5, finite, func(n int) string {
		return loop(repeat(n, " + ", "x#")+" > 0", biasedDraw+repeat(n, "; ", "x# := x# + r"))
	}},
	{"variables: a draw each", 5, finite, func(n int) string {
		return loop(repeat(n, " + ", "x#")+" > 0", repeat(n, "; ", biasedDraw+"x# := x# + r"))
	}},
	{"variables: a guard each", 5, finite, func(n int) string {
		return loop(repeat(n, " and ", "x# > 0"), repeat(n, "; ", "if prob(1/2) then x# := x# - 1 fi"))
	}},

	{"branches: biased coins", 3, finite, func(n int) string { return loop("x > 0", repeat(n, "; ", flip("2/3", "x", "1"))) }},
	{"branches: fair coins", 3, infinite, func(n int) string { return loop("x > 0", repeat(n, "; ", flip("1/2", "x", "1"))) }},
	{"branches: doubling steps down", 3, finite, func(n int) string { return doubling(n, "2/3") }},
	{"branches: doubling steps up", 3, endless, func(n int) string { return doubling(n, "1/3") }},
	{"branches: tests", 3, finite, func(n int) string {
		return loop("x > 0", repeat(n, "; ", "if y# > 0 then x := x - 1 else x := x - 2 fi"))
	}},
	{"branches: demons", 3, finite, func(n int) string {
		return loop("x > 0", repeat(n, "; ", "if * then x := x - 1 else x := x - 2 fi"))
	}},
	{"branches: a counter each", 3, finite, func(n int) string {
		return loop(repeat(n, " or ", "x# > 0"), repeat(n, "; ", "if prob(1/2) then x# := x# - 1 fi"))
	}},

	{"states: a ring", 1000, finite, func(n int) string {
		const body = "if prob(1/2) then x := (x + 1) mod %d else x := (x * x + 7) mod %[1]d fi"
		return "x := 1; " + loop("x != 0", fmt.Sprintf(body, n))
	}},
	{"states: a test each", 30, finite, automaton},

	{"outcomes: a long list", 1000, finite, func(n int) string {
		return uniformWalk(n, func(i int) int { return i - n/2 })
	}},
	{"outcomes: biased", 10, finite, func(n int) string { return uniformWalk(n, func(i int) int { return i - n/2 }) }},
	{"outcomes: fair", 10, infinite, func(n int) string { return uniformWalk(n, func(i int) int { return 2*i - n + 1 }) }},

	{"digits: barely biased", 10, finite, func(n int) string {
		c := strings.Repeat("7", n)
		p, _ := new(big.Rat).SetString("1/" + c)
		return loop("x > "+c, flip(p.Add(p, big.NewRat(1, 2)).String(), "x", c))
	}},
	{"digits: fair", 10, infinite, func(n int) string {
		c := strings.Repeat("7", n)
		return loop("x > "+c, flip("1/2", "x", c))
	}},
}

// familiesNamed returns those whose name contains part.
func familiesNamed(part string) []family {
	return slices.DeleteFunc(slices.Clone(families), func(f family) bool { return !strings.Contains(f.name, part) })
}

const biasedDraw = "r ~ discrete(-1: 2/3, 1: 1/3); "

func loop(guard, body string) string { return "while " + guard + " do " + body + " od" }

// flip moves x down by step with probability p, and otherwise up.
func flip(p, x, step string) string {
	return fmt.Sprintf("if prob(%s) then %[2]s := %[2]s - %[3]s else %[2]s := %[2]s + %[3]s fi", p, x, step)
}

// doubling has 2^n paths through its body, no two with the same effect.
func doubling(n int, p string) string {
	return loop("x > 0", join(n, "; ", func(i int) string { return flip(p, "x", strconv.Itoa(1<<i)) }))
}

// nest has n loops inside each other, which each count to m.
func nest(n int) string {
	body := "skip"
	for i := range n {
		counter := "i" + strconv.Itoa(i)
		count := fmt.Sprintf("; if prob(1/2) then %s := %[1]s + 1 fi", counter)
		body = counter + " := 0; " + loop(counter+" < m", body+count)
	}
	return body
}

// automaton spells out n states, from each of which it moves on or falls back half of the way.
func automaton(n int) string {
	const state = "if s = %d then if prob(2/3) then s := %d else s := %d fi else "
	states := join(n, "", func(i int) string { return fmt.Sprintf(state, i, i+1, i/2) })
	return "s := 0; " + loop(fmt.Sprint("s < ", n), states+"skip"+strings.Repeat(" fi", n))
}

func uniformWalk(n int, outcome func(i int) int) string {
	law := join(n, ", ", func(i int) string { return fmt.Sprintf("%d: 1/%d", outcome(i), n) })
	return loop("x > 0", "r ~ discrete("+law+"); x := x + r")
}

// repeat joins n copies of text, each with its number in place of "#".
func repeat(n int, separator, text string) string {
	return join(n, separator, func(i int) string { return strings.ReplaceAll(text, "#", strconv.Itoa(i)) })
}

func join(n int, separator string, part func(i int) string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = part(i)
	}
	return strings.Join(parts, separator)
}
