package surface

import (
	"math/big"

	"github.com/surely/surely/internal/kernel/lang"
)

// direct runs the user's tree as docs/language.md describes it, and shares nothing with lowering.
// A condition has the value 1 or 0.
type direct struct {
	*run
	globals, locals map[*symbol]*big.Rat
	result          *big.Rat
}

// block returns the jump that ended it, or else skipStmt.
func (d *direct) block(block []*stmt) kind {
	for _, s := range block {
		if jump := d.stmt(s); jump != skipStmt {
			return jump
		}
	}
	return skipStmt
}

func (d *direct) stmt(s *stmt) kind {
	values := d.values(s.values)
	switch s.kind {
	case assignStmt:
		for i, target := range s.targets {
			d.scope(target.symbol)[target.symbol] = small(values[i])
		}
	case tickStmt:
		d.cost.Add(d.cost, values[0])
	case assumeStmt:
		if !d.holds(s.cond) {
			panic(excluded)
		}
	case ifStmt:
		if d.holds(s.cond) {
			return d.block(s.body)
		}
		return d.block(s.orElse)
	case whileStmt:
		return d.loop(s, func() bool { return d.holds(s.cond) }, func() bool { return true })
	case repeatStmt:
		return d.loop(s, func() bool { return true }, func() bool { return !d.holds(s.cond) })
	case forStmt:
		return d.count(s, values[0], values[1])
	case returnStmt:
		if len(values) > 0 {
			d.result = values[0]
		}
		return s.kind
	case breakStmt, continueStmt:
		return s.kind
	}
	return skipStmt
}

// loop asks before and after each pass whether to go on.
func (d *direct) loop(s *stmt, before, after func() bool) kind {
	for {
		if s.hint != nil && !d.holds(s.hint) {
			d.hintBroken = true
		}
		if !before() {
			return skipStmt
		}
		d.iterate()
		switch jump := d.block(s.body); {
		case jump == returnStmt:
			return jump
		case jump == breakStmt, !after():
			return skipStmt
		}
	}
}

func (d *direct) count(s *stmt, first, last *big.Rat) kind {
	counter, step := s.targets[0].symbol, whole(1)
	if s.downward {
		step = whole(-1)
	}
	scope := d.scope(counter)
	scope[counter] = first
	within := func() bool { return scope[counter].Cmp(last) != step.Sign() }
	return d.loop(s, within, func() bool {
		scope[counter] = new(big.Rat).Add(scope[counter], step)
		return true
	})
}

func (d *direct) scope(sym *symbol) map[*symbol]*big.Rat {
	if sym.owner == nil {
		return d.globals
	}
	return d.locals
}

func (d *direct) values(list []*expr) (values []*big.Rat) {
	for _, e := range list {
		values = append(values, d.value(e))
	}
	return values
}

func (d *direct) holds(e *expr) bool { return d.value(e).Sign() != 0 }

func truth(holds bool) *big.Rat {
	if holds {
		return whole(1)
	}
	return whole(0)
}

func (d *direct) value(e *expr) *big.Rat {
	switch {
	case e.form == literal:
		return e.value.Big()
	case e.form == reference && e.symbol.value != nil:
		return d.value(e.symbol.value)
	case e.form == reference:
		value := d.scope(e.symbol)[e.symbol]
		if value == nil {
			panic(e.name + " is read before it is written, and is not an input")
		}
		return value
	case e.form == demon && !e.isCond:
		return d.anyValue()
	case e.form == demon:
		return truth(d.toss(demonChance))
	case e.form == angel:
		return truth(d.toss(angelChance))
	case e.form == chain:
		return truth(d.chain(e))
	case e.is(lang.And):
		return truth(d.holds(e.args[0]) && d.holds(e.args[1]))
	case e.is(lang.Or):
		return truth(d.holds(e.args[0]) || d.holds(e.args[1]))
	}
	args := d.values(e.args)
	switch e.form {
	case call:
		callee := &direct{run: d.run, globals: d.globals, locals: map[*symbol]*big.Rat{}}
		for i, param := range e.callee.params {
			callee.locals[param] = args[i]
		}
		callee.block(e.callee.body)
		return callee.result
	case coin, draw:
		return d.draw(e.name, args)
	case ceiling:
		if args[0].IsInt() {
			return args[0]
		}
		return new(big.Rat).Add(floor(args[0]), whole(1))
	}
	return calculate(e, args)
}

func (d *direct) chain(e *expr) bool {
	left := d.value(e.args[0])
	for i, link := range e.links {
		right := d.value(e.args[i+1])
		c := left.Cmp(right)
		holds := map[lang.Op]bool{
			lang.Lt: c < 0, lang.Le: c <= 0, lang.Eq: c == 0,
			lang.Ne: c != 0, lang.Ge: c >= 0, lang.Gt: c > 0,
		}
		if !holds[link.op] {
			return false
		}
		left = right
	}
	return true
}

// draw knows the laws that the generator uses.
func (d *direct) draw(name string, args []*big.Rat) *big.Rat {
	var values, weights []*big.Rat
	switch name {
	case "prob", "bernoulli":
		return truth(d.toss(args[0]))
	case "discrete":
		for i := 0; i < len(args); i += 2 {
			values, weights = append(values, args[i]), append(weights, args[i+1])
		}
	case "uniform_int":
		low, high := args[0].Num().Int64(), args[1].Num().Int64()
		if low > high {
			panic(undefined)
		}
		for n := low; n <= high; n++ {
			values, weights = append(values, whole(n)), append(weights, big.NewRat(1, high-low+1))
		}
	}
	return values[d.pick(weights...)]
}

func floor(a *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom())) }

func quotient(a, b *big.Rat) *big.Rat {
	if b.Sign() == 0 {
		panic(undefined)
	}
	return new(big.Rat).Quo(a, b)
}

func calculate(e *expr, args []*big.Rat) *big.Rat {
	out := new(big.Rat)
	switch e.op {
	case lang.True, lang.False:
		return truth(e.op == lang.True)
	case lang.Not:
		return truth(args[0].Sign() == 0)
	case lang.Bracket:
		return args[0]
	case lang.Neg:
		return out.Neg(args[0])
	case lang.Abs:
		return out.Abs(args[0])
	case lang.Floor:
		return floor(args[0])
	case lang.Add:
		return out.Add(args[0], args[1])
	case lang.Sub:
		return out.Sub(args[0], args[1])
	case lang.Mul:
		return out.Mul(args[0], args[1])
	case lang.Div:
		return quotient(args[0], args[1])
	case lang.Mod:
		return out.Sub(args[0], out.Mul(args[1], floor(quotient(args[0], args[1]))))
	case lang.Pow: // The generator's exponents are never negative constants.
		return power(args[0], args[1])
	}
	best := args[0]
	for _, arg := range args {
		if (arg.Cmp(best) < 0) == (e.op == lang.Min) {
			best = arg
		}
	}
	return best
}

func power(base, exponent *big.Rat) *big.Rat {
	switch {
	case exponent.Sign() < 0:
		panic(undefined)
	case exponent.Cmp(whole(maxBits)) > 0:
		panic(tooLarge)
	}
	out := whole(1)
	for range exponent.Num().Int64() {
		small(out.Mul(out, base))
	}
	return out
}
