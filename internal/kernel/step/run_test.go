package step_test

import (
	"errors"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
)

// partial holds statements that go wrong in some states, which generated ones never do.
var partial = []string{
	"z := floor(x / y)", "z := x mod (y - 1)", "z := floor(sqrt(x + y))", "z := 2^min(y, 3)", "z := floor(y^-2)",
	"if prob(x / 4) then y := 0 fi", "z ~ bernoulli(y / 3)", "z ~ discrete(0: x / 2, 1: 1 - x / 2)", "z ~ discrete(0: 1/2, 1: [y > 0] / 2)",
	"z ~ uniform_int(x mod 3, y mod 3)", "z ~ binomial(min(x, 2), y / 5)", "z ~ hypergeometric(x mod 4, y mod 3, z mod 3 - 1)",
	"if x > 0 and 1 / y > 0 then skip fi", "if x > 0 or 1 / y > 0 then skip fi", "z ~ discrete(floor(1 / y): 0, 1: 1)",
	"z := [ln(x) > 1]", "z := [sqrt(y) > 1]", "if ln(x + y) > 0 then skip fi",
}

// iteration is one pass through a generated body, taken apart with random options.
type iteration struct {
	*step.System
	body     []*lang.Stmt
	keep     []string
	start    interp.State
	first    map[*lang.Stmt]bool
	picked   map[*lang.Stmt]*big.Rat
	strategy map[*lang.Stmt]*lang.Expr
}

type bodies = *rapid.Generator[[]*lang.Stmt]

func drawIteration(t *rapid.T, from bodies, withCuts bool, extra []string) iteration {
	prog := must(lang.Parse("", "while x + y + z = x + y + z do skip od"))
	prog.Body[0].Expr, prog.Assume = lang.Apply(lang.True), prog.Body[0].Expr // it only names the variables
	body := from.Draw(t, "body")
	if extra != nil {
		var blocks []*[]*lang.Stmt
		lang.Walk(body, func(s *lang.Stmt) {
			if s.Kind >= lang.IfCond {
				blocks = append(blocks, &s.Then, &s.Else)
			}
		})
		block := rapid.SampledFrom(append(blocks, &body)).Draw(t, "block")
		stmt := must(lang.Parse("", rapid.SampledFrom(extra).Draw(t, "partial"))).Body[0]
		*block = slices.Insert(*block, rapid.IntRange(0, len(*block)).Draw(t, "place"), stmt)
	}
	prog.Body[0].Then = body
	t.Log(prog)

	it := iteration{body: body, start: gen.State().Draw(t, "state"), first: map[*lang.Stmt]bool{}, strategy: map[*lang.Stmt]*lang.Expr{}}
	it.picked = map[*lang.Stmt]*big.Rat{}
	it.keep = rapid.SliceOfNDistinct(rapid.SampledFrom(gen.Vars()), 1, 3, rapid.ID).Draw(t, "keep")
	options := step.Options{Strategy: map[string]*lang.Expr{}, Keep: func(l *step.Location) []string {
		if l.IsHead() {
			return it.keep
		}
		return nil
	}}
	count := 1
	lang.Walk(body, func(s *lang.Stmt) {
		count++
		name := "stmt" + strconv.Itoa(count)
		if withCuts && rapid.IntRange(0, 3).Draw(t, "cut") == 3 {
			options.Cuts = append(options.Cuts, name)
		}
		if s.Kind == lang.Havoc {
			it.picked[s] = rapid.SampledFrom(interp.Menu()).Draw(t, "picked")
			if rapid.Bool().Draw(t, "steered") { // by another variable, to 0 or 1 once rounded down
				other := map[string]string{"x": "y", "y": "z", "z": "x"}[s.Var]
				options.Strategy[name] = must(lang.ParseExpr("["+other+" > 0] + 1/2", false))
				it.strategy[s] = lang.Apply(lang.Floor, options.Strategy[name])
			}
		}
		if s.Kind == lang.IfDemon {
			if it.first[s] = rapid.Bool().Draw(t, "first"); rapid.Bool().Draw(t, "steered") {
				it.strategy[s] = gen.Cond().Draw(t, "strategy")
				options.Strategy[name] = it.strategy[s]
			}
		}
	})
	it.System = must(step.Build(newSpace(), prog, options))
	return it
}

