package gen_test

import (
	"errors"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
)

const examples = 300

func TestBodyAndRealUseEveryOperatorAndFiniteDraw(t *testing.T) {
	ops, dists := map[lang.Op]bool{}, map[string]bool{}
	for seed := range 5 * examples {
		lang.Walk(gen.Body().Example(seed), func(s *lang.Stmt) {
			dists[s.Dist] = true
			s.Expr.Walk(func(e *lang.Expr) { ops[e.Op] = true })
		})
	}
	for seed := range examples {
		gen.Real().Example(seed).Walk(func(e *lang.Expr) { ops[e.Op] = true })
	}
	for op := lang.Num; op <= lang.Gt; op++ {
		if !ops[op] {
			t.Errorf("operator %d never occurs", op)
		}
	}
	for _, dist := range []string{"discrete", "bernoulli", "uniform_int", "binomial", "hypergeometric"} {
		if !dists[dist] {
			t.Errorf("%s never occurs", dist)
		}
	}
}

func TestFiniteIsAMix(t *testing.T) {
	count := map[string]int{}
	for seed := range examples {
		p := gen.Finite().Example(seed)
		s, err := interp.Solve(p, nil, 2000)
		if errors.Is(err, interp.ErrTooLarge) {
			continue
		} else if err != nil {
			t.Fatalf("%v\n%s", err, p)
		}
		for kind, is := range map[string]bool{"finite": true, "AST": s.AST, "not AST": !s.AST, "choices": s.Choices} {
			if is {
				count[kind]++
			}
		}
	}
	t.Log(count)
	for kind, percent := range map[string]int{"finite": 80, "AST": 30, "not AST": 15, "choices": 10} {
		if 100*count[kind] < percent*examples {
			t.Errorf("%s: %d of %d, want at least %d%%", kind, count[kind], examples, percent)
		}
	}
}

func TestWalkIsDefinedAndOftenUnbounded(t *testing.T) {
	unbounded := 0
	for seed := range examples {
		p := gen.Walk().Example(seed)
		switch _, err := interp.Solve(p, gen.State().Example(seed), 300); {
		case errors.Is(err, interp.ErrTooLarge):
			unbounded++
		case err != nil && !errors.Is(err, interp.ErrBadStart):
			t.Fatalf("%v\n%s", err, p)
		}
	}
	if unbounded < examples/5 {
		t.Errorf("only %d of %d walks are unbounded", unbounded, examples)
	}
}

func TestRealIsDefinedAndMostlyIrrational(t *testing.T) {
	irrational := 0
	for seed := range examples {
		e, state := gen.Real().Example(seed), gen.State().Example(seed)
		_, err := interp.Eval(e, state)
		if errors.Is(err, interp.ErrIrrational) {
			irrational++
		} else if err != nil {
			t.Fatalf("%s at %s: %v", e, state, err)
		}
	}
	if irrational < examples/2 {
		t.Errorf("only %d of %d values are irrational", irrational, examples)
	}
}

func TestOpenFiniteIsAMix(t *testing.T) {
	count := map[[2]bool]int{}
	for seed := range examples {
		p := gen.OpenFinite().Example(seed)
		s, err := interp.Solve(p, nil, 2000)
		if err == nil {
			count[[2]bool{s.Restricted, s.AST}]++
		} else if !errors.Is(err, interp.ErrTooLarge) {
			t.Fatalf("%v\n%s", err, p)
		}
	}
	if min(count[[2]bool{true, true}], count[[2]bool{true, false}]) < examples/30 {
		t.Errorf("programs by whether they reach x := * and are AST: %v", count)
	}
}
