package dialect

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

var (
	// numberToken is generous, so that a misspelt number is one token, not a number and a name.
	numberToken = regexp.MustCompile(
		`^(0[xX][0-9a-fA-F_][\w.]*|0[bBoO][0-9_][\w.]*|[0-9._]+([eE][+-]?[0-9][0-9_]*)?)`)
	// strayUnderscore finds an underscore that does not stand between two digits.
	strayUnderscore = regexp.MustCompile(`[^0-9]_|_[^0-9]|_$`)
	leadingZero     = regexp.MustCompile(`^0[0-9_]+$`)
)

// numeral returns the value of a number. Amber and Pastry leave numbers to Python, which also has
// 0x10, 0o7, 0b11 and 1_000.
func (p *parser) numeral(t token) rational.Q {
	decimal := t.text
	python := p.lexer.language == amber || p.lexer.language == pastry
	if strings.ContainsAny(t.text, "xXoObB_") {
		if !python {
			const format = "%.40q is not a number: %s has only plain decimals"
			fail(t.pos, fmt.Sprintf(format, t.text, p.lexer.language))
		}
		decimal = plainDecimal(t)
	}
	value, err := rational.Parse(decimal)
	if err != nil {
		fail(t.pos, err.Error())
	}
	if python && leadingZero.MatchString(t.text) {
		p.notes.add(noteLeadingZero, t.pos, t.text, value)
	}
	return value
}

// plainDecimal respells a number that has a base or underscores.
func plainDecimal(t token) string {
	if len(t.text) > rational.MaxDigits {
		panic(lang.Errorf(t.pos, "over the limit: a number has more than %d digits", rational.MaxDigits))
	}
	if strings.ContainsAny(t.text, "xXoObB") {
		// With these prefixes, Go's integers are spelt as Python's are.
		n, ok := new(big.Int).SetString(t.text, 0)
		if !ok {
			panic(lang.Errorf(t.pos, `%.40q is not a number in its base; a product needs "*"`, t.text))
		}
		return n.String()
	}
	if strayUnderscore.MatchString(t.text) {
		panic(lang.Errorf(t.pos, `%.40q is not a number: "_" may stand only between digits`, t.text))
	}
	return strings.ReplaceAll(t.text, "_", "")
}
