package interp_test

import (
	"errors"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
)

func TestEval(t *testing.T) {
	for _, c := range []struct {
		source, want string
		err          error
	}{
		{source: "1 + 2 * x - y / 3", want: "-27/2"},
		{source: "-x^2", want: "-49"},
		{source: "x mod 3", want: "2"},
		{source: "7 mod -3", want: "-2"},
		{source: "x mod y", want: "1/2"},
		{source: "floor(x / 2)", want: "-4"},
		{source: "floor(sqrt(6 * y - 0.1))", want: "2"},
		{source: "abs(x) + min(x, y) + max(x, y)", want: "3/2"},
		{source: "y^-2", want: "4/9"},
		{source: "z^z", want: "1"},
		{source: "(-1)^(10^30 + 1)", want: "-1"},
		{source: "[x < y] + 2*[x <= x] + 4*[x = y] + 8*[x != y] + 16*[x >= y] + 32*[y > x] + 64*[x > x]", want: "43"},
		{source: "[z = 0 or 1/z > 0] + [z != 0 and 1/z > 0] + [not false]", want: "2"},
		{source: "[1/z > 0 or true]", err: interp.ErrUndefined},
		{source: "w", err: interp.ErrUndefined},
		{source: "x mod z", err: interp.ErrUndefined},
		{source: "z^-1", err: interp.ErrUndefined},
		{source: "2^x", err: interp.ErrUndefined},
		{source: "2^y", err: interp.ErrUndefined},
		{source: "floor(sqrt(x))", err: interp.ErrUndefined},
		{source: "x^999999999", err: interp.ErrTooLarge},
		{source: "2^60000 * 2^60000", err: interp.ErrTooLarge},
	} {
		e, err := lang.ParseExpr(c.source, false)
		if err != nil {
			t.Fatal(err)
		}
		got, err := interp.Eval(e, state("x=-7 y=3/2 z=0"))
		if !errors.Is(err, c.err) || err == nil && got.RatString() != c.want {
			t.Errorf("%s = %v, %v; want %s, %v", c.source, got, err, c.want, c.err)
		}
	}
}
