package dialect

import (
	"cmp"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// How much a mark says about the language. A slip such as "=" for ":=" must not outweigh the
// way in which the blocks are written.
const (
	markAssignment  = 1
	markSpelling    = 1 << 10
	markDeclaration = 1 << 20
	markBlock       = 1 << 30
)

// announced returns the language whose opening text has, or "". No other language can start so.
func announced(text string) string {
	l := newLexer(text, "")
	switch first, second, third := l.next(), l.next(), l.next(); {
	case first.is("(") && second.is("GOAL", "STARTTERM", "VAR", "RULES"):
		return koatAny
	case first.is("var") && second.class == word && third.is(",", ";"):
		return lexrsm
	}
	return ""
}

// candidates returns the languages of which text bears marks outside its comments, likeliest first.
func candidates(text string) []string {
	if language := announced(text); language != "" {
		return []string{language}
	}
	score := map[string]int64{}
	l := newLexer(text, "")
	var before, first token // the previous token, and the first of the line
	for t, next := l.next(), l.next(); t.class != end; before, t, next = t, next, l.next() {
		if t.pos.Line != before.pos.Line {
			first = t
		}
		declares := t.class == word && next.class == word && next.pos.Line == t.pos.Line
		assigned := next.is("=", ":=")
		switch {
		case t.is("do", "od", "then", "fi") && !assigned, t.is("until") && next.class == word:
			score[native] += markBlock
		case t.is("{"):
			score[pastry] += markBlock
			score[probably] += markBlock
		case t.is(":") && first.is("while") && next.pos.Line != t.pos.Line:
			score[amber] += markBlock
		case t.class == hint, t.is("int") && declares && l.peek().is("="):
			score[pastry] += markDeclaration
		case t.is("int") && declares:
			score[native] += markSpelling
			score[pastry] += markSpelling
		case t.is("const") && declares && l.peek().is("="):
			score[native] += markDeclaration
			score[probably] += markSpelling
		case t.is("nat", "bool", "const", "nparam", "rparam") && declares:
			score[probably] += markDeclaration
		case t.is("assume") && !assigned, t.is("~") && before.class == word:
			score[native] += markSpelling
		case t.is("@"), t.is("RV") && next.is("("):
			score[amber] += markSpelling
		case pastryFunctions[t.text].arity != 0 && !lang.IsKeyword(t.text) && next.is("("):
			score[pastry] += markSpelling
		case t.is("?", "!") && next.class == word, t.is("tick", "observe", "unif", "unif_d", "unif_c") && next.is("("):
			score[probably] += markSpelling
		case t.is(":="):
			score[native] += markAssignment
		case t == first && next.is("="), t.is(":") && first.is("while"):
			score[amber] += markAssignment
		}
	}
	likely := slices.DeleteFunc([]string{native, amber, probably, pastry}, func(name string) bool { return score[name] == 0 })
	slices.SortStableFunc(likely, func(a, b string) int { return cmp.Compare(score[b], score[a]) })
	return likely
}

// onlyHasBraces reports whether a text that resembles language, but is not valid in it, is rather a
// native one with the habit of braces. The dialects with braces declare their variables.
func onlyHasBraces(text, language string) bool {
	if language != pastry && language != probably {
		return false
	}
	hasBraces := false
	l := newLexer(text, "")
	for t := l.next(); t.class != end; t = l.next() {
		if t.class == hint || t.is("int", "nat", "real", "bool", "const", "nparam", "rparam") {
			return false
		}
		hasBraces = hasBraces || t.is("{")
	}
	return hasBraces
}
