package surface

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Every lowered statement and expression is made here, and counts towards the limit.

func (l *lowerer) emit(s lang.Stmt) *lang.Stmt {
	l.grow(s.Pos, 1)
	return &s
}

func (l *lowerer) store(pos lang.Pos, v *variable, value *lang.Expr) *lang.Stmt {
	return l.emit(lang.Stmt{Kind: lang.Assign, Pos: pos, Var: v.id, Expr: value})
}

func (l *lowerer) set(pos lang.Pos, v *variable, value int64) *lang.Stmt {
	return l.store(pos, v, l.number(pos, value))
}

func (l *lowerer) choice(pos lang.Pos, kind lang.Kind, e *lang.Expr, yes, no code) *lang.Stmt {
	return l.emit(lang.Stmt{Kind: kind, Pos: pos, Expr: e, Then: yes, Else: no})
}

func (l *lowerer) apply(pos lang.Pos, op lang.Op, args ...*lang.Expr) *lang.Expr {
	l.grow(pos, 1)
	return &lang.Expr{Op: op, Pos: pos, Args: args}
}

func (l *lowerer) number(pos lang.Pos, value int64) *lang.Expr {
	e := l.apply(pos, lang.Num)
	e.Value = rational.Int(value)
	return e
}

func (l *lowerer) read(pos lang.Pos, v *variable) *lang.Expr {
	e := l.apply(pos, lang.Var)
	e.Name = v.id
	return e
}

func (l *lowerer) flagIs(pos lang.Pos, flag *variable, value int64) *lang.Expr {
	cond := l.apply(pos, lang.Eq, l.read(pos, flag), l.number(pos, value))
	l.flagTests[cond] = true
	return cond
}

func (l *lowerer) copyExpr(e *lang.Expr) *lang.Expr {
	if e == nil {
		return nil
	}
	l.grow(e.Pos, e.Value.Words())
	twin := *e
	twin.Args = l.copyExprs(e.Args)
	if l.flagTests[e] {
		l.flagTests[&twin] = true
	}
	return &twin
}

func (l *lowerer) copyExprs(list []*lang.Expr) (twins []*lang.Expr) {
	for _, e := range list {
		twins = append(twins, l.copyExpr(e))
	}
	return twins
}

// copyAt returns a copy of e that stands at pos.
func (l *lowerer) copyAt(pos lang.Pos, e *lang.Expr) *lang.Expr {
	twin := l.copyExpr(e)
	twin.Walk(func(e *lang.Expr) { e.Pos = pos })
	return twin
}

func (l *lowerer) copyCode(block code) (twins code) {
	for _, s := range block {
		twin := l.emit(*s)
		twin.Expr, twin.Hint, twin.Args = l.copyExpr(s.Expr), l.copyExpr(s.Hint), l.copyExprs(s.Args)
		twin.Then, twin.Else = l.copyCode(s.Then), l.copyCode(s.Else)
		twins = append(twins, twin)
	}
	return twins
}
