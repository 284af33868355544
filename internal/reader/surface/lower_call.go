package surface

import "github.com/surely/surely/internal/kernel/lang"

// inline writes out the call e. Each "return" hands its value to deliver, in the procedure's frame.
//
// Without recursion, one call of a procedure ends before the next starts, so all of them share its
// variables. And it writes no others, so a variable of the caller can stand for a parameter.
func (l *lowerer) inline(e *expr, deliver func(value *expr) code) code {
	proc, caller := e.callee, l.frame
	out, aliases := l.bind(e)
	l.frame = &frame{proc: proc, aliases: aliases, deliver: deliver}
	if result := proc.onlyResult(); result != nil {
		out = append(out, l.block(proc.body[:len(proc.body)-1])...)
		out = append(out, deliver(result)...)
	} else {
		returned := l.flag(proc.pos, roleReturned)
		out = append(out, l.resolveJumps(l.block(proc.body), toCaller, returned)...)
	}
	l.frame = caller
	return out
}

// bind evaluates the arguments of e. Each is copied to its parameter, or else stands for it.
func (l *lowerer) bind(e *expr) (out code, aliases map[*symbol]*lang.Expr) {
	aliases = map[*symbol]*lang.Expr{}
	var copies code
	last := lastCall(e.args)
	for i, param := range e.callee.params {
		before, value := l.operand(e.args[i], i <= last)
		out = append(out, before...)
		binding := l.store(e.args[i].pos, l.of(param), value)
		isPlain := value.Op == lang.Var || l.substitutes && l.isConstant(value)
		if isPlain && !param.written {
			aliases[param] = value
			l.bindings = append(l.bindings, binding)
		} else {
			copies = append(copies, binding)
		}
	}
	return append(out, copies...), aliases
}

// callForEffect writes out a call whose value is not used, but must still be defined.
func (l *lowerer) callForEffect(e *expr) code {
	return l.inline(e, func(result *expr) code {
		if !result.acts && l.isTotal(l.pure(result)) {
			return nil
		}
		return l.assign(result.pos, l.holder(e), result)
	})
}

// returnJump delivers the value, ends every loop of the procedure, and leaves the innermost block.
func (l *lowerer) returnJump(s *stmt) (out code) {
	if len(s.values) > 0 {
		out = l.frame.deliver(s.values[0])
	}
	for _, around := range l.frame.loops {
		out = append(out, l.set(s.pos, around.goes, 0))
		if around.returned != nil {
			out = append(out, l.set(s.pos, around.returned, 1))
		}
	}
	return append(out, l.onwardJump(s.pos))
}

// onwardJump takes a return out of the block at hand.
func (l *lowerer) onwardJump(pos lang.Pos) *lang.Stmt {
	if len(l.frame.loops) > 0 {
		return l.jump(pos, outOfLoop)
	}
	return l.jump(pos, toCaller)
}
