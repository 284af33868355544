// Package gen generates programs for property tests.
//
// Each generator writes text and parses it, so its trees are valid and carry positions. All
// inputs are integers and all draws are finite. No state makes a generated program undefined:
// divisors are not zero and parameters are in range. Small draws give simple programs, so
// failures shrink well.
package gen

import (
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
)

// Vars returns the variables of [Expr], [Cond], [Body] and [State].
func Vars() []string { return []string{"x", "y", "z"} }

// State generates small integer values for [Vars]. It covers the inputs of [Walk] too.
func State() *rapid.Generator[interp.State] {
	return rapid.Custom(func(t *rapid.T) interp.State {
		s := interp.State{}
		for _, name := range Vars() {
			s[name] = big.NewRat(rapid.Int64Range(-9, 9).Draw(t, name), 1)
		}
		return s
	})
}

// Expr generates integer expressions over [Vars], with every operator but exp and ln.
func Expr() *rapid.Generator[*lang.Expr] {
	return rapid.Custom(func(t *rapid.T) *lang.Expr { return expressions.parse(t, "x := <expr>").Body[0].Expr })
}

// Cond generates conditions over [Vars].
func Cond() *rapid.Generator[*lang.Expr] {
	return rapid.Custom(func(t *rapid.T) *lang.Expr {
		return expressions.parse(t, "if <cond> then skip fi").Body[0].Expr
	})
}

// Body generates blocks without loops over [Vars], with such expressions, every finite draw, and
// branches on conditions, coins and demons.
func Body() *rapid.Generator[[]*lang.Stmt] {
	return rapid.Custom(func(t *rapid.T) []*lang.Stmt { return bodies.parse(t, "<body>").Body })
}

// Finite generates whole programs without inputs, most of which reach few states. Some terminate
// and some do not; they have loops in sequence and nested, and some have demons or angels.
func Finite() *rapid.Generator[*lang.Program] {
	return rapid.Custom(func(t *rapid.T) *lang.Program {
		return finite.withChoosers(t).parse(t, "x := <start>; y := <start>; z := 0; <program>")
	})
}

// Walk generates loops that move x, and perhaps y, without bound: with a drift either way or
// with none. Their inputs are among x and y, and some have demons or angels.
func Walk() *rapid.Generator[*lang.Program] {
	return rapid.Custom(func(t *rapid.T) *lang.Program { return walks.withChoosers(t).parse(t, "<program>") })
}

// Real generates expressions over [Vars] that take exp, ln and sqrt, and so are seldom rational.
func Real() *rapid.Generator[*lang.Expr] {
	return rapid.Custom(func(t *rapid.T) *lang.Expr {
		return reals.parse(t, "real w; w := <real>").Body[0].Expr
	})
}

// OpenBody is [Body] with x := * and `assume` among its statements.
func OpenBody() *rapid.Generator[[]*lang.Stmt] {
	return rapid.Custom(func(t *rapid.T) []*lang.Stmt {
		return openBodies.parse(t, "skip; <body>").Body[1:] // a leading `assume` would be a header
	})
}

// OpenFinite is [Finite] with x := *, `assume`, `tick`, and tests on exp, ln and sqrt.
func OpenFinite() *rapid.Generator[*lang.Program] {
	return rapid.Custom(func(t *rapid.T) *lang.Program {
		return openFinite.parse(t, "x := <start>; y := <start>; z := 0; <program>")
	})
}

// grammar maps each symbol to its productions, in which "<name>" stands for a symbol. Past
// maxDepth only first productions are used, so these must not form a cycle.
type grammar map[string][]string

const maxDepth = 5

func (g grammar) parse(t *rapid.T, pattern string) *lang.Program {
	p, err := lang.Parse("generated", g.expand(t, pattern, 0))
	if err != nil {
		t.Fatalf("the generator wrote an invalid program: %v", err)
	}
	return p
}

func (g grammar) expand(t *rapid.T, pattern string, depth int) string {
	return symbol.ReplaceAllStringFunc(pattern, func(match string) string {
		name := strings.Trim(match, "<>")
		productions := g[name]
		if depth >= maxDepth && symbol.MatchString(strings.Join(productions, " ")) {
			productions = productions[:1]
		}
		return g.expand(t, rapid.SampledFrom(productions).Draw(t, name), depth+1)
	})
}

// withChoosers adds demons, angels or both to the choices of about half the programs.
func (g grammar) withChoosers(t *rapid.T) grammar {
	extra := rapid.SampledFrom([][]string{nil, nil, {"*"}, {"angel"}, {"*", "angel"}}).Draw(t, "choosers")
	return g.and(grammar{"choice": slices.Concat(g["choice"][:1], extra, g["choice"][1:])})
}

// also returns g with the productions of more added, each just after the first of its symbol.
func (g grammar) also(more grammar) grammar {
	both := maps.Clone(g)
	for name, productions := range more {
		both[name] = slices.Concat(g[name][:1], productions, g[name][1:])
	}
	return both
}

// and returns g with the symbols of more added or replaced.
func (g grammar) and(more grammar) grammar {
	both := maps.Clone(g)
	maps.Copy(both, more)
	return both
}

var symbol = regexp.MustCompile(`<[a-z]+>`)
