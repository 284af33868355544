package surface

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// generator writes valid programs from patterns, in which a name in <> is a hole.
type generator struct {
	*rand.Rand
	procs []signature
	own   *signature // of the procedure that is being written, or nil

	ints, reals, bools []string // the variables that may be written
	readOnly           []string // integers
	loops              int      // around the statement at hand
}

type signature struct{ name, result string } // the hole of its value, or ""

var patterns = map[string][]string{
	"int": {
		"<int> + <int>", "<int> - <int>", "(<int>) * <intAtom>", "-<intAtom>", "abs(<int>)",
		"min(<int>, <int>, <int>)", "max(<int>, <int>)", "floor(<real>)", "ceil(<real>)",
		"(<int>) % 3", "(<int>) mod (<intVar> + 2)", "[<cond>]", "2^<intVar>", "<intDraw>",
		"<intCall>", "<intCall>", "<intCall> + <intCall>", "floor(4 / <intVar>) + <intCall>",
	},
	"intAtom": {"<intVar>", "<intVar>", "<intVar>", "0", "1", "2", "-1", "N"},
	"intDraw": {
		"uniform_int(0, min(1, <int>))", "bernoulli(<chance>)", "discrete(<int>: 1/4, <int>: 3/4)",
	},
	"real": {
		"<int>", "(<real>) / 2", "<real> + <real>", "(<real>) / <intVar>", "<realCall>",
		"discrete(<real>: 1/2, 1/3: 1/2)",
	},
	"realAtom": {"<realVar>", "<intVar>", "1/2", "HALF"},
	"chance":   {"1/2", "1/3", "HALF", "1 / (1 + abs(<int>))", "<intVar> / 2"},
	"cond": {
		"<int> < <int>", "<int> == <int>", "<real> >= <real>", "<int> != <int>",
		"<int> <= <int> < <int>", "<int> > <int> >= <int> = <int>", "!(<cond>)",
		"(<cond>) && (<cond>)", "(<cond>) || (<cond>)", "<cond> and <cond> or <cond>",
		"(<cond>) == (<cond>)", "prob(<chance>)", "!bernoulli(1/4)", "<condCall>", "<condCall>",
	},
	"condAtom": {
		"<boolVar>", "not <boolVar>", "<intVar> > 0", "<intVar> < 2", "<intVar> = 1", "prob(1/2)",
		"<intVar> != <intVar>", "true", "false", "YES", "demon", "angel",
	},
	"stmt": {
		"if <cond> then <block> fi", "if <cond> then <block> else <block> fi",
		"if <cond> then <block> elif <cond> then <block> else <block> fi",
		"if <cond> then <jump> fi", "if <cond> then <block>; <jump> fi",
		"if <cond> then if <cond> then <jump> fi; <stmtAtom> fi",
		"if <cond> then if <cond> then <jump> fi fi",
		"while <cond> <hint> do <body> od", "while true <hint> do <body> od",
		"repeat <hint> <body> until <cond>", "repeat <body> until false", "<for>",
	},
	"stmtAtom": {
		"<intTarget> := <int>", "<intTarget> += <int>", "<intTarget> -= 1", "<intTarget> += 1",
		"<realVar> := <real>", "<realVar> /= 2", "<realVar> *= <real>", "<boolVar> := <cond>",
		"<intTarget> ~ <intDraw>", "<intTarget> := *", "<swap>", "<anyCall>", "skip",
		"assume <cond> or <cond>", "<intTarget> := <intCall>", "tick(abs(<real>))",
	},
	"hint": {"", "", "invariant <hinted> < 3"},
}

var hole = regexp.MustCompile(`<[a-zA-Z]+>`)

func (g *generator) one(options ...string) string { return options[g.IntN(len(options))] }

func (g *generator) expand(pattern string, depth int) string {
	return hole.ReplaceAllStringFunc(pattern, func(name string) string {
		return g.fill(strings.Trim(name, "<>"), depth)
	})
}

