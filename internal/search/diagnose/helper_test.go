package diagnose_test

import (
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search"
)

func prove(t *testing.T, source string, o search.Options) *search.Result {
	t.Helper()
	prog, err := lang.Parse("test", source)
	if err != nil {
		t.Fatal(err)
	}
	result, err := search.Prove(t.Context(), prog, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

const fair = "r ~ discrete(-1: 1/2, 1: 1/2)"
