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
func (d *Derivation) evaluate(
	e *lang.Expr, inputs map[string]rational.Q, meter *rational.Meter,
) (rational.Q, error) {
	// A space of its own, so that the symbols of many bounds do not pile up.
	s, env := step.NewSpace(meter), step.Env{}
	for _, variable := range d.System.Symbols[:len(d.System.Vars)] {
		s.Spend(1)
		s.Add(*variable)
	}
	for _, name := range sorted(inputs) {
		v, known := s.Lookup(name)
		if !known {
			return rational.Q{}, fmt.Errorf("the program has no variable %.40q", name)
		}
		if s.Symbols[v].Int && !inputs[name].IsInt() {
			return rational.Q{}, fmt.Errorf(
				"%s is an integer, so it cannot be %s", name, inputs[name])
		}
		env[name] = rational.Const(inputs[name])
	}
	if err := admit(s, d.Program.Assume, env); err != nil {
		return rational.Q{}, err
	}
	p := s.Value(e, env)
	for _, v := range s.Closure(step.Formula{Op: step.EQ, Poly: p}) {
		if isInput(s.Symbols[v]) {
			return rational.Q{}, fmt.Errorf(
				"the bound depends on the input %s, which has no value", s.Name(v))
		}
	}
	if value, known := s.Above(p); known {
		return value, nil
	}
	return rational.Q{}, fmt.Errorf("%w: its value is too large to write out", ErrNoBound)
}

func isInput(sym *step.Symbol) bool { return sym.Kind == step.Variable }

// admit returns an error if the values in env break the assumption, or if that cannot be told.
func admit(s *step.Space, assume *lang.Expr, env step.Env) error {
	for _, part := range s.Holds(assume, env).Conjuncts() {
		holds, _ := s.Indicators(part)
		truth, known := s.Enclose(holds)
		if known && truth.Hi.Sign() == 0 {
			return errors.New(`the program's "assume" does not admit this start`)
		}
		if truth.Lo.Sign() == 0 && !s.Mentions(holds, isInput) {
			return errors.New(
				`the program's "assume" has a power that is too large to work out at this start`)
		}
	}
	return nil
}

// Expected returns a bound on the expected number of iterations from the inputs. Like the other
// bounds, it panics with a *rational.LimitError if that takes too much work.
func (d *Derivation) Expected(inputs map[string]rational.Q) (rational.Q, error) {
	if !d.PAST {
		return rational.Q{}, fmt.Errorf(
			"%w: it does not show a finite expected run time", ErrNoBound)
	}
	return d.evaluate(d.Bound, inputs, &rational.Meter{Left: MaxWork})
}

// ExpectedCost returns a bound on the expected sum of the ticks from the inputs.
func (d *Derivation) ExpectedCost(inputs map[string]rational.Q) (rational.Q, error) {
	if d.Cost == nil {
		return rational.Q{}, fmt.Errorf("%w: it says nothing of a cost", ErrNoBound)
	}
	return d.evaluate(d.Cost, inputs, &rational.Meter{Left: MaxWork})
}

// Tail returns a bound on the probability of at least k ≥ 1 iterations from the inputs: the least
// that any rule of the certificate gives there.
func (d *Derivation) Tail(
	k rational.Q, inputs map[string]rational.Q,
) (bound rational.Q, err error) {
	tails := d.tails
	err = fmt.Errorf("%w: that takes a finite expected run time, a rule for the tail, "+
		"or a single loop with a supermartingale map and a known mean on entry", ErrNoBound)
	if d.PAST { // Markov's inequality
		bound, err = d.Expected(inputs)
		bound = bound.Div(k)
	} else if d.walk != nil {
		d.System.Left = MaxWork
		tails = append(d.walk.Tails(&rule.Ledger{System: d.System}), tails...)
	}
	meter := &rational.Meter{Left: MaxWork} // one for all, since there may be thousands
	for _, tail := range tails {
		other, failure := d.evaluate(tail.Tail(d.System.Start, lang.Number(k)), inputs, meter)
		if errors.Is(err, ErrNoBound) || failure == nil && (err != nil || other.Cmp(bound) < 0) {
			bound, err = other, failure
		}
	}
	return rational.Min(bound, rational.Int(1)), err
}
