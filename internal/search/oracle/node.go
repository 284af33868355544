package oracle

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
)

// node is a state of the checker, with what the search needs to know about it.
type node struct {
	witness.State
	*root
	split  []int // the disjunctions that have been split
	splits int   // how many splits on polynomials lie above
	lemmas int   // and how many more only state a bound
}

// root is what the nodes of one search share.
type root struct {
	wanted     []poly         // whose symbols matter although they are in no fact
	goal       int            // the last disjunction of the formula itself, or −1
	from, to   int            // the facts in this range only define symbols
	defines    map[int]symbol // the disjunctions that define a symbol
	relates    map[int]bool   // those that relate two symbols, such as two powers of one base
	indexLists [][]int
	// solves, unless nil, recognises a solution whose roots have no rational values.
	solves func(values) bool
}

// start assumes f, and then the definitions of its symbols and of those in wanted.
func (o *Oracle) start(f formula, wanted ...poly) node {
	n := node{
		State: witness.State{Space: o.Space}.Assume(f),
		root:  &root{wanted: wanted, defines: map[int]symbol{}, relates: map[int]bool{}},
	}
	n.goal, n.from = len(n.Cases)-1, len(n.Facts)
	all := formula{Op: step.OpAnd, Args: []formula{f}}
	for _, p := range wanted {
		all.Args = append(all.Args, formula{Op: step.EQ, Poly: p})
	}
	defs := o.definitions(all, n.root, len(n.Cases))
	if len(defs) > 0 {
		n.State = n.Assume(step.And(defs...))
	}
	n.to = len(n.Facts)
	return n
}

// definitions returns what the checker knows of the symbols of f, in the checker's order. It notes
// in r what each disjunction is about; the first of them has the number next.
func (o *Oracle) definitions(f formula, r *root, next int) (known []formula) {
	symbols := o.Closure(f)
	var owners []symbol
	paired := 0
	for _, v := range symbols {
		sym := o.Symbols[v]
		for _, part := range sym.Def.Conjuncts() {
			known, owners = append(known, part), append(owners, v)
		}
		if sym.Kind == step.Exp || sym.Kind == step.Ln || sym.Kind == step.Power {
			paired++
		}
	}
	own := known
	if paired > 1 {
		known = o.Defined(formula{Op: step.OpOr, Args: []formula{f}}).Conjuncts()[1:]
	}
	for _, part := range known {
		isOwn := len(own) > 0 && (paired <= 1 || own[0].Key() == part.Key())
		if part.Op == step.OpOr {
			if isOwn {
				r.defines[next] = owners[0]
			} else {
				r.relates[next] = true
			}
			next++
		}
		if isOwn {
			own, owners = own[1:], owners[1:]
		}
	}
	return known
}

func (n node) with(f formula) node {
	n.State = n.Assume(f)
	return n
}

// branch returns alternative j of disjunction i.
func (n node) branch(i, j int) node {
	n.split = append(slices.Clip(n.split), i)
	return n.with(n.Cases[i].Args[j])
}

// view is what a node comes to once the symbols that do not matter are set aside.
type view struct {
	facts     []Product       // without unknown coefficients
	open      []formula       // with them
	cases     []int           // the disjunctions that are still to be split
	matters   map[symbol]bool // the defined symbols that some fact depends on
	nonlinear map[symbol]bool // the symbols in products
}

