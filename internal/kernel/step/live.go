package step

import (
	"math/big"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// plan says which statements matter. The others are skipped, and values that nothing will read
// are forgotten, so that outcomes which differ only in them merge.
type plan struct {
	live    []big.Int // by node: the set of variables whose values can matter from there on
	needed  []bool    // by node
	written big.Int   // the set of variables that some statement writes
}

// liveness finds what can affect the variables keep(l) at each location l and, if whole is set,
// a guard or whether the program goes wrong.
func (y *System) liveness(keep func(*Location) []string, whole bool) plan {
	p := plan{live: make([]big.Int, len(y.Nodes)), needed: make([]bool, len(y.Nodes))}
	for changed := true; changed; {
		changed = false
		firstNeeded := len(y.Nodes)
		for _, n := range slices.Backward(y.Nodes[:len(y.Nodes)-1]) {
			y.Spend(10 + len(y.Vars)/16)
			live := new(big.Int)
			add := func(name string) {
				y.Spend(2 + len(y.Vars)/64)
				if v, ok := y.Lookup(name); ok {
					live.SetBit(live, int(v), 1)
				}
			}
			if n.Then == nil {
				live.Set(&p.live[n.Next.Index])
			} else {
				live.Or(&p.live[n.Then.Index], &p.live[n.Else.Index])
			}
			holdsNeeded := firstNeeded < n.end
			needed := n.At != nil || holdsNeeded || whole && y.partial(n.Stmt)
			if v, writes := y.Lookup(n.Stmt.Var); writes {
				needed = needed || live.Bit(int(v)) == 1
				live.SetBit(live, int(v), 0)
				p.written.SetBit(&p.written, int(v), 1)
			}
			p.needed[n.Index] = needed
			if needed {
				firstNeeded = n.Index
			}
			if needed && (n.Stmt.Kind != lang.While || n.Head && whole) {
				strategy := y.options.Strategy[n.Name]
				for _, e := range append([]*lang.Expr{n.Stmt.Expr, strategy}, n.Stmt.Args...) {
					y.Spend(e.Cost())
					e.Vars(add)
				}
			}
			if n.At != nil && keep != nil {
				for _, name := range keep(n.At) {
					add(name)
				}
			}
			changed = changed || live.Cmp(&p.live[n.Index]) != 0
			p.live[n.Index] = *live
		}
	}
	return p
}

// partial reports whether stmt itself might go wrong, end the run or have a cost.
func (y *System) partial(stmt *lang.Stmt) bool {
	found := stmt.Kind == lang.Assume || stmt.Kind == lang.Tick ||
		stmt.Kind == lang.IfProb && !lang.IsConstant(stmt.Expr)
	for i, arg := range stmt.Args {
		hasRange := stmt.Dist != "discrete" || i%2 == 1
		found = found || hasRange && !lang.IsConstant(arg)
	}
	for _, e := range append([]*lang.Expr{stmt.Expr}, stmt.Args...) {
		e.Walk(func(e *lang.Expr) {
			y.Spend(1)
			divides := e.Op == lang.Div || e.Op == lang.Mod
			found = found ||
				e.Op == lang.Sqrt || e.Op == lang.Ln ||
				divides && !y.isConstant(e.Args[1]) ||
				e.Op == lang.Pow && e.Args[1].Op != lang.Num
		})
	}
	return found
}
