package interp_test

import (
	"flag"
	"log"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
)

// TestMain fixes the seed of the property tests. -rapid.seed overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

func parse(t *testing.T, source string) *lang.Program {
	t.Helper()
	p, err := lang.Parse("test", source)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// state reads a text such as "x=1 y=1/2".
func state(text string) interp.State {
	s := interp.State{}
	for _, field := range strings.Fields(text) {
		name, value, _ := strings.Cut(field, "=")
		s[name], _ = new(big.Rat).SetString(value)
	}
	return s
}

func float(r *big.Rat) float64 {
	f, _ := r.Float64()
	return f
}
