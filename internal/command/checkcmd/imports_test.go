package checkcmd

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The library of flags imports net to parse addresses; nothing else in check may.
func TestCheckHasNoSearchNoSolverAndNoNetwork(t *testing.T) {
	const module = "github.com/surely/surely/"
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"cmd/check").Output()
	if err != nil || !strings.Contains(string(out), module+"cert") {
		t.Fatalf("go list: %v\n%s", err, out)
	}
	banned := []string{"os/exec", "net", module + "smt", module + "internal/search", module + "internal/simplex", module + "internal/present/report", module + "internal/crosscheck/interp"}
	for line := range strings.Lines(string(out)) {
		names := strings.Fields(line)
		for _, imported := range names[1:] {
			if slices.Contains(banned, imported) && names[0]+" "+imported != "github.com/spf13/pflag net" {
				t.Errorf("%s imports %s", names[0], imported)
			}
		}
	}
}
