package surface

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// loop is a loop of any kind, as the parts of "start; while guard do body; next od".
type loop struct {
	start, next code
	guard       *lang.Expr // nil for one that always holds

	goes     *variable // the flag that is 1 while the loop goes on
	decides  bool      // whether next may clear goes
	flagged  bool      // whether anything may
	returned *variable // a flag for a return, if no other tells it from the loop's other ends
}

func (l *lowerer) loop(s *stmt) code {
	parts := &loop{goes: l.flag(s.pos, roleGo)}
	switch s.kind {
	case forStmt:
		l.counted(s, parts)
	case repeatStmt:
		l.repeated(s, parts)
	default:
		l.guarded(s, parts)
	}
	parts.flagged = s.breaks || s.returns || parts.decides
	out := parts.start
	guardSetsFlag := parts.decides && s.kind == whileStmt
	if parts.flagged && !guardSetsFlag {
		out = append(out, l.set(s.pos, parts.goes, 1))
	}
	if s.returns && len(l.frame.loops) == 0 && (s.breaks || parts.decides) {
		parts.returned = l.flag(s.pos, roleReturned)
		out = append(out, l.set(s.pos, parts.returned, 0))
	}
	after := l.afterReturn(s, parts)
	head := lang.Stmt{Kind: lang.While, Pos: s.pos, Then: l.loopBody(s, parts)}
	head.Expr, head.Hint = l.guard(s, parts), l.hint(s, parts)
	return append(append(out, l.emit(head)), after...)
}

// guarded lowers the guard of a while. Its draws and calls come before the loop and after the body.
func (l *lowerer) guarded(s *stmt, parts *loop) {
	switch {
	case s.cond.is(lang.True):
	case s.cond.isStraight():
		parts.start, parts.guard = l.test(s.cond)
	default:
		parts.start, parts.decides = l.assign(s.pos, parts.goes, s.cond), true
		// What the guard tests first still holds at the head, and a proof is likely to need it.
		first := s.cond
		for first.is(lang.And) && first.acts {
			first = first.args[0]
		}
		if !first.acts {
			parts.guard = l.pure(first)
		}
	}
	parts.next = l.copyCode(parts.start)
}

func (l *lowerer) repeated(s *stmt, parts *loop) {
	if !s.cond.is(lang.False) {
		parts.next = l.branch(s.cond.pos, s.cond, code{l.set(s.cond.pos, parts.goes, 0)}, nil)
		parts.decides = true
	}
}

func (l *lowerer) counted(s *stmt, parts *loop) {
	target := s.targets[0]
	counter := l.of(target.symbol)
	start, bounds := l.operands(s.values)
	first, last := bounds[0], bounds[1]
	if s.values[1].calls || s.values[1].readsAny(l.writtenBy(s)) {
		saved := l.temporary(s.pos, roleLast(target.name))
		start = append(start, l.store(s.pos, saved, last))
		last = l.read(last.Pos, saved)
	}
	within, step := lang.Le, lang.Add
	if s.downward {
		within, step = lang.Ge, lang.Sub
	}
	stepped := l.apply(s.pos, step, l.read(target.pos, counter), l.number(s.pos, 1))
	parts.start = append(start, l.store(s.pos, counter, first))
	parts.guard = l.apply(s.pos, within, l.read(target.pos, counter), last)
	parts.next = code{l.store(s.pos, counter, stepped)}
}

func (l *lowerer) writtenBy(loop *stmt) map[*symbol]bool {
	targets := map[*symbol]bool{}
	walk([]*stmt{loop}, func(s *stmt) {
		l.visit(s.pos)
		for _, target := range s.targets {
			targets[target.symbol] = true
		}
	})
	return targets
}

func (l *lowerer) loopBody(s *stmt, parts *loop) code {
	outer := l.frame.loops
	l.frame.loops = append(outer, parts)
	body := l.block(s.body)
	l.frame.loops = outer
	body = l.resolveJumps(body, toNextPass, l.flag(s.pos, roleSkipped))
	return l.resolveJumps(slices.Concat(body, parts.next), outOfLoop, parts.goes)
}

// guard tests the flag first: after a jump, the user's guard need not be defined.
func (l *lowerer) guard(s *stmt, parts *loop) *lang.Expr {
	switch {
	case parts.flagged && parts.guard == nil:
		return l.flagIs(s.pos, parts.goes, 1)
	case parts.flagged:
		return l.apply(s.pos, lang.And, l.flagIs(s.pos, parts.goes, 1), parts.guard)
	case parts.guard == nil:
		return l.apply(s.pos, lang.True)
	}
	return parts.guard
}

// hint excuses the user's invariant where the user's loop is left without coming back to its head.
func (l *lowerer) hint(s *stmt, parts *loop) *lang.Expr {
	switch {
	case s.hint == nil:
		return nil
	case s.breaks || s.returns || s.kind == repeatStmt && parts.decides:
		return l.apply(s.hint.pos, lang.Or, l.flagIs(s.hint.pos, parts.goes, 0), l.pure(s.hint))
	}
	return l.pure(s.hint)
}

// afterReturn takes a return that has left the loop s further out.
func (l *lowerer) afterReturn(s *stmt, parts *loop) code {
	if !s.returns {
		return nil
	}
	onward := code{l.onwardJump(s.pos)}
	var returned *lang.Expr
	switch outer := l.frame.loops; {
	case parts.guard == nil && !parts.decides && !s.breaks: // Nothing else ends the loop.
		return onward
	case len(outer) > 0:
		returned = l.flagIs(s.pos, outer[len(outer)-1].goes, 0)
	case parts.returned != nil:
		returned = l.flagIs(s.pos, parts.returned, 1)
	default:
		returned = l.flagIs(s.pos, parts.goes, 0)
	}
	return code{l.choice(s.pos, lang.IfCond, returned, onward, nil)}
}

func (l *lowerer) breakJump(pos lang.Pos) code {
	innermost := l.frame.loops[len(l.frame.loops)-1]
	return code{l.set(pos, innermost.goes, 0), l.jump(pos, outOfLoop)}
}
