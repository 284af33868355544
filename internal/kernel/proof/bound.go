package proof

import (
	"errors"
	"fmt"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// ErrNoBound says that the rules of a certificate give no bound of the kind that was asked for.
var ErrNoBound = errors.New("the certificate gives no such bound")

// spellExponents rewrites each power a^b in a bound as a^max(b, 0), which is what the checker
// means by it, unless b is plainly not negative at an admitted input.
func (r *reader) spellExponents(bound *lang.Expr) {
	bound.Walk(func(e *lang.Expr) {
		if e.Op != lang.Pow || e.Args[1].Op == lang.Num {
			return
		}
		exponent := r.Value(e.Args[1], nil)
		plain := r.NonNegative(exponent)
		for _, fact := range r.Holds(r.Program.Assume, nil).Conjuncts() {
			isAtom := fact.Op >= step.GE
			plain = plain || isAtom && r.NonNegative(r.Sum(exponent, fact.Poly.Neg()))
		}
		if !plain {
			e.Args[1] = lang.Apply(lang.Max, e.Args[1], lang.Number(rational.Q{}))
		}
	})
}

// evaluate returns the value of e at the inputs, which "assume" must not rule out on their own.
func (d *Derivation) evaluate(e *lang.Expr, inputs map[string]rational.Q) (rational.Q, error) {
	s, env := d.system, step.Env{}
	for _, name := range sorted(inputs) {
		v, known := s.Lookup(name)
		if !known || s.Symbols[v].Kind != step.Variable {
			return rational.Q{}, fmt.Errorf("the program has no variable %.40q", name)
		}
		if s.Symbols[v].Int && !inputs[name].IsInt() {
			return rational.Q{}, fmt.Errorf(
				"%s is an integer, so it cannot be %s", name, inputs[name])
		}
		env[name] = rational.Const(inputs[name])
	}
	admitted := s.Holds(d.Program.Assume, env)
	if admitted.IsFalse() {
		return rational.Q{}, errors.New(`the program's "assume" does not admit this start`)
	}
	// A power that stayed a symbol may hide that the assumption is false.
	isInput := func(sym *step.Symbol) bool { return sym.Kind == step.Variable }
	for _, v := range s.Closure(admitted) {
		if !s.Mentions(v.Poly(), isInput) {
			return rational.Q{}, errors.New(
				`the program's "assume" has a power that is too large to work out at this start`)
		}
	}
	p := s.Value(e, env)
	if value, isNumber := p.Const(); isNumber {
		return value, nil
	}
	oldest := s.Symbols[s.Closure(step.Formula{Op: step.EQ, Poly: p})[0]]
	if isInput(oldest) {
		return rational.Q{}, fmt.Errorf(
			"the bound depends on the input %s, which has no value", oldest.Name)
	}
	return rational.Q{}, fmt.Errorf("%w: its value is too large to write out", ErrNoBound)
}

// Expected returns a bound on the expected number of iterations from the inputs.
func (d *Derivation) Expected(inputs map[string]rational.Q) (_ rational.Q, err error) {
	defer rational.Catch(&err)
	if !d.PAST {
		return rational.Q{}, fmt.Errorf(
			"%w: it does not show a finite expected run time", ErrNoBound)
	}
	d.system.Left = MaxWork
	return d.evaluate(d.Bound, inputs)
}

// Tail returns a bound on the probability of at least k ≥ 1 iterations from the inputs.
func (d *Derivation) Tail(
	k rational.Q, inputs map[string]rational.Q,
) (bound rational.Q, err error) {
	defer rational.Catch(&err)
	switch {
	case d.PAST: // Markov's inequality
		bound, err = d.Expected(inputs)
		bound = bound.Div(k)
	case d.walk != nil:
		d.system.Left = MaxWork
		bound, err = d.walkTail(k, inputs)
	default:
		err = fmt.Errorf("%w: that takes a finite expected run time, "+
			"or a single loop with a supermartingale map", ErrNoBound)
	}
	return rational.Min(bound, rational.Int(1)), err
}

// walkTail returns h₀/M + c·M·h₀/(δ²k) for a good M, where c is 8, or 2 if D4 holds and M ≥ ζ.
// It averages over the states in which the loop is entered. The proof is in
// docs/rules/tail-bounds.md.
func (d *Derivation) walkTail(k rational.Q, inputs map[string]rational.Q) (rational.Q, error) {
	l, loop := &rule.Ledger{System: d.system}, d.system.Loops[0]
	h := lang.Apply(lang.Mul, lang.Apply(lang.Bracket, loop.Edges[0].Guard), d.walk.H[loop])
	scaled := lang.Apply(lang.Div, lang.Apply(lang.Div, h, d.walk.Delta), d.walk.Delta)

	var means [2]rational.Q // of h₀ and of h₀/δ²
	for i, f := range []*lang.Expr{h, scaled} {
		direct := true
		mean := l.Expect(l.Start.Edges[0].Outcomes, func(o step.Outcome) rational.Poly {
			direct = direct && (o.To == loop || o.To == l.End)
			return l.Next(rule.Function{loop: f}, o)
		})
		if !direct || l.Random(mean) {
			return rational.Q{}, fmt.Errorf(
				"%w: the state in which the loop is entered has no known mean", ErrNoBound)
		}
		var err error
		means[i], err = d.evaluate(l.Expr(mean), inputs)
		if err != nil || means[i].Sign() <= 0 {
			return rational.Q{}, err
		}
	}
	best := func(c int64, least rational.Q) rational.Q {
		slope := means[1].Mul(rational.Int(c)).Div(k)
		ideal := means[0].Div(slope) // the square of the best M; any M > 0 will do
		unit := rational.Min(ideal, rational.Int(1)).Div(rational.Int(4))
		m := rational.Max(least, ideal.Div(unit.Pow(2)).FloorSqrt().Mul(unit))
		return means[0].Div(m).Add(slope.Mul(m))
	}
	bound := best(8, rational.Q{})
	if zeta, bounded := d.largestStep(l, loop, inputs); bounded {
		bound = rational.Min(bound, best(2, zeta))
	}
	return bound, nil
}

// largestStep returns the largest value that ζ can have on entry to the loop.
func (d *Derivation) largestStep(
	l *rule.Ledger, loop *step.Location, inputs map[string]rational.Q,
) (largest rational.Q, known bool) {
	for _, o := range l.Start.Edges[0].Outcomes {
		zeta := l.Next(rule.Function{loop: d.walk.Zeta}, o)
		if l.Random(zeta) {
			return largest, false
		}
		value, err := d.evaluate(l.Expr(zeta), inputs)
		if err != nil {
			return largest, false
		}
		largest = rational.Max(largest, value)
	}
	return largest, d.walk.Zeta != nil
}
