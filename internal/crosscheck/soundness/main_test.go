// Package soundness_test holds the evidence that spans packages: golden certificates and their
// mutants, generated programs against exact Markov chains, and the bounds of the trusted code.
package soundness_test

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/surely/surely/cert"
)

const (
	root      = "../../.."
	goldenDir = root + "/corpus/golden"
)

// TestMain trades some memory for time: exact arithmetic makes much garbage on a small heap.
func TestMain(m *testing.M) {
	debug.SetGCPercent(800)
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(data []byte) (*cert.Result, error) {
	c, err := cert.Parse(data)
	if err != nil {
		return nil, err
	}
	return cert.Check(c)
}

// goldens returns the golden certificates by file name.
func goldens(t *testing.T) map[string][]byte {
	t.Helper()
	files := map[string][]byte{}
	for _, path := range must(filepath.Glob(goldenDir + "/*.json")) {
		files[filepath.Base(path)] = must(os.ReadFile(path))
	}
	if len(files) == 0 {
		t.Fatal("there are no golden certificates")
	}
	return files
}
