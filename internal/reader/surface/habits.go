package surface

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/surely/surely/internal/kernel/lang"
)

// Our spelling for what people bring from other languages and from papers. It is only ever added
// to an error, so every word here is still a good name for a variable or a procedure.
const (
	adviceWhile    = `a loop is written "while c do ... od"`
	adviceFor      = `a counted loop is written "for i := a to b do ... od"`
	adviceIf       = `a branch is written "if c then ... elif d then ... else ... fi"`
	adviceProc     = `a procedure is written "proc name(a, real b) do ... return e od"`
	adviceBlocks   = `blocks are written "while c do ... od" and "if c then ... else ... fi"`
	adviceEnd      = `"od" ends a loop or a procedure, and "fi" ends an "if"`
	adviceComment  = `a comment starts with "#"`
	adviceAssign   = `an assignment is written "x := e"`
	adviceInterval = `a draw from a range is written uniform(a, b) or uniform_int(a, b)`
	adviceQuotient = `a rounded quotient is written floor(a / b)`
	advicePower    = `a power is written x^2`
	adviceCoin     = `write prob(p) for a condition, or bernoulli(p) for 0 or 1`
	adviceArrays   = `there are no arrays: a variable holds one number`
	adviceOutput   = `there is no input or output: a variable that is read first is an input`
)

// spellings makes a table from rows of words, each followed by their advice.
func spellings(rows ...string) map[string]string {
	table := map[string]string{}
	for row := range slices.Chunk(rows, 2) {
		for _, key := range strings.Fields(row[0]) {
			table[key] = row[1]
		}
	}
	return table
}

