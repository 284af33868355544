// Package explain puts certificates, and the lack of one, into words for a terminal.
//
// It is not trusted: it describes what the checker has accepted, and decides nothing.
package explain

import "github.com/surely/surely/cert"

// Verdict says in words what a program does.
func Verdict(ast, past cert.Verdict) string {
	switch {
	case past == cert.Yes:
		return "terminates almost surely, in finite expected time"
	case ast == cert.Yes && past == cert.No:
		return "terminates almost surely, in infinite expected time"
	case ast == cert.Yes:
		return "terminates almost surely; whether in finite expected time is unknown"
	case ast == cert.No:
		return "does not terminate almost surely"
	case past == cert.No:
		return "has an infinite expected run time; whether it terminates almost surely is unknown"
	}
	return "unknown: termination is neither proved nor refuted"
}

// Headline adds the verdict on a file, in words and for short.
func (t *Text) Headline(file string, ast, past cert.Verdict) {
	t.Section(file + ": " + Verdict(ast, past))
	t.Line(0, "AST: "+string(ast)+", PAST: "+string(past))
}
