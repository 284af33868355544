package soundness_test

import (
	"fmt"
	"maps"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/input"
)

const recordedBounds = "testdata/bounds.tsv"

// What a certificate bounds is part of its meaning, and a bound that is lost or has moved leaves
// the verdicts as they were. With -update, a new certificate gets its rows.
func TestGoldenBounds(t *testing.T) {
	recorded := map[string]string{}
	text := string(must(os.ReadFile(recordedBounds)))
	for line := range strings.Lines(text) {
		name, _, _ := strings.Cut(line, "\t")
		recorded[name] += line
	}
	files := goldens(t)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		result, err := check(files[name])
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		rows := boundRows(name, result)
		if recorded[name] == "" && *update {
			text += rows
		} else if rows != recorded[name] {
			t.Errorf("%s has\n%sbut the checker gives\n%s", recordedBounds, recorded[name], rows)
		}
	}
	if *update {
		if err := os.WriteFile(recordedBounds, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// boundRows gives the figures of a certificate, with all inputs at 2 and then at 10.
func boundRows(name string, result *cert.Result) (rows string) {
	prog := must(lang.Parse("", result.Program))
	for _, value := range []int64{2, 10} {
		start := interp.State{}
		for _, variable := range input.Variables(prog) {
			start[variable] = big.NewRat(value, 1)
		}
		rows += strings.Join([]string{
			name, "[" + start.String() + "]",
			figure(result.Expected(start)), figure(result.ExpectedCost(start)),
			figure(result.Tail(20, start)), figure(result.Tail(1000, start)),
			figure(result.Forever, nil),
		}, "\t") + "\n"
		if len(start) == 0 {
			break
		}
	}
	return rows
}

// figure keeps six digits, so that the last bits of an enclosure may change.
func figure(value *big.Rat, err error) string {
	if err != nil || value == nil {
		return "-"
	}
	return fmt.Sprintf("%.6g", new(big.Float).SetRat(value))
}
