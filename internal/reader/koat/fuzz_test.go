package koat_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/dialect"
)

func FuzzSystems(f *testing.F) {
	for seed := range uint64(10) {
		f.Add(generator{rand.New(rand.NewPCG(seed, 0))}.system().String())
	}
	const varying = "l%d(x, y) -{x}> x^-1:l%d(y, u) :+: 1 - x^-1:l0(GEOMETRIC(0.5), x) [u > x]"
	f.Add(string(rules(2, varying)))
	f.Fuzz(func(t *testing.T, text string) {
		_, err := dialect.Read("in", []byte(text), "koat")
		if err == nil {
			return
		}
		located, ok := errors.AsType[*lang.Error](err)
		if !ok || located.Pos.Line < 1 {
			t.Fatalf("the error has no position: %v", err)
		}
		overLimit := strings.Contains(located.Cause, "over the limit")
		if strings.Contains(located.Cause, "native form") && !overLimit {
			t.Fatalf("the translation is not a native program: %v", err)
		}
	})
}
