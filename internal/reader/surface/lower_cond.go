package surface

import "github.com/surely/surely/internal/kernel/lang"

// test returns the draws and calls of the condition e, and a condition that tells after them
// whether it held.
func (l *lowerer) test(e *expr) (before code, cond *lang.Expr) {
	switch {
	case !e.isStraight():
		before, value := l.held(e)
		return before, l.isOne(value)
	case e.form == reference:
		return nil, l.isOne(l.reference(e))
	case e.form == chain:
		before, values := l.operands(e.args)
		cond = l.compare(e, 0, values)
		for i := 1; i < len(e.links); i++ {
			cond = l.apply(e.links[i].pos, lang.And, cond, l.compare(e, i, values))
		}
		return before, cond
	case len(e.args) == 0:
		return nil, l.apply(e.pos, e.op)
	}
	before, cond = l.test(e.args[0])
	if e.op == lang.Not {
		return before, l.negation(e.pos, cond)
	}
	return before, l.apply(e.pos, e.op, cond, l.pure(e.args[1]))
}

// compare returns link i of a chain, whose operands have the given values.
func (l *lowerer) compare(e *expr, i int, values []*lang.Expr) *lang.Expr {
	left := values[i]
	if i > 0 { // The link before has it too.
		left = l.copyExpr(left)
	}
	return l.apply(e.links[i].pos, e.links[i].op, left, values[i+1])
}

// isOne returns the condition for which value, which is 1 or 0, stands.
func (l *lowerer) isOne(value *lang.Expr) *lang.Expr {
	switch {
	case value.Op == lang.Bracket:
		return value.Args[0]
	case value.Op == lang.Num && value.Value.Sign() == 0:
		return l.apply(value.Pos, lang.False)
	case value.Op == lang.Num:
		return l.apply(value.Pos, lang.True)
	}
	cond := l.apply(value.Pos, lang.Eq, value, l.number(value.Pos, 1))
	l.flagTests[cond] = true
	return cond
}

var opposites = map[lang.Op]lang.Op{
	lang.Lt: lang.Ge, lang.Le: lang.Gt, lang.Eq: lang.Ne, lang.True: lang.False,
	lang.Ge: lang.Lt, lang.Gt: lang.Le, lang.Ne: lang.Eq, lang.False: lang.True,
}

// negation uses cond up, and returns its opposite.
func (l *lowerer) negation(pos lang.Pos, cond *lang.Expr) *lang.Expr {
	opposite, hasOpposite := opposites[cond.Op]
	switch {
	case l.flagTests[cond]:
		cond.Args[1] = l.number(pos, int64(1-cond.Args[1].Value.Sign()))
	case hasOpposite:
		cond.Op = opposite
	case cond.Op == lang.Not:
		return cond.Args[0]
	default:
		return l.apply(pos, lang.Not, cond)
	}
	return cond
}

// branch runs yes if the condition e holds, and otherwise no.
func (l *lowerer) branch(pos lang.Pos, e *expr, yes, no code) code {
	switch {
	case e.isStraight():
	case e.form == demon:
		return code{l.choice(pos, lang.IfDemon, nil, yes, no)}
	case e.form == angel:
		return code{l.choice(pos, lang.IfAngel, nil, yes, no)}
	case e.form == coin, e.form == draw:
		before, p := l.value(e.args[0])
		return append(before, l.choice(pos, lang.IfProb, p, yes, no))
	case e.form == call && e.callee.onlyResult() != nil:
		return l.inline(e, func(result *expr) code { return l.branch(pos, result, yes, no) })
	case e.is(lang.Not):
		return l.branch(pos, e.args[0], no, yes)
	case e.is(lang.And) && isCheap(no, 1):
		return l.branch(pos, e.args[0], l.branch(pos, e.args[1], yes, l.copyCode(no)), no)
	case e.is(lang.Or) && isCheap(yes, 1):
		return l.branch(pos, e.args[0], yes, l.branch(pos, e.args[1], l.copyCode(yes), no))
	case e.form == chain && (len(no) <= 1 && isCheap(no, 1) || isCheap(no, len(e.links)-1)):
		return l.branchOnChain(pos, e, yes, no)
	}
	before, cond := l.test(e)
	return append(before, l.choice(pos, lang.IfCond, cond, yes, no))
}

// branchOnChain evaluates each operand of a chain only if the links before it hold.
func (l *lowerer) branchOnChain(pos lang.Pos, e *expr, yes, no code) code {
	last := lastCall(e.args)
	steps := make([]code, len(e.args))
	values := make([]*lang.Expr, len(e.args))
	for i, arg := range e.args {
		steps[i], values[i] = l.operand(arg, i < last)
	}
	for i := len(e.links) - 1; i >= 0; i-- {
		link := l.choice(pos, lang.IfCond, l.compare(e, i, values), yes, l.copyCode(no))
		yes = append(steps[i+1], link)
	}
	return append(steps[0], yes...)
}
