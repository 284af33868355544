package dialect

import (
	"fmt"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/koat"
	"github.com/surely/surely/rational"
)

// koatReader parses a transition system. The package koat gives it the structure of a program.
type koatReader struct {
	*parser
	system  koat.System
	arities map[string]int
	branch  *koat.Branch         // whose arguments are being read, or nil where no draw may stand
	labels  map[string]koat.Draw // of the branch
	// firstDraw is the position of the first draw, and master that of the first construct that only
	// KoAT's master branch has.
	firstDraw, master lang.Pos
}

// readKoAT reads draws as the given one of KoAT's three languages says.
func readKoAT(text, language string, how options, said *notes) *lang.Program {
	r := &koatReader{arities: map[string]int{}}
	r.parser = newParser(text, koatAny, r, said)
	r.sections()
	r.settleDraws(language)
	r.system.Ticks = !how.noCosts
	translation, err := koat.Translate(r.system)
	if err != nil {
		panic(err)
	}
	if r.system.Ticks {
		r.noteCosts()
	}
	for _, pos := range translation.Modes {
		said.add(noteMode, pos)
	}
	noted := false
	lang.Walk(translation.Program.Body, func(s *lang.Stmt) {
		if s.Kind == lang.While && !noted {
			said.add(noteIteration, s.Pos)
			noted = true
		}
	})
	return translation.Program
}

// noteCosts says what becomes of the costs of the rules.
func (r *koatReader) noteCosts() {
	for i, rule := range r.system.Rules {
		if i == 0 {
			r.notes.add(noteRuleCost, rule.Pos)
		}
		if r.facts[rule.Cost].signed || r.facts[rule.Cost].varies {
			r.notes.add(noteNegativeCost, rule.Pos)
		}
	}
}

func (r *koatReader) sections() {
	seen := map[string]bool{}
	for r.tok.class != end {
		r.expect("(")
		section := r.tok
		if seen[section.text] {
			panic(lang.Errorf(section.pos, "there is a second %s", section.text))
		}
		seen[section.text] = true
		r.section()
		r.expect(")")
	}
	for _, needed := range []string{"STARTTERM", "RULES"} {
		if !seen[needed] {
			panic(r.expected(`"(` + needed + `"`))
		}
	}
	if _, used := r.arities[r.system.Start]; !used && len(r.system.Rules) > 0 {
		panic(lang.Errorf(r.system.Pos, "the start %.40s occurs in no rule", r.system.Start))
	}
}

func (r *koatReader) section() {
	switch {
	case r.accept("GOAL"):
		r.goal()
	case r.accept("STARTTERM"):
		r.expect("(")
		r.expect("FUNCTIONSYMBOLS")
		start := r.name("the start location")
		r.system.Start, r.system.Pos = start.text, start.pos
		r.expect(")")
	case r.accept("VAR"): // KoAT too takes the variables from the rules
		for r.tok.class == word {
			r.advance()
		}
	case r.accept("RULES"):
		for r.tok.class != end && !r.tok.is(")") {
			r.system.Rules = append(r.system.Rules, r.rule())
		}
	case r.tok.is("RETURNLOCATIONS"):
		fail(r.tok.pos, "RETURNLOCATIONS is not supported: it belongs to recursive systems")
	default:
		panic(r.expected("GOAL, STARTTERM, VAR or RULES"))
	}
}

func (r *koatReader) goal() {
	switch goal := r.tok; {
	case r.accept("COMPLEXITY", "EXPECTEDCOMPLEXITY", "EXACTRUNTIME"):
	case r.accept("ALMOSTSURETERMINATION"):
		r.onMaster(goal.pos)
	case r.accept("EXPECTEDSIZE"):
		r.notes.add(noteGoal, goal.pos, r.name("a variable").text)
	default:
		panic(r.expected("a goal such as EXPECTEDCOMPLEXITY"))
	}
}

