package docs

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/simulate"
	"github.com/surely/surely/rational"
)

func TestThePageOfLimitsHasTheRealNumbers(t *testing.T) {
	page, err := os.ReadFile("limits.md")
	if err != nil {
		t.Fatal(err)
	}
	const mebibyte = 1 << 20
	for row, want := range map[string]int{
		"A program file":       fileio.MaxProgram / mebibyte,
		"A certificate or":     proof.MaxSize / mebibyte,
		"The text":             lang.MaxSource / mebibyte,
		"Statements inside":    lang.MaxDepth,
		"A name":               lang.MaxName,
		"One number":           rational.MaxDigits,
		"A computed numerator": rational.MaxBits,
		"The degree":           rational.MaxDegree,
		"JSON nesting":         proof.MaxNesting,
		"JSON values":          proof.MaxValues,
		"Work, to derive":      proof.MaxWork,
		"`--runs`":             simulate.MaxRuns,
	} {
		_, rest, _ := strings.Cut(string(page), "\n| "+row)
		line, _, _ := strings.Cut(strings.ReplaceAll(rest, ",", ""), "\n")
		if !strings.Contains(line, "| "+strconv.Itoa(want)+" ") {
			t.Errorf("the row %q does not say %d", row, want)
		}
	}
}
