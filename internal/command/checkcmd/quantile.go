package checkcmd

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/present/explain"
)

// quantile returns the least k for which tail(k) is at most chance. The checker's bounds fall as k
// grows, so it doubles k and then bisects. Whatever they do, tail has confirmed the result.
func quantile(tail func(k int64) (*big.Rat, error), chance *big.Rat) (int64, error) {
	// A bound that is too large to write out at one k may do at a later one.
	var bound *big.Rat
	var err error
	suffices := func(k int64) bool {
		bound, err = tail(k)
		return err == nil && bound.Cmp(chance) <= 0
	}
	low, high := int64(0), int64(1)
	for !suffices(high) {
		switch {
		case err != nil && (high == math.MaxInt64 || !errors.Is(err, cert.ErrNoBound)):
			return 0, err
		case high == math.MaxInt64:
			return 0, fmt.Errorf("%w: even for %d iterations, its bound is only %s",
				cert.ErrNoBound, high, explain.RoundedUp(bound))
		}
		low, high = high, 2*high+1
	}
	for high-low > 1 {
		if middle := low + (high-low)/2; suffices(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high, nil
}