func (r *koatReader) rule() koat.Rule {
	from := r.name("a rule")
	rule := koat.Rule{Pos: from.pos, From: from.text, Guard: lang.Apply(lang.True)}
	bound := map[string]bool{}
	r.list(func() {
		param := r.name("a variable")
		if bound[param.text] {
			panic(lang.Errorf(param.pos, "%.40s stands twice on the left of this rule", param.text))
		}
		bound[param.text] = true
		rule.Params = append(rule.Params, param.text)
	})
	r.checkArity(from, len(rule.Params))
	rule.Cost = r.arrow()
	for more := true; more; more = r.accept(":+:") {
		rule.Branches = append(rule.Branches, r.outcome())
	}
	r.checkProbabilities(rule)
	if r.accept(":|:") {
		rule.Guard = r.guard()
	} else if r.accept("[") {
		rule.Guard = r.guard()
		r.expect("]")
	}
	r.noteUnbound(rule, bound)
	return rule
}

// list reads items between round brackets, with commas between them.
func (r *koatReader) list(item func()) {
	r.expect("(")
	for more := !r.tok.is(")"); more; more = r.accept(",") {
		item()
	}
	r.expect(")")
}

func (r *koatReader) checkArity(location token, arity int) {
	if before, used := r.arities[location.text]; used && before != arity {
		const format = "%.40s has %d argument(s) here, and %d before"
		fail(location.pos, fmt.Sprintf(format, location.text, arity, before))
	}
	r.arities[location.text] = arity
}

// arrow reads "->", "-{cost}>", "-{cost, lower bound}>" or "-cost>", and returns the cost.
func (r *koatReader) arrow() (cost *lang.Expr) {
	if r.accept("->") {
		return r.integer(r.last.pos, 1)
	}
	if !r.accept("-") {
		panic(r.expected(`"->"`))
	}
	braced := r.accept("{")
	cost = r.polynomial()
	if braced {
		if r.accept(",") {
			r.polynomial()
		}
		r.expect("}")
	}
	r.expect(">")
	return cost
}

// outcome reads a target, with its probability if it has one.
func (r *koatReader) outcome() koat.Branch {
	b := koat.Branch{Pos: r.tok.pos}
	if r.atCall() {
		b.Prob = r.integer(b.Pos, 1)
	} else {
		b.Prob = r.probability()
		r.expect(":")
	}
	target := r.name("a location")
	ahead := r.lexer
	holdsCall := ahead.next().class == word && ahead.next().is("(")
	wraps := holdsCall && strings.HasPrefix(target.text, "Com_")
	if wraps && !target.is("Com_1") {
		panic(lang.Errorf(target.pos, "%.40s is not supported: a rule has one target", target.text))
	}
	if wraps {
		r.expect("(")
		target = r.name("a location")
	}
	b.To = target.text
	r.branch, r.labels = &b, map[string]koat.Draw{}
	r.list(func() { b.Args = append(b.Args, r.polynomial()) })
	r.branch = nil
	r.checkArity(target, len(b.Args))
	if wraps {
		r.expect(")")
	}
	return b
}

func (r *koatReader) atCall() bool { return r.tok.class == word && r.lexer.peek().is("(") }

func (r *koatReader) checkProbabilities(rule koat.Rule) {
	var total rational.Q
	for _, b := range rule.Branches {
		if !r.facts[b.Prob].constant {
			r.onMaster(b.Pos)
			return
		}
		p := r.facts[b.Prob].value
		sum := lang.Apply(lang.Add, &lang.Expr{Value: total}, &lang.Expr{Value: p})
		typ, err := r.typing.Of(sum)
		if err != nil {
			fail(b.Pos, cause(err))
		}
		total = typ.Value
	}
	if !total.Equal(rational.Int(1)) {
		panic(lang.Errorf(rule.Branches[0].Pos, "the probabilities sum to %.40s, not to 1", total))
	}
}

// noteUnbound notes each name of rule that is neither bound nor a draw.
func (r *koatReader) noteUnbound(rule koat.Rule, bound map[string]bool) {
	read := []*lang.Expr{rule.Guard, rule.Cost}
	for _, b := range rule.Branches {
		read = append(append(read, b.Prob), b.Args...)
		for _, d := range b.Draws {
			read = append(read, d.Args...)
		}
	}
	for _, e := range read {
		e.Vars(func(name string) {
			if !bound[name] && !strings.HasPrefix(name, helper) {
				r.notes.add(noteUnbound, rule.Pos, name)
			}
		})
	}
}
