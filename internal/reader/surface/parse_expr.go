package surface

import (
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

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
)

type infix struct {
	op    lang.Op
	level int
}

var infixes = map[string]infix{
	"or": {lang.Or, levelOr}, "and": {lang.And, levelAnd},
	"<": {lang.Lt, levelCompare}, "<=": {lang.Le, levelCompare},
	">": {lang.Gt, levelCompare}, ">=": {lang.Ge, levelCompare},
	"=": {lang.Eq, levelCompare}, "==": {lang.Eq, levelCompare}, "!=": {lang.Ne, levelCompare},
	"+": {lang.Add, levelAdd}, "-": {lang.Sub, levelAdd},
	"*": {lang.Mul, levelMul}, "/": {lang.Div, levelMul}, "mod": {lang.Mod, levelMul},
	"^": {lang.Pow, levelPow},
}

// functions lists those that are operators of the kernel.
var functions = map[string]lang.Op{
	"floor": lang.Floor, "abs": lang.Abs, "min": lang.Min, "max": lang.Max,
	"sqrt": lang.Sqrt, "exp": lang.Exp, "ln": lang.Ln,
}

// isBuiltIn reports whether name(...) has a meaning without a procedure.
func isBuiltIn(name string) bool {
	_, isFunction := functions[name]
	_, isDist := lang.Dists[name]
	return isFunction || isDist || name == "ceil" || name == "prob"
}

// infix returns the operator at hand, or one of level 0.
func (p *parser) infix() infix {
	if p.tok.class != mark {
		return infix{}
	}
	return infixes[p.tok.text]
}

// expr reads operands joined by operators that bind tighter than level.
func (p *parser) expr(level int) *expr {
	p.descend()
	e := p.operand()
	for length := 0; p.infix().level > level; length++ {
		if length > maxChain {
			tooDeep(p.tok.pos)
		}
		next := p.infix()
		if next.level == levelCompare {
			e = p.chain(e)
			continue
		}
		if next.op == lang.Pow {
			next.level-- // a^b^c is a^(b^c)
		}
		pos := p.advance().pos
		e = (&expr{form: operation, op: next.op, pos: pos}).with(e, p.expr(next.level))
	}
	p.depth--
	return e
}

func (p *parser) chain(first *expr) *expr {
	e := (&expr{form: chain, pos: p.tok.pos}).with(first)
	for p.infix().level == levelCompare {
		next := link{p.infix().op, p.advance().pos}
		if len(e.links) > 0 && (next.op == lang.Ne || e.links[0].op == lang.Ne) {
			fail(next.pos, `"!=" does not chain; join the comparisons with "and"`)
		}
		e.links = append(e.links, next)
		e.with(p.expr(levelCompare))
	}
	return e
}

func (p *parser) operand() *expr {
	e := &expr{form: operation, pos: p.tok.pos}
	switch {
	case p.tok.class == number:
		e.form, e.value = literal, p.number()
	case p.tok.class == word && !p.peek.is("("):
		return p.reference()
	case p.tok.class == word, p.tok.class == mark && isBuiltIn(p.tok.text):
		return p.application()
	case p.accept("+"):
		return p.expr(levelNeg)
	case p.accept("-"):
		e.op = lang.Neg
		e.with(p.expr(levelNeg))
	case p.accept("not"):
		e.op = lang.Not
		e.with(p.expr(levelNot))
	case p.accept("("):
		e = p.expr(0)
		p.expect(")")
	case p.accept("["):
		e.op = lang.Bracket
		e.with(p.expr(0))
		if p.at(",") {
			p.expectedWith(`"]"`, adviceInterval)
		}
		p.expect("]")
	case p.accept("true"):
		e.op = lang.True
	case p.accept("false"):
		e.op = lang.False
	case p.accept("*"), p.accept("demon"):
		e.form = demon
	case p.accept("angel"):
		e.form = angel
	default:
		p.expectedWith("an expression", p.operandAdvice())
	}
	return e.with()
}

func (p *parser) number() rational.Q {
	value, err := rational.Parse(p.tok.text)
	if err != nil {
		fail(p.tok.pos, "%v", err)
	}
	// Without these limits, exponents would make a short text fill the memory or print unreadably.
	p.words += value.Words() - 1
	written := &lang.Expr{Op: lang.Num, Value: value}
	if p.words > maxLargeWords || value.Words() > 1 && len(written.String()) > rational.MaxDigits {
		failLimit(p.tok.pos, "the numbers have too many digits when written out")
	}
	p.advance()
	return value
}

func (p *parser) reference() *expr {
	t := p.name("a variable")
	return &expr{form: reference, pos: t.pos, name: t.text}
}

// distribution reads what follows "~".
func (p *parser) distribution() *expr {
	if p.tok.class != word {
		p.expectedWith("a distribution", adviceInterval)
	}
	if _, known := lang.Dists[p.tok.text]; !known {
		advice := functionAdvice(p.tok.text)
		if advice == "" {
			advice = "the known ones are " + strings.Join(slices.Sorted(maps.Keys(lang.Dists)), ", ")
		}
		fail(p.tok.pos, "unknown distribution %.40q; %s", p.tok.text, advice)
	}
	e := p.application()
	if p.infix().level > 0 {
		p.expectedWith(`";"`, `a draw inside an expression is assigned with ":="`)
	}
	return e
}

// application reads a function, a draw or a call, with its arguments.
func (p *parser) application() *expr {
	t := p.advance()
	e := &expr{form: call, pos: t.pos, name: t.text}
	least, most := 1, 1
	op, isFunction := functions[e.name]
	dist, isDist := lang.Dists[e.name]
	switch {
	case isFunction:
		e.form, e.op = operation, op
		if op == lang.Min || op == lang.Max {
			least, most = 2, maxChain
		}
	case isDist:
		e.form = draw
		least, most = dist.Arity, dist.Arity
	case e.name == "ceil":
		e.form = ceiling
	case e.name == "prob":
		e.form = coin
	}
	p.arguments(e)
	switch count := len(e.args); {
	case e.form == call, e.name == "discrete", least <= count && count <= most:
	case least == most:
		fail(e.pos, "%s takes %d parameter(s), not %d", e.name, least, count)
	default:
		fail(e.pos, "%s takes from %d to %d values, not %d", e.name, least, most, count)
	}
	return e.with()
}

func (p *parser) arguments(e *expr) {
	p.expect("(")
	weighted := e.name == "discrete"
	for more := weighted || !p.at(")"); more; more = p.accept(",") {
		e.with(p.expr(0))
		if !weighted {
			continue
		}
		if !p.accept(":") {
			p.expectedWith(`":"`, "write discrete(value: probability, ...)")
		}
		e.with(p.expr(0))
	}
	p.expect(")")
}
