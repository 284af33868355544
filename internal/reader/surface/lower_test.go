package surface

import (
	"errors"
	"flag"
	"maps"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/input"
)

var programs = flag.Uint64("programs", 400, "how many generated programs to lower and compare")

func TestLoweringKeepsTheLawOfStatesAndIterations(t *testing.T) {
	var compared, finishing uint64
	for seed := range *programs {
		text := generate(seed)
		prog, _, err := Read("generated", text)
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		tree := parse(text)
		check(tree)
		start := startOf(tree, seed)
		for _, name := range input.Variables(prog) {
			if start[tree.globals[name]] == nil {
				t.Fatalf("seed %d: %s has become an input\n%s\n%s", seed, name, text, prog)
			}
		}
		want, ok := lawOf(func(r *run) string { return runDirectly(r, tree, start) })
		if !ok {
			continue
		}
		got, ok := lawOf(func(r *run) string { return runLowered(r, tree, prog, start) })
		if !ok { // It may draw before it meets an undefined value, and so have more paths.
			continue
		}
		if diff := cmp.Diff(want.chances, got.chances); diff != "" {
			t.Fatalf("seed %d (-direct +lowered):\n%s\n%s\n\n%s", seed, diff, text, prog)
		}
		if got.hintBroken && !want.hintBroken {
			t.Fatalf("seed %d: only the lowered program breaks a hint\n%s\n%s", seed, text, prog)
		}
		compared++
		for outcome := range want.chances {
			if strings.HasPrefix(outcome, string(finished)) {
				finishing++
				break
			}
		}
	}
	t.Logf("%d of %d programs compared, of which %d may finish", compared, *programs, finishing)
	if compared < *programs*2/3 || finishing < *programs/3 {
		t.Error("too few programs were compared")
	}
}

// startOf gives each input of tree a value.
func startOf(tree *program, seed uint64) map[*symbol]*big.Rat {
	start := map[*symbol]*big.Rat{}
	for i, sym := range tree.symbols {
		n := int64(seed>>i+seed/5) % 3
		switch {
		case !sym.input:
		case sym.typ == boolean:
			start[sym] = whole(n % 2)
		case sym.typ == fraction:
			start[sym] = big.NewRat(n, 2)
		default:
			start[sym] = whole(n + int64(i%2))
		}
	}
	return start
}

func runDirectly(r *run, tree *program, start map[*symbol]*big.Rat) string {
	d := &direct{run: r, globals: maps.Clone(start)}
	d.block(tree.body)
	return describe(tree, func(sym *symbol) *big.Rat { return d.globals[sym] })
}

func runLowered(r *run, tree *program, prog *lang.Program, start map[*symbol]*big.Rat) string {
	k := &kernel{run: r, state: interp.State{}}
	for sym, value := range start {
		k.state[sym.name] = value
	}
	k.block(prog.Body)
	return describe(tree, func(sym *symbol) *big.Rat { return k.state[sym.name] })
}

// kernel runs a lowered program, with the expressions and draws of the second interpreter.
type kernel struct {
	*run
	state interp.State
}

func must[T any](value T, err error) T {
	switch {
	case errors.Is(err, interp.ErrTooLarge):
		panic(tooLarge)
	case err != nil:
		panic(undefined)
	}
	return value
}

func (k *kernel) holds(e *lang.Expr) bool { return must(interp.Holds(e, k.state)) }

func (k *kernel) block(block []*lang.Stmt) {
	for _, s := range block {
		switch s.Kind {
		case lang.Skip:
		case lang.Assign:
			k.state[s.Var] = small(must(interp.Eval(s.Expr, k.state)))
		case lang.Tick:
			k.cost.Add(k.cost, must(interp.Eval(s.Expr, k.state)))
		case lang.Havoc:
			k.state[s.Var] = k.anyValue()
		case lang.Draw:
			k.draw(s)
		case lang.Assume:
			if !k.holds(s.Expr) {
				panic(excluded)
			}
		case lang.While:
			for k.enters(s) {
				k.iterate()
				k.block(s.Then)
			}
		default:
			if k.enters(s) {
				k.block(s.Then)
			} else {
				k.block(s.Else)
			}
		}
	}
}

func (k *kernel) enters(s *lang.Stmt) bool {
	switch s.Kind {
	case lang.IfProb:
		return k.toss(must(interp.Eval(s.Expr, k.state)))
	case lang.IfDemon:
		return k.toss(demonChance)
	case lang.IfAngel:
		return k.toss(angelChance)
	}
	if s.Hint != nil && !k.holds(s.Hint) {
		k.hintBroken = true
	}
	return k.holds(s.Expr)
}

func (k *kernel) draw(s *lang.Stmt) {
	outcomes := must(interp.Enumerate([]*lang.Stmt{s}, k.state, nil))
	var weights []*big.Rat
	for _, outcome := range outcomes {
		weights = append(weights, outcome.Prob)
	}
	k.state[s.Var] = outcomes[k.pick(weights...)].State[s.Var]
}