func (o *Oracle) view(n node) view {
	matters := map[symbol]bool{}
	var mark func(symbol) bool
	mark = func(v symbol) bool {
		if sym := o.Symbols[v]; sym.Kind > step.Unknown && !matters[v] {
			matters[v] = true
			for _, arg := range sym.Args {
				arg.Any(mark)
			}
		}
		return false
	}
	for _, p := range n.wanted {
		p.Any(mark)
	}
	for i, fact := range n.Facts {
		o.Spend(1 + len(fact.Poly)/2)
		if i < n.from || i >= n.to {
			fact.Poly.Any(mark)
		}
	}
	for _, b := range n.Bindings {
		mark(b.Var)
		b.Num.Any(mark)
	}

	v := view{matters: matters, facts: make([]Product, 0, len(n.Facts))}
	idle := func(s symbol) bool { return o.Symbols[s].Kind > step.Unknown && !matters[s] }
	for i, fact := range n.Facts {
		switch {
		case fact.IsTrue() || i >= n.from && i < n.to && fact.Poly.Any(idle):
		case o.open(fact.Poly):
			v.open = append(v.open, fact)
		default:
			v.facts = append(v.facts, Product{Poly: fact.Poly, Op: fact.Op, Facts: n.index(i)})
			for _, t := range fact.Poly {
				for j := 0; t.Mono.Degree() > 1 && j < t.Mono.Degree(); j++ {
					if v.nonlinear == nil {
						v.nonlinear = map[symbol]bool{}
					}
					v.nonlinear[t.Mono.At(j)] = true
				}
			}
		}
	}
	for i := range n.Cases {
		s, isDef := n.defines[i]
		aside := isDef && !matters[s]
		if n.relates[i] {
			n.Cases[i].Atoms(func(atom formula) { aside = aside || atom.Poly.Any(idle) })
		}
		if !aside && !slices.Contains(n.split, i) {
			v.cases = append(v.cases, i)
		}
	}
	o.Spend(len(n.Cases))
	return v
}

// index returns the list that holds only i.
func (r *root) index(i int) []int {
	for len(r.indexLists) <= i {
		r.indexLists = append(r.indexLists, []int{len(r.indexLists)})
	}
	return r.indexLists[i]
}

// model returns the values that the relaxation gives to the symbols, the eliminated ones included.
func (o *Oracle) model(n node) values {
	at, model := values{}, o.lp.solver.Model()
	for m, column := range o.lp.columns {
		if m.Degree() == 1 && column < len(model) {
			at[m.At(0)] = model[column]
		}
	}
	for _, b := range slices.Backward(n.Bindings) {
		if den := at.of(b.Den); den.Sign() != 0 {
			at[b.Var] = at.of(b.Num).Div(den)
		}
	}
	o.Spend(len(at))
	return at
}

// choose returns the disjunction to split next, or −1 if the model gives no reason to split one.
// The goal comes first, since each way of failing needs its own cases, then the newest
// hypothesis that the model violates, then the oldest definition.
func (o *Oracle) choose(n node, v view, at values) int {
	// The model says nothing of a defined symbol that only a disjunction mentions.
	doubtful := func(i int) (found bool) {
		n.Cases[i].Atoms(func(atom formula) {
			found = found || atom.Poly.Any(func(s symbol) bool {
				return o.Symbols[s].Kind > step.Unknown && !v.matters[s]
			})
		})
		return found
	}
	if slices.Contains(v.cases, n.goal) && (!at.holds(n.Cases[n.goal]) || doubtful(n.goal)) {
		return n.goal
	}
	for _, i := range slices.Backward(v.cases) {
		if _, isDef := n.defines[i]; !isDef && !at.holds(n.Cases[i]) {
			return i
		}
	}
	for _, i := range v.cases {
		s, isDef := n.defines[i]
		curved := func() bool {
			return v.nonlinear[s] || o.Symbols[s].Kind == step.Indicator && v.nonlinear[s+1]
		}
		if isDef && (curved() || !at.holds(n.Cases[i])) {
			return i
		}
	}
	for _, i := range slices.Backward(v.cases) {
		if _, isDef := n.defines[i]; !isDef && doubtful(i) {
			return i
		}
	}
	return -1
}

// fractional returns an integer symbol of the facts whose value is not whole.
func (o *Oracle) fractional(v view, at values) (found symbol, ok bool) {
	for _, fact := range v.facts {
		fractional := func(s symbol) bool {
			found = s
			return o.Symbols[s].Int && !at[s].IsInt()
		}
		if fact.Poly.Any(fractional) {
			return found, true
		}
	}
	return 0, false
}

// satisfied reports whether the values meet the facts, with each monomial now a true product.
func (v view) satisfied(at values) bool {
	return v.nonlinear == nil ||
		!slices.ContainsFunc(v.facts, func(p Product) bool {
			return !at.holds(formula{Op: p.Op, Poly: p.Poly})
		})
}
