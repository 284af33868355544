package rational

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Parse reads an integer, a decimal such as "-1.5e-3", or a fraction such as "3/4", exactly.
func Parse(text string) (Q, error) { return (&Meter{math.MaxInt64}).Parse(text) }

// Parse is [Parse], paid for by the sizes of both parts of a fraction, which may cancel.
func (m *Meter) Parse(text string) (q Q, err error) {
	defer Catch(&err)
	m.Spend(len(text))
	top, bottom, isFraction := strings.Cut(text, "/")
	q, err = parseDecimal(top)
	if err != nil || !isFraction {
		return q, err
	}
	den, err := parseDecimal(bottom)
	if err != nil {
		return Q{}, err
	}
	if den.Sign() == 0 {
		return Q{}, errors.New("the denominator is zero")
	}
	m.Spend(2 * (q.Cost() + den.Cost()))
	return q.Div(den), nil
}

func parseDecimal(text string) (Q, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Int(n), nil
	}
	if len(text) > MaxDigits {
		return Q{}, &LimitError{fmt.Sprintf("a number has more than %d digits", MaxDigits)}
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		n, err := strconv.Atoi(text[at+1:])
		if errors.Is(err, strconv.ErrRange) || n > MaxDigits || n < -MaxDigits {
			return Q{}, &LimitError{fmt.Sprintf("a decimal exponent is larger than %d", MaxDigits)}
		}
	}
	// big.Rat would also read "0x10", "1_0" and "1p9".
	if strings.Trim(text, "0123456789+-.eE") == "" {
		if r, ok := new(big.Rat).SetString(text); ok {
			return own(r), nil
		}
	}
	return Q{}, fmt.Errorf("%.40q is not a number", text)
}
