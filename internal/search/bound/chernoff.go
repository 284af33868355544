package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// The rates at which Chernoff's bound is taken, as shares of the greatest that has one. The first
// is for the far tail. A rate serves well within a factor of 2, which sets the steps.
var rateShares = []float64{0.85, 0.35, 0.1, 0.025}

const (
	enough    = 0.65 // of the greatest rate: if Bennett's inequality has that, it stands alone
	maxRate   = 8.0  // where the run time has a sure bound, every rate has a function
	maxWeight = 40.0 // of a clock at the sample input; beyond it, the weights are taken to diverge
	maxRounds = 60   // of raising the weights
	margin    = 1e-4 // for the checker's enclosures, on a random step that is no iteration
	maxMoves  = 48   // of the whole program: each brings a symbol that is dear to enclose
)

// move is an outcome as the clocks see it. Its numbers depend on the program's constants alone.
type move struct {
	prob   poly
	shifts []poly // an upper bound on the change of each clock, without the draws
	draws  []draw
	plain  bool // whether the shifts are the changes as the checker writes them
}

// draw is a sample whose law has a generating function, with its factor in each clock's change.
type draw struct {
	law    *step.Law
	slopes []poly
}

// cell holds the moves of an edge from the states that pass the same tests.
type cell struct {
	edge  *step.Edge
	moves []move
}

// chernoff adds Chernoff's bound for weighted sums of the clocks. For a rate θ, the weights are the
// least under which the mean of exp(Δ) is at most exp(−θ) in each iteration, and 1 in each other
// step. A variance that depends on the program's constants sets the unit of the weights.
func (s *sharpener) chernoff(clocks []clock, variance poly) {
	clocks, unit := s.inUnitsOf(variance, clocks)
	var cells []cell
	if !s.attempt(func() (ok bool) { cells, ok = s.cells(clocks); return ok }) {
		return
	}
	at := s.sample(s.Start)
	t := newTilt(cells, clocks, at, at.about(unit))
	greatest := t.greatestRate()
	shares := rateShares
	switch bennett := s.rate; {
	case greatest == 0, bennett > 0 && greatest == maxRate:
		return
	case bennett > 0 && len(s.Loops) > 1:
		shares = shares[:len(shares)-1]
	case bennett > enough*greatest && variance.Degree() <= 0: // else it varies with the input
		return
	case bennett > 0: // in one loop it is about as good at the lower rates
		shares = shares[:1]
	}
	for _, share := range shares {
		rate := share * greatest
		weights, ok := t.weights(rate, true)
		if !ok {
			continue
		}
		if tail, ok := s.power(clocks[0], cells, weights[0]); ok && s.addTail(tail, rate) {
			continue
		}
		if !s.addTail(s.weighted(clocks, cells, weights), rate) {
			return
		}
	}
}

// inUnitsOf divides the clocks by the term of the variance that has the highest degree.
func (s *sharpener) inUnitsOf(variance poly, clocks []clock) (_ []clock, unit poly) {
	if variance.Degree() <= 0 {
		return clocks, onePoly
	}
	leading := slices.DeleteFunc(slices.Clone(variance), func(t rational.Term) bool {
		return t.Mono.Degree() < variance.Degree() || t.Coeff.Sign() < 0
	})
	unit = s.reciprocal(s.Sum(monomials(leading)...))
	scaled := make([]clock, len(clocks))
	for i, c := range clocks {
		scaled[i] = clock{c.edges, values{}}
		for _, at := range s.Locations {
			scaled[i].left[at] = s.cancel(s.known(at), s.Mul(c.left[at], unit))
		}
	}
	return scaled, unit
}

// cells returns those of every edge, if each step of the clocks has a bound or a known law.
func (s *sharpener) cells(clocks []clock) (cells []cell, ok bool) {
	count := 0
	for _, e := range s.edges() {
		for _, region := range s.regions(e) {
			c := cell{edge: e}
			for _, o := range e.Outcomes {
				reached := step.And(region, s.Reach(o))
				if o.To == s.End || !o.Cond.IsTrue() && s.isEmpty(reached) {
					continue
				}
				m, ok := s.move(e, o, reached, clocks)
				if count++; !ok || count > maxMoves {
					return nil, false
				}
				c.moves = append(c.moves, m)
			}
			cells = append(cells, c)
		}
	}
	return cells, true
}

// maxRegions bounds the combinations of an edge's tests.
const maxRegions = 12

// regions splits the states that take e, and the choices in it, by the results of its tests.
func (s *sharpener) regions(e *step.Edge) []formula {
	regions, seen := []formula{s.given(e)}, map[string]bool{}
	for _, o := range e.Outcomes {
		o.Cond.Atoms(func(test formula) {
			if seen[test.Key()] || o.To == s.End || len(regions) > maxRegions {
				return
			}
			seen[test.Key()], seen[s.Not(test).Key()] = true, true
			var finer []formula
			for _, region := range regions {
				finer = append(finer, step.And(region, test), step.And(region, s.Not(test)))
			}
			regions = slices.DeleteFunc(finer, s.isEmpty)
		})
	}
	return regions
}

