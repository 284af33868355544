package docs

import (
	"regexp"
	"testing"

	"github.com/surely/surely/internal/reader/dialect"
)

var program = regexp.MustCompile("(?s)```prob\n(.*?)```")

func TestTheExamplesOfTheLanguageAreNativePrograms(t *testing.T) {
	examples := program.FindAllSubmatch(read(t, "language.md"), -1)
	if len(examples) == 0 {
		t.Fatal("there are no examples")
	}
	for _, example := range examples {
		reading, err := dialect.Interpret("example", example[1], "")
		if err != nil || reading.Language != "native" {
			t.Errorf("read as %s, with the error %v:\n%s", reading.Language, err, example[1])
		}
	}
}
