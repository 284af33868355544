package surface

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// pure lowers an expression that has no draw, choice or call.
func (l *lowerer) pure(e *expr) *lang.Expr {
	if e.isCond {
		_, cond := l.test(e)
		return cond
	}
	_, value := l.value(e)
	return value
}

// value returns the draws and calls of e, and its value after them. That of a condition is 1 or 0.
// If e has a call, the value may read the procedure's variables, and lasts until the next call.
func (l *lowerer) value(e *expr) (before code, value *lang.Expr) {
	switch {
	case e.form == literal:
		l.grow(e.pos, e.value.Words())
		return nil, &lang.Expr{Op: lang.Num, Pos: e.pos, Value: e.value}
	case e.form == reference:
		return nil, l.reference(e)
	case e.is(lang.True):
		return nil, l.number(e.pos, 1)
	case e.is(lang.False):
		return nil, l.number(e.pos, 0)
	case e.is(lang.Bracket):
		return l.value(e.args[0])
	case e.isCond && e.isStraight():
		before, cond := l.test(e)
		return before, l.apply(e.pos, lang.Bracket, cond)
	case e.form == call && l.substitutes && e.callee.onlyResult() != nil:
		before = l.inline(e, func(result *expr) (last code) {
			last, value = l.value(result)
			return last
		})
		return before, value
	case e.isCond, e.form >= draw:
		return l.held(e)
	}
	before, args := l.operands(e.args)
	return before, l.operation(e, args)
}

func (l *lowerer) reference(e *expr) *lang.Expr {
	if alias := l.frame.aliases[e.symbol]; alias != nil {
		return l.copyAt(e.pos, alias)
	}
	if e.symbol.value != nil {
		return l.copyAt(e.pos, l.constant(e.symbol))
	}
	return l.read(e.pos, l.of(e.symbol))
}

// constant returns the value of sym, for the caller to copy.
func (l *lowerer) constant(sym *symbol) *lang.Expr {
	if l.constants[sym] == nil {
		_, l.constants[sym] = l.value(sym.value)
	}
	return l.constants[sym]
}

func (l *lowerer) operation(e *expr, args []*lang.Expr) *lang.Expr {
	switch {
	case e.form == ceiling:
		return l.apply(e.pos, lang.Neg, l.apply(e.pos, lang.Floor, l.apply(e.pos, lang.Neg, args[0])))
	case e.op == lang.Pow:
		l.refuseNewNegative(e.args[1], args[1])
	case e.op == lang.Min, e.op == lang.Max:
		value := args[0]
		for _, next := range args[1:] {
			value = l.apply(e.pos, e.op, value, next)
		}
		return value
	}
	return l.apply(e.pos, e.op, args...)
}

// refuseNewNegative gives up on substitution where it has made an exponent a negative constant.
// The kernel would give the power a value, though the user's is undefined.
func (l *lowerer) refuseNewNegative(written *expr, lowered *lang.Expr) {
	if !l.substitutes || !lang.IsConstant(lowered) {
		return
	}
	varies := written.acts
	written.walk(func(e *expr) { varies = varies || e.form == reference && e.symbol.value == nil })
	if varies && l.typeOf(lowered).Value.Sign() < 0 {
		fail(written.pos, "a negative exponent must be a constant")
	}
}

// held evaluates e into a variable of its own.
func (l *lowerer) held(e *expr) (code, *lang.Expr) {
	v := l.holder(e)
	return l.assign(e.pos, v, e), l.read(e.pos, v)
}

func (l *lowerer) holder(e *expr) *variable {
	switch {
	case e.form == call:
		return l.variable(nil, e.pos, roleResult(e.name))
	case e.isCond:
		return l.temporary(e.pos, roleHolds)
	case e.form == draw:
		return l.temporary(e.pos, roleDraw(e.name))
	}
	return l.temporary(e.pos, roleValue)
}

// operands evaluates a list from left to right.
func (l *lowerer) operands(list []*expr) (before code, values []*lang.Expr) {
	last := lastCall(list)
	for i, e := range list {
		steps, value := l.operand(e, i < last)
		before = append(before, steps...)
		values = append(values, value)
	}
	return before, values
}

// lastCall returns the index of the last expression that has a call, or -1.
func lastCall(list []*expr) int {
	for i, e := range slices.Backward(list) {
		if e.calls {
			return i
		}
	}
	return -1
}

// operand is value for an expression that a call may follow. A call changes the variables of
// procedures, and one that never returns would hide an undefined value that is put off till after.
func (l *lowerer) operand(e *expr, callFollows bool) (code, *lang.Expr) {
	if callFollows && e.calls {
		return l.held(e)
	}
	before, value := l.value(e)
	if callFollows && !l.isTotal(value) {
		v := l.holder(e)
		return append(before, l.store(e.pos, v, value)), l.read(e.pos, v)
	}
	return before, value
}

// isConstant reports whether e is a rational constant. It gives up on one that has no value, which
// must not be dropped unseen.
func (l *lowerer) isConstant(e *lang.Expr) bool {
	return lang.IsConstant(e) && l.typeOf(e).Constant
}

// isTotal reports whether e is a constant, or plainly has a value in every state.
func (l *lowerer) isTotal(e *lang.Expr) bool {
	l.visit(e.Pos)
	isPositive := func(e *lang.Expr) bool { return e.Op == lang.Num && e.Value.Sign() > 0 }
	switch e.Op {
	case lang.Div, lang.Mod, lang.Pow:
		if !isPositive(e.Args[1]) {
			return l.isConstant(e)
		}
	case lang.Sqrt, lang.Ln:
		return isPositive(e.Args[0])
	}
	return !slices.ContainsFunc(e.Args, func(arg *lang.Expr) bool { return !l.isTotal(arg) })
}
