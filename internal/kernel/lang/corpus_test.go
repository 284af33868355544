package lang_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
)

// corpus returns the text of every native program of the corpus, by path.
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
	}
	return texts
}
