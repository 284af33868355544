package surface

import (
	"cmp"
	"fmt"

	"github.com/surely/surely/internal/kernel/lang"
)

// contextual lists the words that are keywords at the start of a statement, unless it assigns them.
var contextual = []string{
	"for", "repeat", "until", "break", "continue", "return", "elif", "proc", "const", "bool",
	"tick",
}

var updates = map[string]lang.Op{"+=": lang.Add, "-=": lang.Sub, "*=": lang.Mul, "/=": lang.Div}

func (p *parser) atCloser() bool {
	return p.tok.class == endOfText || p.at("od", "fi", "else") || p.atKeyword("until", "elif")
}

func (p *parser) block() []*stmt {
	p.descend()
	block := []*stmt{p.stmt()}
	for p.accept(";") {
		if p.atCloser() {
			break
		}
		block = append(block, p.stmt())
	}
	if !p.atCloser() {
		p.refuseUnseparated()
	}
	p.depth--
	return block
}

// refuseUnseparated gives up if a statement starts where the one before it should be closed.
func (p *parser) refuseUnseparated() {
	if p.tok.class == word || p.at("if", "while", "skip", "assume") {
		if p.tok.class == word && !p.peek.assigns() && p.advice() != "" {
			p.expected(`";" or the end of the block`)
		}
		p.expectedWith(`";" between statements`, "")
	}
}

// close reads the word that ends the construct which opening began.
func (p *parser) close(opening token, closer string) {
	if p.tok.text == closer {
		p.advance()
		return
	}
	what := fmt.Sprintf("%q to close the %q of line %d", closer, opening.text, opening.pos.Line)
	p.expected(what)
}

func (p *parser) stmt() *stmt {
	s := &stmt{pos: p.tok.pos}
	switch {
	case p.tok.class == mark && lang.IsKeyword(p.tok.text) && p.peek.is(":=", "~"):
		fail(s.pos, "%q is reserved, and cannot name a variable", p.tok.text)
	case p.accept("skip"):
	case p.accept("assume"):
		s.kind, s.cond = assumeStmt, p.expr(0)
	case p.at("if"):
		opening := p.tok
		p.branches(s)
		p.closeIf(opening, s)
	case p.at("while"):
		p.whileLoop(s)
	case p.atKeyword("for"):
		p.forLoop(s)
	case p.atKeyword("repeat"):
		p.repeatLoop(s)
	case p.atKeyword("break", "continue"):
		p.loopJump(s)
	case p.atKeyword("return"):
		p.returnJump(s)
	case p.atType(), p.atConstant():
		fail(s.pos, "%q must come before every statement", p.tok.text)
	case p.atProcedure():
		fail(s.pos, "a procedure cannot be defined inside a block or another procedure")
	case p.atCloser() && p.tok.class != endOfText:
		p.expectedWith("a statement", `a block that does nothing is written "skip"`)
	case p.tok.isWord("tick") && p.peek.is("("):
		p.tick(s)
	case p.tok.class == word && p.peek.is("("):
		p.callStatement(s)
	default:
		p.assignment(s)
	}
	return s
}

// branches reads from "if" or "elif" up to "fi".
func (p *parser) branches(s *stmt) {
	p.advance()
	s.kind, s.cond = ifStmt, p.expr(0)
	if !p.accept("then") {
		p.expectedWith(`"then"`, cmp.Or(p.advice(), adviceIf))
	}
	s.body = p.block()
	switch {
	case p.atKeyword("elif"):
		p.descend()
		s.orElse = []*stmt{{pos: p.tok.pos}}
		p.branches(s.orElse[0])
		p.depth--
	case p.accept("else"):
		s.orElse = p.block()
	}
}

func (p *parser) closeIf(opening token, s *stmt) {
	elseIf := len(s.orElse) > 0 && s.orElse[0].kind == ifStmt && p.last.is("fi", ";")
	if elseIf && !p.at("fi") && p.advice() == "" {
		p.expectedWith(`"fi"`, `"else if" needs a "fi" for each "if", and "elif" does not`)
	}
	p.close(opening, "fi")
}

func (p *parser) hint(s *stmt) {
	if p.accept("invariant") {
		s.hint = p.expr(0)
		if s.hint.acts {
			fail(s.hint.pos, "an invariant cannot have a draw, a choice or a call")
		}
	}
}

func (p *parser) loopBody(s *stmt) {
	p.loops = append(p.loops, s)
	s.body = p.block()
	p.loops = p.loops[:len(p.loops)-1]
}

// doBlock reads the rest of a while or a for, whose usual form is given for advice.
func (p *parser) doBlock(opening token, s *stmt, usual string) {
	p.hint(s)
	if !p.accept("do") {
		p.expectedWith(`"do"`, cmp.Or(p.advice(), usual))
	}
	p.loopBody(s)
	p.close(opening, "od")
}