func (g *generator) fill(name string, depth int) string {
	switch name {
	case "int", "real", "cond":
		if depth <= 0 || g.IntN(2) == 0 {
			name += "Atom"
		}
		return g.expand(g.one(patterns[name]...), min(depth, 2)-1)
	case "stmtAtom":
		return g.expand(g.one(patterns[name]...), 2)
	case "block":
		return g.block(depth)
	case "body":
		g.loops++
		defer func() { g.loops-- }()
		return g.block(depth)
	case "intVar":
		return g.one(slices.Concat(g.ints, g.readOnly)...)
	case "intTarget":
		return g.one(g.ints...)
	case "hinted": // It always has a value.
		return g.ints[len(g.ints)-1]
	case "realVar":
		return g.one(g.reals...)
	case "boolVar":
		return g.one(g.bools...)
	case "intCall", "realCall", "condCall", "anyCall":
		return g.call(strings.TrimSuffix(name, "Call"), depth)
	case "jump":
		return g.jump()
	case "for":
		return g.count(depth)
	case "swap":
		a, b := g.ints[0], g.ints[1]
		return g.expand(a+", <boolVar>, "+b+" := "+g.one(b, "<int>")+", <cond>, "+g.one(a, "<int>"), 1)
	}
	return g.expand(g.one(patterns[name]...), depth)
}

func (g *generator) block(depth int) string {
	var list []string
	for range 1 + g.IntN(3) {
		if depth <= 0 || g.IntN(3) == 0 {
			list = append(list, g.fill("stmtAtom", 0))
		} else {
			list = append(list, g.fill("stmt", depth-1))
		}
	}
	return strings.Join(list, ";\n")
}

func (g *generator) call(result string, depth int) string {
	var fitting []string
	for _, proc := range g.procs {
		if proc.result == result || result == "any" {
			fitting = append(fitting, proc.name)
		}
	}
	switch {
	case fitting != nil:
		return g.expand(g.one(fitting...)+"(<int>, <int>, <real>, <cond>)", depth)
	case result == "any":
		return "skip"
	}
	return g.fill(result, 0)
}

func (g *generator) jump() string {
	options := []string{"skip"}
	if g.loops > 0 {
		options = []string{"break", "continue"}
	}
	if g.own != nil {
		options = append(options, g.returning(), g.returning())
	}
	return g.one(options...)
}

func (g *generator) returning() string {
	if g.own.result == "" {
		return "return"
	}
	return "return " + g.fill(g.own.result, 2)
}

func (g *generator) count(depth int) string {
	counter := fmt.Sprint("i", g.loops)
	head := g.expand("for "+counter+" := <int> "+g.one("to", "to", "downto")+" <int> ", 1)
	outer := g.readOnly
	g.readOnly = append(slices.Clip(outer), counter)
	defer func() { g.readOnly = outer }()
	return head + g.expand("<hint> do <body> od", depth)
}

// procedure writes one that never writes its parameter m, and may write its others.
func (g *generator) procedure(name string) string {
	g.own = &signature{name, g.one("int", "int", "real", "cond", "")}
	g.ints, g.reals, g.bools = []string{"a", "k"}, []string{"q"}, []string{"c"}
	g.readOnly = []string{"m", "x"}
	text := "proc " + name + "(a, m, real q, bool c) do\nk := 0;\n" + g.block(g.IntN(4))
	text += ";\n" + g.returning() + "\nod\n"
	g.procs, g.own = append(g.procs, *g.own), nil
	return text
}

func generate(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	text := "int x; real r; bool b; const N = 2, HALF = 1 / N, YES = N > 1; assume _go >= 0;\n"
	for i := range g.IntN(4) {
		text += g.procedure(fmt.Sprint("p", i))
	}
	g.ints, g.reals, g.bools = []string{"x", "y", "_go"}, []string{"r"}, []string{"b"}
	g.readOnly = nil
	return text + "skip;\n" + g.block(g.IntN(4)) + ";\n" + g.expand("<anyCall>; y += <intCall>", 1)
}
