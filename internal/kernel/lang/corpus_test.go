package lang_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/surface"
)

// corpus returns the text of every native program of the corpus, by path. One that is outside
// the kernel's subset is lowered.
func corpus(t testing.TB) map[string]string {
	t.Helper()
	files, err := filepath.Glob("../../../corpus/programs/*/*.prob")
	if err != nil || len(files) == 0 {
		t.Fatalf("no programs in the corpus: %v", err)
	}
	texts := map[string]string{}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		texts[file] = lang.Decode(data)
		if _, err := lang.Parse(file, texts[file]); err == nil {
			continue
		}
		lowered, _, err := surface.Read(file, texts[file])
		if err != nil {
			t.Fatal(err)
		}
		texts[file] = lowered.String()
	}
	return texts
}
