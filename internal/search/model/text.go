package model

import (
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
)

// Line returns the line of the program at which loop begins.
func Line(loop *step.Location) int { return loop.Node.Stmt.Pos.Line }

// Exprs returns the function that has the given values.
func (m *Model) Exprs(values map[*step.Location]poly) rule.Function {
	f := rule.Function{}
	for at, p := range values {
		f[at] = m.Expr(p)
	}
	return f
}

// Text writes e, and nil as nothing.
func Text(e expr) string {
	if e == nil {
		return ""
	}
	return e.String()
}

// Texts writes f by the names of its locations.
func Texts(f rule.Function) map[string]string {
	written := map[string]string{}
	for at, e := range f {
		if e != nil {
			written[at.Name] = Text(e)
		}
	}
	return written
}
