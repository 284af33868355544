package explain

import (
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestBoundsInWords(t *testing.T) {
	for _, c := range []struct{ value, atMost, atLeast string }{
		{"0", "0", "0"},
		{"12345678", "12345678", "12345678"},
		{"1/4", "1/4 = 0.25", "1/4 = 0.25"},
		{"1/3", "1/3 < 0.3334", "1/3 > 0.3333"},
		{"2/3", "2/3 < 0.6667", "2/3 > 0.6666"},
		{"99999/100000", "99999/100000 < 1", "99999/100000 > 0.9999"},
		{"1000001/2", "1000001/2 < 500100", "1000001/2 > 500000"},
		{"1/30000000", "3.334e-8", "3.333e-8"},
		{"1234567891/34359738368", "0.03594", "0.03593"},
		{"1e-60", "1e-60", "1e-60"},
		{"1.00001e60", "1.001e60", "1e60"},
	} {
		q, _ := new(big.Rat).SetString(c.value)
		if got := AtMost(q); got != "at most "+c.atMost {
			t.Errorf("AtMost(%s) = %q, want %q", c.value, got, c.atMost)
		}
		if got := AtLeast(q); got != "at least "+c.atLeast {
			t.Errorf("AtLeast(%s) = %q, want %q", c.value, got, c.atLeast)
		}
	}
}

func TestDecimalsErrOnTheSafeSide(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.StringMatching(`[1-9][09]{0,6}[0-9]{0,30}`)
		q, _ := new(big.Rat).SetString(number.Draw(t, "numerator") + "/" + number.Draw(t, "denominator"))
		last := func(text string) *big.Rat {
			value, ok := new(big.Rat).SetString(text[strings.LastIndex(text, " ")+1:])
			if !ok {
				t.Fatalf("%q does not end in a number", text)
			}
			return value
		}
		high, low := last(AtMost(q)), last(AtLeast(q))
		if high.Cmp(q) < 0 || low.Cmp(q) > 0 {
			t.Fatalf("%s is not between %s and %s", q, low, high)
		}
		if new(big.Rat).Quo(high, low).Cmp(big.NewRat(1001, 1000)) > 0 {
			t.Fatalf("%s and %s are too far apart", low, high)
		}
	})
}
