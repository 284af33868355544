package oracle

import (
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Focus drops the facts that cannot help to bound goal: the weaker of two parallel ones, and
// those that some variable outside goal is free to satisfy.
func (o *Oracle) Focus(facts []Product, goal rational.Poly) []Product {
	facts = o.strongest(facts)
	for before := -1; before != len(facts); {
		before = len(facts)
		const up, down = 1, 2
		pulls := map[symbol]int{}
		goal.Any(func(v symbol) bool { pulls[v] = up | down; return false })
		for _, fact := range facts {
			o.Spend(len(fact.Poly))
			for _, t := range fact.Poly {
				for i := range t.Mono.Degree() {
					switch v := t.Mono.At(i); {
					case t.Mono.Degree() > 1 || fact.Op == step.EQ:
						pulls[v] = up | down
					case t.Coeff.Sign() > 0:
						pulls[v] |= up
					default:
						pulls[v] |= down
					}
				}
			}
		}
		facts = slices.DeleteFunc(facts, func(fact Product) bool {
			return fact.Poly.Any(func(v symbol) bool { return pulls[v] != up|down })
		})
	}
	if goal != nil {
		facts = connected(facts, goal)
	}
	return facts
}

// strongest keeps, of inequalities that differ only in their constants, the strongest.
func (o *Oracle) strongest(facts []Product) (kept []Product) {
	for _, fact := range facts {
		o.Spend(1 + len(kept)/4)
		rest, c := fact.Poly.Split()
		i := slices.IndexFunc(kept, func(other Product) bool {
			parallel, _ := other.Poly.Split()
			return fact.Op != step.EQ && other.Op != step.EQ && parallel.Equal(rest)
		})
		if i < 0 {
			kept = append(kept, fact)
		} else if _, d := kept[i].Poly.Split(); c.Cmp(d) < 0 || c.Equal(d) && fact.Op == step.GT {
			kept[i] = fact
		}
	}
	return kept
}

// connected keeps the facts that are linked to goal by shared variables.
func connected(facts []Product, goal poly) []Product {
	linked := map[symbol]bool{}
	link := func(v symbol) bool { linked[v] = true; return false }
	touches := func(fact Product) bool {
		return fact.Poly.Any(func(v symbol) bool { return linked[v] })
	}
	goal.Any(link)
	for before := -1; before != len(linked); {
		before = len(linked)
		for _, fact := range facts {
			if touches(fact) {
				fact.Poly.Any(link)
			}
		}
	}
	return slices.DeleteFunc(facts, func(fact Product) bool { return !touches(fact) })
}

// Project eliminates, after Fourier and Motzkin, each variable outside goal that occurs only
// linearly, where that does not add facts. The results do not record where they came from.
func (o *Oracle) Project(facts []Product, goal rational.Poly) []Product {
	var vars []symbol
	for _, fact := range facts {
		vars = append(vars, fact.Poly.Vars()...)
	}
	slices.Sort(vars)
	for _, v := range slices.Compact(vars) {
		var rest, lower, upper []Product
		linear := !goal.Has(v)
		for i := 0; linear && i < len(facts); i++ {
			fact, parts := facts[i], facts[i].Poly.In(v)
			o.Spend(len(fact.Poly))
			if len(parts) == 1 {
				rest = append(rest, fact)
				continue
			}
			slope, isNumber := parts[1].Const()
			linear = len(parts) == 2 && isNumber && fact.Op != step.EQ
			if !linear {
				break
			}
			fact.Poly = fact.Poly.Scale(slope.Abs().Inv())
			if slope.Sign() > 0 {
				lower = append(lower, fact)
			} else {
				upper = append(upper, fact)
			}
		}
		if !linear || len(lower)*len(upper) > len(lower)+len(upper) {
			continue
		}
		for _, a := range lower {
			for _, b := range upper {
				if sum := a.Poly.Add(b.Poly); sum.Degree() > 0 {
					sum = sum.Scale(sum[0].Coeff.Abs().Inv())
					rest = append(rest, Product{Poly: sum, Op: max(a.Op, b.Op)})
				}
			}
		}
		facts = rest
	}
	return facts
}

// Irredundant drops the facts that follow linearly from the others. Bounds on one variable stay, as
// their products have the fewest terms.
func (o *Oracle) Irredundant(facts []Product) []Product {
	facts = slices.Clone(facts)
	for i := len(facts) - 1; i >= 0 && len(facts) > 2; i-- {
		if fact := facts[i]; fact.Op != step.EQ && len(fact.Poly.Vars()) > 1 {
			o.lp.load(facts[:i])
			for _, other := range facts[i+1:] {
				o.lp.add(other)
			}
			o.lp.add(Product{Poly: fact.Poly.Neg(), Op: step.GE + step.GT - fact.Op})
			if !o.lp.feasible() {
				facts = slices.Delete(facts, i, i+1)
			}
		}
	}
	return facts
}
