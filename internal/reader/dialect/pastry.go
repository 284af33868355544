package dialect

import "github.com/surely/surely/internal/kernel/lang"

// floorDiv is the operator of "a // b" and DIV(a, b). It never leaves the reader.
const floorDiv lang.Op = -2

// anyArity stands for one or more parameters, which the operator joins from the left.
const anyArity = -1

var pastryOperators = map[string]operator{
	"|": {lang.Or, levelOr}, "=": {lang.Eq, levelCompare}, "**": {lang.Pow, levelPow},
	"%": {lang.Mod, levelMul}, "//": {floorDiv, levelMul},
}

// pastryFunctions are Pastry's own MOD and DIV, and the functions of SymPy, which reads its guards.
var pastryFunctions = map[string]struct {
	op    lang.Op
	arity int
}{
	"Eq": {lang.Eq, 2}, "Ne": {lang.Ne, 2},
	"Lt": {lang.Lt, 2}, "Le": {lang.Le, 2}, "Gt": {lang.Gt, 2}, "Ge": {lang.Ge, 2},
	"Not": {lang.Not, 1}, "And": {lang.And, anyArity}, "Or": {lang.Or, anyArity},
	"MOD": {lang.Mod, 2}, "Mod": {lang.Mod, 2}, "DIV": {floorDiv, 2}, "floor": {lang.Floor, 1},
	"Abs": {lang.Abs, 1}, "Max": {lang.Max, anyArity}, "Min": {lang.Min, anyArity},
	"abs": {lang.Abs, 1}, "max": {lang.Max, anyArity}, "min": {lang.Min, anyArity},
}

// pastryOperand reads an operand in the notation of SymPy, or else returns nil.
func (r *pgclReader) pastryOperand() *lang.Expr {
	t := r.tok
	if r.accept("~") {
		return r.node(lang.Not, t.pos, r.expr(levelNeg))
	}
	f, known := pastryFunctions[t.text]
	if !known || !r.lexer.peek().is("(") {
		return r.pythonOperand()
	}
	r.advance()
	args := r.arguments(t, f.arity)
	switch {
	case f.op == floorDiv:
		return r.floorQuotient(t.pos, args[0], args[1])
	case f.arity != anyArity:
		return r.node(f.op, t.pos, args...)
	}
	e := args[0]
	for _, arg := range args[1:] {
		e = r.node(f.op, t.pos, e, arg)
	}
	return e
}

func (b *builder) floorQuotient(pos lang.Pos, dividend, divisor *lang.Expr) *lang.Expr {
	return b.node(lang.Floor, pos, b.node(lang.Div, pos, dividend, divisor))
}
