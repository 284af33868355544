// Package koat turns a probabilistic integer transition system, as KoAT takes it, into a structured
// program.
//
// A run of a system is at a location, with an integer for each parameter. A demon picks an enabled
// rule and the values of its unbound variables, and then chance picks a branch and the draws. The
// run ends where no rule is enabled.
//
// The program has the same runs, with one exception. Where the demon picks before a guard is
// tested, a wrong pick ends the run. No demon gains by that, so no verdict changes, and every upper
// bound holds of the system too.
package koat

import (
	"fmt"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Helper starts the name of each variable that the translation adds.
const Helper = "$"

// maxWork bounds a translation, to about a second.
const maxWork = 30_000_000

// System is a set of rules. All uses of a location have the same number of arguments.
type System struct {
	Start string
	Pos   lang.Pos // of the start
	Rules []Rule
	// Ticks makes each rule tick its cost, or 0 where that is negative.
	Ticks bool
}

// Rule leaves a location. Its numbers, other than probabilities, are integer polynomials. A name
// that is neither among Params nor a draw is unbound.
type Rule struct {
	Pos      lang.Pos
	From     string
	Params   []string
	Guard    *lang.Expr
	Cost     *lang.Expr
	Branches []Branch // if their probabilities are constant, they sum to 1
}

// Branch is one outcome of a rule.
type Branch struct {
	Pos   lang.Pos
	Prob  *lang.Expr
	Draws []Draw
	To    string
	Args  []*lang.Expr
}

// Draw gives a name, which starts with [Helper], to a sample of a native distribution.
type Draw struct {
	Name, Dist string
	Args       []*lang.Expr
}

// Translation is a system as a program. Its names need not be native ones, and its tree may share
// nodes.
type Translation struct {
	Program *lang.Program
	Modes   []lang.Pos // of the loops that have several entries, and so a mode variable
}

type translator struct {
	meter    rational.Meter
	pos      lang.Pos // of the work at hand
	names    []string // of the symbols; the first are the parameters, by position
	symbols  map[string]rational.Var
	arity    int // the most parameters of a location
	forms    map[string]*form
	moves    map[string][]*move // by the location that they leave
	counters map[string]int     // of the helpers, by their stem
	modes    []lang.Pos
	ticks    bool
}

// Translate returns the program of s. Its error is a [*lang.Error] about a limit.
func Translate(s System) (Translation, error) {
	t := &translator{
		meter:    rational.Meter{Left: maxWork},
		pos:      s.Pos,
		ticks:    s.Ticks,
		symbols:  map[string]rational.Var{},
		forms:    map[string]*form{},
		moves:    map[string][]*move{},
		counters: map[string]int{},
	}
	body, err := t.translate(s)
	if err != nil {
		return Translation{}, &lang.Error{Pos: t.pos, Cause: err.Error()}
	}
	return Translation{&lang.Program{Body: body}, t.modes}, nil
}

func (t *translator) translate(s System) (body []*lang.Stmt, err error) {
	defer rational.Catch(&err)
	t.nameParameters(s)
	locations := t.addRules(s)
	whole := jump(s.Start, s.Pos)
	t.region(whole, locations)
	t.pos = s.Pos
	body = orSkip(s.Pos, t.statements(whole, fallThrough))
	t.locate(body)
	return body, nil
}

// locate gives each expression the position of its statement, and checks the size of the whole.
func (t *translator) locate(body []*lang.Stmt) {
	size := 0
	lang.Walk(body, func(s *lang.Stmt) {
		t.pos = s.Pos
		for _, e := range append([]*lang.Expr{s.Expr}, s.Args...) {
			e.Walk(func(e *lang.Expr) {
				e.Pos = s.Pos
				size++
			})
		}
		size++
		if size > lang.MaxSource {
			exceed("the native form is longer than %d bytes", lang.MaxSource)
		}
	})
}

func exceed(format string, limit int) {
	panic(&rational.LimitError{Cause: fmt.Sprintf(format, limit)})
}

// fresh returns the name of a helper that is not yet in use.
func (t *translator) fresh(stem string) string {
	t.counters[stem]++
	if n := t.counters[stem]; n > 1 {
		return fmt.Sprint(Helper, stem, n)
	}
	return Helper + stem
}