func (p *parser) whileLoop(s *stmt) {
	opening := p.advance()
	s.kind, s.cond = whileStmt, p.expr(0)
	p.doBlock(opening, s, adviceWhile)
}

func (p *parser) forLoop(s *stmt) {
	opening := p.advance()
	if p.tok.class != word {
		p.expectedWith("a counter", adviceFor)
	}
	s.kind, s.targets = forStmt, []*expr{p.reference()}
	if !p.accept(":=") {
		p.expectedWith(`":="`, adviceFor)
	}
	first := p.expr(0)
	if !p.tok.isWord("to", "downto") {
		p.expectedWith(`"to" or "downto"`, cmp.Or(p.advice(), adviceFor))
	}
	s.downward = p.advance().text == "downto"
	s.values = []*expr{first, p.expr(0)}
	if p.tok.isWord("step", "by") {
		p.expectedWith(`"do"`, `"to" counts up by 1 and "downto" down; other steps need a "while"`)
	}
	p.doBlock(opening, s, adviceFor)
}

func (p *parser) repeatLoop(s *stmt) {
	opening := p.advance()
	s.kind = repeatStmt
	if p.tok.class == number || p.peek.isWord("times") {
		p.expectedWith("a statement", adviceFor)
	}
	p.hint(s)
	p.loopBody(s)
	p.close(opening, "until")
	s.cond = p.expr(0)
}

func (p *parser) loopJump(s *stmt) {
	t := p.advance()
	if len(p.loops) == 0 {
		fail(t.pos, "%q stands outside every loop", t.text)
	}
	s.kind = continueStmt
	if t.text == "break" {
		s.kind = breakStmt
		p.loops[len(p.loops)-1].breaks = true
	}
}

func (p *parser) returnJump(s *stmt) {
	p.advance()
	if p.proc == nil {
		fail(s.pos, `"return" stands outside every procedure; a program ends at its last statement, `+
			`and "break" leaves a loop`)
	}
	s.kind = returnStmt
	p.proc.returns++
	for _, loop := range p.loops {
		loop.returns = true
	}
	if !p.at(";") && !p.atCloser() {
		s.values = []*expr{p.expr(0)}
	}
	if p.at(",") {
		p.expectedWith(`";" or the end of the block`, "a procedure returns one value")
	}
}

func (p *parser) tick(s *stmt) {
	p.advance()
	p.expect("(")
	s.kind, s.values = tickStmt, []*expr{p.expr(0)}
	p.expect(")")
}

func (p *parser) callStatement(s *stmt) {
	first := p.tok
	e := p.application()
	if e.form != call {
		fail(e.pos, `the value of %s(...) is not used; write "x := %[1]s(...)"`, e.name)
	}
	if !p.at(";") && !p.atCloser() {
		refuseForeignWord(first)
	}
	s.kind, s.values = callStmt, []*expr{e}
}

func (p *parser) assignment(s *stmt) {
	s.kind = assignStmt
	if p.tok.class != word {
		p.expectedWith("a statement", cmp.Or(statementMarks[p.tok.text], p.advice()))
	}
	if !p.peek.assigns() && !p.peek.is("=") {
		refuseForeignWord(p.tok)
	}
	for more := true; more; more = p.accept(",") {
		s.targets = append(s.targets, p.reference())
	}
	target := s.targets[0]
	op, isUpdate := updates[p.tok.text]
	switch {
	case p.accept(":="):
		p.values(s)
	case len(s.targets) > 1:
		p.expectedWith(`":="`, `several variables are assigned by "x, y := a, b"`)
	case p.accept("~"):
		s.values = []*expr{p.distribution()}
	case isUpdate:
		pos := p.advance().pos
		old := *target
		s.values = []*expr{(&expr{form: operation, op: op, pos: pos}).with(&old, p.expr(0))}
	default:
		p.expectedWith(`":=" or "~"`, p.assignmentAdvice(target.name))
	}
}

func (p *parser) values(s *stmt) {
	for more := true; more; more = p.accept(",") {
		s.values = append(s.values, p.expr(0))
	}
	switch {
	case len(s.targets) > maxTargets:
		failLimit(s.pos, "more than %d variables are assigned at once", maxTargets)
	case len(s.targets) == 1 && len(s.values) == 2 && s.values[1].form == literal:
		fail(s.pos, `one variable is given 2 values; a decimal is written with a point, as in 0.5`)
	case len(s.targets) != len(s.values):
		fail(s.pos, "%d variable(s) are given %d value(s)", len(s.targets), len(s.values))
	}
}
