package step_test

import (
	"flag"
	"log"
	"maps"
	"math"
	"math/big"
	"os"
	"slices"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// TestMain fixes the seed and the size of the property tests. -rapid.seed and -rapid.checks override them.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}

// tester is what *testing.T and *rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newSpace() *step.Space { return step.NewSpace(&rational.Meter{Left: 1 << 40}) }

func build(source string, options step.Options) *step.System {
	return must(step.Build(newSpace(), must(lang.Parse("test", source)), options))
}

func number(text string) *big.Rat { return must(rational.Parse(text)).Big() }

func float(r *big.Rat) float64 {
	f, _ := r.Float64()
	return f
}

// point gives each symbol its true value, by the second interpreter and not by package step.
type point struct {
	space   *step.Space
	state   interp.State
	samples map[rational.Var]*big.Rat
	first   map[*lang.Stmt]bool       // whether a chooser takes the first branch
	picked  map[*lang.Stmt]*big.Rat   // the value of an x := *
	known   map[rational.Var]*big.Rat // values of symbols, if they are remembered
}

// remembering returns p with a memory, which is right only while its state and samples stay.
func (p point) remembering() point {
	p.known = map[rational.Var]*big.Rat{}
	return p
}

// meanings spells out each defined symbol in its arguments a and b.
var meanings = map[step.Kind]*lang.Expr{
	step.Inverse:  must(lang.ParseExpr("[a != 0] / (a + [a = 0])", false)),
	step.Floor:    must(lang.ParseExpr("floor(a)", false)),
	step.Root:     must(lang.ParseExpr("floor(sqrt(max(a, 0)))", false)),
	step.Positive: must(lang.ParseExpr("max(a, 0)", false)),
	step.Power:    must(lang.ParseExpr("a^max(floor(b), 0)", false)),
	step.Sqrt:     must(lang.ParseExpr("sqrt(max(a, 0))", false)),
	step.Exp:      must(lang.ParseExpr("exp(a)", false)),
	step.Ln:       must(lang.ParseExpr("ln(max(a, 0) + [a <= 0])", false)),
}

// An irrational value is stood in for by a rational within 2⁻⁵¹² of it. So numbers that are closer
// than this count as equal.
var resolution = new(big.Rat).SetFloat64(0x1p-350)

func isAbout(a, b *big.Rat) bool {
	gap := new(big.Rat).Sub(a, b)
	return gap.Abs(gap).Cmp(resolution) < 0
}

func truth(holds bool) *big.Rat {
	if holds {
		return big.NewRat(1, 1)
	}
	return new(big.Rat)
}

func (p point) get(v rational.Var) *big.Rat {
	value := p.known[v]
	if value == nil {
		value = p.compute(v)
	}
	if p.known != nil {
		p.known[v] = value
	}
	return value
}

func (p point) compute(v rational.Var) *big.Rat {
	switch sym := p.space.Symbols[v]; sym.Kind {
	case step.Variable:
		return p.state[sym.Name]
	case step.Sample:
		return p.samples[v]
	case step.Choice:
		if value := p.picked[sym.Node.Stmt]; value != nil {
			return value
		}
		return truth(p.first[sym.Node.Stmt])
	case step.RootHalfPi:
		return new(big.Rat).SetFloat64(math.Sqrt(math.Pi / 2))
	case step.Indicator:
		return truth(p.holds(sym.Cond))
	default:
		args := interp.State{"a": p.value(sym.Args[0]), "b": p.value(sym.Args[len(sym.Args)-1])}
		return must(interp.Enclose(meanings[sym.Kind], args)).Lo
	}
}

func (p point) value(poly step.Poly) *big.Rat {
	sum := new(big.Rat)
	for _, t := range poly {
		term := t.Coeff.Big()
		for i := 0; i < t.Mono.Degree() && term.Sign() != 0; i++ {
			term.Mul(term, p.get(t.Mono.At(i)))
		}
		sum.Add(sum, term)
	}
	if nearest := new(big.Rat).SetFloat64(math.Round(float(sum))); nearest != nil && isAbout(sum, nearest) {
		return nearest
	}
	return sum
}

func (p point) holds(f step.Formula) bool {
	switch f.Op {
	case step.OpAnd:
		return !slices.ContainsFunc(f.Args, func(g step.Formula) bool { return !p.holds(g) })
	case step.OpOr:
		return slices.ContainsFunc(f.Args, p.holds)
	}
	sign := p.value(f.Poly).Sign()
	return sign > 0 && f.Op != step.EQ || sign == 0 && f.Op != step.GT
}

// draw calls visit for all values of the samples among symbols, which have finite laws, with
// their probability. A sample whose parameters are out of range is 0.
func (p point) draw(symbols []rational.Var, prob *big.Rat, visit func(point, *big.Rat)) {
	i := slices.IndexFunc(symbols, func(v rational.Var) bool { return p.space.Symbols[v].Kind == step.Sample })
	if i < 0 {
		visit(p, prob)
		return
	}
	law := p.space.Symbols[symbols[i]].Law
	stmt := &lang.Stmt{Kind: lang.Draw, Var: "r", Dist: law.Name}
	for _, arg := range law.Args {
		stmt.Args = append(stmt.Args, lang.Number(rational.FromBig(p.value(arg))))
	}
	outcomes, err := interp.Enumerate([]*lang.Stmt{stmt}, nil, nil)
	if err != nil {
		outcomes = []interp.Outcome{{Prob: truth(true), State: interp.State{"r": truth(false)}}}
	}
	for _, o := range outcomes {
		next := p
		next.samples = map[rational.Var]*big.Rat{symbols[i]: o.State["r"]}
		maps.Copy(next.samples, p.samples)
		next.draw(symbols[i+1:], new(big.Rat).Mul(prob, o.Prob), visit)
	}
}

// average returns the expectation of poly over the samples that are left in it.
func (p point) average(poly step.Poly) *big.Rat {
	sum := new(big.Rat)
	p.draw(closure(p.space, poly), truth(true), func(at point, prob *big.Rat) { sum.Add(sum, new(big.Rat).Mul(prob, at.value(poly))) })
	return sum
}

// closure returns the symbols on which polys depend.
func closure(s *step.Space, polys ...step.Poly) []rational.Var {
	var all step.Formula
	for _, poly := range polys {
		all.Args = append(all.Args, step.Formula{Op: step.EQ, Poly: poly})
	}
	return s.Closure(all)
}

// confirmSymbols fails unless each of symbols meets its definition, and is an integer if it says so.
func (p point) confirmSymbols(t tester, symbols []rational.Var) {
	t.Helper()
	for _, v := range symbols {
		if sym := p.space.Symbols[v]; !p.holds(sym.Def) || sym.Int && !p.get(v).IsInt() {
			t.Fatalf("at %s, %s = %s breaks its type or its definition %s", p.state, sym.Name, p.get(v), p.space.Cond(sym.Def))
		}
	}
}
