package lang

import (
	"fmt"

	"github.com/surely/surely/rational"
)

// Validate makes the static checks on a tree that did not come from [Parse]. Its error is an
// [*Error], which names file and quotes source.
func Validate(prog *Program, file, source string) (err error) {
	defer catch(&err, file, source)
	validate(prog)
	return nil
}

func tooDeep(pos Pos) *Error {
	return Errorf(pos, "over the limit: nested more than %d levels deep", MaxDepth)
}

// chainFactor is how many times longer a chain such as a + b + c may be than other nesting is deep.
const chainFactor = 10

// checkExpr checks that e is a condition, or a number, as cond demands, and so on downwards.
func checkExpr(e *Expr, cond bool, depth int) {
	switch {
	case depth > chainFactor*MaxDepth:
		panic(tooDeep(e.Pos))
	case e.IsCond() && !cond:
		panic(mistake(e.Pos, `expected a number, found a condition; join comparisons with "and"`))
	case !e.IsCond() && cond:
		panic(mistake(e.Pos, "expected a condition, found a number"))
	case e.Op == Floor && e.Args[0].Op == Sqrt:
		e = e.Args[0]
	}
	for i, arg := range e.Args {
		step := chainFactor
		if i == 0 && len(e.Args) == 2 {
			step = 1
		}
		takesConditions := e.Op == Bracket || e.Op == Not || e.Op == And || e.Op == Or
		checkExpr(arg, takesConditions, depth+step)
	}
}

// maxTypingWork bounds the arithmetic on constants that the static checks do.
const maxTypingWork = 2_000_000

// Typing infers which expressions are sure to be integers.
type Typing struct {
	real  map[string]bool
	meter rational.Meter
}

// NewTyping returns the typing in which exactly the variables reals may hold fractions.
func NewTyping(reals []string) *Typing {
	t := &Typing{map[string]bool{}, rational.Meter{Left: maxTypingWork}}
	for _, v := range reals {
		t.real[v] = true
	}
	return t
}

// Type is what is known of a number without running the program.
type Type struct {
	Integer, Constant bool
	Value             rational.Q // if Constant
}

// Of returns the type of e. Its error is an [*Error].
func (t *Typing) Of(e *Expr) (typ Type, err error) {
	defer catch(&err, "", "")
	return t.of(e), nil
}

func (t *Typing) of(e *Expr) Type {
	var args [2]Type
	for i, arg := range e.Args {
		args[i] = t.of(arg)
	}
	a, b := args[0], args[1]
	if len(e.Args) == 1 {
		b = Type{Integer: true, Constant: true}
	}
	switch {
	case e.Op == Num:
		return Type{e.Value.IsInt(), true, e.Value}
	case e.Op == Var:
		return Type{Integer: !t.real[e.Name]}
	case (e.Op == Div || e.Op == Mod) && b.Constant && b.Value.Sign() == 0,
		e.Op == Pow && a.Constant && a.Value.Sign() == 0 && b.Value.Sign() < 0:
		panic(mistake(e.Pos, "division by zero"))
	case e.Op == Pow && !b.Integer:
		panic(mistake(e.Pos, "an exponent must be an integer"))
	case e.Op == Sqrt && a.Value.Sign() < 0:
		panic(mistake(e.Pos, "the root of a negative number"))
	case e.Op == Ln && a.Constant && a.Value.Sign() <= 0:
		panic(mistake(e.Pos, "the logarithm of a number that is not positive"))
	case e.Op.irrational():
		return Type{}
	case e.Op >= Bracket, e.Op == Floor && !a.Constant:
		return Type{Integer: true}
	case a.Constant && b.Constant:
		value, err := t.fold(e.Op, a.Value, b.Value)
		if err != nil {
			panic(mistake(e.Pos, err.Error()))
		}
		return Type{value.IsInt(), true, value}
	case e.Op == Pow && b.Value.Abs().Cmp(rational.Int(rational.MaxDegree)) > 0:
		const tooLarge = "over the limit: the exponent of a variable is larger than %d"
		panic(Errorf(e.Pos, tooLarge, rational.MaxDegree))
	}
	divides := e.Op == Div || e.Op == Pow && b.Value.Sign() < 0
	return Type{Integer: a.Integer && b.Integer && !divides}
}