func (s *sharpener) move(
	e *step.Edge, o step.Outcome, reached formula, clocks []clock,
) (m move, ok bool) {
	m = move{prob: o.Prob, plain: true}
	if !s.Fixed(o.Prob, s.Start) {
		return m, false
	}
	for _, c := range clocks {
		m.shifts = append(m.shifts, s.Ledger().Change(s.Exprs(c.left), e)(o))
	}
	for _, r := range o.Draws {
		d := draw{law: s.Symbols[r].Law}
		varies := func(p poly) bool { return !s.Fixed(p, s.Start) }
		if _, known := generating[d.law.Name]; !known || slices.ContainsFunc(d.law.Args, varies) {
			continue
		}
		for i, shift := range m.shifts {
			parts := append(shift.In(r), nil, nil)
			if len(parts[2]) > 0 || varies(parts[1]) {
				return m, false
			}
			m.shifts[i], d.slopes = parts[0], append(d.slopes, parts[1])
		}
		m.draws = append(m.draws, d)
	}
	for i, shift := range m.shifts {
		if s.Fixed(shift, s.Start) && s.simplify(reached, shift).Equal(shift) {
			continue
		}
		m.plain, m.shifts[i] = false, s.simplify(reached, shift)
		if !s.Fixed(m.shifts[i], s.Start) {
			least, known := s.infimum(reached, shift.Neg())
			if !known {
				return m, false
			}
			m.shifts[i] = rational.Const(least.Neg())
		}
	}
	return m, true
}

// weighted returns the rule for a sum of the clocks. Its ε is exactly what the worst cell leaves,
// so it is right for all values of the constants, and names the powers that the conditions need.
func (s *sharpener) weighted(clocks []clock, cells []cell, weights []float64) rule.Chernoff {
	sum := func(part func(i int) poly) (total poly) {
		for i, w := range weights {
			if w > 0 {
				total = total.Add(part(i).Scale(roundUp(w)))
			}
		}
		return total
	}
	h := values{}
	for _, at := range s.Locations {
		h[at] = sum(func(i int) poly { return clocks[i].left[at] })
	}
	var means []poly
	for _, c := range cells {
		var mean poly
		for i := 0; isIteration(c.edge) && i < len(c.moves); i++ {
			m := c.moves[i]
			term := s.Mul(m.prob, s.Exp(sum(func(i int) poly { return m.shifts[i] })))
			for _, d := range m.draws {
				slope := sum(func(i int) poly { return d.slopes[i] })
				term = s.Mul(term, s.generating(d.law, slope))
			}
			mean = mean.Add(term)
		}
		means = append(means, mean)
	}
	var worst expr
	for _, mean := range model.Distinct(means) {
		if worst == nil {
			worst = s.Expr(mean)
		} else {
			worst = lang.Apply(lang.Max, worst, s.Expr(mean))
		}
	}
	eps := lang.Apply(lang.Sub, lang.Number(one), cmp.Or(worst, s.Expr(nil)))
	return rule.Chernoff{H: s.Exprs(h), Epsilon: eps}
}

// generating gives E[exp(t·r)] for a draw r with the parameters a and b: as the checker writes
// it, and in floating point, where it is not positive beyond its range.
var generating = map[string]struct {
	text  string
	about func(a, b, t float64) float64
}{
	"normal": {"exp(a*t + b*t^2/2)",
		func(a, b, t float64) float64 { return math.Exp(a*t + b*t*t/2) }},
	"poisson": {"exp(a * (exp(t) - 1))",
		func(a, _, t float64) float64 { return math.Exp(a * math.Expm1(t)) }},
	"exponential": {"a / (a - t)",
		func(a, _, t float64) float64 { return a / (a - t) }},
	"laplace": {"exp(a*t) / (1 - (b*t)^2)",
		func(a, b, t float64) float64 { return math.Exp(a*t) / (1 - b*t*b*t) }},
	"geometric": {"a / (exp(-t) - 1 + a)",
		func(a, _, t float64) float64 { return a / (math.Expm1(-t) + a) }},
}

func (s *sharpener) generating(law *step.Law, slope poly) poly {
	if len(slope) == 0 {
		return onePoly
	}
	a, b := law.Args[0], law.Args[len(law.Args)-1]
	names := map[string]expr{"a": s.Expr(a), "b": s.Expr(b), "t": s.Expr(slope)}
	return s.Value(lang.Fill(generating[law.Name].text, names), nil)
}
