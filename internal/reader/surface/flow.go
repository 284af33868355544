package surface

import (
	"math/big"
	"math/bits"

	"github.com/surely/surely/internal/kernel/lang"
)

// written is the set of the symbols, by index, that are written on every path to a place.
// It is nil where no path leads. A set is never changed.
type written = *big.Int

func meet(a, b written) written {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return new(big.Int).And(a, b)
}

// flow follows the paths of the text. It marks the inputs of the program, and refuses a local that
// may be read before it is written and a result that may be missing.
type flow struct {
	prog *program
	proc *procedure // nil in the main program

	atBreak, atContinue written // of the innermost loop
}

func checkFlow(prog *program) {
	for _, proc := range prog.procs {
		f := &flow{prog: prog, proc: proc}
		start := new(big.Int)
		for _, param := range proc.params {
			start.SetBit(start, param.index, 1)
		}
		if f.block(proc.body, start) != nil {
			proc.endsBare = proc.end
		}
	}
	f := &flow{prog: prog}
	for _, a := range prog.assumptions {
		f.read(a.cond, new(big.Int))
	}
	f.block(prog.body, new(big.Int))
}

func (f *flow) block(block []*stmt, w written) written {
	for _, s := range block {
		if w == nil {
			break
		}
		w = f.stmt(s, w)
	}
	return w
}

func (f *flow) stmt(s *stmt, w written) written {
	for _, value := range s.values {
		if s.kind == callStmt {
			f.readGlobals(value.callee, w)
			for _, arg := range value.args {
				f.read(arg, w)
			}
		} else {
			f.read(value, w)
		}
	}
	for _, target := range s.targets {
		if index := target.symbol.index; w.Bit(index) == 0 {
			w = new(big.Int).SetBit(w, index, 1)
		}
	}
	switch s.kind {
	case assumeStmt:
		f.read(s.cond, w)
	case ifStmt:
		f.read(s.cond, w)
		return meet(f.block(s.body, w), f.block(s.orElse, w))
	case whileStmt, forStmt, repeatStmt:
		return f.loop(s, w)
	case breakStmt:
		f.atBreak = meet(f.atBreak, w)
		return nil
	case continueStmt:
		f.atContinue = meet(f.atContinue, w)
		return nil
	case returnStmt:
		if len(s.values) == 0 {
			f.proc.endsBare = s.pos
		}
		return nil
	}
	return w
}

// loop follows the first pass only: a later one starts with more written.
func (f *flow) loop(s *stmt, before written) written {
	inner := &flow{prog: f.prog, proc: f.proc}
	if s.kind == whileStmt {
		f.read(s.cond, before)
	}
	atEnd := inner.block(s.body, before)
	atEnd = meet(atEnd, inner.atContinue)
	if s.kind == repeatStmt {
		if atEnd != nil {
			f.read(s.cond, atEnd)
		}
		if s.cond.is(lang.False) {
			return inner.atBreak
		}
		return meet(atEnd, inner.atBreak)
	}
	// What follows a plain "while true" in the main program has inputs, as it has for the kernel.
	endless := s.kind == whileStmt && s.cond.is(lang.True)
	if endless && (s.breaks || f.proc != nil) {
		return inner.atBreak
	}
	return before
}

func (f *flow) read(root *expr, w written) {
	root.walk(func(e *expr) {
		switch {
		case e.form == call:
			f.readGlobals(e.callee, w)
			if bare := e.callee.endsBare; bare.Line > 0 {
				fail(e.pos, `the value of %s is used, but it may end at line %d without returning one`,
					e.name, bare.Line)
			}
		case e.form != reference || w.Bit(e.symbol.index) == 1:
		case e.symbol.owner != nil:
			f.refuseUnwritten(e)
		case f.proc == nil:
			e.symbol.input = true
		}
	})
}

func (f *flow) refuseUnwritten(e *expr) {
	const cause = "%s may be read before it is written in %s"
	if f.prog.globals[e.name] != nil {
		fail(e.pos, cause+"; a procedure writes only its own variables, "+
			"so pass the program's %[1]s as a parameter and return the new value", e.name, f.proc.name)
	}
	fail(e.pos, cause+"; give it a value first, or make it a parameter", e.name, f.proc.name)
}

// readGlobals accounts for the variables of the program that a call from the main program reads.
func (f *flow) readGlobals(callee *procedure, w written) {
	if f.proc != nil {
		return
	}
	for i, word := range new(big.Int).AndNot(&callee.globals, w).Bits() {
		for ; word != 0; word &= word - 1 {
			f.prog.symbols[i*bits.UintSize+bits.TrailingZeros(uint(word))].input = true
		}
	}
}
