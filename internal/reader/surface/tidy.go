package surface

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// withoutIdleFlags drops the tests that jumps have left empty, then the flags that nothing reads.
func (l *lowerer) withoutIdleFlags(body code) code {
	body = l.tidy(body, func(*lang.Stmt) bool { return false })
	isRead := map[string]bool{}
	lang.Walk(body, func(s *lang.Stmt) {
		reads(s, func(e *lang.Expr) { isRead[e.Name] = true })
	})
	body = l.tidy(body, func(s *lang.Stmt) bool {
		return s.Kind == lang.Assign && l.byID[s.Var].isFlag && !isRead[s.Var]
	})
	lang.Walk(body, func(s *lang.Stmt) {
		if s.Kind >= lang.IfCond && len(s.Then) == 0 {
			s.Then = code{{Kind: lang.Skip, Pos: s.Pos}}
		}
	})
	return body
}

// tidy drops the idle statements of block, and turns a test round if its first branch is empty.
func (l *lowerer) tidy(block code, isIdle func(*lang.Stmt) bool) code {
	return slices.DeleteFunc(block, func(s *lang.Stmt) bool {
		s.Then, s.Else = l.tidy(s.Then, isIdle), l.tidy(s.Else, isIdle)
		switch {
		case s.Kind != lang.IfCond || len(s.Then) > 0:
		case len(s.Else) > 0:
			s.Expr, s.Then, s.Else = l.negation(s.Expr.Pos, s.Expr), s.Else, nil
		default:
			return l.flagTests[s.Expr]
		}
		return isIdle(s)
	})
}

// initialisations sets to 0 each variable that the kernel would take for an input, though the
// user's program never reads it first. The kernel does not know that "repeat" runs its body.
func (l *lowerer) initialisations(body code) (out code) {
	written := map[string]bool{}
	settled := map[string]bool{}
	check := func(e *lang.Expr) {
		v := l.byID[e.Name]
		isInput := v.isGlobal() && v.symbol.input
		if !written[v.id] && !settled[v.id] && !isInput {
			settled[v.id] = true
			out = append(out, l.set(e.Pos, v, 0))
		}
	}
	// follow returns what block is sure to write and was not written before, and forgets it again.
	var follow func(block code) map[string]bool
	follow = func(block code) map[string]bool {
		added := map[string]bool{}
		write := func(id string) {
			if !written[id] {
				written[id], added[id] = true, true
			}
		}
		for _, s := range block {
			reads(&lang.Stmt{Expr: s.Expr, Args: s.Args}, check) // A hint is never run.
			write(s.Var)
			if s.Kind >= lang.IfCond {
				yes, no := follow(s.Then), follow(s.Else)
				for id := range yes {
					if no[id] {
						write(id)
					}
				}
			}
		}
		for id := range added {
			delete(written, id)
		}
		return added
	}
	follow(body)
	return out
}
