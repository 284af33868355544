package lang

import "github.com/surely/surely/rational"

// Binding strengths, from loose to tight.
const (
	levelOr = iota + 1
	levelAnd
	levelNot
	levelCompare
	levelAdd
	levelMul
	levelNeg
	levelPow
	levelAtom
)

// syntax gives each operator's spelling, binding strength and number of arguments.
var syntax = [...]struct {
	text         string
	level, arity int
}{
	Num: {"", levelAtom, 0}, Var: {"", levelAtom, 0}, Bracket: {"[", levelAtom, 1},
	True: {"true", levelAtom, 0}, False: {"false", levelAtom, 0},
	Floor: {"floor", levelAtom, 1}, Sqrt: {"sqrt", levelAtom, 1}, Abs: {"abs", levelAtom, 1},
	Exp: {"exp", levelAtom, 1}, Ln: {"ln", levelAtom, 1},
	Min: {"min", levelAtom, 2}, Max: {"max", levelAtom, 2},
	Pow: {"^", levelPow, 2}, Neg: {"-", levelNeg, 1},
	Mul: {"*", levelMul, 2}, Div: {"/", levelMul, 2}, Mod: {"mod", levelMul, 2},
	Add: {"+", levelAdd, 2}, Sub: {"-", levelAdd, 2},
	Lt: {"<", levelCompare, 2}, Le: {"<=", levelCompare, 2}, Eq: {"=", levelCompare, 2},
	Ne: {"!=", levelCompare, 2}, Ge: {">=", levelCompare, 2}, Gt: {">", levelCompare, 2},
	Not: {"not", levelNot, 1}, And: {"and", levelAnd, 2}, Or: {"or", levelOr, 2},
}

// operator returns the infix operator at hand, or else the one that starts an operand.
func (p *parser) operator(infix bool) (Op, bool) {
	for op := range syntax {
		s := &syntax[op]
		isInfix := s.arity == 2 && s.level < levelAtom
		if p.at(s.text) && isInfix == infix {
			return Op(op), true
		}
	}
	return 0, false
}

// expr reads operands joined by operators that bind tighter than level.
func (p *parser) expr(level int) *Expr {
	p.descend()
	e := p.operand()
	for {
		op, ok := p.operator(true)
		if !ok || syntax[op].level <= level {
			break
		}
		right := syntax[op].level
		if op == Pow {
			right-- // a^b^c is a^(b^c)
		}
		pos := p.advance().pos
		e = &Expr{Op: op, Pos: pos, Args: []*Expr{e, p.expr(right)}}
	}
	p.depth--
	return e
}

func (p *parser) operand() *Expr {
	e := &Expr{Pos: p.tok.pos}
	op, isOperator := p.operator(false)
	switch {
	case p.tok.class == number:
		p.literal(e)
	case p.tok.class == name:
		p.variableOrCall(e)
	case p.accept("+"):
		return p.expr(levelNeg)
	case p.accept("("):
		e = p.expr(0)
		p.expect(")")
	case isOperator:
		p.advance()
		e.Op, e.Args = op, p.arguments(op)
	default:
		p.expected("an expression")
	}
	return e
}

// variableOrCall reads a name into e. "exp" and "ln" are not reserved: a bracket makes them calls.
func (p *parser) variableOrCall(e *Expr) {
	word := p.advance().text
	switch {
	case !p.at("("):
		e.Op, e.Name = Var, word
	case word == "exp":
		e.Op, e.Args = Exp, p.arguments(Exp)
	case word == "ln":
		e.Op, e.Args = Ln, p.arguments(Ln)
	default:
		panic(Errorf(e.Pos, "unknown function %.40q; a draw is written x ~ name(...)", word))
	}
}

// maxWords bounds the total size of the large numbers in a text. Without it and the limit on
// digits, exponents would make a short text fill the memory or print unreadably.
const maxWords = MaxSource / 32

// literal reads a number into e.
func (p *parser) literal(e *Expr) {
	var err error
	if e.Value, err = rational.Parse(p.tok.text); err != nil {
		p.fail(err.Error())
	}
	extraWords := e.Value.Words() - 1
	p.words += extraWords
	if p.words > maxWords || extraWords > 0 && len(e.String()) > rational.MaxDigits {
		p.fail("over the limit: the numbers have too many digits when written out")
	}
	p.advance()
}

func (p *parser) arguments(op Op) (args []*Expr) {
	switch {
	case op == Neg || op == Not:
		return []*Expr{p.expr(syntax[op].level)}
	case op == Bracket:
		args = []*Expr{p.expr(0)}
		p.expect("]")
	case syntax[op].arity > 0:
		p.expect("(")
		args = []*Expr{p.expr(0)}
		if syntax[op].arity == 2 {
			p.expect(",")
			args = append(args, p.expr(0))
		}
		p.expect(")")
	}
	return args
}
