package dialect

import (
	"slices"
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxSummed is the most outcomes whose probabilities are assumed to sum to 1. A longer sum would
// crowd out the other assumptions.
const maxSummed = 100

// requirements returns the conditions under which the draw or the random choice s is defined.
func requirements(s *lang.Stmt) (list []*lang.Expr) {
	zero, one := lang.Number(rational.Int(0)), lang.Number(rational.Int(1))
	require := func(low *lang.Expr, op lang.Op, high *lang.Expr) {
		list = append(list, lang.Apply(op, low, high))
	}
	switch a := s.Args; s.Dist {
	case "uniform":
		require(a[0], lang.Lt, a[1])
	case "uniform_int":
		require(a[0], lang.Le, a[1])
	case "binomial":
		require(zero, lang.Le, a[0])
	case "poisson", "exponential", "chi_squared", "geometric", "rayleigh":
		require(zero, lang.Lt, a[0])
	case "normal", "laplace":
		require(zero, lang.Lt, a[1])
	case "beta":
		require(zero, lang.Lt, a[0])
		require(zero, lang.Lt, a[1])
	case "hypergeometric":
		require(one, lang.Le, a[0])
		for _, part := range a[1:] {
			require(zero, lang.Le, part)
			require(part, lang.Le, a[0])
		}
	}
	weights := probabilities(s)
	for _, p := range weights {
		require(zero, lang.Le, p)
		require(p, lang.Le, one)
	}
	if s.Dist == "discrete" && len(weights) <= maxSummed {
		sum := weights[0]
		for _, p := range weights[1:] {
			sum = lang.Apply(lang.Add, sum, p)
		}
		require(sum, lang.Eq, one)
	}
	return list
}

// ranger assumes that the parameters of draws are in range.
type ranger struct {
	*builder
	prog    *lang.Program
	written map[string]bool
	assumed map[string]bool // by their text
	guards  []*lang.Expr    // that hold on the way to the statement at hand
	finder  *finder
}

// assumeRanges assumes each requirement of a draw that reads only names which are never written.
// It takes two examples: an input that breaks the requirement and passes the guards around the
// draw, so that no assumption is idle, and an input that meets it, so that none excludes every
// input. If nats is set, no integer variable is ever negative.
func (b *builder) assumeRanges(prog *lang.Program, nats bool) {
	r := ranger{builder: b, prog: prog, written: map[string]bool{}, assumed: map[string]bool{}}
	lang.Walk(prog.Body, func(s *lang.Stmt) { r.written[s.Var] = true })
	r.finder = newFinder(prog.Reals, nats)
	for _, cond := range conjuncts(nil, prog.Assume) {
		r.finder.know(cond)
	}
	r.block(prog.Body)
}

func conjuncts(list []*lang.Expr, cond *lang.Expr) []*lang.Expr {
	switch {
	case cond == nil:
		return list
	case cond.Op == lang.And:
		return conjuncts(conjuncts(list, cond.Args[0]), cond.Args[1])
	}
	return append(list, cond)
}

func (r *ranger) block(block []*lang.Stmt) {
	for _, s := range block {
		for _, cond := range requirements(s) {
			if r.symbolic(cond) {
				r.requireDefined(s.Pos, cond)
				r.require(s.Pos, cond)
			}
		}
		if s.Kind != lang.IfCond && s.Kind != lang.While {
			r.block(s.Then)
			r.block(s.Else)
			continue
		}
		guard := r.atItsTime(s.Expr)
		r.guarded(guard, s.Then)
		r.guarded(lang.Apply(lang.Not, guard), s.Else)
	}
}

func (r *ranger) guarded(guard *lang.Expr, block []*lang.Stmt) {
	outer := len(r.guards)
	r.guards = conjuncts(r.guards, guard)
	r.block(block)
	r.guards = r.guards[:outer]
}

// atItsTime gives guard its own copy of each variable that may change before the next guard.
func (r *ranger) atItsTime(guard *lang.Expr) *lang.Expr {
	return renaming(func(name string, _ lang.Pos) string {
		if r.written[name] {
			return name + copyMark + strconv.Itoa(len(r.guards))
		}
		return name
	}).expr(guard)
}

// symbolic reports whether e reads some name, and none that is ever written.
func (r *ranger) symbolic(e *lang.Expr) bool {
	names := namesIn(e)
	written := func(name string) bool { return r.written[name] }
	return len(names) > 0 && !slices.ContainsFunc(names, written)
}

// requireDefined requires that the divisors in e are not zero, the innermost first.
func (r *ranger) requireDefined(pos lang.Pos, e *lang.Expr) {
	for _, arg := range e.Args {
		r.requireDefined(pos, arg)
	}
	if (e.Op == lang.Div || e.Op == lang.Mod) && r.facts[e.Args[1]].varies {
		r.require(pos, lang.Apply(lang.Ne, e.Args[1], lang.Number(rational.Int(0))))
	}
}

func (r *ranger) require(pos lang.Pos, cond *lang.Expr) {
	if r.finder.spent() || r.assumed[cond.String()] {
		return
	}
	if !r.finder.exists(lang.Apply(lang.Not, cond), r.guards) || !r.finder.exists(cond, nil) {
		return
	}
	r.assumed[cond.String()] = true
	r.finder.know(cond)
	r.assume(r.prog, r.adopt(pos, cond))
	r.notes.add(noteRange, pos, cond)
}

// adopt returns e with the nodes that the builder has not made replaced by its own.
func (b *builder) adopt(pos lang.Pos, e *lang.Expr) *lang.Expr {
	if _, built := b.facts[e]; built {
		return b.again(pos, e)
	}
	if e.Op == lang.Num {
		return b.literal(pos, e.Value)
	}
	var args []*lang.Expr
	for _, arg := range e.Args {
		args = append(args, b.adopt(pos, arg))
	}
	return b.node(e.Op, pos, args...)
}
