package input

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// State gives values to inputs.
type State = map[string]rational.Q

const (
	// guessingWork bounds the search for an admitted input, to some tens of milliseconds.
	guessingWork = 1_000_000
	// smallValues is how far from 0 and from each bound the integers are all tried, which
	// settles residues such as n mod 7 = 3.
	smallValues = 12
)

// Admitted gives values to the inputs that given leaves out, such that "assume" holds. It guesses
// and needs no solver, so it can miss an input that exists.
func Admitted(p *lang.Program, given State) (found State, ok bool) {
	defer rational.Catch(new(error))
	g := guesser{Space: step.NewSpace(&rational.Meter{Left: guessingWork}), assume: p.Assume}
	g.env = step.Env{}
	p.Assume.Vars(func(name string) {
		if _, known := g.Lookup(name); !known {
			g.Add(step.Symbol{Name: name, Int: !slices.Contains(p.Reals, name)})
		}
	})
	for name, value := range given {
		g.env[name] = rational.Const(value)
	}
	if !g.extend() {
		return nil, false
	}
	found = State{}
	maps.Copy(found, given)
	for _, name := range Variables(p) {
		found[name], _ = g.env[name].Const() // 0 where any value will do
	}
	return found, true
}

// guesser tries values for one variable after another.
type guesser struct {
	*step.Space
	assume *lang.Expr
	env    step.Env
}

// extend adds to env until the assumption holds, and reports whether it came to.
func (g guesser) extend() bool {
	rest := g.Holds(g.assume, g.env)
	if rest.IsTrue() || rest.IsFalse() {
		return rest.IsTrue()
	}
	v, bounds, open := g.mostBounded(rest)
	if !open {
		return false
	}
	for _, value := range g.candidates(v, bounds) {
		g.env[g.Name(v)] = rational.Const(value)
		if g.extend() {
			return true
		}
	}
	delete(g.env, g.Name(v))
	return false
}

// mostBounded returns the variable of f that is compared with the most numbers, and those numbers.
func (g guesser) mostBounded(f step.Formula) (best rational.Var, bounds []rational.Q, ok bool) {
	roots := map[rational.Var][]rational.Q{}
	f.Atoms(func(atom step.Formula) {
		if rest, c := atom.Poly.Split(); len(rest) == 1 && rest.Degree() == 1 {
			v := rest[0].Mono.At(0)
			roots[v] = append(roots[v], c.Neg().Div(rest[0].Coeff))
		}
	})
	for _, v := range g.Closure(f) {
		if g.Symbols[v].Kind == step.Variable && (!ok || len(roots[v]) > len(bounds)) {
			best, bounds, ok = v, roots[v], true
		}
	}
	return best, bounds, ok
}

// candidates returns values for v, the plainest first.
func (g guesser) candidates(v rational.Var, bounds []rational.Q) (values []rational.Q) {
	seen := map[string]bool{}
	add := func(value rational.Q) {
		g.Spend(value.Cost())
		if g.Symbols[v].Int {
			value = value.Floor()
		}
		if !seen[value.String()] {
			seen[value.String()] = true
			values = append(values, value)
		}
	}
	half := rational.Frac(1, 2)
	add(rational.Int(1))
	add(half)
	slices.SortFunc(bounds, rational.Q.Cmp)
	for i, bound := range bounds {
		add(bound)
		if i > 0 {
			add(bound.Add(bounds[i-1]).Mul(half))
		}
	}
	for distance := range int64(smallValues + 1) {
		for _, centre := range append(slices.Clip(bounds), rational.Q{}) {
			add(centre.Add(rational.Int(distance)))
			add(centre.Sub(rational.Int(distance)))
		}
	}
	g.assume.Walk(func(e *lang.Expr) {
		if e.Op == lang.Num && e.Value.Sign() > 0 {
			add(e.Value)
			add(e.Value.Neg())
			add(e.Value.Add(e.Value).Inv())
		}
	})
	return values
}