func (t *Typing) fold(op Op, a, b rational.Q) (value rational.Q, err error) {
	defer rational.Catch(&err)
	switch op {
	case Neg:
		value = a.Neg()
	case Add:
		value = a.Add(b)
	case Sub:
		value = a.Sub(b)
	case Mul:
		value = a.Mul(b)
	case Div:
		value = a.Div(b)
	case Mod:
		value = a.Sub(b.Mul(a.Div(b).Floor()))
	case Floor:
		value = a.Floor()
	case Abs:
		value = a.Abs()
	case Min:
		value = rational.Min(a, b)
	case Max:
		value = rational.Max(a, b)
	case Pow:
		n, ok := b.Abs().Int()
		if !ok {
			return value, &rational.LimitError{Cause: "the exponent is too large"}
		}
		value = a.Pow(n)
		if b.Sign() < 0 {
			value = value.Inv()
		}
	}
	t.meter.Spend(a.Cost() + b.Cost() + value.Cost())
	return value, nil
}

func (t *Typing) check(e *Expr, cond bool) Type {
	if e == nil {
		return Type{}
	}
	checkExpr(e, cond, 0)
	return t.of(e)
}

func validate(prog *Program) {
	t := NewTyping(prog.Reals)
	t.check(prog.Assume, true)
	if len(prog.Body) > 0 && prog.Body[0].Kind == Assume { // its text would be that of a header
		panic(mistake(prog.Body[0].Pos, `the first statement cannot be an "assume"`))
	}
	t.block(prog.Body, 0)
}

func (t *Typing) block(block []*Stmt, depth int) {
	for _, s := range block {
		if depth > MaxDepth {
			panic(tooDeep(s.Pos))
		}
		t.check(s.Hint, true)
		value := t.check(s.Expr, s.Kind == IfCond || s.Kind == While || s.Kind == Assume)
		if s.Kind == IfProb {
			checkProbability(s.Expr, value)
		}
		if s.Kind == Draw {
			value.Integer = t.draw(s)
		}
		if s.Var != "" && s.Kind != Havoc && !value.Integer && !t.real[s.Var] {
			panic(Errorf(s.Pos, "%[1]s is an integer, but this value may be fractional; "+
				`declare it with "real %[1]s;"`, s.Var))
		}
		t.block(s.Then, depth+1)
		t.block(s.Else, depth+1)
	}
}

func checkProbability(e *Expr, p Type) {
	if p.Value.Sign() < 0 {
		panic(Errorf(e.Pos, "the probability %.40s is negative", p.Value))
	}
	if p.Value.Cmp(rational.Int(1)) > 0 {
		panic(Errorf(e.Pos, "the probability %.40s is larger than 1", p.Value))
	}
}

// draw checks the parameters of a draw, and reports whether it gives an integer.
func (t *Typing) draw(s *Stmt) bool {
	dist := Dists[s.Dist]
	if dist.Arity != 0 && len(s.Args) != dist.Arity {
		cause := fmt.Sprintf("%s takes %d parameter(s), not %d", s.Dist, dist.Arity, len(s.Args))
		panic(mistake(s.Pos, cause))
	}
	integer := !dist.Continuous
	total := Type{Constant: s.Dist == "discrete"} // of the probabilities
	for i, arg := range s.Args {
		value := t.check(arg, false)
		switch {
		case i < dist.IntArgs && !value.Integer:
			panic(Errorf(arg.Pos, "this parameter of %s must be an integer", s.Dist))
		case s.Dist == "discrete" && i%2 == 0:
			integer = integer && value.Integer
		case s.Dist == "discrete" || s.Dist == "bernoulli":
			checkProbability(arg, value)
			sum, err := t.fold(Add, total.Value, value.Value)
			if err != nil { // a draw with constant probabilities may get no other check
				panic(mistake(arg.Pos, err.Error()))
			}
			total = Type{Constant: total.Constant && value.Constant, Value: sum}
		}
	}
	if total.Constant && !total.Value.Equal(rational.Int(1)) {
		panic(Errorf(s.Pos, "the probabilities sum to %.40s, not to 1", total.Value))
	}
	return integer
}
