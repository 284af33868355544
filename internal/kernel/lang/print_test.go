package lang_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/crosscheck/interp/gen"
	"github.com/surely/surely/internal/kernel/lang"
)

func sameExpr(a, b *lang.Expr) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Op == b.Op && a.Name == b.Name && a.Value.Equal(b.Value) && slices.EqualFunc(a.Args, b.Args, sameExpr)
}

func sameStmt(a, b *lang.Stmt) bool {
	return a.Kind == b.Kind && a.Var == b.Var && a.Dist == b.Dist && sameExpr(a.Expr, b.Expr) &&
		sameExpr(a.Hint, b.Hint) && slices.EqualFunc(a.Args, b.Args, sameExpr) &&
		slices.EqualFunc(a.Then, b.Then, sameStmt) && slices.EqualFunc(a.Else, b.Else, sameStmt)
}

// roundTrip checks that the text of p parses back to the same tree, apart from positions.
func roundTrip(t *testing.T, p *lang.Program) {
	t.Helper()
	q, err := lang.Parse("printed", p.String())
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(p.Reals, q.Reals) || !sameExpr(p.Assume, q.Assume) || !slices.EqualFunc(p.Body, q.Body, sameStmt) {
		t.Fatalf("this parses to another tree:\n%.2000s", p)
	}
}

func TestRoundTrip(t *testing.T) {
	for seed := range 1000 {
		roundTrip(t, &lang.Program{Assume: gen.Cond().Example(seed), Body: gen.Body().Example(seed)})
		roundTrip(t, gen.Finite().Example(seed))
		roundTrip(t, gen.Walk().Example(seed))
	}
	for file, text := range corpus(t) {
		p, err := lang.Parse(file, text)
		if err != nil {
			t.Fatal(err)
		}
		roundTrip(t, p)
	}
}

func TestCanonicalText(t *testing.T) {
	const source = `int n; real u; assume n≥1; real v; assume (n<9); # gone
		while((n>0))invariant not n<0 do u∼discrete(-.50:1/4,1e2:3/4);
		if demon then v≔(u-(n-1))/(2*n) else if angel then skip;fi fi; if prob(.1) then n:=(-n)^2-(-1) fi; od;`
	const want = `real u, v;
assume n >= 1 and n < 9;
while n > 0 invariant not (n < 0) do
  u ~ discrete(-0.5: 1/4, 100: 3/4);
  if * then
    v := (u - (n - 1)) / (2 * n)
  else
    if angel then
      skip
    fi
  fi;
  if prob(0.1) then
    n := (-n)^2 - -1
  fi
od
`
	p, err := lang.Parse("a.prob", source)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, p.String()); diff != "" {
		t.Error(diff)
	}
}
