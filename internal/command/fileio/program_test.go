package fileio

import (
	"path/filepath"
	"slices"
	"testing"
)

func TestReadProgramSaysHowItRead(t *testing.T) {
	text := []byte("real x; x := x - 1")
	path := filepath.Join(t.TempDir(), "program")
	must(t, Write(path, text))
	for _, c := range []struct {
		asked, language string
		reading         []string
	}{
		{"", "native", nil},
		{"probably", "probably", []string{"line 1: x - 1 becomes max(x - 1, 0), since subtraction stops at zero"}},
	} {
		source, err := ReadProgram(t.Context(), path, c.asked)
		must(t, err)
		if source.Language != c.language || !slices.Equal(source.Reading, c.reading) {
			t.Errorf("as %q: got %s with %q", c.asked, source.Language, source.Reading)
		}
	}
}
