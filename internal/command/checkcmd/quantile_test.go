package checkcmd

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/surely/surely/cert"
)

func TestTheQuantileIsTheLeastThatTheTailConfirms(t *testing.T) {
	markov := func(k int64) (*big.Rat, error) {
		if k < 3 {
			return nil, cert.ErrNoBound
		}
		return big.NewRat(1, k), nil
	}
	for _, want := range []int64{3, 4, 7, 8, 1000, 1 << 62, math.MaxInt64} {
		if got, err := quantile(markov, big.NewRat(1, want)); got != want || err != nil {
			t.Errorf("got %d and %v, want %d", got, err, want)
		}
	}
	tiny, _ := new(big.Rat).SetString("1e-19")
	if _, err := quantile(markov, tiny); !errors.Is(err, cert.ErrNoBound) {
		t.Errorf("a quantile beyond every k gave %v", err)
	}
}
