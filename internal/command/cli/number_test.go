package cli_test

import (
	"strings"
	"testing"
	"time"

	"github.com/surely/surely/internal/command/cli"
)

func TestTimeLimit(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"5": 5 * time.Second, "0.25": time.Second / 4, "1e3": 1000 * time.Second, "2m": 2 * time.Minute,
		"1ns": 1, "2562047h": 2562047 * time.Hour,
	} {
		var limit cli.TimeLimit
		if err := limit.Set(text); err != nil || limit.Duration != want {
			t.Errorf("%s: got %v, %v", text, limit, err)
		}
	}
	for _, text := range []string{"0", "-1s", "1e-10", "1e10", "2562048h", "soon"} {
		if err := new(cli.TimeLimit).Set(text); err == nil || !strings.Contains(err.Error(), "1ns to 2562047h") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