// truth runs the body with the second interpreter.
func (it iteration) truth(t *rapid.T) ([]interp.Outcome, error) {
	outcomes, err := interp.Enumerate(it.body, it.start, func(s *lang.Stmt, state interp.State) bool {
		switch play := it.strategy[s]; {
		case s.Kind == lang.Havoc && play != nil:
			return state[s.Var].Cmp(must(interp.Eval(play, state))) == 0
		case s.Kind == lang.Havoc:
			return state[s.Var].Cmp(it.picked[s]) == 0
		case play != nil:
			return must(interp.Holds(play, state))
		}
		return it.first[s]
	})
	if errors.Is(err, interp.ErrTooLarge) {
		t.Skip(err)
	}
	return outcomes, err
}

func (it iteration) at(state interp.State) point {
	return point{space: it.Space, state: state, first: it.first, picked: it.picked}
}

// law is a distribution over the values of some variables.
type law map[string]string

func (l law) add(names []string, state interp.State, prob *big.Rat) {
	seen := interp.State{}
	for _, name := range names {
		seen[name] = state[name]
	}
	if before, known := l[seen.String()]; known {
		prob = new(big.Rat).Add(prob, number(before))
	}
	l[seen.String()] = prob.RatString()
}

// record adds a state at the head to l, or else the end of the run, where no variable matters.
func (it iteration) record(l law, ended bool, state interp.State, prob *big.Rat) {
	if ended {
		l.add(nil, state, prob)
	} else {
		l.add(it.keep, state, prob)
	}
}

// happen calls visit on each way in which one of outcomes happens from state.
func (it iteration) happen(t *rapid.T, outcomes []step.Outcome, state interp.State, visit func(step.Outcome, interp.State, *big.Rat)) {
	for _, o := range outcomes {
		polys := append(slices.Collect(maps.Values(o.Env)), o.Flag, o.Prob)
		for _, r := range o.Draws {
			polys = append(polys, r.Poly())
		}
		symbols := closure(it.Space, polys...)
		it.at(state).draw(symbols, truth(true), func(p point, prob *big.Rat) {
			p.confirmSymbols(t, symbols)
			flag := p.value(o.Flag)
			if flag.Cmp(truth(p.holds(o.Cond))) != 0 {
				t.Fatalf("the flag is %s, against the condition %s", flag, it.Cond(o.Cond))
			}
			if prob = flag.Mul(flag, prob).Mul(flag, p.value(o.Prob)); prob.Sign() == 0 {
				return
			}
			if !p.holds(it.Reach(o)) {
				t.Fatalf("an outcome of probability %s is not reached", prob)
			}
			next := state
			for name, value := range o.Env {
				next = next.With(name, p.value(value))
			}
			visit(o, next, prob)
		})
	}
}

// follow adds to got what becomes of state from a location up to the head. It reports whether every need holds.
func (it iteration) follow(t *rapid.T, from *step.Location, state interp.State, weight *big.Rat, got law) (defined bool) {
	e, defined := from.Edges[0], true
	for _, need := range e.Needs {
		it.at(state).draw(it.Closure(step.Formula{Args: []step.Formula{need.When, need.Holds}}), truth(true), func(p point, _ *big.Rat) {
			defined = defined && (!p.holds(need.When) || p.holds(need.Holds))
		})
	}
	if !defined {
		return false
	}
	it.happen(t, e.Outcomes, state, func(o step.Outcome, next interp.State, prob *big.Rat) {
		if prob = new(big.Rat).Mul(prob, weight); o.To.IsHead() || o.To == it.End {
			it.record(got, o.To == it.End, next, prob)
			return
		}
		for _, name := range it.Vars { // a value that is not live must not matter
			if v, _ := it.Lookup(name); !it.Live(o.To.Node, v) {
				next = next.With(name, number("7"))
			}
		}
		defined = it.follow(t, o.To, next, prob, got) && defined
	})
	return defined
}

func (it iteration) confirmLaw(t *rapid.T, outcomes []interp.Outcome, got law) {
	want := law{}
	for _, o := range outcomes {
		it.record(want, o.Ended, o.State, o.Prob)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("-interpreter +step:\n%s", diff)
	}
}

