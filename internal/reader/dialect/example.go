package dialect

import (
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// What the search finds decides the native form of a program, which certificates hold. So a change
// to these numbers, or to the values that are tried, can part a certificate from its source file.
const (
	// maxExampleWork bounds one search, and covers all values for about three names.
	maxExampleWork = 200_000
	// maxExamplesWork bounds all searches for one program, to a fraction of a second.
	maxExamplesWork = 4_000_000
	// farOut is a value beyond the constants of most programs.
	farOut = 1000
)

// copyMark separates a name from the number of its copy. A copy has the type of the original.
const copyMark = "#"

// finder looks for values that satisfy conditions, among a few likely ones and in a fixed order.
type finder struct {
	real  map[string]bool
	nats  bool                    // whether integers are never negative
	known map[string][]*lang.Expr // the assumptions, under each name that they read
	left  int64                   // of maxExamplesWork
	meter rational.Meter          // of the search at hand
	state map[string]rational.Q
}

func newFinder(reals []string, nats bool) *finder {
	f := &finder{real: map[string]bool{}, nats: nats, known: map[string][]*lang.Expr{}}
	f.left = maxExamplesWork
	for _, name := range reals {
		f.real[name] = true
	}
	return f
}

// namesIn returns the variables of e, in alphabetical order.
func namesIn(e *lang.Expr) (names []string) {
	e.Vars(func(name string) { names = append(names, name) })
	slices.Sort(names)
	return slices.Compact(names)
}

// know makes every later example satisfy cond.
func (f *finder) know(cond *lang.Expr) {
	for _, name := range namesIn(cond) {
		f.known[name] = append(f.known[name], cond)
	}
}

func (f *finder) spent() bool { return f.left <= 0 }

// exists reports whether it finds values that satisfy goal, and the guards and the assumptions that
// bear on goal.
func (f *finder) exists(goal *lang.Expr, guards []*lang.Expr) (found bool) {
	f.meter = rational.Meter{Left: maxExampleWork}
	f.state = map[string]rational.Q{}
	defer func() { f.left -= maxExampleWork - f.meter.Left }()
	var outOfWork error
	defer rational.Catch(&outOfWork)
	names, conds := f.related(goal, guards)
	// A condition is tested as soon as its last name has a value.
	due := make([][]*lang.Expr, len(names))
	for _, cond := range conds {
		last := 0
		cond.Vars(func(name string) {
			f.meter.Spend(len(names))
			last = max(last, slices.Index(names, name))
		})
		due[last] = append(due[last], cond)
	}
	return f.extend(names, due, f.likelyValues(conds))
}

// related returns goal with the conditions that shared names tie to it, and their names.
func (f *finder) related(goal *lang.Expr, guards []*lang.Expr) ([]string, []*lang.Expr) {
	var names []string
	var conds []*lang.Expr
	seenName, seenCond := map[string]bool{}, map[*lang.Expr]bool{}
	include := func(cond *lang.Expr) {
		if seenCond[cond] {
			return
		}
		seenCond[cond] = true
		conds = append(conds, cond)
		f.meter.Spend(cond.Cost())
		for _, name := range namesIn(cond) {
			if !seenName[name] {
				seenName[name] = true
				names = append(names, name)
			}
		}
	}
	include(goal)
	for i := 0; i < len(names); i++ {
		for _, cond := range f.known[names[i]] {
			include(cond)
		}
		for _, guard := range guards {
			f.meter.Spend(guard.Cost())
			if read := namesIn(guard); len(read) == 0 || slices.Contains(read, names[i]) {
				include(guard)
			}
		}
	}
	return names, conds
}

// likelyValues returns small numbers, those around the constants of conds, and some extremes.
func (f *finder) likelyValues(conds []*lang.Expr) (values []rational.Q) {
	add := func(more ...rational.Q) {
		for _, value := range more {
			f.meter.Spend(len(values) + value.Cost())
			if !slices.ContainsFunc(values, value.Equal) {
				values = append(values, value)
			}
		}
	}
	one, two, far := rational.Int(1), rational.Int(2), rational.Int(farOut)
	add(one, rational.Int(0), two, two.Inv(), rational.Int(3), one.Neg(), far, far.Inv(), far.Neg())
	for _, cond := range conds {
		cond.Walk(func(e *lang.Expr) {
			if e.Op == lang.Num && e.Value.Sign() != 0 {
				c := e.Value
				add(c, c.Add(one), c.Sub(one), c.Inv(), c.Mul(far), c.Mul(far).Inv())
			}
		})
	}
	return values
}

// extend gives values to names, so that the conditions due at each of them hold.
func (f *finder) extend(names []string, due [][]*lang.Expr, values []rational.Q) bool {
	if len(names) == 0 {
		return true
	}
	original, _, _ := strings.Cut(names[0], copyMark)
	for _, value := range values {
		f.meter.Spend(1)
		fitsInteger := value.IsInt() && (!f.nats || value.Sign() >= 0)
		if !f.real[original] && !fitsInteger {
			continue
		}
		f.state[names[0]] = value
		if !slices.ContainsFunc(due[0], f.fails) && f.extend(names[1:], due[1:], values) {
			return true
		}
	}
	return false
}

// fails reports whether cond is false or undefined in the state at hand.
func (f *finder) fails(cond *lang.Expr) bool {
	value, defined := f.eval(cond)
	return !defined || value.Sign() == 0
}

// eval returns the value of e in the state at hand, with 1 for true and 0 for false.
func (f *finder) eval(e *lang.Expr) (value rational.Q, defined bool) {
	var args [2]rational.Q
	for i, arg := range e.Args {
		args[i], defined = f.eval(arg)
		isTrue := args[i].Sign() != 0
		if !defined || e.Op == lang.And && !isTrue || e.Op == lang.Or && isTrue {
			return args[i], defined
		}
	}
	switch e.Op {
	case lang.Num:
		value, defined = e.Value, true
	case lang.Var:
		value, defined = f.state[e.Name], true
	default:
		value, defined = operate(e.Op, args[0], args[1])
	}
	f.meter.Spend(value.Cost())
	return value, defined
}

// operate applies op. For And and Or, the first argument has left the result open.
func operate(op lang.Op, a, b rational.Q) (value rational.Q, defined bool) {
	holds := false
	switch op {
	case lang.Bracket:
		return a, true
	case lang.And, lang.Or:
		return b, true
	case lang.True, lang.False:
		holds = op == lang.True
	case lang.Not:
		holds = a.Sign() == 0
	case lang.Lt, lang.Ge:
		holds = (a.Cmp(b) < 0) == (op == lang.Lt)
	case lang.Gt, lang.Le:
		holds = (a.Cmp(b) > 0) == (op == lang.Gt)
	case lang.Eq, lang.Ne:
		holds = a.Equal(b) == (op == lang.Eq)
	default:
		flat := lang.Apply(op, &lang.Expr{Op: lang.Num, Value: a}, &lang.Expr{Op: lang.Num, Value: b})
		typ, err := lang.NewTyping(nil).Of(flat)
		return typ.Value, err == nil
	}
	if holds {
		return rational.Int(1), true
	}
	return rational.Int(0), true
}
