package surface

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// While a block is lowered, it has jumps to its end, as statements of kinds that the kernel lacks.
// None crosses the boundary of a loop or a procedure.
const (
	toNextPass lang.Kind = -1 - iota // skips the rest of the user's body
	outOfLoop                        // also skips the loop's step or test; its flag is 0 already
	toCaller                         // skips the rest of a procedure
)

func (l *lowerer) jump(pos lang.Pos, kind lang.Kind) *lang.Stmt {
	return l.emit(lang.Stmt{Kind: kind, Pos: pos})
}

func isJump(s *lang.Stmt) bool { return s.Kind < 0 }

// maxCopied is how many statements may be written again to save a flag. A copy adds to the text,
// and a flag to the states that a proof must tell apart.
const maxCopied = 4

// isCheap reports whether block may be written the given number of times more.
// A loop never is: each copy would need a proof of its own.
func isCheap(block code, copies int) bool {
	left := maxCopied
	var fits func(code) bool
	fits = func(block code) bool {
		for _, s := range block {
			left -= copies
			if left < 0 || s.Kind == lang.While || !fits(s.Then) || !fits(s.Else) {
				return false
			}
		}
		return true
	}
	return copies <= 0 || fits(block)
}

// jumps removes the jumps of one kind from one block.
type jumps struct {
	*lowerer
	kind    lang.Kind
	flag    *variable
	flagged bool // whether some jump sets the flag
}

// resolveJumps returns block without its jumps of the given kind. What follows a branch with a jump
// moves to the ends of the branch that have none, or else under a test of flag.
func (l *lowerer) resolveJumps(block code, kind lang.Kind, flag *variable) code {
	j := &jumps{lowerer: l, kind: kind, flag: flag}
	block = j.without(j.moveLast(block, 0))
	if j.flagged {
		return slices.Insert(block, 0, l.set(block[0].Pos, flag, 0))
	}
	return block
}

// occursIn reports whether s is a jump of the kind or has one.
func (j *jumps) occursIn(s *lang.Stmt) bool {
	j.visit(s.Pos)
	inside := func(block code) bool { return slices.ContainsFunc(block, j.occursIn) }
	return s.Kind == j.kind || s.Kind != lang.While && (inside(s.Then) || inside(s.Else))
}

// moveLast rearranges block so that nothing follows a jump.
func (j *jumps) moveLast(block code, depth int) code {
	at := slices.IndexFunc(block, func(s *lang.Stmt) bool { return isJump(s) || j.occursIn(s) })
	if at < 0 {
		return block
	}
	s, upTo := block[at], slices.Clip(block[:at+1])
	if depth > lang.MaxDepth {
		tooDeep(s.Pos)
	}
	s.Then, s.Else = j.moveLast(s.Then, depth+1), j.moveLast(s.Else, depth+1)
	if isJump(s) || at == len(block)-1 {
		return upTo
	}
	rest := j.moveLast(block[at+1:], depth+1)
	ends := append(j.openEnds(&s.Then), j.openEnds(&s.Else)...)
	if !isCheap(rest, len(ends)-1) {
		return append(upTo, j.unlessJumped(s, rest))
	}
	for _, end := range ends {
		*end = slices.Concat(*end, rest)
		if len(ends) > 1 {
			rest = j.copyCode(rest)
		}
	}
	return upTo
}

// openEnds returns the blocks at whose ends a run arrives when it leaves block without a jump.
func (j *jumps) openEnds(block *code) []*code {
	if len(*block) == 0 {
		return []*code{block}
	}
	switch last := (*block)[len(*block)-1]; {
	case isJump(last):
		return nil
	case j.occursIn(last):
		return append(j.openEnds(&last.Then), j.openEnds(&last.Else)...)
	}
	return []*code{block}
}

// unlessJumped makes the jumps in s leave their mark on the flag, and returns rest under its test.
func (j *jumps) unlessJumped(s *lang.Stmt, rest code) *lang.Stmt {
	marked := j.jump(s.Pos, j.kind)
	marked.Var = j.flag.id // The flag tells of this jump already.
	stayed := int64(1)
	if j.kind != outOfLoop {
		stayed, j.flagged = 0, true
		j.mark(s)
	}
	s.Then, s.Else = j.without(s.Then), j.without(s.Else)
	return j.choice(rest[0].Pos, lang.IfCond, j.flagIs(s.Pos, j.flag, stayed), rest, code{marked})
}

// mark turns each jump in s of which the flag does not tell into an assignment to the flag.
func (j *jumps) mark(s *lang.Stmt) {
	lang.Walk(code{s}, func(s *lang.Stmt) {
		j.visit(s.Pos)
		if s.Kind == j.kind && s.Var == "" {
			*s = *j.set(s.Pos, j.flag, 1)
		}
	})
}

// without drops the jumps of the kind, which nothing follows.
func (j *jumps) without(block code) code {
	return slices.DeleteFunc(block, func(s *lang.Stmt) bool {
		j.visit(s.Pos)
		if s.Kind != lang.While {
			s.Then, s.Else = j.without(s.Then), j.without(s.Else)
		}
		return s.Kind == j.kind
	})
}