func TestEdgesAgreeWithTheInterpreter(t *testing.T) {
	for name, c := range map[string]struct {
		from  bodies
		extra []string
	}{
		"total": {gen.Body(), nil}, "partial": {gen.Body(), partial},
		"open": {gen.OpenBody(), nil}, "open and partial": {gen.OpenBody(), partial},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			it, got := drawIteration(t, c.from, true, c.extra), law{}
			want, err := it.truth(t)
			if defined := it.follow(t, it.Loops[0], it.start, truth(true), got); defined != (err == nil) {
				t.Fatalf("the needs hold: %v; the interpreter's error: %v", defined, err)
			}
			if err == nil {
				it.confirmLaw(t, want, got)
			}
		}))
	}
}

func TestSliceAgreesWithTheInterpreter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		it, got := drawIteration(t, gen.Body(), false, nil), law{}
		want := must(it.truth(t))
		it.happen(t, it.Slice(it.Loops[0], it.keep), it.start, func(_ step.Outcome, next interp.State, prob *big.Rat) {
			got.add(it.keep, next, prob)
		})
		it.confirmLaw(t, want, got)
	})
}

func TestExpectAgreesWithTheInterpreter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		it := drawIteration(t, gen.Body(), false, nil)
		a, b := it.keep[0], it.keep[len(it.keep)-1]
		f := must(lang.ParseExpr(rapid.SampledFrom([]string{a, a + "*" + b, "abs(" + a + ") - " + b + "^2"}).Draw(t, "f"), false))
		want := new(big.Rat)
		for _, o := range must(it.truth(t)) {
			want.Add(want, new(big.Rat).Mul(o.Prob, must(interp.Eval(f, o.State))))
		}
		mean := it.Expect(it.Loops[0].Edges[0].Outcomes, func(o step.Outcome) step.Poly { return it.Value(f, it.After(o, f)) })
		if got := it.at(it.start).average(mean); got.Cmp(want) != 0 {
			t.Fatalf("E[%s] = %s, want %s", f, got, want)
		}
	})
}

func TestExpressionsAgreeWithTheInterpreter(t *testing.T) {
	for _, header := range []string{"", "real x, y, z;"} {
		rapid.Check(t, func(t *rapid.T) {
			y := build(header+"x := y + z", step.Options{})
			e, cond, p := gen.Expr().Draw(t, "e"), gen.Cond().Draw(t, "cond"), point{space: y.Space, state: gen.State().Draw(t, "state")}
			if header != "" {
				for _, name := range gen.Vars() {
					p.state[name].Quo(p.state[name], big.NewRat(rapid.Int64Range(1, 3).Draw(t, "denominator"), 1))
				}
			}
			want, err := interp.Eval(e, p.state)
			holds, condErr := interp.Holds(cond, p.state)
			if err != nil || condErr != nil {
				t.Skip("an exponent is a fraction")
			}
			value, f := y.Value(e, nil), y.Holds(cond, nil)
			if got := p.value(value); got.Cmp(want) != 0 || y.IsInt(value) && !want.IsInt() {
				t.Fatalf("%s = %s (integral: %v), want %s", e, got, y.IsInt(value), want)
			}
			if p.holds(f) != holds || p.holds(y.Not(f)) == holds {
				t.Fatalf("%s or its negation is wrong; want %v", cond, holds)
			}
			p.confirmSymbols(t, append(closure(y.Space, value), y.Closure(f)...))

			// What is written back may divide by zero where the symbols are total.
			if got, err := interp.Eval(y.Expr(value), p.state); err == nil && got.Cmp(want) != 0 {
				t.Fatalf("%s is written as %s", e, y.Expr(value))
			}
			if got, err := interp.Holds(y.Cond(f), p.state); err == nil && got != holds {
				t.Fatalf("%s is written as %s", cond, y.Cond(f))
			}
		})
	}
}

// A definition that some state could not meet would make every obligation vacuous there.
func TestDefinitionsHoldWhereTheProgramGoesWrong(t *testing.T) {
	y := build("real x, y; x := y", step.Options{})
	var values []step.Poly
	for _, text := range []string{"x / y", "x mod y", "floor(sqrt(x - y))", "x^floor(y)", "(x / y)^-2", "floor(1 / x)"} {
		values = append(values, y.Value(must(lang.ParseExpr(text, false)), nil))
	}
	for a := range int64(9) {
		for b := range int64(9) {
			point{space: y.Space, state: interp.State{"x": big.NewRat(a-4, 2), "y": big.NewRat(b-4, 2)}}.confirmSymbols(t, closure(y.Space, values...))
		}
	}
}
