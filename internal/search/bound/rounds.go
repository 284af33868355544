package bound

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// roundPrice returns what the inner loops cost in a round of loop, and for each location inside
// what the round still owes. It takes the costs with the values in last.
// It returns nothing if loop has no inner locations, or a cost has no closed form.
func (s *sharpener) roundPrice(loop *step.Location, last step.Env) (price poly, owed values) {
	if len(loop.Inside) == 1 {
		return nil, nil
	}
	owed = values{loop: nil}
	for _, at := range slices.Backward(loop.Inside) {
		e := at.Edges[len(at.Edges)-1]
		if at == loop {
			e = at.Edges[0]
		} else if enclosing(at) != loop {
			continue
		}
		due := s.meanAfter(e, owed).Add(s.Ledger().Fees(loop, s.Bounds, e))
		if !s.Fixed(due, loop) {
			due = s.simplify(s.given(e), due)
		}
		if due = s.Value(s.Expr(due), last); !s.UsableInside(due, loop) {
			return nil, nil
		}
		if at == loop {
			return due, owed
		}
		owed[at] = due
		for _, inner := range at.Inside {
			owed[inner] = due
		}
	}
	return nil, nil
}

// harmonic returns a ranking function for a loop in which a round costs at most c/d when d rounds
// are left. Those costs add up to at most c·(ln d + 1).
func (s *sharpener) harmonic(loop *step.Location) (_ rule.Ranking, ok bool) {
	varying := func(sym *step.Symbol) bool {
		return sym.Kind == step.Inverse && !s.Fixed(sym.Args[0], loop)
	}
	price, owed := s.roundPrice(loop, nil)
	left, counts := s.roundsLeft(loop)
	if !counts || !s.Mentions(price, varying) {
		return rule.Ranking{}, false
	}
	given := s.given(loop.Edges[0])
	product := s.cancel(given, s.Mul(price, left[loop]))
	c, ok := s.constantCeiling(one, []limit{{given, product, onePoly}})
	if ok {
		s.harmonics[loop] = c
	}
	h := values{}
	for _, at := range loop.Inside {
		h[at] = s.Sum(s.Mul(c, s.harmonicCeiling(left[at])), left[at], owed[at])
	}
	return rule.Ranking{H: s.Exprs(h), Epsilon: lang.Number(one), Inner: s.Bounds}, ok
}

// harmonicCeiling returns ln d + 1, or 0 if d < 1.
func (s *sharpener) harmonicCeiling(d poly) poly {
	more, _ := s.Indicators(s.AtMost(onePoly, d))
	return s.Ln(d).Add(more)
}

// enterHarmonic enters the harmonic sum, if need be with the step of the logarithm as a lemma.
func (c *contest) enterHarmonic() {
	var sum rule.Ranking
	if !c.attempt(func() (ok bool) { sum, ok = c.harmonic(c.loop); return ok }) || c.enter(sum) {
		return
	}
	d := c.exits(c.loop)[0]
	last := c.harmonicCeiling(d).Sub(c.harmonicCeiling(d.Sub(onePoly)))
	most := c.harmonics[c.loop]
	price := c.Mul(most, c.Inverse(d))
	lemma := step.Or(c.AtMost(d, nil), c.Between(nil, price, c.Mul(most, last)))
	c.withLemma(c.loop, c.Cond(lemma), func() bool { return c.enter(sum) })
}

// harmonicTail adds the tail of a nest whose rounds each wait for a chance of about d/c. The square
// of d falls by enough in a round to pay for both the wait and the round's own iteration.
func (s *sharpener) harmonicTail() bool {
	loop := s.Loops[0]
	c, isHarmonic := s.harmonics[loop]
	if !isHarmonic || len(s.Loops) != 2 || len(s.Locations) != 3 {
		return false
	}
	inner, two := s.Loops[1], rational.Int(2)
	left, _ := s.roundsLeft(loop)
	waiting, _ := s.Indicators(s.Profile(inner).Guard)
	g := values{loop: s.Pow(left[loop], 2).Scale(two)}
	wait := s.Mul(waiting, left[inner].Scale(two).Plus(one))
	g[inner] = s.Pow(left[inner], 2).Scale(two).Add(wait)
	return s.addGeometric(g, s.Inverse(c.Plus(one)))
}

// lastRound returns the limit of a counter that loop raises.
func (s *sharpener) lastRound(loop *step.Location) step.Env {
	last := step.Env{}
	for _, distance := range s.exits(loop) {
		for _, v := range distance.Vars() {
			parts := distance.In(v)
			slope, isNumber := parts[1].Const()
			if !s.Derived(v) && isNumber && slope.Sign() < 0 && s.Fixed(parts[0], loop) {
				last[s.Name(v)] = parts[0].Scale(slope.Neg().Inv())
			}
		}
	}
	return last
}

// roundsLeft returns, for each location of loop, how many rounds are yet to begin, if each round
// brings the exit nearer by just 1.
func (s *sharpener) roundsLeft(loop *step.Location) (values, bool) {
	exits := s.exits(loop)
	if len(exits) == 0 || !s.IsInt(exits[0]) {
		return nil, false
	}
	left := values{loop: exits[0]}
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			steps, known := s.steps(exits[0], o)
			if e == loop.Edges[0] {
				steps++
			}
			next := left[e.From].Plus(rational.Int(int64(-steps)))
			if old, seen := left[o.To]; !known || seen && !old.Equal(next) {
				return nil, false
			}
			left[o.To] = next
		}
	}
	return left, true
}

// steps returns the change of a distance in o, if that is a whole number.
func (s *sharpener) steps(distance poly, o step.Outcome) (_ int, known bool) {
	change, isNumber := s.ValueAfter(distance, o).Sub(distance).Const()
	steps, small := change.Int()
	return steps, isNumber && small && steps <= rational.MaxDegree
}
