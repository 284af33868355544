package refute

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// byAtoms writes each test in p as a polynomial in tests of single comparisons. The checker
// integrates only those over a draw: it knows the mean of 1 − [u = 1], but not that of [u ≠ 1].
func (r *refuter) byAtoms(p poly) (sum poly) {
	for _, t := range p {
		product := rational.Const(t.Coeff)
		for i := range t.Mono.Degree() {
			factor := t.Mono.At(i).Poly()
			if sym := r.Symbols[t.Mono.At(i)]; sym.Kind == step.Indicator {
				factor = r.truth(sym.Cond)
			}
			product = r.Mul(product, factor)
		}
		sum = r.Sum(sum, product)
	}
	return sum
}

// truth returns [f] as a polynomial in tests of single comparisons.
func (r *refuter) truth(f formula) poly {
	product := onePoly
	switch f.Op {
	case step.OpAnd:
		for _, part := range f.Args {
			product = r.Mul(product, r.truth(part))
		}
	case step.OpOr:
		for rest := f.Args; len(rest) > 0; rest = rest[1:] {
			fails := onePoly.Sub(r.truth(rest[0]))
			if len(rest) > 1 && r.flank(rest[0], rest[1]) {
				fails, rest = r.truth(r.Equal(r.Slack(rest[0]), nil)), rest[1:]
			}
			product = r.Mul(product, fails)
		}
		product = onePoly.Sub(product)
	default:
		product, _ = r.Indicators(f)
	}
	return product
}

// flank reports whether above is p > 0 and below is p < 0, for some p.
func (r *refuter) flank(above, below formula) bool {
	p := r.Slack(above)
	return above.Key() == r.Below(nil, p).Key() && below.Key() == r.Below(p, nil).Key()
}

// pullBack takes a function at the head of a loop without inner loops. It returns the mean of that
// function at the next head, from each location of the loop.
func (r *refuter) pullBack(p poly) map[*step.Location]poly {
	means := map[*step.Location]poly{r.loop: p}
	for _, at := range slices.Backward(r.loop.Inside) {
		outcomes := slices.Clone(at.Edges[0].Outcomes)
		for i, o := range outcomes {
			if at != r.loop || model.HasSample(r.Space, o.Flag) {
				outcomes[i].Flag = r.byAtoms(o.Flag)
			}
		}
		means[at] = r.Expect(outcomes, func(o step.Outcome) poly {
			return r.ValueAfter(means[o.To], o)
		})
	}
	return means
}

// throughout extends a function at the head of the loop to its cuts, so that only the step from the
// head changes its mean. It returns nil if some mean is not a function of the state.
func (r *refuter) throughout(p poly) rule.Function {
	values := r.pullBack(p)
	values[r.loop] = p
	for at, value := range values {
		if !r.Usable(value, at) {
			return nil
		}
	}
	return r.Exprs(values)
}