// foreignSpellings is for marks that the language does not have.
var foreignSpellings = spellings(
	"** ² ³ ⁿ", advicePower,
	"//", adviceComment+", and "+adviceQuotient,
	"/*", adviceComment,
	"{ }", "there are no braces: "+adviceBlocks,
	"– — ‐ ‑ ‒ ― －", `this is a dash; a minus is written "-"`,
	"<> ~= !==", `write "!="`,
	"=== ≡", `write "=" or "=="`,
	"=< ≦", `write "<="`,
	"=>", `write ">=" to compare, or "not a or b" for an implication`,
	"≧", `write ">="`,
	"-> → ⇒ ⟹", `an implication is written "not a or b", and `+adviceAssign,
	"← ⟵", adviceAssign+`, and a draw "x ~ uniform(a, b)"`,
	"<< >>", "a shift is written x * 2^k or floor(x / 2^k)",
	"%=", `write "x := x mod e"`,
	"^=", `write "x := x^e"`,
	"&", `write "and" or "&&"`,
	"|", `write "or" or "||", or abs(x) for an absolute value`,
	"÷ ∕ ⁄", `write "/"`,
	"∗ ⋅ ∙ ⋆ ★", `write "*"`,
	"√", "write sqrt(x)",
	"⌊ ⌋", "write floor(x)",
	"⌈ ⌉", "write ceil(x)",
	"½ ⅓ ¼ ¾", "a fraction is written 1/2",
	"∞", `there is no infinity; a loop without a bound is written "while true do ... od"`,
	"?", adviceIf+", and [c] is 1 or 0 as c holds or not",
	"@ ⊕", `a random choice is written "if prob(p) then ... else ... fi"`,
	".. … ∈", `a range is written "a <= x <= b" in a condition, and "a to b" in a "for"`,
	"\" ' “ ” ‘ ’ ′ `", "there are no strings, and a name has only letters, digits and _",
	".", `a name has only letters, digits and _, and statements are separated by ";"`,
	`\`, "a statement may run over several lines without a mark",
	"；", `write ";"`,
)

// statementMarks is for marks at the start of a statement.
var statementMarks = spellings(
	"do", `a loop that tests last is written "repeat ... until c"`,
	"mod", adviceComment,
	"- +", adviceComment+`, and a step is written "x += 1" or "x -= 1"`,
	"(", adviceComment+`, and several variables are assigned by "x, y := a, b"`,
	";", `a statement that does nothing is written "skip"`,
	":", adviceIf,
	"prob", `a random choice is written "if prob(p) then ... else ... fi"`,
	"invariant", `a hint is written "while c invariant h do ... od"`,
)

// statementWords is for words where a statement starts or ends, in lower case.
var statementWords = spellings(
	"end endif endwhile endfor endproc end_if end_while end_for done wend", adviceEnd,
	"begin", adviceBlocks,
	"elseif elsif else_if elsf", `write "elif"`,
	"switch case match when unless otherwise", adviceIf,
	"def function func fun fn procedure sub void method algorithm", adviceProc,
	"foreach forall", adviceFor,
	"loop forever", `a loop without a guard is written "while true do ... od"`,
	"var let set local", adviceAssign+", and an integer needs no declaration",
	"float double rational", `a variable that holds fractions is declared "real x;"`,
	"integer long nat natural unsigned uint", `write "int x;", and "assume x >= 0;" for a sign`,
	"boolean", `write "bool b;"`,
	"constant final define", `write "const N = 5;"`,
	"global nonlocal", "a procedure may read the program's variables, and writes only its own",
	"pass noop nop", `write "skip"`,
	"goto exit halt stop abort quit", `"break" leaves a loop, and "return" a procedure`,
	"assert require requires observe", `"assume c" keeps to the runs in which c holds`,
	"print println printf output write input read", adviceOutput,
	"havoc", `any value is written "x := *"`,
	"call", `a call is written "name(a, b)" or "x := name(a, b)"`,
	"sample draw choose pick flip", `a draw is written "x ~ uniform_int(a, b)"`,
	"import include", "a program is one file",
)

// operatorWords is for words after an operand, in lower case.
var operatorWords = spellings(
	"div", adviceQuotient,
	"rem modulo", `write "mod" or "%"`,
	"xor", `write "!=" between two conditions`,
	"implies", `write "not a or b"`,
	"is equals", `write "="`,
	"in", `a range is written "a <= x <= b"`,
)

// functionWords is for unknown functions and distributions, in lower case.
var functionWords = spellings(
	"log", "the natural logarithm is written ln(x)",
	"log2 lg log10", "a logarithm to the base b is written ln(x) / ln(b)",
	"pow power sqr square", advicePower,
	"ceiling", "write ceil(x)",
	"round", "write floor(x + 1/2)",
	"trunc", "write floor(x)",
	"fabs", "write abs(x)",
	"isqrt", "write floor(sqrt(x))",
	"sign sgn", "write [x > 0] - [x < 0]",
	"div", adviceQuotient,
	"odd even", "write x mod 2 = 1 or x mod 2 = 0",
	"rand random unif unif_c u", "write uniform(a, b), or uniform_int(a, b) for an integer",
	"randint random_int randrange rand_int unif_d uniformint discrete_uniform dice die roll",
	"write uniform_int(a, b), which includes both ends",
	"flip coin toss bern ber chance", adviceCoin,
	"gauss gaussian randn n norm", "write normal(mean, variance)",
	"expo expovariate", "write exponential(rate)",
	"geom geo", "write geometric(p), which counts from 1",
	"binom bin", "write binomial(n, p)",
	"categorical choice choose", "write discrete(value: probability, ...)",
	"nondet havoc any ndet", `write "x := *" for any value, or "*" for any condition`,
	"range", adviceFor,
	"len length", adviceArrays,
)

// respelt returns advice for a word that is one of ours but for its capitals.
func respelt(name string) string {
	lower := strings.ToLower(name)
	ours := lang.IsKeyword(lower) || isBuiltIn(lower) || slices.Contains(contextual, lower)
	if ours && lower != name {
		return `write "` + lower + `", in lower case`
	}
	return ""
}

func statementAdvice(name string) string {
	return cmp.Or(respelt(name), statementWords[strings.ToLower(name)])
}

func functionAdvice(name string) string {
	if name == "exp" || name == "Exp" {
		return "write exponential(rate) for the law, or exp(x) for the function"
	}
	return cmp.Or(respelt(name), functionWords[strings.ToLower(name)], statementAdvice(name))
}

// refuseForeignWord gives up if t, which starts a statement, is a keyword of another language.
func refuseForeignWord(t token) {
	if advice := statementAdvice(t.text); advice != "" {
		fail(t.pos, "%q does not start a statement; %s", t.text, advice)
	}
}

// advice returns our spelling for the habit that the token at hand shows, or "".
func (p *parser) advice() string {
	t := p.tok
	afterOperand := p.last.class == number || p.last.class == word || p.last.is(")", "]")
	first, _ := utf8.DecodeRuneInString(t.text)
	switch {
	case t.class == foreign && unicode.IsLetter(first) && foreignSpellings[t.text] == "":
		return "a name has only ASCII letters, digits and _"
	case t.class == foreign:
		return foreignSpellings[t.text]
	case !afterOperand && t.class != word:
		return ""
	case t.is("not") && p.last.touches(t):
		return `there is no factorial, and "not equal" is written "!="`
	case t.is("["):
		return adviceArrays + `; a random choice is written "if prob(p) then ... else ... fi"`
	case t.is("/="):
		return `"not equal" is written "!="`
	case t.is(":="):
		return `a comparison is written "=", and an assignment is a statement of its own`
	case t.is("(") || t.class == word && afterOperand && p.last.touches(t):
		return `a product needs "*"`
	case t.class == word:
		return cmp.Or(operatorWords[strings.ToLower(t.text)], statementAdvice(t.text))
	}
	return ""
}

// operandAdvice is advice where an expression should start.
func (p *parser) operandAdvice() string {
	switch {
	case p.at("if"):
		return foreignSpellings["?"]
	case p.at("int"):
		return "write floor(x)"
	case p.at("mod") && p.peek.is("("):
		return `write "a mod b"`
	case p.at("~"):
		return `write "not c" to negate, or "x ~ uniform(a, b)" to draw`
	case p.last.is("mod") && p.at(")", ";", ","):
		return "a percentage is written as a fraction, such as 0.5"
	}
	return p.advice()
}

// assignmentAdvice is advice for what follows name at the start of a statement.
func (p *parser) assignmentAdvice(name string) string {
	doubled := p.at("+", "-") && p.peek.is(p.tok.text)
	switch {
	case doubled:
		return `write "` + name + " " + p.tok.text + `= 1"`
	case p.at("=", "=="), p.at("<") && p.peek.is("-"), p.at(":") && p.peek.is("="):
		return `an assignment is written "` + name + ` := ..."`
	case p.at(":"):
		return `a declaration is written "real ` + name + `;", and there are no labels`
	case p.tok.isWord("in") || p.tok.text == "∈":
		return adviceInterval + `, as in "` + name + ` ~ uniform(0, 1)"`
	}
	return p.advice()
}
