// Package surface reads the language that users write, and lowers it to the kernel's subset.
//
// A text is parsed to a tree of its own (lex, parse). The checks resolve its names (scope), tell
// numbers from conditions (sorts) and find what is written before it is read (flow). Lowering then
// expands every call, moves draws out of expressions, and turns break, continue and return into
// branches and flags (lower, jump). It adds no iteration. The last passes type, initialise and name
// the variables that lowering added (types, tidy, variables). docs/lowering.md has the result.
//
// The package is outside the trusted code: a certificate holds the lowered program.
package surface

import (
	"errors"
	"fmt"

	"github.com/surely/surely/internal/kernel/lang"
)

// Read returns the kernel's form of a decoded text, and a sentence for each thing that the reading
// assumed or added. The program is valid, its canonical text parses back to it, and its positions
// point into text. The error is a [*lang.Error].
//
// Read simplifies as it lowers, so a text that [lang.Parse] accepts may give another tree with the
// same meaning. Callers try that first, to keep the canonical form of such a text.
func Read(file, text string) (prog *lang.Program, notes []string, err error) {
	err = attempt(func() {
		tree := parse(text)
		check(tree)
		var legend []string
		prog, legend = lowerValid(tree)
		notes = notesOn(tree, legend)
	})
	if mistake, ok := errors.AsType[*lang.Error](err); ok {
		return nil, nil, mistake.In(file, text)
	}
	return prog, notes, nil
}

func check(tree *program) {
	resolveNames(tree)
	checkSorts(tree)
	checkFlow(tree)
}

// lowerValid lowers tree to a program that the kernel accepts.
//
// A constant argument takes the place of its parameter. That can put 1/0 in a branch which no run
// takes, and the kernel refuses it at sight. Such a program is lowered with its arguments in
// variables, so that it is for the proof to show that each step is defined.
func lowerValid(tree *program) (prog *lang.Program, legend []string) {
	err := attempt(func() { prog, legend = lower(tree, true) })
	if err == nil {
		return prog, legend
	}
	if len(tree.procs) == 0 || overLimit(err) {
		panic(err)
	}
	return lower(tree, false)
}

// attempt turns the panic by which a pass gives up into an error.
func attempt(pass func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *lang.Error:
			err = r
		default:
			panic(r)
		}
	}()
	pass()
	return nil
}

func fail(pos lang.Pos, format string, args ...any) {
	panic(&lang.Error{Pos: pos, Cause: fmt.Sprintf(format, args...)})
}
