package dialect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

const (
	// maxNotes is how many notes of one topic are kept, so that a huge file does not bury its verdict.
	maxNotes = 6
	// maxQuote is how many characters of a name or an expression a note shows.
	maxQuote = 60
)

// topic is a kind of thing that a reader assumes or changes.
type topic struct {
	format string // of one note
	others string // stands for the notes beyond maxNotes, if a reading can have so many
}

var (
	notePositive = topic{"%s > 0 is assumed, since the name is never assigned",
		"other names that are never assigned are assumed positive too"}
	noteCount = topic{"%s is taken for an integer, since it is a count in a draw",
		"other counts in draws are taken for integers too"}
	noteUninitialised = topic{"%s has no initial value, so it is a real input of either sign",
		"other variables have no initial value either"}
	noteProduct = topic{"%s is read as %s",
		"other products without \"*\" are read likewise"}
	noteRange = topic{"%s is assumed, so that a probability or a draw is in range",
		"other probabilities and draws are assumed in range too"}
	noteType = topic{"%s is assumed of the input, since it is declared %s",
		"other inputs are assumed to keep to their types too"}
	noteBounds = topic{"%s is assumed to start within %s, and may then leave these bounds",
		"other bounds hold only at the start too"}
	noteMonus = topic{"%s becomes %s, since subtraction stops at zero",
		"other subtractions stop at zero too"}
	noteGeometric = topic{"geometric counts from 0, so 1 is taken off the native draw",
		"other geometric draws count from 0 too"}
	noteCounted = topic{"%s becomes a counted loop, whose iterations add to the run time",
		"other repetitions become counted loops too"}
	noteAbort = topic{"abort becomes a loop that never ends",
		"every other abort never ends either"}
	noteTick = topic{"tick is dropped, so the cost gets no bound",
		"the other ticks are dropped too"}
	noteNegativeCost = topic{"this cost counts as 0 where it is negative",
		"other costs count as 0 where they are negative too"}
	noteRuleCost = topic{
		format: "each rule ticks its cost, which is 1 unless its arrow says otherwise"}
	noteQuery = topic{"the query %s is dropped",
		"the other queries are dropped too"}
	noteHint = topic{"the hint is dropped, since it is neither needed nor trusted",
		"the other hints are dropped too"}
	noteLeadingZero = topic{"%s is read as the decimal number %s",
		"other numbers with a leading zero are decimal too"}
	noteInBody = topic{"this line is in the loop, since Amber takes every indented line for the body",
		"other lines are in the loop likewise"}
	noteAfterBody = topic{"this line is outside the loop of line %s, since it is not indented further",
		"other indented lines are outside their loops too"}
	noteRounded = topic{"%s becomes %s, since a nat is needed",
		"other quotients are rounded down too"}
	noteExact = topic{"%s is exact in a condition, and not rounded down",
		"other quotients in conditions are exact too"}
	noteComment = topic{`"//" starts a comment here, and does not divide`,
		`"//" starts a comment on other lines too`}
	noteGuardComment = topic{`"//" starts a comment in this guard, though for Pastry it divides`,
		`"//" starts a comment in other guards too`}
	noteEquality = topic{"%s compares values, which Pastry itself does only with Eq and Ne",
		"other equalities compare values too"}
	noteIteration = topic{
		format: "an iteration is one pass round a cycle of rules, whatever the rules cost"}
	noteMode = topic{"this loop has several entries, so a mode variable tells them apart",
		"other loops have mode variables too"}
	noteUnbound = topic{"%s is not on the left of the rule, so a demon picks it at each use",
		"a demon picks the other unbound variables too"}
	noteGoal = topic{
		format: "the goal EXPECTEDSIZE %s is dropped, since the question is termination"}
	noteDrawAdded = topic{format: "each draw is added to its variable, as on KoAT's branch " +
		`"probabilistic"; --lang ` + koatValue + " reads it as a value"}
	noteDrawValue  = topic{format: "each draw is a value, as on KoAT's master branch"}
	noteDrawMaster = topic{format: noteDrawValue.format + ", since only that can read line %s"}
	noteReals      = topic{format: "the variables are real, and so is each input"}
	noteUndeclared = topic{"%s is not declared, and is read as one more variable",
		"other variables are not declared either"}
	notePrecondition = topic{
		format: "%s is assumed of the input, since it stands before the first statement"}
	noteInvariantHint = topic{"the invariant %s becomes a hint, which is checked and not trusted",
		"other invariants become hints too"}
	noteInvariant = topic{"the invariant %s is dropped, since it is neither needed nor trusted",
		"other invariants are dropped too"}
	noteMean = topic{"%s is any law with this mean, and its variance is assumed finite",
		"other laws are assumed to have finite variances too"}
	noteRenamed = topic{"%s is renamed %s, since the native language does not allow the name",
		"other variables are renamed too"}
)

type note struct {
	line int
	text string
}

// notes collects what a reading assumed or changed.
type notes struct {
	kept  map[topic][]note // at most one more than maxNotes, which shows that there are others
	muted bool             // while reading text that is dropped
}

// add records a note on the line of pos. It prints args only if it may keep the note.
func (n *notes) add(about topic, pos lang.Pos, args ...any) {
	if n.muted || len(n.kept[about]) > maxNotes {
		return
	}
	quotes := make([]any, len(args))
	for i, arg := range args {
		quotes[i] = shorten(fmt.Sprint(arg))
	}
	next := note{pos.Line, fmt.Sprintf(about.format, quotes...)}
	if !slices.Contains(n.kept[about], next) {
		n.kept[about] = append(n.kept[about], next)
	}
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > maxQuote {
		return string(runes[:maxQuote]) + "..."
	}
	return text
}

// sentences returns the notes in the order of their lines, and then what stands for the others.
func (n *notes) sentences() (list []string) {
	var shown []note
	var others []string
	for about, kept := range n.kept {
		if len(kept) > maxNotes {
			kept = kept[:maxNotes]
			others = append(others, about.others)
		}
		shown = append(shown, kept...)
	}
	slices.SortFunc(shown, func(a, b note) int {
		return cmp.Or(cmp.Compare(a.line, b.line), strings.Compare(a.text, b.text))
	})
	for _, each := range shown {
		list = append(list, fmt.Sprintf("line %d: %s", each.line, each.text))
	}
	slices.Sort(others)
	return append(list, others...)
}

// excerpt is a stretch of the source that starts with a token.
type excerpt struct{ text, language string }

// String returns the tokens on one line, without the comments between them.
func (e excerpt) String() string {
	var out strings.Builder
	l := newLexer(e.text, e.language)
	l.divides = e.language == pastry // only guards are quoted
	for t := l.next(); t.class != end && t.class != newline; t = l.next() {
		if t.spaced {
			out.WriteByte(' ')
		}
		out.WriteString(t.text)
	}
	return out.String()
}
