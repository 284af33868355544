package surface

import (
	"errors"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

const (
	// maxCalls bounds the calls of a program once each is expanded. It is checked before any is.
	maxCalls = 10_000
	// maxCallDepth bounds calls inside each other, each of which passes over what the next made.
	maxCallDepth = 100
	// maxTargets bounds a simultaneous assignment, whose parts are compared in pairs.
	maxTargets = 100
	// maxNodes bounds the lowered tree while it grows. Each node takes a byte or more to print.
	maxNodes = lang.MaxSource
	// maxVisits bounds the statements that are looked at to find where the jumps lead.
	maxVisits = 20_000_000
	// maxNesting bounds brackets, operators and statements together, as the kernel's parser does.
	maxNesting = 2 * lang.MaxDepth
	// maxChain bounds a chain such as a + b + c, as the kernel's checks do.
	maxChain = 10 * lang.MaxDepth
	// maxLargeWords bounds the numbers of a text that need more than a word, as the kernel does.
	maxLargeWords = lang.MaxSource / 32
)

const limitPrefix = "over the limit: "

func failLimit(pos lang.Pos, format string, args ...any) { fail(pos, limitPrefix+format, args...) }

func tooDeep(pos lang.Pos) { failLimit(pos, "nested more than %d levels deep", lang.MaxDepth) }

func tooLong(pos lang.Pos) {
	failLimit(pos, "the lowered program is longer than %d bytes", lang.MaxSource)
}

// overLimit reports whether err is about the size of the lowered program.
func overLimit(err error) bool {
	return strings.HasPrefix(causeOf(err), limitPrefix+"the lowered program")
}

// causeOf returns the message of err without its position.
func causeOf(err error) string {
	if mistake, ok := errors.AsType[*lang.Error](err); ok {
		return mistake.Cause
	}
	return err.Error()
}

// budget counts the work of lowering.
type budget struct{ nodes, visits int }

func (b *budget) grow(pos lang.Pos, nodes int) {
	b.nodes += nodes
	if b.nodes > maxNodes {
		tooLong(pos)
	}
}

func (b *budget) visit(pos lang.Pos) {
	b.visits++
	if b.visits > maxVisits {
		failLimit(pos, "the lowered program takes more than %d steps to arrange", maxVisits)
	}
}
